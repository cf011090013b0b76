//! False or incomplete proofs.

use serde_json::json;

use super::*;

/// Checks that the outcome is a rejection with these words in its message.
#[track_caller]
pub(super) fn assert_says(outcome: Result<Verified, Rejection>, words: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}

#[test]
fn a_raised_bound() {
    for case in [Case::pairs(), Case::branching(), Case::with_a_fixed_site(), Case::antimeridian()]
    {
        assert_says(case.claim(case.bound * 1.001), "the lower bound is said to be");
    }
    let poor = Case { new_sites: vec![Point::new(50.0, 0.0)], ..Case::pairs() };
    assert_says(poor.claim(7.1), "node 1: the prices do not prove the lower bound: a site at");
}

#[test]
fn a_bound_that_only_rounding_supports() {
    // 1 + 3/4 ulp rounds up, so these prices sum to more than the cost, which is exactly theirs.
    let small = 0.75 * f64::EPSILON;
    let mut rows = vec![[0.0, 0.0, 9.0], [1.0, 0.0, 1.0]];
    rows.extend([[1.0, 0.0, small]; 4000]);
    let mut prices: Vec<f64> = rows.iter().map(|row| row[2]).collect();
    prices[0] = 1e-3;
    let case = Case::new(&rows, &[[5.0, 0.0]], &prices, 1.0 + 4000.0 * small);
    assert_says(case.claim(case.bound + 100.0 * f64::EPSILON), "do not prove");
}

#[test]
fn a_wrong_cost_at_tiny_weights() {
    let mut case = Case::antimeridian();
    case.rows.iter_mut().for_each(|row| row[2] = 1e-12);
    let lower = |json: &mut Value| json["cost"] = json!(4.9e-12 * DEGREE);
    assert_says(Case { bound: 0.0, ..case }.verify_edited(lower), "cost is said");
}

#[test]
fn a_bound_so_small_that_it_underflows() {
    // A site on the only row costs nothing.
    let case = Case::new(&[[0.0, 0.0, 1.0]], &[[1.0, 0.0]], &[0.0], 0.0);
    assert_says(case.claim(1e-310), "do not prove");
}

#[test]
fn a_claim_within_the_stated_allowance_of_the_bound() {
    let assert_allows = |case: Case, terms: f64, size: f64| {
        let allowance = (terms + 8.0) * f64::EPSILON * size;
        assert!(case.claim(case.bound - 1.05 * allowance).is_ok());
        assert_says(case.claim(case.bound - 0.95 * allowance), "do not prove");
    };
    let rows = [[[0.0, 0.0, 2.0], [3.0, 4.0, 1.0]]; 10].concat();

    let prices = [0.0, 0.25].repeat(10);
    let fixed = vec![Point::new(0.0, 0.0)];
    assert_allows(Case { p: 1, fixed, ..Case::new(&rows, &[], &prices, 2.5) }, 20.0, 5.0);

    // At least four facilities out of two: the bound is 4 − 2, and its terms come to 2 + 4 + 2.
    let nodes = vec![
        Node::branch(Point::new(0.0, 0.0), Point::new(9.0, 9.0), 3),
        Node::leaf(vec![5.0; 30], vec![0.0]),
        Node::leaf(vec![0.0; 30], vec![1.0]),
    ];
    let rows = [[[0.0, 0.0, 1.0], [3.0, 4.0, 1.0], [6.0, 8.0, 1.0]]; 10].concat();
    let case = Case { nodes, ..Case::new(&rows, &[[0.0, 0.0], [3.0, 4.0]], &[], 2.0) };
    assert_allows(case, 31.0, 8.0);
}

#[test]
fn a_price_at_its_cap_counts_as_just_under_it() {
    let rows = [[0.0, 1e-6, 1.0]];
    let cost = 1e-6 * DEGREE;
    let fixed = vec![Point::new(0.0, 0.0)];
    let case = Case { metric: EARTH, p: 1, fixed, ..Case::new(&rows, &[], &[cost], cost) };
    let error = f64::EPSILON * cost;
    assert!(case.claim(cost - 100.0 * error).is_ok());
    assert_says(case.claim(cost - 50.0 * error), "do not prove");
}

#[test]
fn a_moved_facility() {
    let moved = Case::pairs().verify_edited(|json| json["facilities"][0]["x"] = json!(1e-6));
    assert!(matches!(moved, Err(Rejection::Cost { claimed: 7.0, .. })));
    let moved =
        Case::antimeridian().verify_edited(|json| json["facilities"][0]["lat"] = json!(1e-6));
    assert_says(moved, "the cost is said to be");
    let off = Case::antimeridian().verify_edited(|json| json["facilities"][0]["lat"] = json!(91));
    assert_says(off, "latitude is 91");
}

#[test]
fn another_cost() {
    for case in [Case::pairs(), Case::antimeridian()] {
        for factor in [1.0 - 1e-9, 1.0 + 1e-9] {
            let edit = |json: &mut Value| json["cost"] = json!(case.bound * factor);
            assert_says(case.verify_edited(edit), "the cost is said to be");
        }
    }
}

#[test]
fn other_figures_for_the_facilities() {
    for (figure, [first, second]) in [("points", [1, 3]), ("weight", [4, 3]), ("cost", [2, 5])] {
        let outcome = Case::pairs().verify_edited(|json| {
            json["facilities"][0][figure] = json!(first);
            json["facilities"][1][figure] = json!(second);
        });
        assert_eq!(outcome, Err(Rejection::Served { figure }));
    }
}

#[test]
fn a_row_counted_at_a_facility_that_is_only_almost_as_near() {
    let rows = [[-1.0, 0.0, 5.0], [-1e-6, 0.0, 1.0], [1.0, 0.0, 5.0]];
    let case = Case::new(&rows, &[[-1.0, 0.0], [1.0, 0.0]], &[0.0; 3], 0.0);
    assert!(case.verify().is_ok());
    let outcome = case.verify_edited(|json| {
        json["facilities"][0]["points"] = json!(1);
        json["facilities"][1]["points"] = json!(2);
    });
    assert_eq!(outcome, Err(Rejection::Served { figure: "points" }));
}

#[test]
fn a_tied_row_counted_twice() {
    let rows = [[-1.0, 0.0, 5.0], [0.0, 0.0, 1.0], [1.0, 0.0, 5.0]];
    let case = Case::new(&rows, &[[-1.0, 0.0], [1.0, 0.0]], &[1.0; 3], 1.0);
    let outcome = case.verify_edited(|json| json["facilities"][1]["points"] = json!(2));
    assert_eq!(outcome, Err(Rejection::Served { figure: "points" }));
}

#[test]
fn another_p() {
    let with_p = |case: Case, p: usize| case.verify_edited(|json| json["p"] = json!(p));
    for case in [Case::pairs(), Case::branching(), Case::with_a_fixed_site()] {
        assert_says(with_p(case.clone(), 3), "do not prove");
        assert_says(with_p(case.clone(), 1), "new sites were given");
        assert_says(with_p(case, 0), "p is 0");
    }
    assert_says(with_p(Case::with_a_fixed_site(), 1), "1 new sites were given");
    assert_says(Case::pairs().verify_edited(|json| json["facilities"] = json!([])), "0 new sites");
}

#[test]
fn a_dropped_or_added_node() {
    for node in 0..5 {
        let mut case = Case::branching();
        case.nodes.remove(node);
        let outcome = case.verify();
        assert!(matches!(outcome, Err(Rejection::MissingCase | Rejection::Node { .. })));
    }
    let mut case = Case::branching();
    assert_eq!(Case { nodes: vec![], ..case.clone() }.verify(), Err(Rejection::MissingCase));
    let last = case.nodes.pop().unwrap();
    assert_eq!(case.verify(), Err(Rejection::MissingCase));
    case.nodes.extend([last, Node::leaf(vec![0.0; 4], vec![])]);
    assert_says(case.verify(), "node 6: it comes after the end");
}

#[test]
fn any_one_leaf_that_falls_short() {
    for node in 2..5 {
        let outcome = Case::branching().verify_edited(|json| {
            let multipliers = json["nodes"][node]["leaf"]["multipliers"].as_array_mut().unwrap();
            multipliers.fill(json!(0));
        });
        assert!(matches!(outcome, Err(Rejection::Bound { node: found, .. }) if found == node));
    }
}

/// Whether a multiplier alone rules out each child of a branch on this rectangle, for one facility
/// in the box from (0, 0) to (3, 4): no facility inside it, and one inside it.
fn ruled_out(min: [f64; 2], max: [f64; 2]) -> [bool; 2] {
    [1, 2].map(|child| {
        let mut case = Case::new(&[[0.0, 0.0, 2.0], [3.0, 4.0, 1.0]], &[[0.0, 0.0]], &[], 5.0);
        let branch = Node::branch(Point::new(min[0], min[1]), Point::new(max[0], max[1]), 0);
        let leaf = Node::leaf(vec![5.0; 2], vec![0.0]);
        case.nodes = vec![branch, leaf.clone(), leaf];
        case.nodes[child] = Node::leaf(vec![0.0; 2], vec![100.0]);
        case.verify().is_ok()
    })
}

#[test]
fn a_case_ruled_out_that_has_room_for_a_facility() {
    let (covers, misses, cuts) = ([true, false], [false, true], [false, false]);
    for (min, max, expected) in [
        ([0.0, 0.0], [3.0_f64.next_up(), 4.0_f64.next_up()], covers),
        ([1e-300, 0.0], [9.0, 9.0], cuts),
        ([0.0, 1e-300], [9.0, 9.0], cuts),
        ([0.0, 0.0], [3.0, 9.0], cuts),
        ([0.0, 0.0], [9.0, 4.0], cuts),
        ([3.0, 4.0], [9.0, 9.0], cuts),
        ([-9.0, -9.0], [1e-300, 1e-300], cuts),
        ([-9.0, -9.0], [0.0, 9.0], misses),
        ([-9.0, -9.0], [9.0, 0.0], misses),
        ([3.0_f64.next_up(), 0.0], [9.0, 9.0], misses),
        ([2.0, 2.0], [1.0, 1.0], misses),
    ] {
        assert_eq!(ruled_out(min, max), expected, "{min:?} to {max:?}");
    }
}

#[test]
fn a_better_site_on_any_side_of_a_rectangle() {
    for [x, y] in [[-2.0, 0.0], [2.0, 0.0], [0.0, -2.0], [0.0, 2.0], [2.0, 2.0], [-2.0, -2.0]] {
        let rows = [[x, y, 100.0], [-3.0, -3.0, 1.0], [3.0, 3.0, 1.0]];
        let branch = Node::branch(Point::new(-1.0, -1.0), Point::new(1.0, 1.0), 0);
        let leaf = Node::leaf(vec![50.0, 0.0, 0.0], vec![1.0]);
        let nodes = vec![branch, leaf.clone(), leaf];
        let outcome = Case { nodes, ..Case::new(&rows, &[[0.0, 0.0]], &[], 20.0) }.verify();
        assert!(matches!(outcome, Err(Rejection::Bound { node: 1, .. })), "{outcome:?}");
    }
}

#[test]
fn numbers_that_are_negative_or_not_finite() {
    for bad in [-1e-300, f64::NAN, INFINITY] {
        let mut case = Case::branching();
        case.nodes[4] = Node::leaf(vec![0.0, 0.0, 1.5, 1.5], vec![bad]);
        assert_says(case.verify(), "node 5: multiplier 1 is");
        case.nodes[2] = Node::leaf(vec![1.5, 1.5, bad, 0.0], vec![0.0, 2.0]);
        assert_says(case.verify(), "node 3: price 3 is");
    }
    for bad in [f64::NAN, INFINITY, -INFINITY] {
        assert!(matches!(Case::pairs().claim(bad), Err(Rejection::Claim { .. })));
    }
    let mut case = Case::branching();
    case.nodes[1] = Node::branch(Point::new(0.0, 0.0), Point::new(5.0, f64::NAN), 0);
    assert_says(case.verify(), "node 2: a side of its rectangle is not a number");
    let nodes = vec![Node::leaf(vec![f64::MAX; 4], vec![])];
    assert_says(Case { nodes, ..Case::pairs() }.verify(), "too large to sum");
}

#[test]
fn a_price_above_its_cap() {
    let nodes = vec![Node::leaf(vec![20.000_000_001, 60.0, 10.0], vec![])];
    let outcome = Case { nodes, ..Case::with_a_fixed_site() }.verify();
    assert_eq!(
        outcome,
        Err(Rejection::AboveCap { node: 0, row: 0, price: 20.000_000_001, cap: 20.0 })
    );
}

#[test]
fn other_fixed_sites() {
    let case = Case::with_a_fixed_site();
    let origin = Point::new(0.0, 0.0);
    for fixed in [&[][..], &[Point::new(0.0, 1e-9)], &[origin, origin], &[Point::new(20.0, 0.0)]] {
        let outcome = verify(&case.demand(), fixed, &case.true_certificate());
        assert_eq!(outcome, Err(Rejection::FixedSites { claimed: 1, given: fixed.len() }));
    }
    let freed = case.verify_edited(|json| json["facilities"][0]["fixed"] = json!(false));
    assert_says(freed, "other fixed sites (0) than those given (1)");
}

#[test]
fn other_units_or_another_metric() {
    let certificate = Case::antimeridian().true_certificate();
    let on = |metric| verify(&Case { metric, ..Case::antimeridian() }.demand(), &[], &certificate);
    assert_says(
        on(Metric::GreatCircle(Unit::Miles)),
        "in km, but the demand has great-circle distances in mi",
    );
    assert_says(on(Metric::Euclidean), "but the demand has euclidean distances");
}

#[test]
fn data_on_which_the_claim_is_false() {
    let certificate = Case::pairs().true_certificate();
    let on =
        |rows: Vec<[f64; 3]>| verify(&Case { rows, ..Case::pairs() }.demand(), &[], &certificate);
    let rows = Case::pairs().rows;

    // The first facility serves the same count, weight and cost, but now belongs at (1.5, 2).
    let lighter = [[[0.0, 0.0, 1.0], [1.5, 2.0, 2.0]].as_slice(), &rows[2..]].concat();
    assert_says(on(lighter), "do not prove");
    assert_says(on(rows[..3].to_vec()), "the cost is said to be");
    let longer = Case { rows: [rows.as_slice(), &[[0.0, 0.0, 0.0]]].concat(), ..Case::pairs() };
    assert_says(longer.verify(), "it needs a price for each row of the demand (5), but has 4");
}
