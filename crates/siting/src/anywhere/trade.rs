//! Meeting a service level at the least cost.
//!
//! A facility that moves a little reaches a few more rows at a little more cost. Such moves hardly
//! affect one another, so the best mix of them is a multiple-choice knapsack, which is solved by
//! merging lists of undominated mixes (Nemhauser and Ullmann, 1969).

use pmedian_core::chord_squared;
use pmedian_model::Vector;
use pmedian_study::geom::Monitor;

use super::spread::Spread;
use crate::ground::Ground;
use crate::run::Run;

/// The most mixes that a list keeps.
const MOST_MIXES: usize = 1000;
/// The mixes on each side of the allowance that are costed in full.
const TRIED: usize = 6;
const MOST_PASSES: usize = 2;

/// Some moves, and what they add to the weight out of reach and to the cost.
#[derive(Clone, Default)]
struct Mix {
    far: f64,
    cost: f64,
    moves: Vec<(usize, Vector)>,
}

impl Spread {
    /// The best spread found in which each new facility stays, or moves to an option near it.
    pub(crate) fn traded(mut self, ground: &Ground, options: &[Vector], run: Run) -> Self {
        let Some(allowed) = ground.far_weight else { return self };
        let options = [options, &self.sites[ground.model.fixed..]].concat();
        for _ in 0..MOST_PASSES {
            let mut mixes = vec![Mix::default()];
            for moves in self.moves(ground, &options, run) {
                mixes = undominated(merged(&mixes, &undominated(moves)));
            }
            let room = allowed - self.far_weight(ground);
            let fitting = mixes.partition_point(|mix| mix.far <= room);
            let tried = mixes[fitting.saturating_sub(TRIED)..].iter().take(2 * TRIED);
            let best = tried
                .take_while(|_| !run.should_stop())
                .map(|mix| self.moved(ground, &mix.moves))
                .reduce(Self::or);
            match best.filter(|best| best.score < self.score) {
                Some(best) => self = best,
                None => break,
            }
        }
        self.polished(ground, ground.tolerance(), run)
    }

    /// For each new facility, staying and each move to an option that is nearest to it.
    fn moves(&self, ground: &Ground, options: &[Vector], run: Run) -> Vec<Vec<Mix>> {
        let (fixed, far) = (ground.model.fixed, self.far_weight(ground));

        let mut moves = vec![vec![Mix::default()]; self.sites.len() - fixed];
        for &option in options.iter().take_while(|_| !run.should_stop()) {
            let away = |facility: &usize| chord_squared(self.sites[*facility], option);
            let nearest = (fixed..self.sites.len()).min_by(|a, b| away(a).total_cmp(&away(b)));
            let Some(facility) = nearest else { break };
            let load = self.moved(ground, &[(facility, option)]).load(ground, facility, option);
            let at = load.best_site(ground.ruler, option, 1e-7).unwrap_or(option);
            let moved = self.moved(ground, &[(facility, at)]);
            moves[facility - fixed].push(Mix {
                far: moved.far_weight(ground) - far,
                cost: moved.score.cost - self.score.cost,
                moves: vec![(facility, at)],
            });
        }
        moves
    }

    fn moved(&self, ground: &Ground, moves: &[(usize, Vector)]) -> Self {
        let mut sites = self.sites.clone();
        moves.iter().for_each(|&(facility, at)| sites[facility] = at);
        Self::new(ground, sites)
    }

    fn far_weight(&self, ground: &Ground) -> f64 {
        self.far.iter().map(|&row| ground.rows[row].weight).sum()
    }
}

fn merged(mixes: &[Mix], others: &[Mix]) -> Vec<Mix> {
    let both = |a: &Mix, b: &Mix| Mix {
        far: a.far + b.far,
        cost: a.cost + b.cost,
        moves: [&a.moves[..], &b.moves].concat(),
    };
    mixes.iter().flat_map(|a| others.iter().map(move |b| both(a, b))).collect()
}

/// The mixes that are cheaper than all that leave less out of reach, in that order.
fn undominated(mut mixes: Vec<Mix>) -> Vec<Mix> {
    mixes.sort_by(|a, b| a.far.total_cmp(&b.far).then(a.cost.total_cmp(&b.cost)));
    mixes.dedup_by(|next, kept| next.cost >= kept.cost);
    let step = mixes.len().div_ceil(MOST_MIXES).max(1);
    mixes.into_iter().step_by(step).collect()
}
