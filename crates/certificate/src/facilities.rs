//! The claims about the solution: its cost, and what each facility serves.

use pmedian_geom::{Demand, Point};
use rayon::prelude::*;

use crate::certificate::Facility;
use crate::nearest::Sweep;
use crate::space::Space;
use crate::{Certificate, Rejection};

/// How far, relatively, a figure may be from its recomputed value, beside the rounding of its sum.
const TOLERANCE: f64 = 1e-10;

/// The rows are summed in this many parts, however many threads share them.
const PARTS: usize = 16;

const FIGURES: [&str; 3] = ["points", "weight", "cost"];
type Figures = [f64; 3];

/// What the facilities serve. Tied rows count in `most` of each tied facility, and in no `least`.
struct Served {
    least: Vec<Figures>,
    most: Vec<Figures>,
    total: Figures,
}

/// Returns the recomputed cost, if the certificate's figures agree with the demand.
pub(crate) fn check<S: Space>(
    space: &S,
    demand: &Demand,
    certificate: &Certificate,
) -> Result<f64, Rejection> {
    let Served { least, most, total } = serve(space, demand, &certificate.facilities);
    let relative = TOLERANCE + demand.points().len() as f64 * f64::EPSILON;
    let absolute = [0.0, 0.0, 2.0 * space.error(0.0) * demand.total_weight()];
    let within = |figure: usize, claimed: f64, least: &Figures, most: &Figures| {
        let low = least[figure] * (1.0 - relative) - absolute[figure];
        (low..=most[figure] * (1.0 + relative) + absolute[figure]).contains(&claimed)
    };
    let [.., actual] = total;
    if !within(2, certificate.cost, &total, &total) {
        return Err(Rejection::Cost { claimed: certificate.cost, actual });
    }
    for (figure, name) in FIGURES.into_iter().enumerate() {
        let claims =
            certificate.facilities.iter().map(|f| [f.points as f64, f.weight, f.cost][figure]);
        let mut each = claims.clone().zip(least.iter().zip(&most));
        if !within(figure, claims.sum(), &total, &total)
            || !each.all(|(claimed, (least, most))| within(figure, claimed, least, most))
        {
            return Err(Rejection::Served { figure: name });
        }
    }
    Ok(actual)
}

fn serve<S: Space>(space: &S, demand: &Demand, facilities: &[Facility]) -> Served {
    let sweep = Sweep::new(space, facilities.iter().map(|f| f.site));
    let size = demand.points().len().div_ceil(PARTS);
    let parts: Vec<Served> =
        (demand.points().par_chunks(size).zip(demand.weights().par_chunks(size)))
            .map(|(points, weights)| serve_part(&sweep, facilities.len(), points, weights))
            .collect();
    let sum = |of: &dyn Fn(&Served) -> Figures| {
        [0, 1, 2].map(|figure| parts.iter().map(|part| of(part)[figure]).sum())
    };
    Served {
        least: (0..facilities.len()).map(|site| sum(&|part| part.least[site])).collect(),
        most: (0..facilities.len()).map(|site| sum(&|part| part.most[site])).collect(),
        total: sum(&|part| part.total),
    }
}

fn serve_part(
    sweep: &Sweep<impl Space>,
    sites: usize,
    points: &[Point],
    weights: &[f64],
) -> Served {
    let none = vec![[0.0; 3]; sites];
    let mut served = Served { least: none.clone(), most: none, total: [0.0; 3] };
    let mut tied = Vec::new();
    for (&point, &weight) in points.iter().zip(weights) {
        let nearest = sweep.nearest(point, &mut tied);
        let add = |sums: &mut Figures| {
            *sums = [sums[0] + 1.0, sums[1] + weight, sums[2] + weight * nearest];
        };
        add(&mut served.total);
        tied.iter().for_each(|&(site, _)| add(&mut served.most[site]));
        if let [(only, _)] = tied[..] {
            add(&mut served.least[only]);
        }
    }
    served
}
