//! The search over the radius where more than distance limits a plan. Each radius is a study of the
//! least cost, of which it is asked only whether it has a plan.

use std::sync::atomic::{AtomicBool, Ordering};

use pmedian_certificate::StudyCertificate;
use pmedian_geom::{Monitor, Progress, Quiet};
use pmedian_model::Model;
use pmedian_relaxation::{Ending, FIRST_EFFORT, Settings, prove_from};
use pmedian_siting::Search;
use pmedian_study::{Distances, Placement, Plan};

use super::{Evidence, Longest};
use crate::Method;
use crate::clock::Clock;

/// The searches alone narrow the radius to this share of it: with no proof to follow, and with one.
const SEARCHED_TO: [f64; 2] = [2e-3, 1e-2];
/// Easy radii raise the bound to within this share, before any test that may never end.
const FIRST_GAP: f64 = 0.03;
/// Bisection ends once the radii in doubt are this share of the gap that is left.
const BISECTED_TO: f64 = 0.1;
/// The share of the time left that one test may take, so that a hard one leaves time for easier.
const TEST_SHARE: f64 = 0.25;

#[derive(Clone, Copy, PartialEq)]
enum Tested {
    Better,
    TooShort,
    /// Its time ran out.
    Stopped,
    /// It can go no further.
    Undecided,
}

/// Stops a solve at its first plan.
struct UntilPlan<'a> {
    has_plan: AtomicBool,
    clock: &'a dyn Monitor,
}

impl Monitor for UntilPlan<'_> {
    fn should_stop(&self) -> bool {
        self.has_plan.load(Ordering::Relaxed) || self.clock.should_stop()
    }

    fn report(&self, progress: Progress) {
        self.has_plan.fetch_or(progress.cost.is_finite(), Ordering::Relaxed);
    }
}

impl Longest<'_> {
    pub(super) fn test_radii(&mut self, start: &[Placement], effort: f64, clock: &Clock) {
        let proves = self.options.method == Method::Auto;
        let effort = if proves { FIRST_EFFORT } else { 0.3 * effort };
        if self.plan.is_none() && self.test(None, start, (effort, proves), clock) != Tested::Better
        {
            return;
        }
        // The bound of the cover is often the answer, so it is the first to be tried.
        let (mut failed, mut radius) = (self.bound, self.bound * (1.0 + 0.5 * self.options.gap));
        let searches = clock.share(if proves { TEST_SHARE } else { 1.0 });
        let share = SEARCHED_TO[usize::from(proves)];
        while self.value() - failed > share * self.value() && !searches.should_stop() {
            if self.test(Some(radius), start, (effort, false), &searches) != Tested::Better {
                failed = radius;
            }
            let next = failed.midpoint(self.value());
            if next == std::mem::replace(&mut radius, next) {
                break;
            }
        }
        if proves {
            self.close_gap(clock);
        }
    }

    /// Tests the radius just below the best plan's. Between two such tests, and while that one is
    /// too hard, it halves the range that is in doubt.
    fn close_gap(&mut self, clock: &Clock) {
        let (mut doubtful, mut last_decisive) = (f64::INFINITY, None);
        let mut was_decisive = false;
        while !self.is_proven() && !clock.should_stop() {
            let (decisive, high) = (self.decisive(), doubtful.min(self.decisive()));
            let is_narrow = high - self.bound <= BISECTED_TO * (self.value() - self.bound);
            let earlier = last_decisive.filter(|&(radius, _)| radius == decisive);
            let (radius, share) = match earlier {
                _ if !is_narrow && high - self.bound > FIRST_GAP * self.value() => {
                    (self.bound + 0.6 * (high - self.bound), TEST_SHARE)
                }
                None if !was_decisive || is_narrow => (decisive, TEST_SHARE),
                _ if !is_narrow => (self.bound.midpoint(high), TEST_SHARE),
                Some((_, Tested::Stopped)) => (decisive, 1.0),
                _ => return,
            };
            let tested = self.test(Some(radius), &[], (FIRST_EFFORT, true), &clock.share(share));
            was_decisive = radius == decisive;
            last_decisive = if was_decisive { Some((radius, tested)) } else { last_decisive };
            if matches!(tested, Tested::Stopped | Tested::Undecided) {
                doubtful = doubtful.min(radius);
            }
        }
    }

    /// Whether distances are given or whole, so that they have no rounding.
    fn is_exact(&self) -> bool {
        self.study.rounds_down() || !matches!(self.study.distances(), Distances::Straight(_))
    }

    /// The radius that closes the gap if it is too short.
    fn decisive(&self) -> f64 {
        match self.is_exact() && self.options.gap <= 1e-6 {
            true => self.value().next_down(),
            false => self.value() * (1.0 - 0.9 * self.options.gap),
        }
    }

    /// Searches for a plan within the radius, from the best plan's sites and from `start`, and then
    /// perhaps tries to prove that there is none.
    fn test(
        &mut self,
        radius: Option<f64>,
        start: &[Placement],
        (effort, proves): (f64, bool),
        clock: &Clock,
    ) -> Tested {
        let Some(within) = self.within(radius) else { return Tested::Undecided };
        let (seed, quiet) = (self.options.seed, &Quiet(clock));
        let best = self.plan.as_ref().map(Plan::new_placements).unwrap_or_default();
        // So far below the best plan's, a radius is most likely too short.
        let is_unlikely = proves && radius.is_some_and(|it| it < (1.0 - FIRST_GAP) * self.value());
        let search = |search: &Search| {
            if is_unlikely {
                return search.improve(&best, seed, 0.0, quiet);
            }
            let mut starts = [&best[..], start].into_iter().filter(|sites| !sites.is_empty());
            let improved = starts.find_map(|sites| search.improve(sites, seed, effort, quiet).ok());
            improved.map_or_else(|| search.find(seed, effort, quiet), Ok)
        };
        let (mut plan, mut tested) = (None, Tested::Undecided);
        let monitor = UntilPlan { has_plan: AtomicBool::new(false), clock };
        let settings = Settings { gap: 0.5, seed, certificate: self.options.certificate };
        let proof = prove_from(&within, self.count, settings, &monitor, |searcher| {
            let attempt = search(searcher);
            plan = attempt.as_ref().ok().cloned();
            (proves && plan.is_none()).then_some(attempt)
        });
        if let Some(proof) = proof {
            plan = proof.attempt.ok();
            if proof.ending == Ending::Infeasible {
                let beyond = |radius: f64| if self.is_exact() { radius.next_up() } else { radius };
                self.bound = radius.map_or(f64::MAX, beyond);
                let claims = StudyCertificate::new(
                    &within,
                    self.count,
                    None,
                    proof.lower_bound,
                    proof.nodes,
                );
                self.evidence = Some(Evidence::NoneWithin(radius, claims));
                tested = Tested::TooShort;
            } else if plan.is_none() && proof.ending == Ending::Stopped {
                tested = Tested::Stopped;
            }
            self.is_out_of_reach |= plan.is_none() && tested == Tested::Undecided;
        }
        if self.offer(plan) {
            self.centre();
            tested = Tested::Better;
        }
        if let Some(plan) = &self.plan {
            let bound = (self.options.method == Method::Auto).then_some(self.bound);
            clock.report(Progress::new(plan.facilities().len(), plan.value(), bound));
        }
        tested
    }

    /// Moves each facility that may go anywhere to the middle of the rows that set the plan's value.
    fn centre(&mut self) {
        let Some(plan) = self.plan.as_ref().filter(|_| self.study.places_anywhere()) else {
            return;
        };
        let mut rows = vec![Vec::new(); plan.facilities().len()];
        for service in plan.services().iter().filter(|it| it.distance <= plan.value()) {
            if self.study.has_demand(service.row as usize) {
                rows[service.facility as usize].push(service.row);
            }
        }
        let model = Model::lower(self.study);
        let moved = |(site, rows): (Placement, &Vec<u32>)| {
            let is_free = matches!(site, Placement::Anywhere(_));
            is_free
                .then(|| pmedian_cover::middle(&model, rows))
                .flatten()
                .map_or(site, Placement::Anywhere)
        };
        let new: Vec<_> =
            plan.new_placements().into_iter().zip(&rows[model.fixed..]).map(moved).collect();
        if let Some(centred) = self.adopted(&new, plan).filter(|it| it.value() < plan.value()) {
            self.plan = Some(centred);
        }
    }
}
