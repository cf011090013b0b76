#!/usr/bin/env bash
#SBATCH --job-name=pmedian-gather
#SBATCH --cpus-per-task=1
#SBATCH --mem=2G
#SBATCH --time=2:00:00
#SBATCH --requeue
# The job that slurm/submit runs after the shards. Arguments: the command.
set -euo pipefail
exec "$@" --threads "${SLURM_CPUS_PER_TASK:-1}"
