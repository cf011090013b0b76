//! The one pass over all the rows: which of them some sites leave short.

use pmedian_kernel::chord_squared;
use pmedian_model::Vector;

use crate::boxes::{Box3, Numbered, Visitor};
use crate::effort::Effort;
use crate::ground::{Ground, Keys, Spot};

/// A row counts as covered by shares of sites that add up to this.
const ENOUGH: f64 = 0.95;

/// A row that is not covered.
#[derive(Clone, Copy)]
pub(crate) struct Short {
    pub(crate) row: u32,
    /// The nearest site, counting the fixed ones first, and the key from it.
    pub(crate) site: usize,
    pub(crate) key: f64,
    /// The sum of the shares of the sites that reach it.
    pub(crate) share: f64,
}

/// For each site, the worst of the rows that are nearest to it and not covered.
struct Worst {
    radius: f64,
    rows: Vec<Option<Short>>,
    /// Whether every share is 1, so that the worst row is simply the farthest.
    is_whole: bool,
    work: usize,
}

impl Worst {
    fn note(&mut self, site: usize, short: Short) {
        let is_worse = |known: Short| (-short.share, short.key) > (-known.share, known.key);
        if short.share < ENOUGH && self.rows[site].is_none_or(is_worse) {
            self.rows[site] = Some(Short { site, ..short });
        }
    }
}

impl Visitor for Worst {
    /// A site's position, share and number.
    type Item = (Vector, f64, usize);

    fn enter(&mut self, bounds: &Box3, sites: &mut Vec<Self::Item>) -> bool {
        self.work += 10 * sites.len();
        let (mut share, mut longest) = (0.0, f64::INFINITY);
        for site in sites.iter() {
            let key = bounds.farthest(site.0);
            share += if key < self.radius { site.1 } else { 0.0 };
            longest = longest.min(key);
        }
        sites.retain(|site| bounds.nearest(site.0) <= longest.max(self.radius));
        let is_beaten = |site: &Self::Item| self.rows[site.2].is_some_and(|it| it.key >= longest);
        share < ENOUGH && !(self.is_whole && sites.iter().all(is_beaten))
    }

    fn point(&mut self, (at, row): Numbered, sites: &[Self::Item]) {
        self.work += 4 * sites.len();
        let (mut nearest, mut short) = (0, Short { row, site: 0, key: f64::INFINITY, share: 0.0 });
        for site in sites {
            let key = chord_squared(site.0, at);
            short.share += if key < self.radius { site.1 } else { 0.0 };
            if key < short.key {
                (nearest, short.key) = (site.2, key);
            }
        }
        self.note(nearest, short);
    }
}

impl Ground<'_> {
    /// Rows that the fixed sites and these shares of new ones leave short, the farthest first. There
    /// is at most one near each site. With whole shares, the farthest of all is among them.
    pub(crate) fn short_rows(
        &self,
        new: impl Iterator<Item = (Spot, f64)>,
        radius: f64,
        effort: &mut Effort,
    ) -> Vec<Short> {
        let sites: Vec<_> = self.fixed().map(|site| (site, 1.0)).chain(new).collect();
        let is_whole = sites.iter().all(|site| site.1 == 1.0);
        let mut worst = Worst { radius, rows: vec![None; sites.len().max(1)], is_whole, work: 0 };
        match &self.keys {
            Keys::Straight { row_boxes, .. } if !sites.is_empty() => {
                let items = sites.iter().zip(0..).map(|(it, site)| (self.vector(it.0), it.1, site));
                row_boxes.search(items.collect(), &mut worst);
            }
            _ => {
                // Rows that nothing reaches are dealt out among the sites.
                let unreached = |row: usize| {
                    let short = Short { row: row as u32, site: 0, key: f64::INFINITY, share: 0.0 };
                    (row % worst.rows.len(), short)
                };
                let mut all: Vec<_> = (0..self.model.rows.count()).map(unreached).collect();
                for (site, &(spot, share)) in sites.iter().enumerate() {
                    let (Keys::Table(columns), Spot::Listed(at)) = (&self.keys, spot) else {
                        break;
                    };
                    for (row, key) in columns[at as usize].iter() {
                        let (nearest, short) = &mut all[row];
                        short.share += if key < radius { share } else { 0.0 };
                        if key < short.key {
                            (*nearest, short.key) = (site, key);
                        }
                    }
                }
                worst.work += 2 * all.len() * sites.len();
                for &row in &self.rows {
                    worst.note(all[row as usize].0, all[row as usize].1);
                }
            }
        }
        effort.add(worst.work);
        let mut rows: Vec<Short> = worst.rows.into_iter().flatten().collect();
        rows.sort_by(|a, b| b.key.total_cmp(&a.key));
        rows
    }
}
