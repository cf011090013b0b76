//! The study on one set of cells, and the ways between its prices and the real rows'.

use pmedian_core::{Quad, chord_squared};
use pmedian_model::{Vector, dot};
use pmedian_siting::merged::{Merged, Merger};
use pmedian_study::Placement;

use crate::dual::Dual;
use crate::instance::Instance;
use crate::linker::Linker;
use crate::links::Links;
use crate::node::{LEAST_SHARE, Node};

/// A site has a say in a cell's prices if it would serve the cell for this many times its price.
const IN_PLAY: f64 = 1.5;
/// Costs within this part of a cell's price have much the same say.
const TIE: f64 = 0.05;

/// Cells, with the instance that has them for rows. A real point's index is its place in the cells.
#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub(super) merged: &'a Merged,
    pub(super) coarse: &'a Instance<'a>,
    pub(super) real: &'a Instance<'a>,
}

/// What the fractional solution says of the prices within one cell.
#[derive(Clone, Copy, Default)]
struct Shape {
    /// The greatest surplus at an open site, and that site's price on load.
    surplus: Option<f64>,
    shadow_price: f64,
    /// The directions away from the open sites, each times its say, and the sum of those.
    away: Vector,
    say: f64,
}

impl Level<'_> {
    /// A node of the real study with the same branches and sites, and no bound yet.
    ///
    /// A row's price is so much for each unit of its load, and a radius for its weight. That radius
    /// is its cell's, tilted as the distances to the open sites are: see [`Self::shapes`].
    pub(super) fn lift(self, merger: &Merger, node: &Node) -> Node {
        let Self { merged, coarse, real } = self;
        // A node that has no bound above 0 yet has no evidence either.
        let dual = if node.evidence.bound > 0.0 { &node.evidence.dual } else { &node.dual };
        let (factor, costs) = (real.scale / coarse.scale, &real.model.costs);
        let most_radius = match merger.must_reach() {
            true => real.model.reach() + real.model.surcharges()[1],
            false => f64::INFINITY,
        };
        let (rates, loads) = (real.points.rates.as_flattened(), real.points.loads.as_flattened());
        let mut quads = vec![Quad::default(); real.points.blocks()];
        let prices = quads.as_flattened_mut();
        for (cell, shape) in self.shapes(node, &dual.prices).into_iter().enumerate() {
            let [price, rate, load] = [&dual.prices, &coarse.points.rates, &coarse.points.loads]
                .map(|all| all.as_flattened()[cell]);
            let per_load =
                if rate > 0.0 { shape.shadow_price.min(price / load) } else { price / load };
            let for_weight = if rate > 0.0 { price - per_load * load } else { 0.0 };
            let radius = (for_weight / rate).max(0.0).min(most_radius);
            let steepness = costs.slope * costs.ruler.scale() / shape.say.max(f64::MIN_POSITIVE);
            let (centre, tilt) = (self.position(cell), shape.away.map(|part| steepness * part));
            let places = merged.places(coarse.points.rows[cell] as usize);
            for point in places.clone() {
                let radius = radius + dot(tilt, between(centre, merger.at(point)));
                prices[point] = factor * per_load * loads[point] + radius * rates[point];
            }
            // Past the limit, a price is for being within reach, which is asked of one row alone.
            if radius == most_radius {
                prices[merger.nearest(places, centre)] += factor * (for_weight - radius * rate);
            }
        }
        moved(node, dual, factor, quads, real)
    }

    /// The node on these cells for one on the real rows, with no bound yet.
    pub(super) fn lower(self, node: &Node) -> Node {
        let (factor, real) = (self.coarse.scale / self.real.scale, node.dual.prices.as_flattened());
        let prices = self.coarse.points.quads(|cell| {
            let places = self.merged.places(self.coarse.points.rows[cell] as usize);
            factor * real[places].iter().sum::<f64>()
        });
        moved(node, &node.dual, factor, prices, self.coarse)
    }

    fn position(self, cell: usize) -> Vector {
        let (model, row) = (&self.coarse.model, self.coarse.points.rows[cell] as usize);
        let demand = model.rows.demand.expect("cells have positions");
        model.costs.ruler.vector(demand.points()[row])
    }

    /// At the best prices, most rows pay just what they would at some open site. With one radius
    /// for a whole cell, half of its rows would be above that and half below, and the bound would
    /// lose on both. So the radius follows the distances to the open sites, and a site has the more
    /// say the nearer its cost is to the cell's price.
    fn shapes(self, node: &Node, prices: &[Quad]) -> Vec<Shape> {
        let (points, model) = (&self.coarse.points, &self.coarse.model);
        let (prices, loads) = (prices.as_flattened(), points.loads.as_flattened());
        let limits = points.quads(|cell| IN_PLAY * prices[cell]);
        let (linker, mut links) = (Linker::new(self.coarse, &limits, &[]), Links::default());
        let pooled = node.pool.iter().filter(|column| column.share > LEAST_SHARE);
        let pooled = pooled.map(|column| (column.site, column.share, column.shadow_price));
        let limiting = (0..model.fixed).filter(|_| self.coarse.earning_fixed.is_empty());
        let limiting = limiting.map(|site| (Placement::Fixed(site), 1.0, 0.0));

        let positions: Vec<Vector> = (0..points.len()).map(|cell| self.position(cell)).collect();
        let mut shapes = vec![Shape::default(); points.len()];
        for (site, share, shadow_price) in pooled.chain(limiting) {
            linker.link(site, &mut links);
            let at = model.costs.ruler.vector(model.site(site).position);
            for (cell, cost) in links.iter().filter(|&(cell, it)| it < limits.as_flattened()[cell])
            {
                let (shape, surplus) =
                    (&mut shapes[cell], prices[cell] - cost - shadow_price * loads[cell]);
                if shape.surplus.is_none_or(|most| surplus > most) {
                    (shape.surplus, shape.shadow_price) = (Some(surplus), shadow_price);
                }
                let say = share / (surplus.abs() / prices[cell] + TIE).powi(2);
                let length = chord_squared(at, positions[cell]).sqrt().max(f64::MIN_POSITIVE);
                let away = between(at, positions[cell]).map(|part| say * (part / length));
                shape.away = std::array::from_fn(|axis| shape.away[axis] + away[axis]);
                shape.say += say;
            }
        }
        shapes
    }
}

fn between(from: Vector, to: Vector) -> Vector {
    std::array::from_fn(|axis| to[axis] - from[axis])
}

/// A node's decisions and pool, for an instance whose costs are so many times greater.
fn moved(node: &Node, dual: &Dual, factor: f64, mut prices: Vec<Quad>, to: &Instance) -> Node {
    let limits = to.price_limits.as_flattened();
    for (price, &most) in prices.as_flattened_mut().iter_mut().zip(limits) {
        // In this order, NaN becomes 0.
        *price = price.max(0.0).min(most);
    }
    let mut multipliers: Vec<f64> = dual.multipliers.iter().map(|mu| factor * mu).collect();
    multipliers.resize(node.quotas.len(), 0.0);
    let mut pool = node.pool.clone();
    pool.iter_mut().for_each(|column| column.shadow_price *= factor);
    Node {
        states: node.states.clone(),
        quotas: node.quotas.clone(),
        depth: node.depth,
        dual: Dual { prices, multipliers, ..Dual::default() },
        pool,
        streaks: vec![0; to.points.len()],
        epsilon: node.epsilon,
        ..Node::default()
    }
}
