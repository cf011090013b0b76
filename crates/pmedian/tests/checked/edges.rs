//! Limits that are only just met or only just missed, with the optimum in closed form.

use pmedian::{Answer, Demand, HowMany, Metric, Point, Site, Status, Study, StudyBuilder, Unit};

use crate::judge::judge;
use crate::studies::Case;

/// A line along which rows stand, each at a number of steps and with a weight.
#[derive(Clone, Copy)]
struct Line {
    metric: Metric,
    start: Point,
    /// Whether there is a candidate at each step, in place of sites anywhere.
    listed: bool,
}

impl Line {
    /// The plane, the equator and the equator across the antimeridian, with both kinds of site.
    fn all() -> impl Iterator<Item = Self> {
        let globe = Metric::GreatCircle(Unit::Kilometres);
        let starts = [(Metric::Euclidean, 0.0, 3.0), (globe, 10.0, 0.0), (globe, 178.0, 0.0)];
        starts.into_iter().flat_map(|(metric, x, y)| {
            [false, true].map(|listed| Self { metric, start: Point::new(x, y), listed })
        })
    }

    fn at(&self, place: f64) -> Point {
        let x = self.start.x + place;
        Point::new(if x > 180.0 { x - 360.0 } else { x }, self.start.y)
    }

    fn step(&self) -> f64 {
        match self.metric {
            Metric::GreatCircle(unit) => unit.earth_radius().to_radians(),
            _ => 1.0,
        }
    }

    fn study(&self, rows: &[(f64, f64)], capacity: Option<f64>) -> StudyBuilder {
        let (points, weights) =
            rows.iter().map(|&(place, weight)| (self.at(place), weight)).unzip();
        let study = Study::builder(Demand::new(self.metric, points, weights).unwrap());
        let site = |place: u8| Site::at(self.at(place.into())).with_capacity(capacity);
        if self.listed {
            study.candidates((0..9).map(site).collect())
        } else {
            study.capacity(capacity)
        }
    }

    #[track_caller]
    fn assert_optimum(&self, study: StudyBuilder, p: usize, steps: f64) {
        let answer = solved(study, p);
        assert_eq!(answer.status, Status::Optimal, "{answer:?}");
        let (cost, optimum) = (answer.plan.unwrap().cost(), steps * self.step());
        assert!((cost / optimum - 1.0).abs() <= 1e-6, "{cost} is not {optimum}");
        assert!(answer.lower_bound.unwrap() <= optimum);
    }
}

fn solved(study: StudyBuilder, p: usize) -> Answer {
    judge(&Case::patient(study.build().unwrap(), HowMany::Exactly(p)))
}

#[test]
fn circles_that_touch_share_a_site_and_those_a_hair_apart_do_not() {
    for line in Line::all() {
        let study = |steps: f64| {
            line.study(&[(0.0, 1.0), (4.0, 3.0)], None).max_distance(steps * line.step())
        };
        line.assert_optimum(study(2.0), 1, 8.0);
        assert_eq!(solved(study(2.0 - 1e-9), 1).status, Status::Infeasible);
    }
}

#[test]
fn a_row_heavier_than_a_facility_must_be_split() {
    for line in Line::all() {
        let study = || line.study(&[(0.0, 5.0), (4.0, 1.0)], Some(3.0));
        assert_eq!(solved(study(), 2).status, Status::Infeasible);
        // The second facility takes 2 of the heavy row: from the same spot, or from the next candidate.
        line.assert_optimum(study().split(true), 2, if line.listed { 5.0 } else { 4.0 });
    }
}

#[test]
fn the_capacity_may_be_just_the_demand() {
    for (line, split) in Line::all().flat_map(|line| [(line, false), (line, true)]) {
        // In floats, 0.1 + 0.2 is more than 0.3.
        let study = |capacity| {
            line.study(&[(0.0, 0.1), (1.0, 0.2), (8.0, 0.3)], Some(capacity)).split(split)
        };
        line.assert_optimum(study(0.3), 2, 0.1);
        assert_eq!(solved(study(0.3 * (1.0 - 1e-6)), 2).status, Status::Infeasible);
    }
}

#[test]
fn a_full_fixed_site_sends_its_own_row_away() {
    for line in Line::all() {
        let depot = vec![Site::at(line.at(0.0)).with_capacity(1.0)];
        let study = line.study(&[(0.0, 3.0), (5.0, 4.0)], Some(6.0)).fixed(depot);
        line.assert_optimum(study.clone().split(true), 2, 10.0);
        assert_eq!(solved(study, 2).status, Status::Infeasible);
    }
}

#[test]
fn a_service_level_may_be_met_exactly() {
    for line in Line::all() {
        let study = |percent| {
            let study = line.study(&[(0.0, 1.0), (2.0, 3.0), (8.0, 1.0)], None);
            study.max_distance(line.step()).service_level(percent)
        };
        line.assert_optimum(study(60.0), 1, 8.0);
        line.assert_optimum(study(80.0), 1, 11.0);
        assert!(solved(study(80.001), 1).plan.is_none());
        assert_eq!(solved(study(90.0), 1).status, Status::Infeasible);
    }
}
