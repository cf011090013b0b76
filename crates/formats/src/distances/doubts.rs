//! Looks at a table as a whole, for values that may be no distances.

use pmedian_geom::{Metric, Point};
use pmedian_study::{DistanceTable, TableColumn};
use pmedian_text::{Notice, count_text, quote};
use rayon::prelude::*;

use super::Ends;
use crate::words::{COST, TOTAL, YEARLY};
use crate::{ReadOptions, Rows, SiteFile};

/// How many sites or points are enough to judge by.
const SAMPLE: usize = 200;

fn sample(count: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count / SAMPLE + 1)
}

/// The table, and the files that name its rows and columns.
pub(super) struct Whole<'a> {
    pub(super) table: &'a DistanceTable,
    pub(super) ends: Ends<'a>,
}

/// What one pass over the distances finds.
#[derive(Clone, Copy, Default)]
struct Summary {
    count: usize,
    zeros: usize,
    ones: usize,
    largest: f64,
}

impl Whole<'_> {
    /// The warnings. `heading` is that of the distances, if nothing says what they are.
    pub(super) fn doubts(
        &self,
        heading: Option<&str>,
        options: &ReadOptions,
    ) -> impl Iterator<Item = Notice> + use<> {
        let summarise = |column: &TableColumn| {
            column.iter().fold(Summary::default(), |sum, (_, distance)| Summary {
                count: sum.count + 1,
                zeros: sum.zeros + usize::from(distance == 0.0),
                ones: sum.ones + usize::from(distance == 1.0),
                largest: if distance > sum.largest { distance } else { sum.largest },
            })
        };
        let each: Vec<Summary> = self.table.columns().par_iter().map(summarise).collect();
        let total = |part: fn(&Summary) -> usize| each.iter().map(part).sum::<usize>();
        let (count, zeros, ones) =
            (total(|own| own.count), total(|own| own.zeros), total(|own| own.ones));
        let doubts = match count - zeros {
            _ if count < 4 => [None, None, None],
            0 => [Some("all the distances are 0, as a router gives where it fails; check the table".into()), None, None],
            rest if rest == ones && zeros > 0 && count > 4 => [
                Some("the table holds only zeros and ones, which are read as distances; if 1 marks a pair that can be served, pass --no-route=0".into()),
                None,
                None,
            ],
            _ => [self.zeros(&each), self.placeholder(&each), self.lane_totals(heading).filter(|_| !(self.ends.holds_costs && options.costs_per_row))],
        };
        doubts.into_iter().flatten().map(Notice::warning)
    }

    fn distance(&self, site: usize, row: usize) -> f64 {
        self.table.columns()[site].distance(row)
    }

    fn site(&self, site: usize) -> (&SiteFile, usize) {
        let mut left = site;
        for file in self.ends.site_files() {
            match left.checked_sub(file.points.len()) {
                Some(rest) => left = rest,
                None => return (file, left),
            }
        }
        unreachable!("each column is of a site")
    }

    fn pair(&self, site: usize, row: usize) -> String {
        let name =
            |rows: &Rows, row| rows.name(row).map_or_else(|| rows.place(row), |name| quote(&name));
        let (file, site) = self.site(site);
        format!(
            "the site {} and the point {}",
            name(&file.rows, site),
            name(&self.ends.demand.rows, row)
        )
    }

    /// Two points at 0 from one site are one place, as are two sites at 0 from one point. Their
    /// other distances must then be alike.
    fn zeros(&self, each: &[Summary]) -> Option<String> {
        const MOST: usize = 2000;
        let (sites, rows, weights) =
            (each.len(), self.table.points(), self.ends.demand.demand.weights());
        let of_site = |site: usize| {
            let zeros = self.table.columns()[site]
                .iter()
                .filter(|&(row, own)| own == 0.0 && weights[row] > 0.0);
            zeros.take(20).map(move |(row, _)| (site, row))
        };
        let mut zeros: Vec<_> =
            (0..sites).filter(|&site| each[site].zeros > 0).flat_map(of_site).take(MOST).collect();
        zeros.first()?;
        let some =
            sample(sites).flat_map(|site| sample(rows).map(move |row| self.distance(site, row)));
        let mut some: Vec<f64> = some.filter(|&own| own > 0.0 && own.is_finite()).collect();
        some.sort_by(f64::total_cmp);
        let usual = *some.get(some.len() / 2)?;
        // Whole numbers may have been rounded.
        let slack =
            (usual / 4.0).max(if some.iter().all(|own| own.fract() == 0.0) { 2.0 } else { 0.0 });
        let differ = |a: f64, b: f64| (a - b).is_finite() && (a - b).abs() > slack;
        let contradicts = |both: &[(usize, usize)]| {
            let [(site, row), (other_site, other_row)] = [both[0], both[1]];
            let at = |site, row| self.distance(site, row);
            let is_wrong = (site == other_site
                && sample(sites).any(|own| differ(at(own, row), at(own, other_row))))
                || (row == other_row
                    && sample(rows).any(|own| differ(at(site, own), at(other_site, own))));
            is_wrong.then_some(both[1])
        };
        let (site, row) = zeros.windows(2).find_map(contradicts).or_else(|| {
            zeros.sort_by_key(|&(site, row)| (row, site));
            zeros.windows(2).find_map(contradicts)
        })?;
        Some(format!(
            "{} distances are 0, as for {}, and the others show that not all of those are in one \
             place; if 0 marks no route, pass --no-route=0, or if it fills up a triangle, --symmetric",
            count_text(each.iter().map(|own| own.zeros).sum()),
            self.pair(site, row)
        ))
    }

    /// A largest value that stands far above all others, the more so if it repeats or is all nines.
    fn placeholder(&self, each: &[Summary]) -> Option<String> {
        let site = (0..each.len()).max_by(|&a, &b| each[a].largest.total_cmp(&each[b].largest))?;
        let largest = each[site].largest;
        let is_usual = |own: f64| own < 0.99 * largest;
        // One look is enough to clear most tables.
        let others =
            self.table.columns()[site].iter().map(|pair| pair.1).filter(|&own| is_usual(own));
        if others.take(1000).any(|own| 2.0 * own > largest) {
            return None;
        }
        let split = |column: &TableColumn| {
            column.iter().fold((0.0_f64, 0), |(next, count), (_, own)| match is_usual(own) {
                true => (next.max(own), count),
                false => (next, count + 1),
            })
        };
        let parts = self.table.columns().par_iter().map(split);
        let (next, count) = parts.reduce(|| (0.0, 0_usize), |a, b| (a.0.max(b.0), a.1 + b.1));
        let text = if largest < 1e20 { largest.to_string() } else { format!("{largest:e}") };
        let digits = text.replace('.', "");
        let is_round = largest >= 999.0
            && (digits.bytes().all(|digit| digit == b'9')
                || digits.trim_end_matches('0') == "1"
                || (largest >= 32767.0 && (largest + 1.0).log2().fract() == 0.0));
        let gap = match (is_round, count > 2) {
            (true, _) => 2.0,
            (_, true) => 10.0,
            _ => 100.0,
        };
        let row = self.table.columns()[site].iter().find(|pair| pair.1 == largest)?.0;
        (next > 0.0 && largest >= gap * next).then(|| {
            format!(
                "the distance {text}, as for {}, is far above the next, {next}; if it stands for a \
                 pair that cannot be served, pass --no-route={text}",
                self.pair(site, row)
            )
        })
    }

    /// Costs that grow in step with the weight, or are named as totals, have it in them already.
    fn lane_totals(&self, heading: Option<&str>) -> Option<String> {
        let weights = self.ends.demand.demand.weights();
        let of_row = |row: usize| {
            let costs = sample(self.table.columns().len()).map(|site| self.distance(site, row));
            let costs: Vec<f64> = costs.filter(|own| own.is_finite()).collect();
            let mean = costs.iter().sum::<f64>() / costs.len() as f64;
            (mean > 0.0 && weights[row] > 0.0).then(|| [weights[row].ln(), mean.ln()])
        };
        weights.iter().find(|&&weight| weight != 1.0)?;
        let logs: Vec<[f64; 2]> = sample(weights.len()).filter_map(of_row).collect();
        let [of_weight, of_cost, shared] = moments(&logs);
        let explained = shared * shared / (of_weight * of_cost);
        // The slope is near 1, and is over four times its standard error.
        let grows = logs.len() > 4
            && (0.6..1.5).contains(&(shared / of_weight))
            && explained * (logs.len() - 2) as f64 > 16.0 * (1.0 - explained);
        let is_total = |name: &&str| COST.is_in(name) && (TOTAL.is_in(name) || YEARLY.is_in(name));
        let sign = match heading.filter(is_total) {
            Some(name) => format!("the column is named {}", quote(name)),
            None => grows.then(|| "the table's values grow in step with the weights".into())?,
        };
        let remedy = match self.ends.holds_costs {
            true => "--costs-per-row",
            false => "--unweighted, and under a capacity --load too",
        };
        Some(format!(
            "{sign}, and each is multiplied by its point's weight as a cost per unit; if it is \
             already that of the whole point, pass {remedy}"
        ))
    }

    /// Whether each site's distances grow with the straight ones, so that the order must be right.
    pub(super) fn follows_positions(&self) -> bool {
        let demand = self.ends.demand;
        let (metric, points): (Metric, &[Point]) = (demand.demand.metric(), demand.demand.points());
        let follows = |site: usize| {
            let (file, row) = self.site(site);
            let both = sample(points.len()).map(|point| {
                [metric.distance(file.points[row], points[point]), self.distance(site, point)]
            });
            let [straight, given, shared] =
                moments(&Vec::from_iter(both.filter(|both| both[1].is_finite())));
            file.rows.has_positions() && shared > 0.8 * (straight * given).sqrt()
        };
        points.len() > 3 && sample(self.table.columns().len()).all(follows)
    }
}

/// The sums of the squares of two variables about their means, and of their products.
fn moments(pairs: &[[f64; 2]]) -> [f64; 3] {
    let mean = |axis: usize| pairs.iter().map(|pair| pair[axis]).sum::<f64>() / pairs.len() as f64;
    let means = [mean(0), mean(1)];
    let sum = |(a, b): (usize, usize)| {
        pairs.iter().map(|own| (own[a] - means[a]) * (own[b] - means[b])).sum()
    };
    [(0, 0), (1, 1), (0, 1)].map(sum)
}
