//! A model as the searches see it: its rows, a list of sites, and the distances between them.

use std::sync::OnceLock;

use pmedian_allocate::internal::keep_least;
use pmedian_core::chord_squared;
use pmedian_model::{Limit, Model, ROUNDING, Ruler, Vector};
use pmedian_study::geom::Point;
use pmedian_study::{Count, TableColumn};

use crate::sides::Sides;
use crate::sparse::ByRow;
use crate::swap::Covers;
use crate::tree::{Tree, corners};

/// The sites that count as a site's neighbours.
const NEIGHBOURS: usize = 20;

/// A row of the demand, or several merged, or a share of one.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) id: usize,
    pub(crate) at: Vector,
    /// The cost of a unit of distance.
    pub(crate) weight: f64,
    pub(crate) load: f64,
    /// What it costs to leave it unserved, which is infinite if that is not allowed.
    pub(crate) unserved: f64,
}

impl Row {
    pub(crate) fn has_demand(&self) -> bool {
        self.weight > 0.0 || self.load > 0.0
    }
}

#[derive(Clone)]
pub(crate) struct Ground<'a> {
    pub(crate) model: Model<'a>,
    pub(crate) ruler: Ruler,
    pub(crate) table: Option<&'a [TableColumn]>,
    /// With a table, every row. Otherwise those with demand, in the order of `tree`.
    pub(crate) rows: Vec<Row>,
    pub(crate) tree: Tree,
    /// The facilities to open, fixed ones included, unless that is free.
    pub(crate) count: Option<usize>,
    /// The limit, or else the distance of the service level.
    pub(crate) limit: Option<Limit>,
    /// Its reach, and finite.
    pub(crate) reach: f64,
    /// The weight that may be out of reach under a service level, at the rate. That is a model's
    /// only tier, if it has no limit and each row takes its nearest site.
    pub(crate) far_weight: Option<f64>,
    /// In any other case the tiers are priced: beyond each, a row pays for so much more distance.
    pub(crate) steps: Vec<(Limit, f64)>,
    pub(crate) sides: Sides,
    /// No row is served from farther than this.
    pub(crate) longest: f64,
    /// The least and the greatest.
    pub(crate) surcharges: [f64; 2],
    /// Whether every row must be served, and pays for its distance alone. The hot loops test this first.
    pub(crate) is_linear: bool,
}

impl<'a> Ground<'a> {
    pub(crate) fn new(model: Model<'a>, count: Count) -> Self {
        let (ruler, table) = (model.costs.ruler, model.costs.table.map(|table| table.columns()));
        let points = model.straight().map(|demand| demand.points());
        let row = |id: usize| Row {
            id,
            at: points.map_or([0.0; 3], |points| ruler.vector(points[id])),
            weight: model.rows.rate * model.rows.weights[id],
            load: model.rows.loads[id],
            unserved: model.rows.unserved_cost(id),
        };
        let mut rows: Vec<Row> = (0..model.rows.count()).map(row).collect();
        let mut tree = Tree::default();
        let longest = if let Some(columns) = table {
            let longer = |most: f64, (_, next): (usize, f64)| if next > most { next } else { most };
            columns.iter().fold(0.0, |most, column| column.iter().fold(most, longer))
        } else {
            rows.retain(Row::has_demand);
            tree = Tree::new(&rows.iter().map(|row| row.at).collect::<Vec<_>>());
            rows = tree.ids.iter().map(|&index| rows[index]).collect();
            let sites = model.sites.iter().map(|site| site.position).chain(model.area_corners());
            let sites = sites.map(|at| ruler.vector(at));
            let [low, high] = corners(tree.points.iter().copied().chain(sites));
            ruler.distance(4.0 * chord_squared(low, high))
        };
        let is_level = model.costs.limit.is_none() && !model.shares_may_pay;
        let level = match model.tiers[..] {
            [tier] if is_level => Some(tier),
            _ => None,
        };
        let limit = level.map(|tier| tier.limit).or(model.costs.limit);
        let reach = limit.map_or(f64::MAX, Limit::reach);
        let far_weight =
            level.map(|tier| model.rows.rate * tier.far_weight * (1.0 + 0.5 * ROUNDING));
        let longest = if far_weight.is_some() { longest } else { longest.min(reach) };
        let count = if let Count::Exactly(p) = count { Some(p) } else { None };
        let mut surcharges = model.surcharges();
        surcharges[1] += if model.is_listed() { 0.0 } else { model.dearest_supply() };
        let is_linear = surcharges[1] == 0.0
            && !model.rows.may_go_unserved()
            && (model.tiers.is_empty() || level.is_some());
        let (steps, sides) = (Vec::new(), Sides::new(&model));
        Self {
            model,
            ruler,
            table,
            rows,
            tree,
            count,
            limit,
            reach,
            far_weight,
            steps,
            sides,
            longest,
            surcharges,
            is_linear,
        }
    }

    /// Whether the model has tiers that the searches do not count.
    pub(crate) fn needs_prices(&self) -> bool {
        !self.model.tiers.is_empty() && self.far_weight.is_none()
    }

    /// Sets the price of each tier.
    pub(crate) fn set_prices(&mut self, far_prices: &[f64]) {
        let limits = self.model.tiers.iter().map(|tier| tier.limit);
        self.steps = limits.zip(far_prices.iter().copied()).collect();
        let beyond_all: f64 = far_prices.iter().sum();
        for row in &mut self.rows {
            row.unserved = self.model.rows.unserved_cost(row.id) + row.weight * beyond_all;
        }
    }

    /// What a unit of weight pays for a distance within reach.
    #[inline(always)]
    pub(crate) fn charge(&self, distance: f64) -> f64 {
        let passed = self.steps.iter().filter(|step| distance > step.0.reach());
        passed.fold(self.model.costs.slope * distance, |charge, step| charge + step.1)
    }

    /// Whether every row must be within reach.
    pub(crate) fn must_cover(&self) -> bool {
        self.limit.is_some() && self.far_weight.is_none() && !self.model.rows.may_go_unserved()
    }

    /// More than any choice of sites can save, with this for the dearest to open.
    pub(crate) fn most_saved(&self, opening_cost: f64) -> f64 {
        let unserved = self.rows.iter().map(|row| row.unserved).filter(|cost| cost.is_finite());
        unserved.fold(
            self.model.rows.total_rate() * self.dearest() + opening_cost + self.model.closing_cost,
            |a, b| a + b,
        )
    }

    /// Whether a row's cheapest site may be another than its nearest.
    pub(crate) fn sites_differ(&self) -> bool {
        self.surcharges[0] < self.surcharges[1]
    }

    /// What these rows cost, wherever the facilities are.
    pub(crate) fn least_cost(&self, rows: &[Row]) -> f64 {
        let rows = rows.iter().take_while(|_| self.surcharges[0] > 0.0);
        rows.fold(0.0, |sum, row| sum + row.unserved.min(row.weight * self.surcharges[0]))
    }

    /// The most that a unit of weight costs where it is served.
    pub(crate) fn dearest(&self) -> f64 {
        self.charge(self.longest) + self.surcharges[1]
    }

    /// The problem of covering these rows, with the tier's distance as a limit for all of them.
    pub(crate) fn covering(&self, rows: Vec<Row>) -> Self {
        let tree = Tree::new(&rows.iter().map(|row| row.at).collect::<Vec<_>>());
        let rows = tree.ids.iter().map(|&index| rows[index]).collect();
        let longest = self.longest.min(self.reach);
        Self { rows, tree, far_weight: None, longest, ..self.clone() }
    }

    /// That of a listed site, or past those of a facility anywhere, which is at this position.
    pub(crate) fn surcharge(&self, site: usize, at: Vector) -> f64 {
        match self.model.sites.get(site) {
            Some(site) => site.surcharge,
            None => {
                self.model.new_site().surcharge
                    + self.model.supply.blend(|source| self.supply(source, at))
            }
        }
    }

    fn supply(&self, source: usize, at: Vector) -> f64 {
        let (supply, source) = (&self.model.supply, self.model.supply.sources[source]);
        let distance = self.ruler.distance(chord_squared(self.ruler.vector(source.position), at));
        supply.slope * distance + source.surcharge
    }

    /// The sources that a facility here draws from, each with its pull for a unit of the rows' weight.
    pub(crate) fn pulls(&self, at: Vector) -> impl Iterator<Item = (Vector, f64)> {
        let supply = &self.model.supply;
        let charges = (0..supply.sources.len()).map(|source| (self.supply(source, at), source));
        let cheapest = charges.min_by(|a, b| a.0.total_cmp(&b.0)).map(|least| least.1);
        supply.sources.iter().enumerate().map(move |(index, source)| {
            let share = source.share.unwrap_or(f64::from(cheapest == Some(index)));
            (self.ruler.vector(source.position), supply.slope * share)
        })
    }

    /// The key from a site, which is at this position, to a row.
    #[inline(always)]
    pub(crate) fn key(&self, site: usize, at: Vector, row: &Row) -> f64 {
        match self.table {
            Some(columns) => columns[site].distance(row.id),
            None => chord_squared(at, row.at),
        }
    }

    /// The rows within a distance of a site, which is at this position.
    pub(crate) fn within(&self, site: usize, at: Vector, distance: f64) -> Vec<usize> {
        let mut rows = Vec::new();
        let (sure, most) =
            (0.999 * self.ruler.key(distance), self.key_beyond(distance).min(f64::MAX));
        let mut offer = |row: usize, key: f64| {
            if key < sure || self.ruler.distance(key) <= distance {
                rows.push(row);
            }
            most
        };
        match self.table {
            Some(columns) => columns[site].iter().for_each(|(row, key)| _ = offer(row, key)),
            None => self.tree.nearest(&[], at, most, |id, key| offer(self.tree.places[id], key)),
        }
        rows
    }

    /// A key that no pair within this distance exceeds.
    pub(crate) fn key_beyond(&self, distance: f64) -> f64 {
        1.001 * self.ruler.key(distance + f64::from(self.model.costs.round_down))
    }

    /// The position of a vector. One on a row gets that row's very digits.
    pub(crate) fn point(&self, at: Vector) -> Point {
        let mut point = self.ruler.point(at);
        self.tree.nearest(&[], at, 0.0, |id, _| {
            let row = self.rows[self.tree.places[id]].id;
            point = self.model.rows.demand.map_or(point, |demand| demand.points()[row]);
            -1.0
        });
        point
    }

    /// Moves each of these sites, after the fixed ones, off any barred ground.
    pub(crate) fn snap(&self, sites: &mut [Vector]) {
        if let Some(border) = self.model.border {
            sites.iter_mut().skip(self.model.fixed).for_each(|at| *at = border.snapped(*at));
        }
    }

    /// The relative gain at which polishing ends. A large study cannot afford the last digits.
    pub(crate) fn tolerance(&self) -> f64 {
        1e-11 * (self.rows.len() as f64 / 1000.0).clamp(1.0, 300.0).powi(2)
    }
}

/// Where facilities may be: the fixed sites, and then the others.
#[derive(Clone)]
pub(crate) struct Sites {
    pub(crate) at: Vec<Vector>,
    pub(crate) opening: Vec<f64>,
    pub(crate) surcharges: Vec<f64>,

    pub(crate) fixed: usize,
    /// Empty with a table.
    pub(crate) tree: Tree,
    /// Only with a sparse table.
    pub(crate) by_row: Option<ByRow>,
    neighbours: Vec<OnceLock<Vec<usize>>>,
    covers: OnceLock<Option<Covers>>,
}

impl Sites {
    /// The study's own sites.
    pub(crate) fn listed(ground: &Ground) -> Self {
        let sites = ground.model.sites.iter();
        let (at, opening) =
            sites.map(|site| (ground.ruler.vector(site.position), site.opening_cost)).unzip();
        Self::new(ground, at, opening)
    }

    /// Some positions to choose from in a study with no candidates, after the fixed sites' own.
    pub(crate) fn anywhere(ground: &Ground, mut at: Vec<Vector>) -> Self {
        ground.snap(&mut at);
        let mut opening = vec![ground.model.new_site().opening_cost; at.len()];
        opening[..ground.model.fixed].fill(0.0);
        Self::new(ground, at, opening)
    }

    fn new(ground: &Ground, at: Vec<Vector>, opening: Vec<f64>) -> Self {
        let tree = if ground.table.is_some() { Tree::default() } else { Tree::new(&at) };
        let neighbours = vec![OnceLock::new(); at.len()];
        let by_row = ground.table.and_then(|columns| ByRow::new(columns, ground.rows.len()));
        let surcharges =
            at.iter().enumerate().map(|(site, &at)| ground.surcharge(site, at)).collect();
        let fixed = ground.model.fixed;
        Self { at, opening, surcharges, fixed, tree, by_row, neighbours, covers: OnceLock::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.at.len()
    }

    /// Who covers whom, if a set number of sites are to cover the most with nothing else in play.
    pub(crate) fn covers(&self, ground: &Ground) -> Option<&Covers> {
        let is_alone = ground.count.is_some() && ground.sides.is_empty() && ground.steps.is_empty();
        let covers = || self.covers.get_or_init(|| Covers::new(ground, self)).as_ref();
        (ground.model.is_coverage() && is_alone).then(covers).flatten()
    }

    /// The wanted sites that are nearest to a row, other than fixed ones.
    pub(crate) fn near(
        &self,
        ground: &Ground,
        row: &Row,
        count: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let is_wanted = |site: usize| site >= self.fixed && is_wanted(site);
        let Some(columns) = ground.table else {
            return self.tree.some_nearest(row.at, count, is_wanted);
        };
        let wanted = (0..self.len()).filter(|&site| is_wanted(site));
        least(wanted.map(|site| (columns[site].distance(row.id), site)), count)
    }

    /// The sites around a site. In a table, those are the ones near its own nearest rows.
    pub(crate) fn neighbours(&self, ground: &Ground, site: usize) -> &[usize] {
        self.neighbours[site].get_or_init(|| {
            let is_other = |other: usize| other >= self.fixed && other != site;
            let Some(columns) = ground.table else {
                return self.tree.some_nearest(self.at[site], NEIGHBOURS, is_other);
            };
            let rows = least(columns[site].iter().map(|(row, distance)| (distance, row)), 4);
            let remoteness = |other: usize| {
                rows.iter().map(|&row| columns[other].distance(row).min(2.0 * ground.longest)).sum()
            };
            let mut others: Vec<usize> = match &self.by_row {
                Some(lists) => rows.iter().flat_map(|&row| lists.of(row)).map(|it| it.1).collect(),
                None => (0..self.len()).collect(),
            };
            others.sort_unstable();
            others.dedup();
            let others = others.into_iter().filter(|&other| is_other(other));
            least(others.map(|other| (remoteness(other), other)), NEIGHBOURS)
        })
    }
}

/// The indices that have the least numbers, in no particular order.
pub(crate) fn least(entries: impl Iterator<Item = (f64, usize)>, count: usize) -> Vec<usize> {
    let mut entries = entries.collect();
    keep_least(&mut entries, count);
    entries.iter().map(|entry| entry.1).collect()
}
