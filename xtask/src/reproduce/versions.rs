//! Which versions of the code filled a folder.
//!
//! A version is known by the fingerprint of its runs. `made-by` names the one that began the
//! folder, and any other leaves an `also-by` file before its first checkpoint.

use anyhow::{Result, bail};
use pmedian_experiment::{Config, Control, Grouping, fingerprint};

use super::checkpoint;
use super::folder::Folder;

const MADE_BY: &str = "checkpoints/made-by";
const ALSO_BY: &str = "also-by-";

pub(super) struct Versions {
    this: String,
    first: String,
}

impl Versions {
    pub(super) fn of(folder: &Folder) -> Result<Self> {
        let this = format!("{:016x}", fingerprint()?);
        let prefix = format!("{} fingerprint ", checkpoint::FORMAT);
        let has_runs = folder.list("checkpoints").any(|name| name != "made-by");
        let line = format!("{prefix}{}\n", if has_runs { "unknown" } else { &this });
        let stored = folder.read_or_create(MADE_BY, &line)?;
        let Some(mut first) = stored.trim_end().strip_prefix(&prefix) else {
            bail!(
                "{} is not of the format that this version reads, {}; use the version that wrote \
                 it, or choose another --out",
                folder.path(MADE_BY).display(),
                checkpoint::FORMAT
            );
        };
        if !has_runs && first != this {
            folder.write(MADE_BY, line.as_bytes())?;
            first = &this;
        }
        Ok(Self { first: first.to_owned(), this })
    }

    /// Records that this version is about to add to the folder.
    pub(super) fn sign(&self, folder: &Folder) -> Result<()> {
        if self.first != self.this {
            folder.read_or_create(&format!("checkpoints/{ALSO_BY}{}", self.this), "")?;
        }
        Ok(())
    }

    /// What a reader must be told, unless this version computed every run.
    pub(super) fn notice(&self, folder: &Folder) -> Option<String> {
        let Self { this, first } = self;
        let names = folder.list("checkpoints");
        let mut later: Vec<String> =
            names.filter_map(|name| Some(name.strip_prefix(ALSO_BY)?.to_owned())).collect();
        later.sort_unstable();
        if later.is_empty() {
            return (first != this).then(|| {
                format!(
                    "These are the stored runs of another version of pmedian (fingerprint {first}). \
                     This version ({this}) only summed them up."
                )
            });
        }
        Some(format!(
            "Versions were mixed: one version of pmedian (fingerprint {first}) began these runs, \
             and the rest are from {}. Run into an empty folder for the results of one version.",
            later.join(" and ")
        ))
    }
}

/// The settings to use in a folder that holds `stored`.
///
/// The releases had fewer starts by default. Their folders keep those, so that the command that
/// began one still finishes it.
pub(super) fn keeping_stored_starts(mut wanted: Config, stored: &Config) -> Config {
    use Grouping::{Blind, Cheapest, Oracle};
    let releases: [(&[Grouping], &[Control]); 2] = [
        (&[Oracle, Blind], &[]),
        (&[Oracle, Blind, Cheapest], &[Control::RandomAllocation, Control::Placebo]),
    ];
    let today = Config::default();
    let was_stored = |(groupings, controls): (&[Grouping], &[Control])| {
        stored.groupings
            == if wanted.groupings == today.groupings { groupings } else { &wanted.groupings }
            && stored.controls
                == if wanted.controls == today.controls { controls } else { &wanted.controls }
    };
    let differs = (&wanted.groupings, &wanted.controls) != (&stored.groupings, &stored.controls);
    if differs && releases.into_iter().any(was_stored) {
        eprintln!("This folder keeps the starts that it was begun with; a new --out has more.");
        (wanted.groupings, wanted.controls) = (stored.groupings.clone(), stored.controls.clone());
    }
    wanted
}
