//! Why there is no plan, in the few words that fit on a map.

use pmedian::{Cause, Obstacle, Placement};

use crate::account::Account;
use crate::numbers::{DISTANCE_DIGITS, counted, share_text, short_text};

/// More notes than this would hide the map.
const MOST_NOTES: usize = 100;

impl Account<'_> {
    /// A line for the map, and a note for each of the first rows at fault.
    pub(crate) fn map_reason(&self, obstacle: &Obstacle) -> (String, Vec<String>) {
        let study = self.scenario.study();
        let rows = counted(obstacle.rows.len(), "ringed row", "ringed rows");
        let (amount, limit) = (|value| short_text(value, 7), study.max_distance());
        let words = match (obstacle.cause, obstacle.covered_share.zip(limit)) {
            (Cause::TotalCapacity { load, capacity }, _) => {
                format!("The load is {}, and there is room for {}", amount(load), amount(capacity))
            }
            (Cause::SiteCounts, _) => "The rules on which sites open leave no plan".to_owned(),
            (Cause::Areas, _) => "The barred ground leaves no plan".to_owned(),
            (Cause::Budget, _) => "The budget pays for too few facilities".to_owned(),
            (Cause::MinLoad, _) => "Not every facility can have its least load".to_owned(),
            (Cause::MaxNew, _) => "Too few facilities may be new".to_owned(),
            (Cause::SourceCapacity, _) => "The sources cannot send enough".to_owned(),
            (Cause::HeavyRows, _) => format!("No facility in reach can hold the {rows}"),
            (Cause::ServiceLevel, Some((share, limit))) => format!(
                "The best attempt has {} of the demand within {}",
                share_text(share),
                self.distance_text(limit)
            ),
            _ if obstacle.rows.is_empty() => "No single row is at fault".to_owned(),
            (Cause::Packing, _) => format!("The best attempt has no room for the {rows}"),
            _ => {
                let within = limit.map(|limit| format!("within {}", self.distance_text(limit)));
                let within = within.unwrap_or_else(|| "in reach".to_owned());
                match self.out_of_reach(obstacle.rows[0]) {
                    Some(_) => format!("No site is {within} of the {rows}"),
                    None => format!("The best attempt has no facility {within} of the {rows}"),
                }
            }
        };
        let note = |&row: &usize| match obstacle.cause {
            Cause::HeavyRows | Cause::Packing => format!("load {}", amount(study.loads()[row])),
            _ => self.out_of_reach(row).unwrap_or_default(),
        };
        (words, obstacle.rows.iter().take(MOST_NOTES).map(note).collect())
    }

    /// How far the nearest site is, if none of those listed is near enough.
    fn out_of_reach(&self, row: usize) -> Option<String> {
        let study = self.scenario.study();
        let listed = study.candidates().filter(|_| self.scenario.lists_candidates())?.len();
        let sites = (0..study.fixed().len()).map(Placement::Fixed);
        let sites = sites.chain((0..listed).map(Placement::Candidate));
        let nearest = sites.map(|site| study.distance(site, row)).fold(f64::INFINITY, f64::min);
        match nearest.is_finite() {
            true => (nearest > study.reach())
                .then(|| format!("nearest site {}", self.distance_text(nearest))),
            false => Some("no site reaches it".to_owned()),
        }
    }

    fn distance_text(&self, distance: f64) -> String {
        short_text(distance, DISTANCE_DIGITS + 1) + &self.unit_suffix()
    }
}
