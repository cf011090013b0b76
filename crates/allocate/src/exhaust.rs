//! The best whole shares of a tiny instance, by depth-first search under the shadow prices' bound.

use pmedian_study::Share;

use crate::instance::Instance;

/// Larger instances are not tried.
const MOST_ROWS: usize = 24;
const MOST_NODES: usize = 50_000;

/// A limit that all the facilities share: its room, and what a row takes of it at a facility.
pub type SharedLimit<'a> = (f64, &'a dyn Fn(usize, usize) -> f64);

/// Replaces a share for each row by cheaper ones that keep every limit, if it finds any, and
/// tells whether the shares then keep them. `fits` is whether they do now.
pub fn exhaust(
    instance: &Instance,
    prices: &[f64],
    shared: &[SharedLimit],
    shares: &mut [Share],
    fits: bool,
) -> bool {
    let loads = instance.loads;
    if loads.len() > MOST_ROWS || shares.len() < loads.len() {
        return fits;
    }
    let mut rows: Vec<usize> = (0..loads.len()).collect();
    rows.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
    let room: Vec<f64> =
        (0..prices.len()).map(|at| instance.capacities[at] + instance.noise(at)).collect();
    let limit = |at: usize| if prices[at] > 0.0 { room[at] } else { instance.min_loads[at] };
    let mut bound = -(0..prices.len()).map(|at| prices[at] * limit(at)).sum::<f64>();
    let options = |&row: &usize| {
        let priced = |at: usize| (instance.cost(row, at) + prices[at] * loads[row], at);
        let mut options: Vec<_> = (0..prices.len()).map(priced).collect();
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = options[0].0;
        options.iter_mut().for_each(|option| option.0 -= least);
        bound += least;
        (row, options)
    };
    let levels: Vec<_> = rows.iter().map(options).collect();
    let cost =
        shares.iter().map(|share| instance.cost(share.row as usize, share.facility as usize));
    let least = if fits { cost.sum() } else { f64::INFINITY };
    let short = (0..prices.len()).map(|at| instance.min_loads[at] - instance.noise(at)).collect();
    let mut tree = Tree {
        instance,
        room,
        short,
        shared,
        path: shares.to_vec(),
        best: shares,
        least,
        nodes: 0,
    };
    tree.visit(&levels, &shared.iter().map(|limit| limit.0).collect::<Vec<_>>(), bound, 0.0);
    tree.least.is_finite()
}

struct Tree<'a> {
    instance: &'a Instance<'a>,
    room: Vec<f64>,
    /// What each facility lacks of its least load.
    short: Vec<f64>,
    shared: &'a [SharedLimit<'a>],
    path: Vec<Share>,
    best: &'a mut [Share],
    least: f64,
    nodes: usize,
}

impl Tree<'_> {
    /// Each level has a row, and its facilities by reduced cost.
    fn visit(
        &mut self,
        levels: &[(usize, Vec<(f64, usize)>)],
        shared_room: &[f64],
        bound: f64,
        cost: f64,
    ) {
        self.nodes += 1;
        let short: f64 = self.short.iter().filter(|&&short| short > 0.0).sum();
        if short > 0.0 && short > levels.iter().map(|level| self.instance.loads[level.0]).sum() {
            return;
        }
        let Some((&(row, ref options), deeper)) = levels.split_first() else {
            if cost < self.least {
                self.least = cost;
                self.best.copy_from_slice(&self.path);
            }
            return;
        };
        for &(reduced_cost, facility) in options {
            if bound + reduced_cost >= self.least || self.nodes > MOST_NODES {
                break;
            }
            let (room, short) = (self.room[facility], self.short[facility]);
            let uses = self.shared.iter().zip(shared_room);
            let left: Vec<f64> = uses.map(|((_, uses), room)| room - uses(row, facility)).collect();
            if self.instance.loads[row] <= room && left.iter().all(|&left| left >= 0.0) {
                self.room[facility] -= self.instance.loads[row];
                self.short[facility] -= self.instance.loads[row];
                self.path[row].facility = facility as u32;
                let cost = cost + self.instance.cost(row, facility);
                self.visit(deeper, &left, bound + reduced_cost, cost);
                (self.room[facility], self.short[facility]) = (room, short);
            }
        }
    }
}
