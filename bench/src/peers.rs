//! The peers: Python programs in a virtual environment of their own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use pmedian::{Placement, Site};
use serde::Deserialize;
use serde_json::{Value, json};

use super::cases::Case;
use super::instance::{Answer, Instance};
use super::ledger::Measured;
use super::process::{SLOW, measure, prepare};

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");

/// A solver in peers.py, studies.py or network.py.
#[derive(Clone, Copy)]
pub(super) struct Peer {
    key: &'static str,
    pub(super) label: &'static str,
}

pub(super) const KMEANS: Peer = Peer { key: "kmeans", label: "KMeans" };
pub(super) const FASTERPAM: Peer = Peer { key: "fasterpam", label: "FasterPAM" };
pub(super) const COOPER: Peer = Peer { key: "fasterpam-cooper", label: "FasterPAM, then Cooper" };
pub(super) const PBP: Peer = Peer { key: "pbp", label: "pbp-pmedian" };
pub(super) const SPOPT: Peer = Peer { key: "spopt", label: "spopt" };
pub(super) const HIGHS: Peer = Peer { key: "highs", label: "HiGHS" };
pub(super) const TIMED_HIGHS: Peer = Peer { key: "timed-highs", label: "HiGHS" };
pub(super) const BISECTION: Peer = Peer { key: "bisection", label: "set covers on HiGHS" };
pub(super) const SPOPT_CENTRE: Peer = Peer { key: "spopt-centre", label: "spopt" };
pub(super) const MOST_COVERED: Peer = Peer { key: "most-covered", label: "HiGHS" };
pub(super) const BALANCED: Peer = Peer { key: "balanced", label: "k-means-constrained" };
pub(super) const NETWORK: Peer = Peer { key: "network", label: "HiGHS" };
/// The same, which stops at a gap of 0.1 %.
pub(super) const ROUGH_NETWORK: Peer = Peer { key: "network-rough", label: "HiGHS" };

pub(super) struct Peers {
    venv: PathBuf,
}

#[derive(Deserialize)]
struct Printed {
    sites: Vec<[f64; 2]>,
    seconds: f64,
}

impl Peers {
    pub(super) fn new(venv: PathBuf) -> Self {
        Self { venv }
    }

    /// The peer's answers, each with the median time of its solve in memory.
    pub(super) fn solve(
        &self,
        peer: Peer,
        instances: &[Instance],
        threads: usize,
        repeats: usize,
    ) -> Result<Vec<Answer>> {
        let (printed, bytes) = self.run(peer.key, instances, threads, repeats)?;
        let bytes = (instances.len() == 1).then_some(bytes);
        let answer = |(instance, Printed { sites, seconds }): (&Instance, Printed)| {
            Ok(Answer { cost: instance.cost(&sites)?, lower_bound: None, seconds, bytes })
        };
        instances.iter().zip(printed).map(answer).collect()
    }

    /// The median seconds of `pandas.read_csv`, which uses one thread.
    pub(super) fn read(&self, file: &Path, threads: usize, repeats: usize) -> Result<f64> {
        Ok(self.run("read-csv", &[Instance::new(file.into(), 1)], threads, repeats)?.0[0].seconds)
    }

    /// The peer's run of a case on one thread, for at most `cap` seconds of CPU time.
    pub(super) fn solve_case(&self, peer: Peer, case: &Case, cap: f64) -> Result<Measured> {
        if [NETWORK.key, ROUGH_NETWORK.key].contains(&peer.key) {
            return self.run_on("network.py", peer, &network_fields(case), cap);
        }
        let (study, anywhere) = (&case.study, [case.study.anywhere()]);
        let sites: &[Site] = study.candidates().unwrap_or(&anywhere);
        let costs = |site| -> Vec<f64> {
            let cost = |(row, weight)| weight * study.distance(Placement::Candidate(site), row);
            study.weights().iter().copied().enumerate().map(cost).collect()
        };
        // Under coverage the peer gets only the pairs within reach, and not the whole matrix.
        let (candidates, rows) = (study.candidates().map_or(0, <[_]>::len), study.weights().len());
        let (costed, reaching) =
            if case.is_maximised() { (0, candidates) } else { (candidates, 0) };
        let (reach, pairs) =
            (study.reach(), (0..reaching).flat_map(|site| (0..rows).map(move |row| [site, row])));
        let pairs =
            pairs.filter(|&[site, row]| study.distance(Placement::Candidate(site), row) <= reach);
        let points = study.demand().into_iter().flat_map(|demand| demand.points());
        let fields = json!({
            "p": case.p,
            "split": study.splits(),
            "costs": Vec::from_iter((0..costed).map(costs)),
            "pairs": Vec::from_iter(pairs),
            "weights": study.weights(),
            "opening_costs": Vec::from_iter(sites.iter().map(|site| site.opening_cost)),
            "capacities": Vec::from_iter(sites.iter().filter_map(|site| site.capacity)),
            "loads": study.loads(),
            "points": Vec::from_iter(points.map(|at| [at.x, at.y])),
        });
        self.run_on("studies.py", peer, &fields, cap)
    }

    fn run_on(&self, script: &str, peer: Peer, fields: &Value, cap: f64) -> Result<Measured> {
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, fields.to_string())?;
        let mut command = self.command(script, peer.key, "1")?;
        let run = measure(command.arg(cap.to_string()).arg(file.path()))?;
        Ok(serde_json::from_str(run.output.lines().last().unwrap_or_default())?)
    }

    fn command(&self, script: &str, key: &str, threads: &str) -> Result<Command> {
        let mut command = Command::new(self.python()?);
        command.arg(Path::new(SOURCES).join(script)).arg(key);
        for name in ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"] {
            command.env(name, threads);
        }
        // These would keep OpenBLAS from its fastest kernels.
        command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        Ok(command)
    }

    fn run(
        &self,
        key: &str,
        instances: &[Instance],
        threads: usize,
        repeats: usize,
    ) -> Result<(Vec<Printed>, u64)> {
        let (threads, repeats) = (threads.to_string(), repeats.to_string());
        let mut command = self.command("peers.py", key, &threads)?;
        command.args([&threads, &repeats, &SLOW.to_string()]);
        for instance in instances {
            command.arg(&instance.file).arg(instance.p.to_string());
        }
        let run = measure(&mut command)?;
        let printed =
            run.output.lines().map(serde_json::from_str).collect::<Result<Vec<_>, _>>()?;
        ensure!(printed.len() == instances.len(), "{key} left instances unanswered");
        Ok((printed, run.bytes))
    }

    /// The environment's interpreter. Installs the requirements unless they are there.
    pub(super) fn python(&self) -> Result<PathBuf> {
        let python = self.venv.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
        let wanted = Path::new(SOURCES).join("requirements.txt");
        let installed = self.venv.join("requirements.txt");
        if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
            prepare(Command::new("python3").args(["-m", "venv"]).arg(&self.venv))
                .context("the peers need Python 3.11 or later, with its venv module")?;
            prepare(Command::new(&python).args(["-m", "pip", "install", "-qr"]).arg(&wanted))?;
            fs::copy(wanted, installed)?;
        }
        Ok(python)
    }
}

/// What network.py reads, for a case with candidates, no fixed sites and no handling costs.
fn network_fields(case: &Case) -> Value {
    let (study, sites) = (&case.study, case.study.candidates().unwrap_or_default());
    let (total, sources) = (study.total_weight(), study.sources());
    let placements = || (0..sites.len()).map(Placement::Candidate);
    let costs = |site| -> Vec<f64> {
        let cost = |(row, weight)| study.rate() * weight * study.distance(site, row);
        study.weights().iter().copied().enumerate().map(cost).collect()
    };
    let inbound = |source: usize| -> Vec<f64> {
        let cost = |site| study.inbound_rate() * study.inbound_distance(source, site);
        placements().map(|site| cost(site) + sources[source].unit_cost).collect()
    };
    let count = |is_member: &dyn Fn(usize) -> bool, least: usize, most: usize| -> Vec<usize> {
        (0..sites.len()).map(|site| usize::from(is_member(site))).chain([least, most]).collect()
    };
    let rules = study.site_counts().iter().map(|rule| {
        count(&|site| rule.candidates.contains(&site), *rule.open.start(), *rule.open.end())
    });
    let all = case.p.map(|p| count(&|_| true, p, p));
    let new =
        study.max_new().map(|most| count(&|site| sites[site].closing_cost.is_none(), 0, most));
    let each = |term: &dyn Fn(&Site) -> f64| Vec::from_iter(sites.iter().map(term));
    json!({
        "weights": study.weights(),
        "costs": Vec::from_iter(placements().map(costs)),
        "opening_costs": each(&|site| site.opening_cost - site.closing_cost.unwrap_or(0.0)),
        "capacities": each(&|site| site.capacity.unwrap_or(total)),
        "min_loads": each(&|site| site.min_load),
        "inbound": Vec::from_iter((0..sources.len()).map(inbound)),
        "source_opening_costs": Vec::from_iter(sources.iter().map(|it| it.opening_cost)),
        "source_capacities": Vec::from_iter(sources.iter().map(|it| it.capacity.unwrap_or(total))),
        "counts": Vec::from_iter(rules.chain(all).chain(new)),
        "closing_costs": each(&|site| site.closing_cost.unwrap_or(0.0)),
    })
}
