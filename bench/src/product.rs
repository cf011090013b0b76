//! The `pmedian` program, run as a user runs it.

use std::env;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::instance::{Answer, Instance};
use super::process::{Finished, measure, measure_allowing, median_of, prepare};

/// What the tables call each release, and its commit.
pub(super) const RELEASES: [(&str, &str); 2] =
    [("release 0.1.0", "6736025"), ("release 13053e9", "13053e9")];

const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

#[derive(Clone)]
pub(super) struct Product {
    pub(super) label: &'static str,
    program: PathBuf,
    /// The start of the program's hash, so that `--resume` takes no run of another build.
    build: String,
}

/// What a solve is asked for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    /// `--no-proof`, with no time limit.
    Search,
    /// A proof within a relative gap, under a time limit in seconds.
    Proof { gap: f64, limit: f64 },
}

#[derive(Deserialize)]
struct Printed {
    cost: f64,
    lower_bound: Option<f64>,
    facilities: Vec<Facility>,
}

#[derive(Deserialize)]
struct Facility {
    #[serde(alias = "lon")]
    x: f64,
    #[serde(alias = "lat")]
    y: f64,
}

fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Builds one of the workspace's programs in release mode.
pub(super) fn build(package: &str, program: &str) -> Result<PathBuf> {
    let manifest = format!("--manifest-path={REPOSITORY}/Cargo.toml");
    prepare(cargo().args(["build", "--release", &manifest, "--package", package]))?;
    let this = env::current_exe()?;
    let target = this.ancestors().nth(2).context("the benchmark is not in a target folder")?;
    Ok(target.join("release").join(program).with_extension(env::consts::EXE_EXTENSION))
}

/// Installs a release in this folder from the git history, unless it is there.
pub(super) fn build_release(folder: &Path, commit: &str) -> Result<PathBuf> {
    let root = folder.join(commit);
    let program = root.join("bin/pmedian").with_extension(env::consts::EXE_EXTENSION);
    if !program.is_file() {
        let clone = tempfile::tempdir()?;
        let git = |words: &[&str]| prepare(Command::new("git").current_dir(&clone).args(words));
        git(&["clone", "--quiet", "--no-checkout", REPOSITORY, "."])
            .and_then(|()| git(&["checkout", "--quiet", commit]))
            .context("the release is not in the git history; pass --released FILE, or --cap 0")?;
        let package = clone.path().join("crates/cli");
        prepare(
            cargo().args(["install", "--locked", "--root"]).arg(root).arg("--path").arg(package),
        )?;
    }
    Ok(program)
}

impl Product {
    pub(super) fn new(label: &'static str, program: PathBuf) -> Result<Self> {
        // In pieces, since our own peak memory would count as the program's.
        let file = File::open(&program).with_context(|| program.display().to_string())?;
        let (mut reader, mut hash) = (BufReader::new(file), Sha256::new());
        while let length @ 1.. = reader.fill_buf()?.len() {
            hash.update(reader.buffer());
            reader.consume(length);
        }
        let build = hash.finalize()[..4].iter().map(|byte| format!("{byte:02x}")).collect();
        // A bare name would be sought on the path.
        Ok(Self { label, program: fs::canonicalize(program)?, build })
    }

    /// The name of a run in a ledger.
    pub(super) fn run_name(&self, instance: &Instance, goal: Goal) -> String {
        format!("{}, {goal:?}, {} ({})", instance.name(), self.label, self.build)
    }

    fn command(&self, name: &str, file: &Path, threads: usize) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(name).arg(file).env("RAYON_NUM_THREADS", threads.to_string());
        command
    }

    fn solve_command(&self, instance: &Instance, goal: Goal, threads: usize) -> Command {
        let mut command = self.command("solve", &instance.file, threads);
        command.args(["--json", "-p", &instance.p.to_string(), "--threads", &threads.to_string()]);
        match goal {
            Goal::Search => command.args(["--no-proof", "--time-limit=inf"]),
            Goal::Proof { gap, limit } => {
                command.args([format!("--gap={gap}"), format!("--time-limit={limit}")])
            }
        };
        command
    }

    /// The run of median time, timed as a whole process.
    pub(super) fn solve(
        &self,
        instance: &Instance,
        goal: Goal,
        threads: usize,
        repeats: usize,
    ) -> Result<Answer> {
        let run = median_of(repeats, &mut self.solve_command(instance, goal, threads))?;
        let Printed { cost: printed, lower_bound, facilities } = serde_json::from_str(&run.output)?;
        let cost = instance.cost(&facilities.iter().map(|at| [at.x, at.y]).collect::<Vec<_>>())?;
        ensure!(
            (printed - cost).abs() <= 1e-9 * cost,
            "{}: pmedian prints a cost of {printed}, but its sites cost {cost}",
            instance.name()
        );
        Ok(Answer { cost, lower_bound, seconds: run.seconds, bytes: Some(run.bytes) })
    }

    /// What one solve with these flags prints, whether or not it has a plan.
    pub(super) fn solve_with(
        &self,
        file: &Path,
        flags: &[String],
        limit: f64,
        threads: usize,
    ) -> Result<(Value, Finished)> {
        const NO_PLAN: i32 = 3;
        let mut command = self.command("solve", file, threads);
        command.args(flags).arg("--json").arg(format!("--time-limit={limit}"));
        let run = measure_allowing(NO_PLAN, &mut command)?;
        Ok((serde_json::from_str(&run.output)?, run))
    }

    /// Writes a certificate, and returns the seconds of the solve and of `verify` accepting it.
    pub(super) fn verify(
        &self,
        instance: &Instance,
        goal: Goal,
        threads: usize,
    ) -> Result<[f64; 2]> {
        let proof = instance.file.with_extension("json");
        let solve =
            measure(self.solve_command(instance, goal, threads).arg("--certificate").arg(&proof))?;
        let verify = measure(self.command("verify", &instance.file, threads).arg(proof))?;
        Ok([solve.seconds, verify.seconds])
    }

    /// The seconds of a process that reads a file and prints one of its rows.
    pub(super) fn read(&self, file: &Path, threads: usize, repeats: usize) -> Result<f64> {
        Ok(median_of(repeats, self.command("sample", file, threads).arg("--strata=1x1"))?.seconds)
    }

    /// The command that serves the app, and prints its address.
    #[cfg(unix)]
    pub(super) fn app(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["app", "--no-open"]);
        command
    }

    pub(super) fn generate(&self, layout: &str, surface: &str, n: usize, to: &Path) -> Result<()> {
        let flags = ["--layout", layout, "--surface", surface, "-n", &n.to_string(), "--seed=1"];
        let file = File::create(to)?;
        prepare(Command::new(&self.program).arg("generate").args(flags).stdout(file.try_clone()?))?;
        // Otherwise the disk is written while a solve is timed.
        Ok(file.sync_all()?)
    }
}
