//! The claims with their verdicts, in brief and in full.

use pmedian_experiment::{Claim, Config, Family, Finding, Verdict};
use pmedian_figures::{Entry, Table, Tone};

use super::words;

/// With fewer maps, a verdict speaks of those maps and not of the paper.
const MAPS_TO_DECIDE: usize = 30;

/// The claims after so many are statements that the paper leaves open.
pub(super) const PAPERS_CLAIMS: usize = 12;

pub(super) const UNTESTED: &str = "These settings do not test this claim.";

/// How to read the overview.
pub(super) const KEY: &str = "Where the readings of a claim disagree, its own table has each. Where \
    the placebo passes too, gsrs-oracle's pass is no evidence for sampling. In the claims on the \
    number of strata, the placebo stands for a grid with no samples. From number 13 on, the statements \
    are ours, on what the paper leaves open.";

/// What the verdicts of a run are worth.
pub(super) fn scope(config: &Config) -> String {
    let rule = "A claim is supported if its whole 95 % interval is on its side of the line, not \
                supported if it is all on the other, and otherwise inconclusive.";
    let basis = if config.has_several_maps() {
        "Each map is one observation."
    } else {
        "Intervals are taken across runs."
    };
    let reach = if config.maps * config.layouts.len() < MAPS_TO_DECIDE {
        format!(
            " These verdicts speak only of {}, and do not decide the claims, since the paper has \
             another map. That takes {MAPS_TO_DECIDE} maps: run studies/6-thirty-maps.toml, or read \
             its verdicts in docs/findings.md.",
            words::maps(config)
        )
    } else {
        String::new()
    };
    format!(
        "{rule} {basis}{reach} The starts gsrs-cheapest, placebo and random-allocation, stratum \
         totals, and the choice to decide across maps all came after results had been seen."
    )
}

/// The rule, and when it was set.
pub(super) fn rule(number: usize, claim: &Claim) -> String {
    let when = match claim.is_post_hoc {
        true => "after results had been seen",
        false if number > PAPERS_CLAIMS => "after a pilot, and before the runs that decide it",
        false => "before the first full run",
    };
    format!("{} It was set {when}.", claim.rule)
}

fn entry(verdict: Verdict) -> Entry {
    let tone = match verdict {
        Verdict::Supported => Tone::Yes,
        Verdict::NotSupported => Tone::No,
        _ => Tone::Maybe,
    };
    Entry::new(verdict.name(), tone)
}

fn verdict_heading(config: &Config) -> String {
    format!("verdict on {}", words::maps(config))
}

/// The overview of the paper's claims, and that of the others if any was tested.
pub(super) fn overviews(config: &Config, claims: &[Claim]) -> Vec<Table> {
    let (papers, others) = claims.split_at(PAPERS_CLAIMS);
    let is_tested = others.iter().any(|claim| !claim.findings.is_empty());
    let others = is_tested.then(|| overview(config, PAPERS_CLAIMS + 1, others));
    [overview(config, 1, papers)].into_iter().chain(others).collect()
}

/// A row for each claim that was tested, and a column for each kind of start.
fn overview(config: &Config, first: usize, claims: &[Claim]) -> Table {
    let mut families: Vec<&Family> = Vec::new();
    for finding in claims.iter().flat_map(|claim| &claim.findings) {
        if !families.contains(&&finding.family) {
            families.push(&finding.family);
        }
    }
    // The claim about random starts is the same whichever start they are set against.
    let is_control = |family: &Family| family.starts()[0].name().starts_with("random");
    families.retain(|family| !is_control(family));
    let names = families.iter().map(|family| family.to_string());
    let mut table = Table::new([verdict_heading(config)].into_iter().chain(names));
    for (number, claim) in (first..).zip(claims).filter(|(_, claim)| !claim.findings.is_empty()) {
        let is_about_controls = claim.findings.iter().all(|finding| is_control(&finding.family));
        let of = |&family: &&Family| {
            let own = |finding: &&Finding| finding.family == *family || is_about_controls;
            let mut verdicts: Vec<_> =
                claim.findings.iter().filter(own).map(|it| it.verdict).collect();
            verdicts.dedup();
            match verdicts[..] {
                [] => String::new().into(),
                [verdict] => entry(verdict),
                _ => Entry::new("depends on the reading", Tone::Maybe),
            }
        };
        let statement = format!("{number}. {}", claim.statement).into();
        table.push([statement].into_iter().chain(families.iter().map(of)));
    }
    table
}

pub(super) fn findings(config: &Config, claim: &Claim) -> Table {
    let has_exceptions = claim.findings.iter().any(|finding| !finding.exceptions.is_empty());
    let (verdict, several) = (verdict_heading(config), config.has_several_maps());
    let header = ["reading", "our figure", "95 % interval", "line", &verdict].into_iter();
    let mut table = Table::new(
        header
            .chain(several.then_some("maps that agree"))
            .chain(has_exceptions.then_some("exceptions")),
    );
    for finding in &claim.findings {
        let row = [
            finding.reading.clone().into(),
            words::figure(finding.estimate.value, finding.is_fraction).into(),
            words::interval(finding.estimate, finding.is_fraction).into(),
            words::figure(finding.line, finding.is_fraction).into(),
            entry(finding.verdict),
        ];
        let maps = several.then(|| format!("{}/{}", finding.maps_agreeing, finding.maps).into());
        let exceptions = has_exceptions.then(|| finding.exceptions.len().to_string().into());
        table.push(row.into_iter().chain(maps).chain(exceptions));
    }
    table
}

/// The readings that have exceptions, with their number and the list of them.
pub(super) fn exceptions(claim: &Claim) -> Option<Table> {
    let mut table = Table::new(["reading", "exceptions", "which"]);
    let mut found =
        claim.findings.iter().filter(|finding| !finding.exceptions.is_empty()).peekable();
    found.peek()?;
    for finding in found {
        let cases = &finding.exceptions;
        table.push([finding.reading.clone(), cases.len().to_string(), cases.join("; ")]);
    }
    Some(table)
}

pub(super) fn to_markdown(config: &Config, claims: &[Claim]) -> String {
    let overview =
        Vec::from_iter(overviews(config, claims).iter().map(Table::to_markdown)).join("\n");
    let mut text = format!("# The paper's claims\n\n{}\n\n{overview}\n{KEY}\n", scope(config));
    for (number, claim) in (1..).zip(claims) {
        let (statement, paper, rule) = (claim.statement, claim.paper, rule(number, claim));
        text +=
            &format!("\n## {number}. {statement}\n\nThe paper: {paper}\n\nOur rule: {rule}\n\n");
        text += &if claim.findings.is_empty() {
            format!("{UNTESTED}\n")
        } else {
            findings(config, claim).to_markdown()
        };
        text.extend(exceptions(claim).map(|table| format!("\n{}", table.to_markdown())));
    }
    text
}
