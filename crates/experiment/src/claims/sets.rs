//! The analogy of the paper's section 2: the sample solutions' sites as a concentration set.

use pmedian_surfaces::Layout;

use super::evidence::regrouped;
use super::{Claim, Evidence, Finding};
use crate::{Cell, Family, Grouping, Measure, Rival, Sites, Start};

/// The share of sets that we take for the paper's "high probability".
const LIKELY: f64 = 0.9;

/// The instances that one verdict is about: a layout, and with sites at the points one p.
#[derive(Clone, Copy)]
struct Case {
    layout: Layout,
    p: Option<usize>,
}

impl Case {
    fn from(self, start: Start) -> impl Fn(&Cell) -> bool {
        move |cell| {
            cell.start == start
                && cell.instance.map.layout == self.layout
                && self.p.is_none_or(|p| cell.instance.p == p)
        }
    }
}

impl Evidence<'_> {
    pub(super) fn set_beats_random_set(&self) -> Claim {
        let findings = self.each_case(is_sample_set, |family, start, case, name| {
            let random = case.from(regrouped(start, Grouping::PlaceboConcentration));
            let gain = self.difference(Measure::Excess, random, case.from(start));
            Vec::from_iter(gain.map(|gain| Finding::above(family, name, &gain, 0.0)))
        });
        Claim {
            statement: "The sample solutions' sites are a better set than as many random sites.",
            paper: "Section 2 calls them an equivalent of a concentration set, and does not try it.",
            rule: "The excess cost from placebo-concentration less that from gsrs-concentration is \
                   above zero.",
            is_post_hoc: false,
            findings,
        }
    }

    pub(super) fn set_holds_optimum(&self) -> Claim {
        let findings = self.each_case(
            |_| true,
            |family, start, case, name| {
                let share = self.mean(Measure::HoldsAll, case.from(start));
                Vec::from_iter(share.map(|share| Finding::above(family, name, &share, LIKELY)))
            },
        );
        Claim {
            statement: "A set is highly likely to hold all the optimal sites.",
            paper: "Section 2 says so of heuristic concentration, whose logic GSRS is said to follow.",
            rule: "With sites at the points, the share of sets that hold every site of the proven \
                   optimum is above 90 %.",
            is_post_hoc: false,
            findings,
        }
    }

    pub(super) fn set_beats_heuristics(&self) -> Claim {
        let findings = self.each_case(is_sample_set, |family, start, case, name| {
            let judge = |(rival, side): (Start, &str)| {
                let gain = self.difference(Measure::Excess, case.from(rival), case.from(start))?;
                let reading = format!("{name}, against {} with {side}", rival.name());
                Some(Finding::above(family, &reading, &gain, 0.0))
            };
            let kinds: [fn(&Rival) -> bool; 2] = [
                |rival| matches!(rival, Rival::TeitzBart(_)),
                |rival| matches!(rival, Rival::Concentration(_)),
            ];
            let rivals = kinds.into_iter().flat_map(|kind| self.nearest_in_work(start, case, kind));
            rivals.filter_map(judge).collect()
        });
        Claim {
            statement: "For the same work, the sample solutions' sites beat the discrete heuristics.",
            paper: "It leaves discrete heuristics, and p above 15, to future work.",
            rule: "With sites at the points, the excess cost from the heuristic less that from \
                   gsrs-concentration is above zero. Work is the mean count of costs read, samples \
                   included. Each heuristic is taken at the two numbers of restarts whose work is \
                   next below and next above: a loss to the first or a win over the second decides.",
            is_post_hoc: false,
            findings,
        }
    }

    /// The findings for each chosen start in each case, which is passed with its name.
    fn each_case(
        &self,
        is_chosen: fn(Start) -> bool,
        find: impl Fn(&Family, Start, Case, &str) -> Vec<Finding>,
    ) -> Vec<Finding> {
        let config = self.results.config();
        let each_p = match config.sites {
            Sites::Points => config.p.iter().copied().map(Some).collect(),
            Sites::Anywhere => vec![None],
        };
        let mut findings = Vec::new();
        for family in self.results.families() {
            for &start in family.starts().iter().filter(|&&start| is_chosen(start)) {
                for (&layout, &p) in
                    config.layouts.iter().flat_map(|it| each_p.iter().map(move |p| (it, p)))
                {
                    let name = [
                        start.design().map(|design| design.sampling.to_string()),
                        config.demand.is_none().then(|| layout.to_string()),
                        p.map(|p| format!("p = {p}")),
                    ];
                    let name = Vec::from_iter(name.into_iter().flatten()).join(", ");
                    findings.extend(find(&family, start, Case { layout, p }, &name));
                }
            }
        }
        findings
    }

    /// Of one kind of rival, those whose work is next below a start's and next above it.
    fn nearest_in_work(
        &self,
        start: Start,
        case: Case,
        is_of_kind: fn(&Rival) -> bool,
    ) -> Vec<(Start, &'static str)> {
        let work = |start| Some(self.results.mean(Measure::Work, case.from(start))?.value);
        let Some(own) = work(start) else { return Vec::new() };
        let rivals = self.results.config().rivals.iter().copied().filter(is_of_kind);
        let mut rivals: Vec<(Start, f64)> =
            rivals.map(Start::Rival).filter_map(|rival| Some((rival, work(rival)?))).collect();
        rivals.sort_by(|a, b| a.1.total_cmp(&b.1));
        let (less, more) = rivals.split_at(rivals.partition_point(|rival| rival.1 <= own));
        let sides = [(less.last(), "less work"), (more.first(), "more work")];
        sides.into_iter().filter_map(|(rival, side)| Some((rival?.0, side))).collect()
    }
}

fn is_sample_set(start: Start) -> bool {
    matches!(start, Start::Gsrs(Grouping::Concentration, _))
}
