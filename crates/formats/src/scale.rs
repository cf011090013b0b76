//! Multiplies the demand of the rows that have a value in a column.

use std::fmt;
use std::str::FromStr;

use pmedian_geom::Demand;
use pmedian_text::{Notice, count_text, quote};

use crate::{DemandFile, Error, Filter, columns, filter};

/// A factor on some rows' demand, parsed from `COLUMN=VALUE:FACTOR` or `COLUMN!=VALUE:FACTOR`.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    rows: Filter,
    factor: f64,
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.rsplit_once(':').and_then(|(rows, factor)| {
            let factor = factor.trim().parse().ok().filter(|it| (0.0..=1e20).contains(it))?;
            Some(Self { rows: rows.parse().ok()?, factor })
        });
        parts.ok_or_else(|| {
            Error::options("give a column, a value and a factor from 0 up, as in Region=South:1.2")
        })
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.rows, self.factor)
    }
}

impl DemandFile {
    /// Multiplies the weights, and gives each row's factor: the product of those that name it.
    ///
    /// # Errors
    /// If a scale names no row, or no weight is left.
    #[doc(hidden)]
    pub fn scale(&mut self, scales: &[Scale]) -> Result<Vec<f64>, Error> {
        let mut factors = vec![1.0; self.rows.len()];
        for scale in scales {
            let table = &self.rows.table;
            let named = columns::given(table, "scale", &scale.rows.column).and_then(|column| {
                filter::select(table, &[(column, &scale.rows)], "--scale finds no row with")
            });
            let named = named.map_err(|error| error.in_file(&self.name))?;
            let mut count = 0;
            for (factor, _) in factors.iter_mut().zip(named).filter(|pair| pair.1) {
                *factor *= scale.factor;
                count += 1;
            }
            let (count, rows) = (count_text(count), quote(&scale.rows.to_string()));
            let message = format!("{count} rows with {rows} count {} times", scale.factor);
            self.add_note(Notice::plain(message).in_file(&self.name));
        }
        let weights = self.demand.weights().iter().zip(&factors).map(|(own, by)| own * by);
        let points = self.demand.points().to_vec();
        self.demand = Demand::new(self.demand.metric(), points, weights.collect())
            .map_err(|cause| Error::invalid(format!("after --scale, {cause}")))?;
        self.has_summed_weights = true;
        Ok(factors)
    }
}
