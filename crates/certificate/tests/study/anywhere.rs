//! Small proofs with sites anywhere, whose bounds have closed forms.

use super::*;

const ONE: Count = Count::Exactly(1);
const PAIR: [[f64; 3]; 2] = [[0.0, 0.0, 1.0], [6.0, 8.0, 3.0]];

#[test]
fn the_best_site_may_be_on_a_circle() {
    // The light row holds the site 6 away from itself, and so 4 from the heavy one.
    let nodes = [leaf(&[100.0, 100.0])];
    let proof = Proof::new(plane(&PAIR).max_distance(6.0), ONE, &nodes);
    proof.claim(18.0 - 1e-8).unwrap();
    assert!(proof.claim(18.0 + 1e-8).is_err());
}

#[test]
fn circles_that_touch_have_a_site_and_those_that_nearly_do_have_none() {
    let degree = Unit::Kilometres.earth_radius().to_radians();
    let meridian = [[17.0, 30.0, 1.0], [17.0, 32.0, 3.0]];
    let antimeridian = [[179.0, 0.0, 1.0], [-179.0, 0.0, 3.0]];
    for (metric, rows, radius) in
        [(Metric::Euclidean, PAIR, 5.0), (GLOBE, meridian, degree), (GLOBE, antimeridian, degree)]
    {
        // Rows that share a position share a circle, however many they are.
        for copies in [1, 30] {
            let study = || Study::builder(Demand::from_rows(metric, rows.repeat(copies)).unwrap());
            let (cost, slack) = (
                4.0 * radius * copies as f64,
                study().max_distance(radius).build().unwrap().distance_slack(),
            );
            let nodes = [leaf(&vec![50.0 * radius; 2 * copies])];
            let touching =
                Proof::new(study().max_distance(radius * (1.0 + 2.0 * f64::EPSILON)), ONE, &nodes);
            assert!(!touching.claim(cost * (1.0 - 1e-8)).unwrap().infeasible);
            assert!(touching.claim(cost * (1.0 + 1e-9)).is_err());
            let apart = Proof::new(study().max_distance(radius - 2.0 * slack), ONE, &nodes);
            assert!(apart.claim(2.0 * cost).unwrap().infeasible);
        }
    }
}

#[test]
fn twelve_circles_may_meet_in_one_point() {
    let lattice = (-5..=5).flat_map(|x| (-5..=5).map(move |y| [f64::from(x), f64::from(y), 1.0]));
    let rows: Vec<_> = lattice.filter(|[x, y, _]| x * x + y * y == 25.0).collect();
    let nodes = [leaf(&[100.0; 12])];
    let meeting = Proof::new(plane(&rows).max_distance(5.0), ONE, &nodes);
    meeting.claim(60.0 - 1e-7).unwrap();
    assert!(meeting.claim(60.0 + 1e-9).is_err());
    assert!(
        Proof::new(plane(&rows).max_distance(5.0 - 2e-13), ONE, &nodes)
            .claim(120.0)
            .unwrap()
            .infeasible
    );
}

#[test]
fn a_maximum_distance_of_zero_needs_a_site_on_each_row() {
    for metric in [Metric::Euclidean, GLOBE] {
        let study = || Study::builder(Demand::from_rows(metric, PAIR).unwrap()).max_distance(0.0);
        let nodes = [leaf(&[1e5, 1e5])];
        assert!(Proof::new(study(), ONE, &nodes).claim(9e4).unwrap().infeasible);
        assert!(Proof::new(study(), Count::Exactly(2), &nodes).claim(1e-3).is_err());
    }
}

#[test]
fn a_row_with_only_a_load_widens_the_domain() {
    let study = plane(&[[0.0, 0.0, 1.0], [10.0, 0.0, 0.0]]).loads(vec![1.0; 2]).max_distance(6.0);
    let proof = Proof::new(study, ONE, &[leaf(&[10.0, 10.0])]);
    proof.assert_proves(4.0);
}

#[test]
fn a_free_count_is_limited_by_the_claim_or_the_rows() {
    // Each site earns 7 − 5 = 2, and a plan that costs under 10 has one site.
    let study = || plane(&PAIR).opening_cost(5.0);
    let proof = Proof::new(study(), Count::Free, &[leaf(&[7.0, 7.0])]);
    proof.assert_proves(10.0);
    let proof = Proof::new(study(), Count::Free, &[leaf(&[9.0, 9.0])]);
    proof.claim(9.99).unwrap();
    assert!(proof.claim(10.01).is_err());
    // Sites that lose money need not open.
    Proof::new(study(), Count::Free, &[leaf(&[3.0, 3.0])]).assert_proves(6.0);

    // Whole rows need two sites at most; shared ones need eight.
    let cramped = || plane(&PAIR).opening_cost(5.0).capacity(0.5);
    let nodes = [leaf(&[100.0, 300.0])];
    let shared = Proof::new(cramped().split(true), Count::Free, &nodes);
    assert!(!shared.claim(39.9).unwrap().infeasible);
    assert!(shared.claim(40.1).is_err());
    let whole = Proof::new(cramped(), Count::Free, &nodes);
    assert!(!whole.claim(4.0 * 10.0 + 10.0).unwrap().infeasible);
    assert!(whole.claim(50.001).unwrap().infeasible);
    let ample = Proof::new(study().capacity(3.0).split(true), Count::Free, &[leaf(&[0.0, 5.0])]);
    ample.assert_proves(5.0);
}

#[test]
fn fixed_sites_alone_may_be_too_few() {
    let depot = vec![Site::at(Point::default()).with_capacity(3.0)];
    let study = || plane(&PAIR).fixed(depot.clone()).opening_cost(7.0);
    Proof::new(study(), ONE, &[leaf(&[0.0, 30.0])]).assert_proves(30.0);
    let proof = Proof::new(study(), ONE, &[leaf(&[100.0, 300.0])]);
    assert!(!proof.claim(40.0).unwrap().infeasible);
    assert!(proof.claim(40.001).unwrap().infeasible);

    let globe = Demand::from_rows(GLOBE, PAIR).unwrap();
    let proof = Proof::new(
        Study::builder(globe).capacity(0.5).opening_cost(9.0),
        Count::Exactly(2),
        &[leaf(&[1e6; 2])],
    );
    let dearest = 4.0 * std::f64::consts::PI * Unit::Kilometres.earth_radius() + 18.0;
    assert!(!proof.claim(dearest).unwrap().infeasible);
    assert!(proof.claim(dearest + 1e-6).unwrap().infeasible);
}

#[test]
fn rectangles_branch_as_in_format_1() {
    // With no site in the west, the light row pays for 5; with one there, the heavy row does.
    let west =
        StudyNode::count_in_rectangle(Point::new(f64::NEG_INFINITY, -1.0), Point::new(5.0, 1.0), 0);
    let study = || plane(&[[0.0, 0.0, 1.0], [10.0, 0.0, 3.0]]).opening_cost(1.0);
    let counted =
        |prices: &[f64], multiplier| StudyNode::leaf(Dual::new(prices.to_vec(), vec![multiplier]));
    Proof::new(
        study(),
        ONE,
        &[west.clone(), counted(&[5.0, 0.0], 5.0), counted(&[0.0, 15.0], 15.0)],
    )
    .assert_proves(6.0);
    Proof::new(study(), ONE, &[west, counted(&[10.0, 30.0], 0.0), counted(&[0.0, 6.0], 6.0)])
        .assert_proves(7.0);

    let end = || leaf(&[0.0; 2]);
    let refuse = |nodes: &[StudyNode], words| Proof::new(study(), ONE, nodes).assert_refused(words);
    refuse(&[StudyNode::site(0), end(), end()], "node 1: there is no candidate 1 here");
    refuse(&[StudyNode::zones(dual(&[0.0; 2]), vec![])], "needs candidates");
    refuse(&[StudyNode::tier(0, 3), end(), end()], "no such tier");
    refuse(&[StudyNode::leaf(dual(&[0.0; 2]).with_level(1.0))], "needs candidates");
}
