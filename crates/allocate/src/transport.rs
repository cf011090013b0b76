//! The transportation problem, by successive shortest paths among the facilities.
//!
//! Each facility has a price for a unit of load, and every row stays at facilities that are
//! cheapest for it at those prices. Load passes from an overfull facility along a shortest path to
//! one with room, and the prices rise by Dijkstra's labels. With the rows left out of the graph, a
//! path takes O(k²) for k facilities (after Tokuyama and Nakano, 1995). Any prices will do as a
//! start, and good ones leave few paths to find. A facility at its least load may have a price below 0.

use pmedian_study::Share;
use pmedian_study::geom::Monitor;

use crate::flow::Flow;
use crate::instance::Instance;

/// With more rows than this for each facility, a sample of them finds the first prices.
const SAMPLE_FROM: usize = 200;
const SAMPLE_STEP: usize = 4;

/// The cheapest shares that keep the capacities or, if none do, that pass them least.
pub struct Transport<'a> {
    pub(crate) instance: &'a Instance<'a>,
    pub(crate) flow: Flow<'a>,
    /// For each facility, and last for the sink, into which every load drains.
    potentials: Vec<f64>,
    /// What each facility passes to the sink: its capacity if it is dearer than the sink, and its
    /// least load if it is cheaper.
    drained: Vec<f64>,
    labels: Vec<Label>,
}

#[derive(Clone, Copy)]
struct Label {
    distance: f64,
    from: usize,
    /// The row that comes from there, unless one of the two is the sink.
    row: usize,
    settled: bool,
}

impl<'a> Transport<'a> {
    /// Solves an instance, from these prices if there are any. Once the monitor stops it, the
    /// shares are only mended to keep the capacities, unless it is [abandoned](Instance::is_abandoned).
    pub fn solve(instance: &'a Instance<'a>, prices: &[f64], monitor: &dyn Monitor) -> Self {
        let mut potentials =
            if prices.is_empty() { first_prices(instance, monitor) } else { prices.to_vec() };
        for (facility, price) in potentials.iter_mut().enumerate() {
            let can_fill = instance.capacities[facility] <= instance.total_load;
            let binds = if *price > 0.0 { can_fill } else { instance.min_loads[facility] > 0.0 };
            *price = if binds { *price } else { 0.0 };
        }
        let flow = Flow::cheapest(instance, &potentials, monitor);
        let drain = |(facility, &capacity): (usize, &f64)| match potentials[facility] {
            0.0 => capacity.min(flow.loads[facility]).max(instance.min_loads[facility]),
            ..0.0 => instance.min_loads[facility],
            _ => capacity,
        };
        let drained = instance.capacities.iter().enumerate().map(drain).collect();
        potentials.push(0.0);
        let mut transport = Self { instance, flow, potentials, drained, labels: Vec::new() };
        transport.balance(monitor);
        transport
    }

    /// What a further unit of each facility's capacity would save, or below 0, what one more of its
    /// least load would cost.
    pub fn prices(&self) -> Vec<f64> {
        let sink = self.drained.len();
        let price = |(own, &least): (&f64, &f64)| {
            (own - self.potentials[sink]).max(if least > 0.0 { f64::MIN } else { 0.0 })
        };
        self.potentials.iter().zip(&self.instance.min_loads).map(price).collect()
    }

    /// Who serves whom, by row. A row that no facility can serve has no share.
    pub fn shares(&self) -> Vec<Share> {
        let mut shares = Vec::with_capacity(self.instance.loads.len() + self.drained.len());
        for row in 0..self.instance.loads.len() {
            let first = shares.len();
            shares.extend(self.flow.parts(row));
            let total: f64 = shares[first..].iter().map(|part| part.share).sum();
            shares[first..].iter_mut().for_each(|part| part.share /= total);
        }
        shares
    }

    /// Whether every capacity and least load is kept.
    pub fn fits(&self) -> bool {
        self.misfit() == 0.0
    }

    /// The load by which they are not, in all.
    pub fn misfit(&self) -> f64 {
        let misfit = |facility: usize| -self.room(facility).min(self.spare(facility));
        let broken = (0..self.drained.len()).filter(|&at| misfit(at) > self.instance.noise(at));
        broken.fold(0.0, |sum, facility| sum + misfit(facility))
    }

    /// The load that a facility has beyond its least.
    fn spare(&self, facility: usize) -> f64 {
        self.flow.loads[facility] - self.instance.min_loads[facility]
    }

    /// What a facility could drain less.
    fn returnable(&self, facility: usize) -> f64 {
        self.drained[facility] - self.instance.min_loads[facility]
    }

    fn room(&self, facility: usize) -> f64 {
        self.instance.capacities[facility] - self.flow.loads[facility]
    }

    /// The load that a facility has beyond what it drains, unless that is only rounding.
    fn excess(&self, facility: usize) -> f64 {
        let excess = self.flow.loads[facility] - self.drained[facility];
        if excess.abs() > self.instance.noise(facility) { excess } else { 0.0 }
    }

    /// Passes on every excess, and then fills each facility that is dear and yet has room.
    pub(crate) fn balance(&mut self, monitor: &dyn Monitor) {
        let sink = self.drained.len();
        for source in 0..=sink {
            while match source == sink {
                true => (0..sink).any(|facility| self.excess(facility) < 0.0),
                false => self.excess(source) > 0.0,
            } {
                if monitor.should_stop() {
                    self.spill(monitor);
                    return self.top_up();
                }
                let Some(target) = self.shortest_path(source, monitor) else { break };
                self.augment(source, target);
            }
        }
    }

    /// Finds the nearest node that can take load from the source, and raises the prices to suit.
    fn shortest_path(&mut self, source: usize, monitor: &dyn Monitor) -> Option<usize> {
        let sink = self.drained.len();
        let unseen = Label { distance: f64::INFINITY, from: source, row: 0, settled: false };
        self.labels.clear();
        self.labels.resize(sink + 1, unseen);
        self.labels[source].distance = 0.0;
        let (mut node, mut settled) = (source, Vec::new());
        while node == source || (node != sink && self.excess(node) >= 0.0) {
            if self.instance.is_abandoned(monitor) {
                return None;
            }
            self.labels[node].settled = true;
            settled.push(node);
            self.relax(node);
            node = self.nearest(&settled)?;
        }
        for done in settled {
            self.potentials[done] += self.labels[node].distance - self.labels[done].distance;
        }
        Some(node)
    }

    /// The label that a node gets from a settled one over an arc of this cost.
    fn label(&self, from: usize, to: usize, cost: f64) -> f64 {
        self.labels[from].distance + (cost + self.potentials[to] - self.potentials[from]).max(0.0)
    }

    fn relax(&mut self, from: usize) {
        let sink = self.drained.len();
        let (distance, potential) = (self.labels[from].distance, self.potentials[from]);
        let drains = from < sink
            && self.instance.capacities[from] - self.drained[from] > self.instance.noise(from);
        let mut offer = |to: usize, cost: f64| {
            let distance = distance + (cost + self.potentials[to] - potential).max(0.0);
            // A settled label is never above `distance`.
            if distance < self.labels[to].distance {
                (self.labels[to].distance, self.labels[to].from) = (distance, from);
            }
        };
        if from == sink {
            (0..sink)
                .filter(|&to| self.drained[to] > self.instance.min_loads[to])
                .for_each(|to| offer(to, 0.0));
        } else {
            self.flow.bounds(from).iter().enumerate().for_each(|(to, &cost)| offer(to, cost));
        }
        if drains {
            offer(sink, 0.0);
        }
    }

    /// The nearest node that is not settled. Labels come from bounds, so each is checked first.
    fn nearest(&mut self, settled: &[usize]) -> Option<usize> {
        let sink = self.drained.len();
        loop {
            let (mut node, mut least) = (None, f64::INFINITY);
            // Of equal labels the sink's comes last and wins, which ends the search early.
            for (index, label) in self.labels.iter().enumerate().rev() {
                if label.distance < least && !label.settled {
                    (node, least) = (Some(index), label.distance);
                }
            }
            let (node, from) = (node?, self.labels[node?].from);
            if node == sink || from == sink {
                return Some(node);
            }
            let (cost, row) = self.flow.exit(from, node);
            if self.label(from, node, cost) <= least {
                self.labels[node].row = row;
                return Some(node);
            }
            self.labels[node].distance = f64::INFINITY;
            for &from in settled {
                let cost = match from == sink {
                    true if self.returnable(node) > 0.0 => 0.0,
                    true => f64::INFINITY,
                    false => self.flow.bounds(from)[node],
                };
                let distance = self.label(from, node, cost);
                if distance < self.labels[node].distance {
                    (self.labels[node].distance, self.labels[node].from) = (distance, from);
                }
            }
        }
    }

    fn augment(&mut self, source: usize, target: usize) {
        let sink = self.drained.len();
        let back = |&node: &usize| (node != source).then(|| self.labels[node].from);
        let mut path: Vec<usize> = std::iter::successors(Some(target), back).collect();
        path.reverse();
        let ends = [(source, 1.0), (target, -1.0)].into_iter().filter(|end| end.0 != sink);
        let mut amount = ends.map(|(end, sign)| sign * self.excess(end)).fold(f64::MAX, f64::min);
        let mut arriving = None;
        for step in path.windows(2) {
            let (from, to, row) = (step[0], step[1], self.labels[step[1]].row);
            if from == sink {
                amount = amount.min(self.returnable(to));
            } else if to == sink {
                amount = amount.min(self.instance.capacities[from] - self.drained[from]);
            } else if arriving.replace(row) != Some(row) {
                // A row that only passes through is not held back by its share there.
                amount = amount.min(self.flow.amount(row, from));
            }
        }
        for step in path.windows(2) {
            match (step[0], step[1]) {
                (from, to) if from == sink => {
                    self.drained[to] = self.instance.min_loads[to] + (self.returnable(to) - amount);
                }
                (from, to) if to == sink => self.drained[from] += amount,
                (from, to) => self.flow.pass(self.labels[to].row, from, to, amount),
            }
        }
    }

    /// Moves each overload straight to facilities with room, with little regard to cost.
    fn spill(&mut self, monitor: &dyn Monitor) {
        let instance = self.instance;
        if instance.is_abandoned(monitor) {
            return;
        }
        let mut roomy: Vec<usize> = (0..self.drained.len()).collect();
        for from in 0..self.drained.len() {
            for row in self.flow.rows_at(from).collect::<Vec<_>>() {
                while self.room(from) < -instance.noise(from) && self.flow.amount(row, from) > 0.0 {
                    roomy.retain(|&to| self.room(to) > instance.noise(to));
                    let options = roomy.iter().map(|&to| (instance.cost(row, to), to));
                    let best = options.min_by(|a, b| a.0.total_cmp(&b.0));
                    let Some((_, to)) = best.filter(|best| best.0.is_finite()) else { break };
                    self.flow.pass(row, from, to, self.room(to).min(-self.room(from)));
                }
            }
        }
    }

    /// Brings each facility up to its least load from those that can spare some, likewise.
    fn top_up(&mut self) {
        let (instance, facilities) = (self.instance, self.drained.len());
        for to in (0..facilities).filter(|&to| instance.min_loads[to] > 0.0) {
            for from in (0..facilities).filter(|&from| from != to) {
                if self.spare(to) >= 0.0 {
                    break;
                }
                for row in self.flow.rows_at(from).collect::<Vec<_>>() {
                    let amount = self.spare(from).min(-self.spare(to));
                    if amount > 0.0 && instance.cost(row, to).is_finite() {
                        self.flow.pass(row, from, to, amount);
                    }
                }
            }
        }
    }
}

/// The prices of a sample of the rows, or zeros.
fn first_prices(instance: &Instance, monitor: &dyn Monitor) -> Vec<f64> {
    let zeros = vec![0.0; instance.capacities.len()];
    let is_small = instance.loads.len() <= SAMPLE_FROM * zeros.len().max(1);
    if is_small || instance.total_load == 0.0 || instance.is_abandoned(monitor) {
        return zeros;
    }
    let loads: Vec<f64> = instance.loads.iter().copied().step_by(SAMPLE_STEP).collect();
    let part = loads.iter().sum::<f64>().max(f64::MIN_POSITIVE) / instance.total_load;
    let capacities = instance.capacities.iter().map(|capacity| capacity * part).collect();
    let cost = |row: usize, facility| instance.cost(row * SAMPLE_STEP, facility);
    let sample = Instance::new(&loads, capacities, cost)
        .with_min_loads(instance.min_loads.iter().map(|least| least * part));
    let transport = Transport::solve(&sample, &[], monitor);
    if transport.fits() { transport.prices() } else { zeros }
}
