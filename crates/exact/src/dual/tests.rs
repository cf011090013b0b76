//! The bound's arithmetic, worked by hand.

use pmedian_core::{Cloud, Embedding, PLANE, Rect, SPHERE, Split, Spot};

use super::{Dual, DualObjective, Instance, price_limit};

const RECT: Rect = Rect { low: [0.0; 2], high: [1.0; 2] };

/// Prices of 1, 2 and 4 for 3 sites; at most 5 of them with μ = 0.25, and at least 2 with μ = 0.5.
fn objective<const D: usize>(weight: f64, rows: usize) -> DualObjective {
    let cloud = Cloud::<D>::from_fn(4, |_| Spot { at: [0.0; D], weight, to_fixed: f64::INFINITY });
    let constraints = [
        Split { rect: RECT, count: 5 }.constraints()[0],
        Split { rect: RECT, count: 1 }.constraints()[1],
    ];
    let dual = Dual {
        prices: vec![[1.0, 2.0, 4.0, 0.0]],
        multipliers: vec![0.25, 0.5],
        ..Dual::default()
    };
    DualObjective::new(
        &Instance {
            cloud: &cloud,
            sites: 3,
            domain: RECT,
            embedding: Embedding::STANDARD,
            rows,
            is_coarse: false,
            is_sample: false,
        },
        &constraints,
        &dual,
    )
}

#[test]
fn the_bound_is_the_linear_term_less_the_sites_and_the_stated_margin() {
    let (linear_term, terms) =
        (7.0 - 0.25 * 5.0 + 0.5 * 2.0, 7.0 + 0.25 * (5.0 + 3.0) + 0.5 * (2.0 + 3.0));
    let check = |objective: DualObjective, rows: f64| {
        assert_eq!(objective.linear_term(), linear_term);
        for top in [1.5, -0.5f64] {
            let margin = (2e-10 + 8.0 * rows * f64::EPSILON) * (terms + 3.0 * top.abs());
            let taken = linear_term - 3.0 * top - objective.bound(top);
            assert!((taken / margin - 1.0).abs() < 1e-5, "{taken} is not {margin}");
        }
        assert!((2.0..2.0001).contains(&objective.bound(objective.value_for(2.0))));
    };
    check(objective::<PLANE>(1e5, 4), 4.0);
    check(objective::<PLANE>(1.0, 1 << 20), f64::from(1 << 20));
    check(objective::<SPHERE>(1e5, 4), 4.0);
}

#[test]
fn a_price_stays_just_under_its_limit_and_above_zero() {
    let plane = price_limit::<PLANE>(&Spot { at: [0.0; PLANE], weight: 3.0, to_fixed: 0.5 });
    assert!((1.5 - 4e-10..1.5 - 2.5e-10).contains(&plane));
    let sphere = price_limit::<SPHERE>(&Spot { at: [0.0; SPHERE], weight: 3.0, to_fixed: 1e-9 });
    assert!((3e-9 - 8e-19..3e-9 - 5e-19).contains(&sphere));

    let cloud =
        Cloud::<PLANE>::from_fn(3, |_| Spot { at: [0.0; PLANE], weight: 3.0, to_fixed: 0.5 });
    let dual = Dual::from_fn(&cloud, |i, _| [-1.0, 1.0, 9.0][i]);
    assert_eq!(dual.prices, [[0.0, 1.0, plane, 0.0]]);
}
