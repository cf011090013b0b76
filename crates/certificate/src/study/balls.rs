//! A ball tree over the rows, which finds those whose radius may hold a site.

use pmedian_geom::{Bounds, Point};

use crate::space::Space;

/// A ball with no more rows than this is not divided.
const FEW: usize = 24;

pub(super) struct Balls<'a, S: Space> {
    space: &'a S,
    /// Each ball's rows are together.
    rows: Vec<(u32, S::Place)>,
    /// In preorder.
    balls: Vec<Ball<S::Place>>,
}

struct Ball<Place> {
    centre: Place,
    /// The computed distance to its farthest row.
    spread: f64,
    rows: std::ops::Range<usize>,
    /// The first ball that is not inside it.
    next: usize,
}

impl<'a, S: Space> Balls<'a, S> {
    pub(super) fn new(space: &'a S, points: &[Point]) -> Self {
        let mut tree = Self { space, rows: Vec::new(), balls: Vec::new() };
        tree.grow(&mut points.iter().copied().zip(0..).collect::<Vec<_>>());
        tree
    }

    fn grow(&mut self, rows: &mut [(Point, u32)]) {
        let Some(bounds @ Bounds { min, max }) = Bounds::of(rows.iter().map(|row| row.0)) else {
            return;
        };
        let (space, index, first) = (self.space, self.balls.len(), self.rows.len());
        let centre = space.place(Point::new(min.x.midpoint(max.x), min.y.midpoint(max.y)));
        self.balls.push(Ball { centre, spread: 0.0, rows: first..first + rows.len(), next: 0 });
        if rows.len() <= FEW {
            self.rows.extend(rows.iter().map(|&(point, row)| (row, space.place(point))));
        } else {
            let along = |at: Point| if bounds.width() > bounds.height() { at.x } else { at.y };
            let half = rows.len() / 2;
            rows.select_nth_unstable_by(half, |a, b| along(a.0).total_cmp(&along(b.0)));
            self.grow(&mut rows[..half]);
            self.grow(&mut rows[half..]);
        }
        let distances = self.rows[first..].iter().map(|&(_, place)| space.distance(centre, place));
        self.balls[index].spread = distances.fold(0.0, f64::max);
        self.balls[index].next = self.balls.len();
    }

    /// The greatest radius in each ball.
    pub(super) fn radii(&self, radius: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut radii = vec![0.0; self.balls.len()];
        for (index, ball) in self.balls.iter().enumerate().rev() {
            radii[index] = if ball.next == index + 1 {
                let rows = self.rows[ball.rows.clone()].iter();
                rows.map(|&(row, _)| radius(row as usize)).fold(0.0, f64::max)
            } else {
                f64::max(radii[index + 1], radii[self.balls[index + 1].next])
            };
        }
        radii
    }

    /// Visits rows with their computed distances. Any other is farther from the site than its
    /// radius, both truly and as computed.
    pub(super) fn visit(&self, site: Point, radii: &[f64], mut visit: impl FnMut(usize, f64)) {
        self.visit_places(site, radii, |place, distance| {
            visit(self.rows[place].0 as usize, distance)
        });
    }

    /// The rows, with neighbours together.
    pub(super) fn order(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|&(row, _)| row as usize)
    }

    /// [`Self::visit`], with each row's place in that order.
    pub(super) fn visit_places(
        &self,
        site: Point,
        radii: &[f64],
        mut visit: impl FnMut(usize, f64),
    ) {
        let (site, mut index) = (self.space.place(site), 0);
        while let Some(ball) = self.balls.get(index) {
            let distance = self.space.distance(site, ball.centre);
            if distance - ball.spread > radii[index] + 4.0 * self.space.error(distance) {
                index = ball.next;
                continue;
            }
            index += 1;
            if ball.next == index {
                for (place, &(_, at)) in ball.rows.clone().zip(&self.rows[ball.rows.clone()]) {
                    visit(place, self.space.distance(at, site));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use pmedian_geom::seeded_rng;
    use rand::RngExt;

    use super::*;
    use crate::plane::Plane;

    #[test]
    fn a_row_whose_radius_just_holds_the_site_is_visited() {
        let mut rng = seeded_rng(4, &[]);
        for scale in [1e-30, 1.0, 1e30].repeat(100) {
            // On a line through the site, the triangle inequality has nothing to spare.
            let [x, y, far] = [(); 3].map(|()| rng.random_range(1.0..3.0));
            let points = [scale, scale * far].map(|along| Point::new(along * x, along * y));
            let (balls, site) = (Balls::new(&Plane, &points), Point::default());
            let mut visited = 0;
            balls.visit(site, &balls.radii(|_| Plane.distance(points[0], site)), |_, _| {
                visited += 1
            });
            assert_eq!(visited, 2, "{points:?}");
        }
    }
}
