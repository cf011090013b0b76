#!/usr/bin/env bash
#SBATCH --job-name=pmedian-shard
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=2:00:00
#SBATCH --requeue
# One element of the array that slurm/submit makes. Arguments: the number of shards, the command.
set -euo pipefail
exec "${@:2}" --shard "$SLURM_ARRAY_TASK_ID/$1" --threads "${SLURM_CPUS_PER_TASK:-1}"
