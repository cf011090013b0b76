//! By how much a set of sites breaks the side constraints.

use pmedian_model::{Model, ROUNDING};

/// What breaking a constraint at all counts for, so that the least excess is worth mending.
const FOR_ANY: f64 = 0.05;

#[derive(Clone, Default)]
pub(crate) struct Sides {
    /// For each listed site, the constraints that count it, with its coefficient. Empty if none do.
    of_site: Vec<Vec<(usize, f64)>>,
    limits: Vec<f64>,
}

/// What is left of each constraint's limit.
#[derive(Clone)]
pub(crate) struct Room(Vec<f64>);

impl Sides {
    pub(crate) fn new(model: &Model) -> Self {
        let mut of_site = vec![Vec::new(); model.sites.len() * model.sides.len().min(1)];
        for (index, side) in model.sides.iter().enumerate() {
            for &(candidate, coefficient) in side.members.iter() {
                of_site[model.fixed + candidate as usize].push((index, coefficient));
            }
        }
        let limits = model.sides.iter().map(|it| it.limit + 0.5 * ROUNDING * it.limit.abs());
        Self { of_site, limits: limits.collect() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.limits.is_empty()
    }

    fn of(&self, site: usize) -> &[(usize, f64)] {
        self.of_site.get(site).map_or(&[], Vec::as_slice)
    }

    /// With no site open.
    pub(crate) fn room(&self) -> Room {
        Room(self.limits.clone())
    }

    /// What these sites leave of the room.
    pub(crate) fn after(&self, mut room: Room, open: impl Iterator<Item = usize>) -> Room {
        open.for_each(|site| self.take(&mut room, site, 1.0));
        room
    }

    /// Opens a site, or with a `sign` of −1 closes it.
    pub(crate) fn take(&self, room: &mut Room, site: usize, sign: f64) {
        self.of(site).iter().for_each(|&(side, coefficient)| room.0[side] -= sign * coefficient);
    }

    /// The sites whose opening would help to mend a constraint that is broken.
    pub(crate) fn wanted(&self, room: &Room) -> Vec<usize> {
        let helps = |&(side, coefficient): &(usize, f64)| coefficient < 0.0 && room.0[side] < 0.0;
        (0..self.of_site.len()).filter(|&site| self.of(site).iter().any(helps)).collect()
    }

    /// What opening one site and closing another would add to the excess.
    pub(crate) fn change(&self, room: &Room, open: Option<usize>, close: Option<usize>) -> f64 {
        let [opened, closed] = [open, close].map(|site| site.map_or(&[][..], |site| self.of(site)));
        let find = |list: &[(usize, f64)], side| list.iter().find(|it| it.0 == side).map(|it| it.1);
        let change = |side: usize, taken: f64| excess(room.0[side] - taken) - excess(room.0[side]);
        let by_opened =
            opened.iter().map(|&(side, own)| change(side, own - find(closed, side).unwrap_or(0.0)));
        let by_closed = closed.iter().filter(|it| find(opened, it.0).is_none());
        by_opened.chain(by_closed.map(|&(side, own)| change(side, -own))).sum()
    }
}

impl Room {
    /// In all, counted in typical sites.
    pub(crate) fn excess(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, &room| sum + excess(room))
    }
}

fn excess(room: f64) -> f64 {
    if room < 0.0 { FOR_ANY - room } else { 0.0 }
}
