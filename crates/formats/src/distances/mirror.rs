//! Completes a table whose places are both sites and points: by each pair's other direction, and
//! by the distance from a place to itself.

use pmedian_study::TableColumn;
use pmedian_tables::number::is_number;
use pmedian_text::{Notice, quote};

use super::fill::Grid;
use super::pairs::Pairs;
use crate::Error;
use crate::ids::Ids;

/// The sites that are points too, each with its point.
fn twins(grid: &Grid<'_>, points: &Ids<'_>) -> Vec<(usize, usize)> {
    let twin = |(site, id): (usize, &_)| Some((site, points.find(AsRef::as_ref(id))?));
    grid.sites.list.iter().enumerate().filter_map(twin).collect()
}

/// Of the first places, each two whose distance is above 0 both ways: their sites and distances.
fn both_ways(grid: &Grid<'_>, twins: &[(usize, usize)]) -> Vec<([usize; 2], [f64; 2])> {
    let twins = &twins[..twins.len().min(200)];
    let pairs = (0..twins.len()).flat_map(|a| (0..a).map(move |b| (twins[b], twins[a])));
    let measure = |((a, at_a), (b, at_b)): ((usize, usize), (usize, usize))| {
        ([a, b], [grid.columns[a].distance(at_b), grid.columns[b].distance(at_a)])
    };
    pairs.map(measure).filter(|(_, both)| both.iter().all(|&own| is_apart(own))).collect()
}

fn is_apart(distance: f64) -> bool {
    distance > 0.0 && distance.is_finite()
}

/// Lets each pair hold both ways, if that was asked or the table is a whole triangle.
pub(super) fn mirror(
    grid: &mut Grid<'_>,
    tables: &[Pairs<'_>],
    points: &Ids<'_>,
    is_asked: bool,
    notices: &mut Vec<Notice>,
) -> Result<(), Error> {
    let own = twins(grid, points);
    let is_shared = !own.is_empty()
        || grid.tally.strange_points.list.iter().any(|id| grid.sites.find(id).is_some());
    let lacks =
        |column: &TableColumn| column.iter().filter(|pair| pair.1 > 0.0).count() + 1 < points.len();
    let may_be_once = || {
        is_shared
            && !grid.tally.bars_a_pair
            && both_ways(grid, &own).is_empty()
            && grid.columns.iter().any(lacks)
    };
    if !is_asked && !may_be_once() {
        return Ok(());
    }
    let mut whole = match grid.turned(tables, points) {
        Err(_) if !is_asked => return Ok(()),
        turned => turned?,
    };
    let (mut gained, mut twice, mut lacking) = (0, 0, 0);
    for (site, column) in whole.columns.iter_mut().enumerate() {
        let direct = grid.columns.get(site);
        let given = |point| direct.map_or(f64::INFINITY, |direct| direct.distance(point));
        let itself = points.find(&whole.sites.list[site]);
        // A triangle may be filled up with zeros.
        let mut pairs: Vec<_> = column
            .iter()
            .filter(|&(point, turned)| {
                !is_apart(given(point)) && (turned > 0.0 || given(point) > 0.0)
            })
            .collect();
        gained += pairs.iter().filter(|pair| pair.1 > 0.0).count();
        twice += column
            .iter()
            .filter(|&(point, turned)| {
                turned > 0.0 && is_apart(given(point)) && Some(point) != itself
            })
            .count();
        pairs.extend(direct.into_iter().flat_map(TableColumn::iter));
        *column = of_pairs(pairs, points.len());
        lacking += points.len()
            - usize::from(itself.is_some())
            - column.iter().filter(|pair| Some(pair.0) != itself).count();
    }
    let is_once = twice == 0 && gained > 1;
    if is_asked || (is_once && lacking == 0 && points.len() > 3) {
        notices.push(match is_asked {
            true => Notice::plain("a pair that is given once holds both ways"),
            false => Notice::warning(
                "only a triangle of the table has distances, so each holds both ways; pass \
                 --symmetric to say so, or write inf where there is no way back",
            )
            .correction(),
        });
        grid.adopt(whole, points);
    } else if is_once && 2 * own.len() > grid.sites.len() && 2 * whole.sites.len() >= points.len() {
        grid.is_one_way = true;
        notices.push(Notice::warning(
            "no pair has a distance in both directions; if each holds both ways, pass --symmetric",
        ));
    }
    Ok(())
}

/// Gives a place the distance 0 to itself, if the table leaves all such pairs out.
pub(super) fn add_self_pairs(
    grid: &mut Grid<'_>,
    points: &Ids<'_>,
    is_symmetric: bool,
    notices: &mut Vec<Notice>,
) {
    let mut twins = twins(grid, points);
    let is_whole =
        |&(site, _): &(usize, usize)| grid.columns[site].iter().count() + 1 == points.len();
    // Sites and points that are each numbered from 1 share ids, and yet are other places.
    let are_places = || {
        let both = both_ways(grid, &twins);
        twins.iter().all(|&(site, _)| !is_number(&grid.sites.list[site]))
            || (both.len() > 2 && both.iter().all(|(_, [there, back])| there == back))
    };
    let is_left_out = !grid.tally.has_self_pair
        && twins.len() > 1
        && (twins.iter().all(is_whole) || (twins.len() == grid.sites.len() && are_places()));
    if !(is_left_out || (is_symmetric && !grid.tally.has_self_pair)) {
        return;
    }
    twins.retain(|&(site, point)| grid.columns[site].distance(point).is_infinite());
    for &(site, point) in &twins {
        let pairs = grid.columns[site].iter().chain([(point, 0.0)]).collect();
        grid.columns[site] = of_pairs(pairs, points.len());
    }
    grid.tally.first_blank[1] = None;
    let message = "no place has a distance to itself, so that is taken as 0";
    notices.extend((!twins.is_empty()).then(|| {
        match is_symmetric {
            true => Notice::plain(message),
            false => {
                Notice::warning(format!("{message}; write 0 or another number to say so, or inf"))
                    .correction()
            }
        }
    }));
}

/// Warns if a table that could run either way is not the same both ways.
pub(super) fn uneven(grid: &Grid<'_>, points: &Ids<'_>) -> Option<Notice> {
    let excess = |[there, back]: [f64; 2]| there.max(back) / there.min(back);
    let pairs = both_ways(grid, &twins(grid, points)).into_iter();
    let (sites, both) = pairs.max_by(|a, b| excess(a.1).total_cmp(&excess(b.1)))?;
    let ([a, b], [there, back]) = (sites.map(|site| quote(&grid.sites.list[site])), both);
    (excess(both) > 1.01).then(|| {
        Notice::warning(format!(
            "the table is not symmetric, and does not say which way it runs: the site {a} is taken \
             to be {there} from the point {b}, and not {back}; pass --points-down to say so, or \
             else --sites-down"
        ))
    })
}

/// A column of points and their distances, in any order. Of two for one point, the first counts.
pub(super) fn of_pairs(mut pairs: Vec<(usize, f64)>, points: usize) -> TableColumn {
    pairs.sort_by_key(|pair| pair.0);
    pairs.dedup_by_key(|pair| pair.0);
    if !super::fill::is_dense(pairs.len(), points) {
        let (rows, distances) = pairs.into_iter().map(|(row, own)| (row as u32, own)).unzip();
        return TableColumn::sparse(rows, distances);
    }
    let mut distances = vec![f64::INFINITY; points];
    pairs.into_iter().for_each(|(point, distance)| distances[point] = distance);
    TableColumn::dense(distances)
}
