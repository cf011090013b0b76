//! The dots that stand for demand: one for each point, or for each occupied cell of a grid.

use pmedian_geom::{Demand, Point};

use super::path::Pixel;
use super::projection::{Projection, VIEW};

/// The most dots on a map. More would slow the page and show nothing new.
pub(super) const MOST_DOTS: usize = 50_000;
/// The finest grid has 2^16 cells to a side.
const GRID_BITS: u32 = 16;

#[derive(Clone, Debug)]
pub(super) struct Dot {
    /// The point that it stands for, or the heaviest of them. The dot is drawn there.
    pub(super) index: usize,
    pub(super) point: Point,
    pub(super) pixel: Pixel,
    /// The number of points that it stands for, and their weight.
    pub(super) count: usize,
    pub(super) weight: f64,
}

/// The dots, heaviest first, so that the light ones are drawn on top.
pub(super) fn dots(demand: &Demand, projection: &Projection) -> Vec<Dot> {
    let (points, weights) = (demand.points(), demand.weights());
    let dot = |index: usize, count, weight| Dot {
        index,
        point: points[index],
        pixel: projection.pixel(points[index]),
        count,
        weight,
    };
    let mut dots: Vec<Dot> = if points.len() <= MOST_DOTS {
        weights.iter().enumerate().map(|(index, &weight)| dot(index, 1, weight)).collect()
    } else {
        let mut keyed: Vec<(u32, u32)> =
            points.iter().map(|&point| cell_key(projection.pixel(point))).zip(0..).collect();
        keyed.sort_unstable();
        let cells = |shift: u32| keyed.chunk_by(move |a, b| a.0 >> shift == b.0 >> shift);
        let fits = |&shift: &u32| cells(shift).nth(MOST_DOTS).is_none();
        let shift = (0..GRID_BITS).map(|level| 2 * level).find(fits).unwrap_or(2 * GRID_BITS - 2);
        let merge = |cell: &[(u32, u32)]| {
            let members = cell.iter().map(|&(_, index)| index as usize);
            // Among equal weights the earliest row wins, which favours no corner of the cell.
            let heaviest =
                members.clone().max_by(|&a, &b| weights[a].total_cmp(&weights[b]).then(b.cmp(&a)));
            Some(dot(heaviest?, cell.len(), members.map(|index| weights[index]).sum()))
        };
        cells(shift).filter_map(merge).collect()
    };
    dots.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    dots
}

/// The bits of a pixel's column and row interleaved, so that each coarser cell is a run of keys.
fn cell_key(pixel: Pixel) -> u32 {
    let [column, row] = pixel.map(|part| (part / VIEW[0] * f64::from(1 << GRID_BITS)) as u32);
    (0..GRID_BITS).map(|bit| ((column >> bit & 1) | (row >> bit & 1) << 1) << (2 * bit)).sum()
}

#[cfg(test)]
mod tests {
    use pmedian_geom::Metric;

    use super::*;

    #[test]
    fn merging_keeps_every_point_and_its_weight() {
        let rows = (0..90_000).map(|k| [f64::from(k % 300), f64::from(k / 300), f64::from(k % 7)]);
        let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
        let projection = Projection::fit(demand.metric(), demand.points().iter().copied());
        let dots = dots(&demand, &projection);
        assert!((MOST_DOTS / 4..=MOST_DOTS).contains(&dots.len()), "{} dots", dots.len());
        assert_eq!(dots.iter().map(|dot| dot.count).sum::<usize>(), 90_000);
        assert_eq!(dots.iter().map(|dot| dot.weight).sum::<f64>(), demand.total_weight());
    }
}
