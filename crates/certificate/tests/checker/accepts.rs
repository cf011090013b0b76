//! True proofs, each accepted up to its bound and no farther.

use super::*;

#[test]
fn maxima_on_demand_points() {
    Case::pairs().assert_tight(1e-12);
    let verified = Case::pairs().claim(6.3).unwrap();
    assert_eq!((verified.cost, verified.lower_bound, verified.leaves), (7.0, 6.3, 1));
    assert!((verified.gap() - 0.1).abs() < 1e-15);
}

#[test]
fn a_smooth_maximum() {
    let rows = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]];
    // The Fermat point of a right isosceles triangle.
    let at = (3.0 - 3.0_f64.sqrt()) / 6.0;
    Case::new(&rows, &[[at, at]], &[2.0; 3], (2.0 + 3.0_f64.sqrt()).sqrt()).assert_tight(1e-12);
}

#[test]
fn a_fixed_site() {
    Case::with_a_fixed_site().assert_tight(1e-12);
}

#[test]
fn a_row_of_zero_weight_beside_a_fixed_site() {
    let mut case = Case::with_a_fixed_site();
    case.rows.push([9.0, 9.0, 0.0]);
    case.nodes = vec![Node::leaf(vec![20.0, 60.0, 10.0, 0.0], vec![])];
    case.assert_tight(1e-12);
}

#[test]
fn no_new_facility() {
    let rows = [[3.0, 4.0, 2.0], [0.0, 7.0, 1.0]];
    let fixed = vec![Point::new(0.0, 0.0), Point::new(0.0, 9.0)];
    let case =
        |prices: &[f64]| Case { p: 2, fixed: fixed.clone(), ..Case::new(&rows, &[], prices, 12.0) };
    assert!(case(&[10.0, 2.0]).claim(12.0 - 1e-12).is_ok());
    assert_eq!(case(&[10.0, 1.0]).verify(), Err(Rejection::Bound { node: 0, at: None }));
}

#[test]
fn fixed_sites_in_another_order() {
    let fixed = vec![Point::new(0.0, 0.0), Point::new(-50.0, 0.0)];
    let case = Case { p: 3, fixed, ..Case::with_a_fixed_site() };
    let given = [Point::new(-50.0, 0.0), Point::new(-0.0, 0.0)];
    assert!(verify(&case.demand(), &given, &case.true_certificate()).is_ok());
}

#[test]
fn fewer_facilities_than_p_at_zero_cost() {
    let rows = [[1.0, 1.0, 1.0], [1.0, 1.0, 1.0], [4.0, 5.0, 1.0]];
    let case = Case { p: 3, ..Case::new(&rows, &[[1.0, 1.0], [4.0, 5.0]], &[0.0; 3], 0.0) };
    let verified = case.verify().unwrap();
    assert_eq!((verified.cost, verified.lower_bound, verified.gap()), (0.0, 0.0, 0.0));
}

#[test]
fn a_claim_of_zero_whatever_the_prices() {
    let nodes = vec![Node::leaf(vec![1e6, 0.0, 0.0, 0.0], vec![])];
    assert_eq!(Case { nodes, ..Case::pairs() }.claim(0.0).unwrap().gap(), 1.0);
}

#[test]
fn branching_whose_maximum_is_zero_or_negative() {
    Case::branching().assert_tight(1e-12);
    assert_eq!(Case::branching().verify().unwrap().leaves, 3);

    // The second child asks for two facilities out of one; the first forbids the only one.
    let everywhere =
        |k| Node::branch(Point::new(-INFINITY, -INFINITY), Point::new(INFINITY, INFINITY), k);
    let nodes = vec![
        everywhere(1),
        everywhere(0),
        Node::leaf(vec![0.0; 2], vec![0.0, 9.0]),
        Node::leaf(vec![5.0; 2], vec![0.0, 0.0]),
        Node::leaf(vec![0.0; 2], vec![9.0]),
    ];
    let rows = [[0.0, 0.0, 2.0], [3.0, 4.0, 1.0]];
    Case { nodes, ..Case::new(&rows, &[[0.0, 0.0]], &[], 5.0) }.assert_tight(1e-12);
}

#[test]
fn rows_of_zero_weight_do_not_widen_the_domain() {
    // Only within the weighted rows' box is the first child impossible.
    let nodes = vec![
        Node::branch(Point::new(0.0, 0.0), Point::new(50.0, 50.0), 0),
        Node::leaf(vec![0.0; 3], vec![9.0]),
        Node::leaf(vec![5.0, 5.0, 0.0], vec![0.0]),
    ];
    let rows = [[0.0, 0.0, 2.0], [3.0, 4.0, 1.0], [900.0, 900.0, 0.0]];
    Case { nodes, ..Case::new(&rows, &[[0.0, 0.0]], &[], 5.0) }.assert_tight(1e-12);
}

#[test]
fn a_domain_that_is_one_point() {
    let case = Case::new(&[[7.0, -2.0, 1.0], [7.0, -2.0, 2.0]], &[[7.0, -2.0]], &[1.0, 1.0], 0.0);
    assert!(case.verify().is_ok());
    let away = Case { new_sites: vec![Point::new(0.0, 0.0)], ..case };
    assert_eq!(
        away.claim(1e-9),
        Err(Rejection::Bound { node: 0, at: Some(Point::new(7.0, -2.0)) })
    );
}

#[test]
fn a_flat_ridge() {
    for [x, y] in [[3.0, 4.0], [5.0, 0.0], [0.0, -5.0]] {
        let rows = [0.0, 1.0, 2.0, 10.0].map(|t| [t * x, t * y, 1.0]);
        Case::new(&rows, &[[x, y]], &[60.0; 4], 55.0).assert_tight(1e-9);
    }
}

#[test]
fn any_offset_and_scale() {
    let tiny = 2.0_f64.powi(-300);
    for (offset, scale) in [(1e9, 0.125), (-1e15, 1.0), (0.0, tiny), (0.0, 1.0 / tiny)] {
        let moved = |x: f64, y: f64| [offset + scale * x, offset + scale * y];
        let rows = Case::pairs().rows.into_iter().map(|[x, y, weight]| {
            let [x, y] = moved(x, y);
            [x, y, weight]
        });
        let (sites, prices) = ([moved(0.0, 0.0), moved(100.0, 0.0)], [5.0, 5.0, 5.0, 2.0]);
        Case::new(
            &rows.collect::<Vec<_>>(),
            &sites,
            &prices.map(|price| price * scale),
            7.0 * scale,
        )
        .assert_tight(1e-12);
    }
}

#[test]
fn a_maximum_between_two_representable_points() {
    // Coordinates near 1e15 are multiples of 1/8, and the centre of this square is not.
    let rows = [[0.0, 0.0], [0.125, 0.0], [0.0, 0.125], [0.125, 0.125]]
        .map(|[x, y]| [1e15 + x, 1e15 + y, 1.0]);
    Case::new(&rows, &[[1e15, 1e15]], &[1.0; 4], 0.125 * 8.0_f64.sqrt()).assert_tight(1e-12);
}

#[test]
fn a_very_heavy_row() {
    let rows = [[1.0, 1.0, 1e60], [4.0, 5.0, 1.0], [-2.0, -3.0, 1.0]];
    Case::new(&rows, &[[1.0, 1.0]], &[20.0, 10.0, 10.0], 10.0).assert_tight(1e-12);
}

#[test]
fn across_the_antimeridian() {
    Case::antimeridian().assert_tight(1e-11);
}

#[test]
fn at_a_pole() {
    for pole in [90.0, -90.0] {
        let rows = [0.0, 120.0, 240.0].map(|lon| [lon, pole * 8.0 / 9.0, 1.0]);
        let case = Case::new(&rows, &[[33.0, pole]], &[30.0 * DEGREE; 3], 30.0 * DEGREE);
        Case { metric: EARTH, ..case }.assert_tight(1e-11);
    }
}

#[test]
fn city_blocks_on_the_sphere() {
    // About 108 m, and exact in binary.
    let block = 1.0 / 1024.0;
    let rows = [[0.0, 1.0], [1.0, 1.0], [3.0, 1.0]].map(|[t, w]| [-122.4, 37.75 + t * block, w]);
    let length = block * DEGREE;
    let case = Case::new(&rows, &[[-122.4, 37.75 + block]], &[4.0 * length; 3], 3.0 * length);
    Case { metric: EARTH, ..case }.assert_tight(1e-9);
}

#[test]
fn antipodal_points() {
    let half_turn = 180.0 * DEGREE;
    let case = |weight: f64| {
        let rows = [[10.0, 20.0, weight], [-170.0, -20.0, 1.0]];
        let prices = [weight * half_turn, half_turn];
        Case { metric: EARTH, ..Case::new(&rows, &[[10.0, 20.0]], &prices, half_turn) }
    };
    case(2.0).assert_tight(1e-11);
    // With equal weights every site on the globe is optimal.
    let flat = case(1.0);
    assert!(flat.claim(half_turn * (1.0 - 1e-5)).is_ok());
}

#[test]
fn a_row_tied_between_facilities_counts_at_either() {
    let rows = [[-1.0, 0.0, 5.0], [0.0, 0.0, 1.0], [1.0, 0.0, 5.0]];
    let case = Case::new(&rows, &[[-1.0, 0.0], [1.0, 0.0]], &[1.0; 3], 1.0);
    let swapped = case.verify_edited(|json| {
        let facilities = json["facilities"].as_array_mut().unwrap();
        facilities.iter_mut().for_each(|f| f["x"] = (-f["x"].as_f64().unwrap()).into());
    });
    assert_eq!(swapped, Ok(case.verify().unwrap()));
}

#[test]
fn a_tree_deeper_than_json_may_nest() {
    const DEPTH: usize = 300;
    let branch = Node::branch(Point::new(0.0, 0.0), Point::new(1.0, 1.0), 0);
    let leaf = |depth| Node::leaf(vec![5.0, 5.0, 5.0, 2.0], vec![0.0; depth]);
    let mut nodes = vec![branch; DEPTH];
    nodes.extend([DEPTH].into_iter().chain((1..=DEPTH).rev()).map(leaf));
    assert_eq!(Case { nodes, ..Case::pairs() }.verify_edited(|_| ()).unwrap().leaves, DEPTH + 1);
}
