//! Finds rows of totals and subtotals, which would otherwise count as heavy points.
//!
//! A total has the sum of the rows next to it, back to the edge of the table or to another total.
//! That may be chance, so it also needs a word for total, a position that is their sum or mean, or
//! others like it that together sum the whole table. Wherever they stand, the rows that have such a
//! word or no position are totals too, if they sum all the others once or several times.

use pmedian_crs::fits_degrees;
use pmedian_geom::Point;
use pmedian_tables::Table;
use pmedian_text::{Notice, quote};

use crate::columns::Columns;
use crate::words::{AVERAGE, TOTAL};

/// A sheet may show its numbers rounded, and export them so.
const ROUNDING: f64 = 0.005;

/// The sums over some rows.
#[derive(Clone, Copy, Default)]
struct Sums {
    rows: f64,
    /// The rows that have a weight.
    weighing: f64,
    weight: f64,
    plain: [f64; 2],
    weighted: [f64; 2],
    squares: [f64; 2],
}

impl Sums {
    fn add(&mut self, point: Point, weight: f64) {
        let known = |value: f64| if value.is_nan() { 0.0 } else { value };
        self.rows += 1.0;
        self.weighing += f64::from(weight > 0.0);
        self.weight += known(weight);
        for (axis, value) in [point.x, point.y].map(known).into_iter().enumerate() {
            self.plain[axis] += value;
            self.weighted[axis] += value * known(weight);
            self.squares[axis] += value * value;
        }
    }

    fn since(&self, start: &Self) -> Self {
        let less = |a: [f64; 2], b: [f64; 2]| [a[0] - b[0], a[1] - b[1]];
        Self {
            rows: self.rows - start.rows,
            weighing: self.weighing - start.weighing,
            weight: self.weight - start.weight,
            plain: less(self.plain, start.plain),
            weighted: less(self.weighted, start.weighted),
            squares: less(self.squares, start.squares),
        }
    }

    /// Whether a position is the rows' sum or mean, to a twentieth of their spread on each axis.
    fn gives(&self, point: Point) -> bool {
        let is = |sums: [f64; 2], count: f64| {
            [point.x, point.y].into_iter().enumerate().all(|(axis, value)| {
                let variance =
                    self.squares[axis] / self.rows - (self.plain[axis] / self.rows).powi(2);
                let is_spread = variance > 1e-12 * self.squares[axis] / self.rows;
                is_spread && (sums[axis] / count - value).abs() <= variance.sqrt() / 20.0
            })
        };
        is(self.plain, 1.0) || is(self.plain, self.rows) || is(self.weighted, self.weight)
    }
}

struct Finder<'a> {
    table: &'a Table,
    chosen: &'a Columns,
    points: &'a [Point],
    weights: &'a [f64],
    heaviest: usize,
    /// Totals beyond doubt.
    sure: Vec<usize>,
    likely: Vec<usize>,
}

/// The rows that are totals beyond doubt, in order. Those that only seem so get a warning.
pub(crate) fn find(
    table: &Table,
    chosen: &Columns,
    (points, weights): (&[Point], &[f64]),
    notices: &mut Vec<Notice>,
) -> Vec<usize> {
    /// A longer frame comes from a program, and these passes would cost as much as reading it.
    const MOST_ROWS_OF_A_FRAME: usize = 100_000;
    if table.frame.is_some() && table.len() > MOST_ROWS_OF_A_FRAME {
        return Vec::new();
    }
    let heavier = |best: usize, row: usize| {
        if weights[row] > weights[best] || weights[best].is_nan() { row } else { best }
    };
    let heaviest = (0..table.len()).fold(0, heavier);
    let mut finder =
        Finder { table, chosen, points, weights, heaviest, sure: Vec::new(), likely: Vec::new() };
    let rows = 0..table.len();
    if chosen.weight().is_some() {
        finder.sure = finder.marked().unwrap_or_default();
        finder.walk(rows.clone());
        // A pivot table has its subtotals above their rows, and its grand total below.
        if finder.walk(rows.clone().rev()) {
            finder.walk(rows.clone());
        }
        let groups = finder.partition(rows.clone()).or_else(|| finder.partition(rows.rev()));
        finder.likely.extend(groups.or_else(|| finder.closing()).unwrap_or_default());
    }
    if table.len() > 2 {
        finder.judge_whole();
    }
    let Finder { mut sure, mut likely, .. } = finder;
    sure.sort_unstable();
    likely.sort_unstable();
    if let Some(&first) = sure.first() {
        let label = label(table, first).map(|label| format!(", such as {}", quote(label)));
        let label = label.unwrap_or_default();
        let rows = table.list(&sure);
        notices.push(Notice::plain(format!("left out totals{label}: {rows}")));
    }
    if let Some(&first) = likely.first() {
        let name =
            chosen.name.map(|column| (&table.columns[column], table.cell(first, column).trimmed()));
        let filter = name.map(|(column, name)| {
            format!(", or pass --where={}", quote(&format!("{column}!={name}")))
        });
        let (rows, filter) = (table.list(&likely), filter.unwrap_or_default());
        let verb = if likely.len() == 1 { "is" } else { "are each" };
        notices.push(Notice::warning(format!(
            "{rows} {verb} the sum of other rows, it seems, and still counts as a point; delete \
             any total{filter}"
        )));
    }
    sure
}

fn is_sum(sum: f64, weight: f64) -> bool {
    weight > 0.0 && (sum - weight).abs() <= 1e-6 * weight
}

fn label(table: &Table, row: usize) -> Option<&str> {
    table.cells(row).map(|cell| cell.raw).find(|text| TOTAL.is_in(text) || AVERAGE.has(text))
}

impl Finder<'_> {
    fn found(&self) -> Vec<usize> {
        let mut found = [&self.sure[..], &self.likely].concat();
        found.sort_unstable();
        found
    }

    /// The rows with a word for total or with no position, if they are whole levels of totals.
    fn marked(&self) -> Option<Vec<usize>> {
        /// Words are slow to look up, and longer tables seldom come from a person's hands.
        const MOST_ROWS: usize = 20_000;
        const MOST_LEVELS: u8 = 3;
        if self.table.len() > MOST_ROWS || self.has_small_weights() {
            return None;
        }
        let is_lost = |row: usize| {
            let point = self.points[row];
            point.x.is_nan() || (self.chosen.in_degrees() && !fits_degrees(&point))
        };
        let is_called = |row: usize| {
            self.chosen.name.is_some_and(|name| TOTAL.is_in(self.table.cell(row, name).raw))
        };
        let weighing = (0..self.table.len()).filter(|&row| self.weights[row] > 0.0);
        let (marked, others): (Vec<_>, Vec<_>) =
            weighing.partition(|&row| is_lost(row) || is_called(row));
        let sum = |rows: &[usize]| rows.iter().map(|&row| self.weights[row]).sum::<f64>();
        let (whole, levels) = (sum(&others), sum(&marked));
        // Half of a file's addresses may be lost, but then its rows are no heavier than the rest.
        let is_few = others.len() > 2 && 3 * marked.len() <= 2 * others.len();
        (is_few && (1..=MOST_LEVELS).any(|level| is_sum(f64::from(level) * whole, levels)))
            .then_some(marked)
    }

    /// Finds the totals that follow their rows in this order, and tells whether there were any.
    fn walk(&mut self, rows: impl Iterator<Item = usize>) -> bool {
        let known = self.found();
        let (mut sums, mut starts) = (Sums::default(), vec![Sums::default()]);
        let mut previous = 0;
        for (step, row) in rows.enumerate() {
            let (point, weight) = (self.points[row], self.weights[row]);
            if known.binary_search(&row).is_ok() {
                starts.push(sums);
                continue;
            }
            // The total of the other direction.
            if step == 0 && self.is_called_total(row) {
                continue;
            }
            let after = starts
                .partition_point(|start| sums.weight - start.weight >= weight * (1.0 - ROUNDING));
            let run = after.checked_sub(1).map(|start| sums.since(&starts[start]));
            let run = run.filter(|run| weight > 0.0 && run.weight <= weight * (1.0 + ROUNDING));
            let is_exact = |run: &Sums| is_sum(run.weight, weight);
            let is_derived =
                |run: &Sums| point.x.is_nan() || point == self.points[previous] || run.gives(point);
            // A word that the rows themselves have says nothing.
            let is_labelled =
                || label(self.table, row).is_some() && label(self.table, previous).is_none();
            let is_bare = || {
                let is_nameless = |name| self.table.cell(row, name).is_blank();
                point.x.is_nan() && self.chosen.name.is_some_and(is_nameless)
            };
            match run {
                Some(run) if run.rows > 1.0 && is_exact(&run) && is_bare() => self.sure.push(row),
                Some(run)
                    if (is_derived(&run) || (run.rows > 1.0 && is_exact(&run)))
                        && is_labelled() =>
                {
                    self.sure.push(row);
                }
                Some(run) if run.weighing > 1.0 && is_exact(&run) && run.gives(point) => {
                    self.likely.push(row)
                }
                _ => {
                    sums.add(point, weight);
                    previous = row;
                    continue;
                }
            }
            starts.push(sums);
        }
        self.sure.len() + self.likely.len() > known.len()
    }

    fn is_called_total(&self, row: usize) -> bool {
        let name = self.table.cell(row, self.chosen.name.unwrap_or(0)).raw;
        TOTAL.has(name) || AVERAGE.has(name)
    }

    /// The rows that each sum those before them, if they cut the whole table into groups.
    fn partition(&self, rows: impl Iterator<Item = usize>) -> Option<Vec<usize>> {
        let (known, most) = (self.found(), self.weights[self.heaviest] * (1.0 + ROUNDING));
        let (mut totals, mut grouped, mut whole, mut sum, mut count) = (Vec::new(), 0, 0.0, 0.0, 0);
        // A grand total may come first.
        let mut rows = rows.filter(|row| known.binary_search(row).is_err()).peekable();
        let grand = rows.next_if_eq(&self.heaviest);
        for row in rows {
            let weight = self.weights[row];
            if is_sum(sum, weight) {
                totals.push(row);
                (grouped, whole) = (grouped + usize::from(count > 1), whole + weight);
                (sum, count) = (0.0, 0);
            } else if sum > most {
                return None;
            } else {
                (sum, count) = (sum + weight, count + 1);
            }
        }
        // What is left may be the grand total.
        let grand = grand.or((count == 1).then_some(self.heaviest));
        let is_whole =
            grand.map_or(count == 0, |grand| count <= 1 && is_sum(whole, self.weights[grand]));
        totals.extend(grand);
        let is_regular = grouped >= 2 && 2 * grouped >= totals.len();
        (is_whole && is_regular && !self.has_small_weights()).then_some(totals)
    }

    /// A summary below the table: its last few rows, if they sum all the others once or twice.
    fn closing(&self) -> Option<Vec<usize>> {
        const MOST_ROWS: usize = 50;
        const LEAST_OTHERS: usize = 6;
        let known = self.found();
        let mut rows = (0..self.table.len()).rev().filter(|row| known.binary_search(row).is_err());
        let (count, all) =
            rows.clone().fold((0, 0.0), |(count, sum), row| (count + 1, sum + self.weights[row]));
        let (mut last, mut sum) = (Vec::new(), 0.0);
        while last.len() < MOST_ROWS.min(count / 3) && count - last.len() > LEAST_OTHERS {
            let row = rows.next()?;
            last.push(row);
            sum += self.weights[row];
            if last.len() > 1 && [1.0, 2.0].iter().any(|levels| is_sum(levels * (all - sum), sum)) {
                // The end of a sorted table holds half of its weight by chance.
                return (!self.has_small_weights() && !self.weights.is_sorted()).then_some(last);
            }
        }
        None
    }

    /// Whether the weights are so small that their sums agree by chance.
    fn has_small_weights(&self) -> bool {
        self.weights[self.heaviest] < 20.0
            && self.weights.iter().all(|weight| weight.fract() == 0.0)
    }

    /// Judges the rows that may stand for all the others: the heaviest, and those at either end
    /// that are called totals or averages.
    fn judge_whole(&mut self) {
        const MOST_AT_AN_END: usize = 3;
        const MANY: f64 = 8.0;
        let (known, all) = (self.found(), 0..self.table.len());
        let is_called = |row: &usize| self.is_called_total(*row);
        let first = all.clone().take(MOST_AT_AN_END).take_while(is_called);
        let mut rows: Vec<usize> =
            first.chain(all.clone().rev().take(MOST_AT_AN_END).take_while(is_called)).collect();
        let aside = [&known[..], &rows].concat();
        rows.extend(self.chosen.weight().map(|_| self.heaviest));
        rows.sort_unstable();
        rows.dedup();
        rows.retain(|row| !known.contains(row));
        let mut is_other = vec![true; self.table.len()];
        aside.into_iter().for_each(|row| is_other[row] = false);
        for row in rows {
            let (point, weight) = (self.points[row], self.weights[row]);
            let mut others = Sums::default();
            for other in all.clone().filter(|&other| other != row && is_other[other]) {
                others.add(self.points[other], self.weights[other]);
            }
            let (is_called, sums) =
                (self.is_called_total(row), others.weighing > 2.0 && is_sum(others.weight, weight));
            // Among a few rows, one with a name and a place of its own holds half the weight by chance.
            let is_odd = || {
                let is_nameless =
                    self.chosen.name.is_some_and(|name| self.table.cell(row, name).is_blank());
                let is_borrowed = self.points.iter().filter(|&&other| other == point).count() > 1;
                row + 1 == self.table.len()
                    || (!self.has_small_weights() && (row == 0 || others.weighing >= MANY))
                    || is_nameless
                    || is_borrowed
                    || others.gives(point)
                    || label(self.table, row).is_some()
            };
            let is_telling =
                sums && (self.chosen.name.is_some() || !self.has_small_weights()) && is_odd();
            if is_called && (sums || point.x.is_nan() || others.gives(point)) {
                self.sure.push(row);
            } else if !point.x.is_nan()
                && ((is_called && weight >= self.weights[self.heaviest]) || is_telling)
            {
                self.likely.push(row);
            }
        }
    }
}
