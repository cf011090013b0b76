//! The nearest of some sites, found by a sweep: no chord is shorter than its part along one axis.

use pmedian_geom::Point;

use crate::space::{Space, Vector};

/// A site this close, relatively, to being the nearest is as near.
const TIE: f64 = 1e-7;

/// Sites in the order of y, each with its index.
pub(crate) struct Sweep<'a, S: Space> {
    space: &'a S,
    sites: Vec<(Vector, S::Place, usize)>,
}

impl<'a, S: Space> Sweep<'a, S> {
    pub(crate) fn new(space: &'a S, sites: impl Iterator<Item = Point>) -> Self {
        let site = |(at, index)| (space.vector(at), space.place(at), index);
        let mut sites: Vec<_> = sites.zip(0..).map(site).collect();
        sites.sort_by(|a, b| a.0[1].total_cmp(&b.0[1]));
        Self { space, sites }
    }

    /// The distance to the nearest site, or infinity. `tied` gets the sites that are as near.
    pub(crate) fn nearest(&self, point: Point, tied: &mut Vec<(usize, f64)>) -> f64 {
        let as_near = |nearest: f64| nearest * (1.0 + TIE) + 4.0 * self.space.error(nearest);
        // Chords are quick, and leave only the few sites that may be as near.
        let (from, mut within) = (self.space.vector(point), f64::INFINITY);
        let start = self.sites.partition_point(|site| site.0[1] < from[1]);
        let (mut below, mut above) = ((0..start).rev(), start..self.sites.len());
        tied.clear();
        let mut going = true;
        while std::mem::take(&mut going) {
            for position in [below.next(), above.next()].into_iter().flatten() {
                let [x, y, z] = [0, 1, 2].map(|k| (self.sites[position].0[k] - from[k]).powi(2));
                going |= y <= within;
                if x + y + z <= within {
                    within = within.min(as_near(as_near((x + y + z).sqrt())).powi(2));
                    tied.push((position, x + y + z));
                }
            }
        }
        tied.retain(|&(_, square)| square <= within);
        let place = self.space.place(point);
        for entry in tied.iter_mut() {
            let (_, site, index) = self.sites[entry.0];
            *entry = (index, self.space.distance(place, site));
        }
        let nearest = tied.iter().map(|&(_, distance)| distance).fold(f64::INFINITY, f64::min);
        tied.retain(|&(_, distance)| distance <= as_near(nearest));
        nearest
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::{Unit, seeded_rng};
    use rand::RngExt;

    use super::*;
    use crate::plane::Plane;
    use crate::sphere::Sphere;

    fn equals_trying_every_site(space: &impl Space) {
        let mut rng = seeded_rng(3, &[]);
        // On a coarse grid, so that there are ties.
        let mut point = || {
            let [x, y] = [18, 9].map(|most| 10.0 * f64::from(rng.random_range(-most..=most)));
            Point::new(x, y)
        };
        let mut tied = Vec::new();
        for count in (0..600).map(|case| case % 40) {
            let (sites, from) = (Vec::from_iter((0..count).map(|_| point())), point());
            let distance = |i: usize| space.distance(space.place(from), space.place(sites[i]));
            let least = (0..count).map(distance).fold(f64::INFINITY, f64::min);
            assert_eq!(Sweep::new(space, sites.iter().copied()).nearest(from, &mut tied), least);
            tied.sort_by_key(|&(index, _)| index);
            let as_near = (0..count).filter(|&i| distance(i) <= least * (1.0 + 1e-9));
            assert_eq!(tied, Vec::from_iter(as_near.map(|i| (i, distance(i)))));
        }
    }

    #[test]
    fn the_sweep_equals_trying_every_site() {
        equals_trying_every_site(&Plane);
        equals_trying_every_site(&Sphere::new(Unit::Miles));
    }
}
