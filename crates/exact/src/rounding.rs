//! From a fractional solution to whole facilities.

use crate::service::Service;

/// A column with less than this after the sharpening stands for nothing.
const LEAST_SHARE: f64 = 1e-3;
/// The shares are raised to the power 1.5 this many times, and evened out this many times after each.
const SHARPENINGS: usize = 10;
const EVENINGS: usize = 3;

/// The pool's columns that stand for a facility each, the surest first.
///
/// Columns go by the points that they serve and not by distance: between two points, for one, a
/// facility is as good anywhere, and its share spreads along the line.
pub(crate) fn leaders(service: &Service, shares: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..shares.len()).filter(|&i| shares[i] > LEAST_SHARE).collect();
    order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let mut owners: Vec<Option<u32>> = vec![None; service.point_count];
    let mut leaders: Vec<(usize, f64)> = Vec::new();
    for (column, share) in order.into_iter().map(|i| (&service.columns[i], shares[i])) {
        let points = column.points().filter(|&(.., surplus)| surplus > 0.0);
        let owned =
            points.clone().filter_map(|(point, _, surplus)| Some((owners[point]?, surplus)));
        let taken: f64 = owned.clone().map(|(_, surplus)| surplus).sum();
        if taken > 0.5 * points.clone().map(|(.., surplus)| surplus).sum::<f64>() {
            // Others have most of its gain, so its share goes to them.
            owned.for_each(|(owner, surplus)| leaders[owner as usize].1 += share * surplus / taken);
        } else {
            points.for_each(|(point, ..)| _ = owners[point].get_or_insert(leaders.len() as u32));
            leaders.push((column.index, share));
        }
    }
    leaders.sort_by(|a, b| b.1.total_cmp(&a.1));
    leaders.into_iter().map(|(index, _)| index).collect()
}

/// Shares pushed towards 0 or 1, while each point stays served about once.
///
/// Where two patterns have half each, the choice made in one place then spreads to its neighbours.
pub(crate) fn sharpened(service: &Service) -> Vec<f64> {
    let mut shares = service.shares();
    let mut cover = vec![0.0; service.point_count];
    let is_alive = |share: f64| share > 0.1 * LEAST_SHARE;
    for pass in 0..SHARPENINGS * EVENINGS {
        if pass % EVENINGS == 0 {
            shares.iter_mut().for_each(|share| *share *= share.sqrt());
        }
        cover.fill(0.0);
        for (column, &share) in service.columns.iter().zip(&shares).filter(|it| is_alive(*it.1)) {
            column.points().for_each(|(point, amount, _)| cover[point] += share * amount);
        }
        cover.iter_mut().for_each(|cover| *cover = 1.0 / cover.max(0.01));
        for (column, share) in service.columns.iter().zip(&mut shares).filter(|it| is_alive(*it.1))
        {
            let (mut scaled, mut gain) = (0.0, 0.0);
            for (point, amount, surplus) in column.points() {
                scaled += amount * surplus * cover[point];
                gain += amount * surplus;
            }
            if gain > 0.0 {
                *share = (*share * scaled / gain).min(1.0);
            }
        }
    }
    shares
}
