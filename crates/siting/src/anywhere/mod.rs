//! Sites anywhere, with no capacities.
//!
//! The search goes back and forth between the continuous problem and one with a list of sites
//! (Brimberg, Drezner, Mladenović and Salhi, 2014). Each round draws positions around the
//! facilities, anneals over those, and polishes by Cooper's alternation within the discs. Where every
//! row must be covered, some rounds move a facility and mend the cover instead (basin hopping).

mod cover;
pub(crate) mod discs;
mod spread;
mod sweep;
mod trade;
pub(crate) mod weber;

use pmedian_model::Vector;
use pmedian_search::SearchOptions;
use pmedian_study::geom::{Monitor, Point, Problem, SeededRng, seeded_rng};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use crate::ground::{Ground, Sites};
use crate::run::{Run, Score, log_uniform};
use crate::swap::Choice;
use discs::{position, shifted};
pub(crate) use spread::Spread;

/// The tries of a round. It is fixed, so that threads do not change the result.
const COPIES: u64 = 2;
/// The rounds at an effort of 1, as far as they pass over no more than `WORK` rows.
const ROUNDS: f64 = 30.0;
const WORK: f64 = 6e4;
/// The positions drawn around each facility, and the rows drawn for each.
const AROUND: usize = 16;
const ROWS: usize = 6;
/// The hops that take about as long as one anneal.
const HOPS: usize = 8;
/// The share of tries that hop, while every row is covered and while some are not.
const HOPPING: [f64; 2] = [0.5, 0.8];
/// After a hop, the discs start smaller by a share in this range.
const SHRINKING: [f64; 2] = [0.05, 0.5];
/// The share of tries that go on from the last one, and not from the best.
const FROM_LATEST: f64 = 0.3;
/// The relative gain at which a try is judged.
const TOLERANCE: f64 = 1e-6;

/// The new sites of the plain problem with `p` facilities, and their transport cost.
pub(crate) fn plain(ground: &Ground, p: usize, run: Run) -> (Vec<Vector>, f64) {
    let model = &ground.model;
    let options = SearchOptions::default().with_seed(run.seed);
    let fixed: Vec<Point> = model.sites[..model.fixed].iter().map(|site| site.position).collect();
    let problem = model.rows.demand.and_then(|demand| Problem::new(demand, p).ok());
    let Some(problem) = problem.and_then(|problem| problem.with_fixed(&fixed).ok()) else {
        return (Vec::new(), 0.0);
    };
    let solution = pmedian_search::search(&problem, &options.with_effort(run.effort), &run);
    let sites = solution.new_sites().iter().map(|&site| ground.ruler.vector(site));
    (sites.collect(), model.rows.rate * model.costs.finish(solution.cost()))
}

/// The best new sites with no limits. A free count is at least `least`: it is guessed from the
/// transport cost falling as its square root, and then moved in the direction that pays.
pub(crate) fn unlimited(ground: &Ground, least: usize, run: Run) -> Vec<Vector> {
    if let Some(p) = ground.count {
        return plain(ground, p, run).0;
    }
    let (fixed, opening) = (ground.model.fixed, ground.model.new_site().opening_cost);
    let least = least.max(fixed).clamp(1, Problem::MAX_P);
    let most = (fixed + ground.rows.len()).clamp(least, Problem::MAX_P);
    let guess = |p: usize, _| {
        let transport = plain(ground, p, run.quiet(0.0)).1.max(f64::MIN_POSITIVE);
        let best = libm::cbrt(transport * (p as f64).sqrt() / (2.0 * opening)).powi(2);
        (best.max(0.7 * p as f64).round() as usize).clamp(least, most)
    };
    let solve = |p: usize| {
        let (sites, transport) = plain(ground, p, run);
        (transport + opening * sites.len() as f64, p, sites)
    };
    let first = (0..3).take_while(|&done| done == 0 || !run.should_stop()).fold(least, guess);
    let mut best = solve(first);
    for step in [-1, 1].map(|sign| sign * first.div_ceil(16) as isize) {
        while best.1.cmp(&first) != 0.cmp(&step) && !run.should_stop() {
            let p = best.1.saturating_add_signed(step).clamp(least, most);
            let next = (p != best.1).then(|| solve(p)).filter(|next| next.0 < best.0);
            let Some(better) = next else { break };
            best = better;
        }
    }
    best.2
}

/// The best sites that the effort finds from these. The fixed ones come first.
pub(crate) fn search(ground: &Ground, start: Vec<Vector>, run: Run) -> Vec<Vector> {
    let must_cover = ground.must_cover();
    let mut best = Spread::new(ground, start).polished(ground, ground.tolerance(), run);
    let is_counted = ground.count.is_none_or(|count| count == best.sites.len());
    if must_cover && is_counted && best.score.breach > 0.0 {
        let eased = best.clone().eased(ground, 0.03, run);
        best = best.or(eased.polished(ground, ground.tolerance(), run));
    }
    let rounds = (run.effort * ROUNDS.min(WORK / ground.rows.len() as f64)) as u64;
    let is_unsettled = ground.count.is_none() && run.effort > 0.1;
    // Polishing alone never brings a row within a priced circle.
    let has_circles = !sweep::priced_circles(ground).is_empty();
    if !is_counted || best.score.breach > 0.0 || is_unsettled || has_circles {
        let tried = best.vary(ground, &[], false, &mut seeded_rng(run.seed, &[]), run);
        let tried = tried.polished(ground, ground.tolerance(), run);
        best = if is_counted { best.or(tried) } else { tried };
    }
    if must_cover && run.effort > 0.0 {
        let covering = (best.score.breach > 0.0).then(|| best.covering(ground, run)).flatten();
        best = covering.map_or(best, |found| found.polished(ground, ground.tolerance(), run));
        if ground.count.is_none() && best.score.breach == 0.0 {
            best = best.thinned(ground, run);
        }
    }
    if ground.far_weight.is_some() && best.score.breach > 0.0 {
        best = best.mended(ground, run);
    }
    (run.report)(best.sites.len(), best.score);
    let mut latest = vec![best.clone(); COPIES as usize];
    for round in 0..rounds {
        if best.score.is_perfect() || run.should_stop() {
            break;
        }
        let vary = |copy: u64| {
            let (rng, last) = (&mut seeded_rng(run.seed, &[round, copy]), &latest[copy as usize]);
            let (from, other) =
                if rng.random_bool(FROM_LATEST) { (last, &best) } else { (&best, last) };
            if must_cover && rng.random_bool(HOPPING[usize::from(best.score.breach > 0.0)]) {
                return from.hop(ground, rng, run);
            }
            from.vary(ground, &other.sites[ground.model.fixed..], true, rng, run)
        };
        latest = (0..COPIES).into_par_iter().map(vary).collect();
        for tried in &latest {
            if tried.score < best.score && !run.should_stop() {
                best = tried.clone().polished(ground, ground.tolerance(), run);
                (run.report)(best.sites.len(), best.score);
            }
        }
    }
    best.sites
}

impl Spread {
    /// The better of two.
    fn or(self, other: Self) -> Self {
        if other.score < self.score { other } else { self }
    }

    /// The best other spread after some hops. Each moves a facility to a row, or part of the way.
    fn hop(&self, ground: &Ground, rng: &mut SeededRng, run: Run) -> Self {
        let (fixed, rows) = (ground.model.fixed, &ground.rows);
        let mut best = self.clone();
        best.score = Score::WORST;
        for _ in (0..HOPS).take_while(|_| self.sites.len() > fixed && !run.should_stop()) {
            let from = if best.score < self.score { &best } else { self };
            let (mut sites, facility) =
                (from.sites.clone(), rng.random_range(fixed..from.sites.len()));
            let (near, step) = match rng.random_range(0..3) {
                0 => (&from.clusters[facility][..], rng.random_range(0.3..1.0)),
                1 => (&from.far[..], 1.0),
                _ => (&[][..], 1.0),
            };
            let row = near.choose(rng).copied().unwrap_or(rng.random_range(0..rows.len()));
            let way = shifted(rows[row].at, -1.0, sites[facility]);
            sites[facility] = position(ground.ruler, shifted(sites[facility], step, way));
            let eased = Self::new(ground, sites).eased(ground, log_uniform(SHRINKING, rng), run);
            let tried = eased.polished(ground, ground.tolerance().max(TOLERANCE), run);
            if (tried.score.cost - self.score.cost).abs() > 10.0 * TOLERANCE * self.score.cost {
                best = best.or(tried);
            }
        }
        if best.score == Score::WORST { self.clone() } else { best }
    }

    /// Chooses among these sites, the others, and positions drawn at a random scale.
    fn vary(
        &self,
        ground: &Ground,
        others: &[Vector],
        anneals: bool,
        rng: &mut SeededRng,
        run: Run,
    ) -> Self {
        let ruler = ground.ruler;
        let (scale, rows) = (log_uniform([0.05, 1.5], rng), &ground.rows);
        let mut at = [&self.sites, others].concat();
        for (facility, &site) in self.sites.iter().enumerate().skip(ground.model.fixed) {
            for _ in (0..AROUND).take_while(|_| !run.should_stop()) {
                let mut drawn = site;
                for from in [&self.clusters[facility], &self.clusters[facility], &self.far] {
                    let step = if std::ptr::eq(from, &self.far) { 0.1 } else { 1.0 }
                        * scale
                        * rng.random_range(-0.5..1.0);
                    let row = from.choose(rng).map_or(site, |&row| rows[row].at);
                    drawn = shifted(drawn, step, shifted(row, -1.0, site));
                }
                let drawn = position(ruler, drawn);
                // A service level is met to the last row, so only polished positions can compete.
                let polished = ground
                    .far_weight
                    .and_then(|_| self.load(ground, facility, drawn).best_site(ruler, site, 1e-4));
                at.push(polished.unwrap_or(drawn));
            }
        }
        let options = at[self.sites.len()..].to_vec();
        at.extend(self.swept(ground, rng, &run));
        let is_counted = ground.count.is_none_or(|count| count == self.sites.len());
        if is_counted && !self.sites.is_empty() && run.should_stop() {
            return self.clone();
        }
        let wanted = ROWS * self.sites.len().max(ground.count.unwrap_or(0)).max(4);
        at.extend(rows.sample(rng, wanted).map(|row| row.at));
        at.extend(
            self.far
                .sample(rng, if anneals { wanted / ROWS } else { 8 * wanted })
                .map(|&row| rows[row].at),
        );
        let is_exact = ground.far_weight.is_some() || ground.model.rows.may_go_unserved();
        // A drawn position is never quite right, so it may have a little more reach.
        let stretch = if is_exact { 0.0 } else { 0.1 * scale * rng.random::<f64>() };
        let (sites, reach) =
            (Sites::anywhere(ground, at), (ground.reach * (1.0 + stretch)).min(f64::MAX));
        let open: Vec<usize> = (0..self.sites.len()).collect();
        let mut choice = Choice::new(ground, &sites, reach, &open).resized(rng, run.monitor);
        choice.anneal(0.1 * scale * scale, if anneals { 6 } else { 0 }, rng, run.monitor);
        let chosen = choice.open.iter().map(|&site| sites.at[site]).collect();
        let chosen =
            Self::new(ground, chosen).polished(ground, ground.tolerance().max(TOLERANCE), run);
        if anneals { chosen.traded(ground, &options, run) } else { chosen }
    }

    /// The best spread found among these sites and the options, if being beyond a circle has a
    /// price. Polishing cannot then find the positions that just reach a row.
    pub(crate) fn chosen_among(
        self,
        ground: &Ground,
        options: &[Vector],
        run: Run,
    ) -> Option<Self> {
        sweep::priced_circles(ground).first()?;
        let swept = self.swept(ground, &mut seeded_rng(run.seed, &[]), &run);
        let sites = Sites::anywhere(ground, [&self.sites, options, &swept].concat());
        let open: Vec<usize> = (0..self.sites.len()).collect();
        let choice = Choice::new(ground, &sites, ground.reach, &open).search(run);
        let chosen = Self::new(ground, choice.open.iter().map(|&site| sites.at[site]).collect());
        Some(chosen.polished(ground, ground.tolerance(), run))
    }
}
