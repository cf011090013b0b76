//! Moran's I and kriging against esda 2.9.0, PyKrige 1.7.3 and SciPy 1.17.1. `reference.py` builds
//! the same map and prints the expected values.

use pmedian_geom::{Demand, Metric, Point, Unit};
use pmedian_surfaces::{Kriging, Variogram, morans_i};

fn map(metric: Metric) -> Demand {
    let rows = (0..300).map(|i| {
        let [x, y, noise] =
            [0.6180339887, 0.4142135624, 0.73205].map(|a| (f64::from(i * i) * a).fract());
        [x, y, 5.0 + (9.0 * x).sin() + (7.0 * y).cos() + 3.0 * noise]
    });
    Demand::from_rows(metric, rows).unwrap()
}

#[test]
fn morans_i_agrees_with_esda() {
    for (neighbours, expected) in [(1, 0.6157019413984876), (8, 0.5044916130428291)] {
        assert!((morans_i(&map(Metric::Euclidean), neighbours).unwrap() - expected).abs() < 1e-12);
    }
}

#[test]
fn kriging_agrees_with_pykrige() {
    let demand = map(Metric::Euclidean);
    let kriging = Kriging::new(&demand, Variogram::new(0.4, 1.5, 0.35).unwrap()).unwrap();
    for (x, y, expected) in [
        (0.5, 0.5, 3.976161382763581),
        (0.02, 0.97, 6.886482704435561),
        (0.9, 0.13, 7.986243570107478),
        (1.3, -0.2, 7.329230373005228),
    ] {
        assert!((kriging.estimate(Point::new(x, y)).unwrap() - expected).abs() < 1e-10);
    }
    assert_eq!(kriging.estimate(Point::new(f64::NAN, 0.0)), None);
}

#[test]
fn the_fitted_variogram_agrees_with_scipy() {
    let fitted = Variogram::fit(&map(Metric::Euclidean)).unwrap();
    let errors = [fitted.nugget - 0.30018, fitted.partial_sill - 1.77266, fitted.range - 0.45726];
    assert!(errors.iter().all(|error| error.abs() < 2e-3), "{fitted:?}");
}

#[test]
fn undefined_statistics_are_none() {
    let level = Demand::from_rows(Metric::Euclidean, (0..9).map(|x| [x.into(), 0.0, 0.1])).unwrap();
    let sphere = map(Metric::GreatCircle(Unit::Miles));
    for demand in [level, sphere] {
        assert_eq!((morans_i(&demand, 2), Variogram::fit(&demand)), (None, None));
    }
    assert_eq!([0, 300].map(|k| morans_i(&map(Metric::Euclidean), k)), [None, None]);
    assert_eq!(Variogram::new(-1.0, 2.0, 1.0), None);
}
