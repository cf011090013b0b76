//! The choice of a rectangle to branch on.
//!
//! A side that passes close by a site is dodged by a small move, and raises no bound. So each
//! rectangle is scored by the least share × distance that would make its count whole.

use pmedian_geom::Monitor;

use crate::{Constraint, Fraction, PLANE, Rect, Split, chord_squared, clumps, sin_cos_degrees};

/// A seed's rectangles are built from this many sites around it.
const NEIGHBOURS: usize = 48;
/// The seeds that are tried, most fractional first.
const SEEDS: usize = 200;
/// The rectangles whose sides are then moved, and those that are offered in the end.
const SLID: usize = 16;
const OFFERED: usize = 6;
/// A count this near a whole number is whole.
const WHOLE: f64 = 0.02;

/// A site with a share, on the chart.
#[derive(Clone, Copy)]
struct Mass {
    at: [f64; 2],
    share: f64,
    /// The length of a unit of each coordinate here.
    stretch: [f64; 2],
}

/// The promising splits, the best first. There is none if the solution has no fraction to split.
pub fn splits<const D: usize>(
    sites: &[Fraction<D>],
    in_force: &[Constraint],
    monitor: &dyn Monitor,
) -> Vec<Split> {
    splits_beyond(WHOLE, sites, in_force, monitor)
}

/// The same, of those whose counts are at least `margin` from a whole number.
pub fn splits_beyond<const D: usize>(
    margin: f64,
    sites: &[Fraction<D>],
    in_force: &[Constraint],
    monitor: &dyn Monitor,
) -> Vec<Split> {
    let support: Vec<_> = sites.iter().filter(|site| site.share > 2e-3).collect();
    let masses: Vec<Mass> = support.iter().map(|site| Mass::of(site)).collect();
    let mut seeds = clumps(sites, 0.1);
    let wholeness = |share: f64| (share - share.floor() - 0.5).abs();
    seeds.sort_by(|a, b| wholeness(a.share).total_cmp(&wholeness(b.share)));
    let fractional = seeds.iter().filter(|seed| wholeness(seed.share) < 0.5 - margin).count();
    if fractional == 0 {
        seeds = clumps(sites, 0.0);
        seeds.sort_by(|a, b| wholeness(a.share).total_cmp(&wholeness(b.share)));
    }
    seeds.truncate(if fractional == 0 { SEEDS } else { fractional.min(SEEDS) });

    let mut rects: Vec<(f64, Rect)> = Vec::new();
    for seed in seeds.iter().take_while(|_| !monitor.should_stop()) {
        let mut nearest: Vec<(f64, usize)> = support
            .iter()
            .map(|other| chord_squared(other.at, sites[seed.leader].at))
            .zip(0..)
            .collect();
        let by_distance =
            |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        if nearest.len() > NEIGHBOURS {
            nearest.select_nth_unstable_by(NEIGHBOURS, by_distance);
            nearest.truncate(NEIGHBOURS);
        }
        nearest.sort_unstable_by(by_distance);
        let around: Vec<Mass> = nearest.iter().map(|&(_, index)| masses[index]).collect();
        // Cut where the next site is clearly farther off than the last.
        let sizes = (1..around.len()).filter(|&size| nearest[size].0 > 1.3 * nearest[size - 1].0);
        let best = sizes
            .map(|size| boxed(&around[..size], &around[size..]))
            .map(|rect| (score(&rect, &around, margin), rect));
        rects.extend(best.max_by(|a, b| a.0.total_cmp(&b.0)));
    }
    rects.sort_by(|a, b| b.0.total_cmp(&a.0));
    rects.dedup_by(|a, b| a.1 == b.1);
    let slid = rects
        .iter()
        .take(SLID)
        .take_while(|_| !monitor.should_stop())
        .map(|&(_, rect)| slide(rect, &masses, margin));
    let splits = slid
        .filter(|&(score, _)| score > 0.0)
        .map(|(score, rect)| (score, Split { rect, count: held(&rect, &masses) as usize }));
    let is_new = |split: &Split| !split.constraints().iter().any(|new| in_force.contains(new));
    let mut scored: Vec<_> = splits.filter(|(_, split)| is_new(split)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Rectangles that meet and hold the same fraction are, all but surely, the same split.
    let mut seen: Vec<(Rect, f64)> = Vec::new();
    scored.retain(|&(_, Split { rect, .. })| {
        let fraction = held(&rect, &masses).fract();
        let is_twin =
            |(other, held): &(Rect, f64)| other.meets(&rect) && (held - fraction).abs() < WHOLE;
        let is_first = !seen.iter().any(is_twin);
        seen.push((rect, fraction));
        is_first
    });
    scored.into_iter().take(OFFERED).map(|(_, split)| split).collect()
}

impl Mass {
    fn of<const D: usize>(site: &Fraction<D>) -> Self {
        let chart = site.chart;
        let stretch = if D == PLANE { [1.0; 2] } else { [sin_cos_degrees(chart.y).1, 1.0] };
        Self { at: [chart.x, chart.y], share: site.share, stretch }
    }

    /// How far outside a rectangle it is, or less than zero by how far inside.
    fn offset(&self, rect: &Rect) -> f64 {
        let [x, y] = [0, 1]
            .map(|k| (rect.low[k] - self.at[k]).max(self.at[k] - rect.high[k]) * self.stretch[k]);
        if x > 0.0 && y > 0.0 { (x * x + y * y).sqrt() } else { x.max(y) }
    }

    fn is_in(&self, rect: &Rect) -> bool {
        (0..2).all(|k| rect.low[k] <= self.at[k] && self.at[k] < rect.high[k])
    }
}

fn held(rect: &Rect, masses: &[Mass]) -> f64 {
    masses.iter().filter(|mass| mass.is_in(rect)).map(|mass| mass.share).sum()
}

/// The box around some sites, grown halfway to the next.
fn boxed(inside: &[Mass], outside: &[Mass]) -> Rect {
    let extreme = |k: usize, pick: fn(f64, f64) -> f64| {
        inside.iter().map(|mass| mass.at[k]).fold(inside[0].at[k], pick)
    };
    let tight = Rect {
        low: [0, 1].map(|k| extreme(k, f64::min)),
        high: [0, 1].map(|k| extreme(k, f64::max)),
    };
    let beyond = |mass: &Mass| {
        (0..2)
            .map(|k| (tight.low[k] - mass.at[k]).max(mass.at[k] - tight.high[k]) * mass.stretch[k])
            .fold(0.0, f64::max)
    };
    let room =
        outside.iter().map(beyond).filter(|&room| room > 0.0).reduce(f64::min).unwrap_or(0.0);
    let growth = inside[0].stretch.map(|stretch| 0.5 * room / stretch.max(1e-9));
    Rect {
        low: [0, 1].map(|k| tight.low[k] - growth[k]),
        high: [0, 1].map(|k| (tight.high[k] + growth[k]).next_up()),
    }
}

/// The lesser of the efforts to round the rectangle's count down and up.
fn score(rect: &Rect, masses: &[Mass], margin: f64) -> f64 {
    let fraction = held(rect, masses).fract();
    if !(margin..1.0 - margin).contains(&fraction) {
        return 0.0;
    }
    let effort = |inside: bool, mut needed: f64| {
        let movers = masses.iter().filter(|mass| mass.is_in(rect) == inside);
        let mut moves: Vec<(f64, f64)> =
            movers.map(|mass| (mass.offset(rect).abs(), mass.share)).collect();
        if moves.len() > NEIGHBOURS {
            moves.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
            moves.truncate(NEIGHBOURS);
        }
        moves.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut effort = 0.0;
        for (distance, share) in moves {
            effort += distance * share.min(needed);
            needed = (needed - share).max(0.0);
        }
        effort
    };
    effort(true, fraction).min(effort(false, 1.0 - fraction))
}

/// Moves each side in turn to the best of the nearby gaps between sites, or to infinity.
fn slide(mut rect: Rect, masses: &[Mass], margin: f64) -> (f64, Rect) {
    let mut best = score(&rect, masses, margin);
    for side in (0..4).chain(0..4) {
        let (axis, across) = (side % 2, 1 - side % 2);
        let fringe = 0.25 * (rect.high[across] - rect.low[across]);
        let in_line = masses.iter().filter(|mass| {
            (rect.low[across] - fringe..rect.high[across] + fringe).contains(&mass.at[across])
        });
        let mut stops: Vec<f64> = in_line.map(|mass| mass.at[axis]).collect();
        stops.sort_by(f64::total_cmp);
        let now = if side < 2 { rect.low[axis] } else { rect.high[axis] };
        let here = stops.partition_point(|&stop| stop < now);
        let mut gaps: Vec<&[f64]> =
            stops[here.saturating_sub(12)..stops.len().min(here + 12)].windows(2).collect();
        gaps.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        let unbounded = if side < 2 { f64::NEG_INFINITY } else { f64::INFINITY };
        for position in gaps.iter().take(5).map(|gap| 0.5 * (gap[0] + gap[1])).chain([unbounded]) {
            let mut moved = rect;
            *(if side < 2 { &mut moved.low[axis] } else { &mut moved.high[axis] }) = position;
            let score = score(&moved, masses, margin);
            if score > best {
                (best, rect) = (score, moved);
            }
        }
    }
    (best, rect)
}
