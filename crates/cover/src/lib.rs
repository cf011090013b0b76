//! Reaches every row within the least distance (the p-centre), or within a given one, and proves
//! that no plan does better. Capacities, costs and tiers of service are no concern of this crate.
//!
//! For each radius that it tries, it asks whether so many sets cover a few kept rows. A search that
//! weights the rows finds covers, and branch and cut proves that there is none.
//! `docs/studies-method.md` has the method.
//!
//! ```
//! use pmedian_cover::{Aim, Settings, cover};
//! use pmedian_cover::model::Model;
//! use pmedian_cover::model::study::Study;
//! use pmedian_cover::model::study::geom::{Demand, Metric, Unmonitored};
//!
//! let rows = [0.0, 1.0, 4.0, 10.0, 16.0].map(|x| [x, 0.0, 1.0]);
//! let study = Study::builder(Demand::from_rows(Metric::Euclidean, rows)?).build()?;
//! let settings = Settings { aim: Aim::Least { gap: 1e-6 }, seed: 0, proves: true, work: u64::MAX };
//! let found = cover(&Model::lower(&study), 2, settings, &Unmonitored);
//! assert!(found.longest == 3.0 && found.bound > 2.999_99);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![doc(hidden)]

mod border;
mod boxes;
mod circles;
mod effort;
mod family;
mod fewest;
mod ground;
mod lane;
mod plan;
mod proof;
mod radius;
mod shortfall;
mod trial;
mod weighting;

use std::collections::HashSet;

use pmedian_certificate::CoverProof;
pub use pmedian_model as model;
use pmedian_model::Model;
use pmedian_model::study::geom::{Monitor, Point};
use pmedian_model::study::{Count, Placement};

use effort::Effort;
pub use fewest::{Fewest, fewest};
use ground::{Ground, Spot};
use plan::Sites;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The least longest distance, to within this share of it.
    Least { gap: f64 },
    /// Any sites that keep the model's limit on distance.
    WithinLimit,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub aim: Aim,
    pub seed: u64,
    /// Whether to raise the bound, or only to search.
    pub proves: bool,
    /// The most work for each of two threads. A unit takes about a nanosecond.
    pub work: u64,
}

#[derive(Clone, Debug)]
pub struct Found {
    /// The new facilities of the best plan. Anywhere, they are fewer if each row has one on it.
    pub sites: Vec<Placement>,
    /// How far its farthest row is, which may be infinite or beyond the model's limit.
    pub longest: f64,
    /// Every plan has a row at least this far away. It is `f64::MAX` if none reaches every row.
    pub bound: f64,
    /// The evidence for a bound above 0.
    pub proof: Option<CoverProof>,
}

/// Places `p` facilities, the fixed ones included. The model must have sites for so many.
///
/// It ends once the bound passes the model's limit on distance.
pub fn cover(model: &Model, p: usize, settings: Settings, monitor: &dyn Monitor) -> Found {
    if model.lacks_ground(Count::Exactly(p)) {
        return Found { sites: Vec::new(), longest: f64::INFINITY, bound: f64::MAX, proof: None };
    }
    let ground = Ground::new(model, p - model.fixed);
    let (best, floor) = radius::search(&ground, settings, monitor);
    let Sites { spots, longest } = match best.spots.len() < ground.new {
        true => Sites::filled(&ground, best.spots, &mut Effort::new(0, monitor)).0,
        false => best,
    };
    let mut sites: Vec<Placement> = spots.iter().map(|&spot| ground.placement(spot)).collect();
    if model.is_listed() && sites.len() < ground.new {
        let number = |spot: &Spot| if let Spot::Listed(site) = *spot { site as usize } else { 0 };
        let open: HashSet<usize> = spots.iter().map(number).collect();
        let mut idle: Vec<usize> =
            ground.candidates().map(|it| number(&it)).filter(|it| !open.contains(it)).collect();
        idle.sort_by(|&a, &b| model.sites[a].opening_cost.total_cmp(&model.sites[b].opening_cost));
        idle.truncate(ground.new - sites.len());
        sites.extend(idle.into_iter().map(|site| Placement::Candidate(site - model.fixed)));
    }
    let (longest, bound) = (ground.distance(longest), ground.claim(floor.radius));
    Found { sites, longest, bound, proof: floor.proof }
}

/// The centre of the least disc around these rows, if there are some and distances are straight.
pub fn middle(model: &Model, rows: &[u32]) -> Option<Point> {
    let (ruler, points) = (model.costs.ruler, model.straight()?.points());
    let first = points[*rows.first()? as usize];
    let at: Vec<_> = rows.iter().map(|&row| ruler.vector(points[row as usize])).collect();
    let is_one_place = at.iter().all(|&it| it == at[0]);
    let is_on_row = is_one_place && model.border.is_none_or(|border| border.allows(at[0]));
    Some(if is_on_row { first } else { ruler.point(ground::least_centre(model, &at)?) })
}
