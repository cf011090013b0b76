//! Small proofs with candidates, and ways to spoil them.

use super::*;

const ONE: Count = Count::Exactly(1);
const TWO: Count = Count::Exactly(2);
const FAR: f64 = f64::INFINITY;

/// Each site serves two of three rows for nothing, and costs 2.5. The linear relaxation opens half
/// of each for 3.75, but a plan needs two.
pub(crate) fn triangles(copies: usize) -> StudyBuilder {
    let rows = 3 * copies;
    let distance =
        |site: usize, row: usize| if site / 3 == row / 3 && site != row { 0.0 } else { FAR };
    let columns: Vec<Vec<f64>> =
        (0..rows).map(|site| (0..rows).map(|row| distance(site, row)).collect()).collect();
    let sites = vec![Site::default().with_opening_cost(2.5); rows];
    table(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>()).candidates(sites)
}

/// At outer prices of 1.25, a triangle's sites earn 0 together, but so they do one by one. At 2.5
/// they earn 7.5 one by one, and 2.5 together.
fn triangle_zone(first: u32, earnings: f64) -> Zone {
    let all = vec![first, first + 1, first + 2];
    let nodes = vec![
        StudyNode::count_among(all.clone(), 1),
        StudyNode::leaf(Dual::new(vec![2.5; 3], vec![2.5])),
        StudyNode::leaf(Dual::new(vec![0.0; 3], vec![2.5])),
    ];
    Zone::new(all.clone(), all, earnings, nodes)
}

fn zoned(zones: Vec<Zone>) -> Proof {
    Proof::new(triangles(2), Count::Free, &[StudyNode::zones(dual(&[2.5; 6]), zones)])
}

#[test]
fn branches_close_the_gap_of_the_relaxation() {
    Proof::new(triangles(1), Count::Free, &[leaf(&[1.25; 3])]).assert_proves(3.75);
    let by_site = [StudyNode::site(0), leaf(&[0.0, 2.5, 2.5]), leaf(&[2.5, 0.0, 0.0])];
    Proof::new(triangles(1), Count::Free, &by_site).assert_proves(5.0);
    let by_count = [
        StudyNode::count_among(vec![0, 1, 2], 1),
        StudyNode::leaf(Dual::new(vec![2.5; 3], vec![2.5])),
        StudyNode::leaf(Dual::new(vec![0.0; 3], vec![2.5])),
    ];
    Proof::new(triangles(1), Count::Free, &by_count).assert_proves(5.0);
    let by_service =
        [StudyNode::service(0, vec![1]), leaf(&[2.5, 0.0, 2.5]), leaf(&[2.5, 2.5, 0.0])];
    Proof::new(triangles(1), Count::Free, &by_service).assert_proves(5.0);
    Proof::new(triangles(1).split(true), Count::Free, &by_service).assert_refused("are split");
}

#[test]
fn the_gaps_of_zones_add() {
    let earnings = 2.5 + 1e-12;
    let proof = zoned(vec![triangle_zone(0, earnings), triangle_zone(3, earnings)]);
    proof.assert_proves(10.0);
    assert_eq!(proof.claim(1.0).unwrap().leaves, 5);
    zoned(vec![triangle_zone(0, earnings)]).assert_proves(5.0);
    zoned(vec![triangle_zone(0, earnings), triangle_zone(3, 2.5 - 1e-12)])
        .assert_refused("zone 2: node 2: the prices do not prove its earnings");
    zoned(vec![triangle_zone(0, earnings), triangle_zone(0, earnings)]).assert_refused("twice");
}

#[test]
fn a_zone_pays_for_the_prices_that_it_lowers() {
    // With its prices at 0 the sites earn nothing, but the rows give up 7.5.
    let all = vec![0, 1, 2];
    let zone = |earnings| Zone::new(all.clone(), all.clone(), earnings, vec![leaf(&[0.0; 3])]);
    zoned(vec![zone(7.5 + 1e-12), triangle_zone(3, 2.5 + 1e-12)]).assert_proves(5.0);
    zoned(vec![zone(7.4)]).assert_refused("do not prove its earnings");
}

#[test]
fn a_zone_may_branch_on_who_serves_a_whole_row() {
    let proof = |study: StudyBuilder, site| {
        let nodes =
            vec![StudyNode::service(0, vec![site]), leaf(&[2.5, 0.0, 2.5]), leaf(&[2.5, 2.5, 0.0])];
        let zone = Zone::new(vec![0, 1, 2], vec![0, 1, 2], 2.5 + 1e-13, nodes);
        Proof::new(study, Count::Free, &[StudyNode::zones(dual(&[2.5; 3]), vec![zone])])
    };
    proof(triangles(1), 1).assert_proves(5.0);
    proof(triangles(1), 2).assert_refused("do not prove its earnings");
    proof(triangles(1).split(true), 1).assert_refused("are split");
}

/// A fixed site holds one of two rows, and a candidate that costs 3 holds both. The linear
/// relaxation opens half of it.
pub(crate) fn overflow() -> StudyBuilder {
    table(&[&[0.0; 2], &[0.0; 2]])
        .fixed(vec![Site::default().with_capacity(1.0)])
        .candidates(vec![Site::default().with_opening_cost(3.0).with_capacity(2.0)])
}

#[test]
fn a_zone_answers_for_its_fixed_sites() {
    let zone = |fixed: &[u32], earnings: f64, whole: bool| {
        let shut = StudyNode::leaf(dual(&[3.0; 2]).with_whole(whole));
        let nodes = vec![StudyNode::site(0), shut, leaf(&[0.0; 2])];
        Zone::new(vec![0], vec![0, 1], earnings, nodes).with_fixed(fixed.to_vec())
    };
    let proof =
        |zones| Proof::new(overflow(), Count::Free, &[StudyNode::zones(dual(&[3.0; 2]), zones)]);
    let earnings = 3.0 + 1e-13;
    proof(vec![zone(&[0], earnings, true)]).assert_proves(3.0);
    // Outside the zone the fixed site earns 3 of its own, and in shares it has room for a sliver more.
    proof(vec![zone(&[], earnings, true)]).assert_refused("node 1");
    proof(vec![zone(&[0], earnings, false)]).assert_refused("zone 1: node 2");
    proof(vec![zone(&[0], 2.9, true)]).assert_refused("zone 1: node 2");
    proof(vec![zone(&[0, 0], 9.0, true)]).assert_refused("fixed site 1 twice");
    proof(vec![zone(&[1], 9.0, true)]).assert_refused("no fixed site 2");
    let alone = |earnings| Zone::new(vec![], vec![], earnings, vec![leaf(&[])]).with_fixed(vec![0]);
    proof(vec![zone(&[0], 4.0, true), alone(4.0)]).assert_refused("fixed site 1 twice");
    proof(vec![zone(&[], earnings, true), alone(0.0)]).assert_refused("zone 2: node 1");
}

#[test]
fn a_service_branch_bars_its_sites_first() {
    let nodes = [StudyNode::service(0, vec![0]), leaf(&[9.0]), leaf(&[9.0])];
    let proof = Proof::new(table(&[&[1.5], &[4.5]]), ONE, &nodes);
    let refusal = proof.claim(4.0).unwrap_err().to_string();
    assert!(refusal.starts_with("node 3"), "{refusal}");
}

#[test]
fn a_zone_keeps_to_its_own() {
    let refuse = |rows: &[u32], nodes: &[StudyNode], words: &str| {
        zoned(vec![Zone::new(vec![0, 1, 2], rows.to_vec(), 100.0, nodes.to_vec())])
            .assert_refused(words);
    };
    let with_multiplier = StudyNode::leaf(Dual::new(vec![], vec![1.0]));
    refuse(&[0, 0], &[leaf(&[1.0, 1.0])], "each listed once");
    refuse(&[6], &[leaf(&[1.0])], "rows of the demand");
    refuse(&[0], &[leaf(&[2.6])], "above that outside");
    refuse(&[0], &[leaf(&[-1.0])], "must be from 0");
    refuse(&[0], &[leaf(&[])], "a price for each row (1)");
    refuse(&[], &[], "a leaf is missing");
    refuse(&[], &[StudyNode::site(3), leaf(&[]), leaf(&[])], "no candidate 4");
    let outside = [StudyNode::count_among(vec![3], 0), with_multiplier.clone(), with_multiplier];
    refuse(&[], &outside, "no candidate 4");
    refuse(&[], &[StudyNode::zones(dual(&[]), vec![])], "nested");
    refuse(&[], &[StudyNode::leaf(dual(&[]).with_level(1.0))], "changes the level");
    refuse(&[], &[StudyNode::leaf(dual(&[]).with_far_price(1.0))], "changes the far price");
    for earnings in [f64::NAN, FAR, -FAR] {
        zoned(vec![Zone::new(vec![], vec![], earnings, vec![leaf(&[])])]).assert_refused("within");
    }
    let whole = Zone::new(vec![], vec![], 1.0, vec![StudyNode::leaf(dual(&[]).with_whole(true))]);
    let nodes = [StudyNode::zones(dual(&[0.0; 3]), vec![whole])];
    Proof::new(triangles(1).split(true), Count::Free, &nodes).assert_refused("no splitting");
}

#[test]
fn a_fix_needs_the_other_choice_to_reach_the_claim() {
    // The sites cost 1.5, 4.5 and 6.5. At this level the first earns 1, and the others lose 2 and 4.
    let proof = |shut: &[u32], open: &[u32]| {
        let fix = StudyNode::fix(dual(&[7.5]).with_level(5.0), shut.to_vec(), open.to_vec());
        // Whatever is fixed, the case below has no plan: it opens more sites than there are.
        let none = StudyNode::leaf(Dual::new(vec![0.0], vec![100.0]));
        let kept = StudyNode::leaf(Dual::new(vec![7.5], vec![0.0]).with_level(6.0));
        let nodes = [fix, StudyNode::count_among(vec![], 0), kept, none];
        Proof::new(table(&[&[1.5], &[4.5], &[6.5]]), ONE, &nodes)
    };
    proof(&[1, 2], &[0]).assert_proves(1.5);
    let refusal = |shut, open, claim| proof(shut, open).claim(claim).unwrap_err().to_string();
    for (shut, open, most, words) in [
        (&[1][..], &[][..], 3.5, "candidate 2 is shut"),
        (&[2], &[], 5.5, "candidate 3 is shut"),
        (&[], &[0], 2.5, "candidate 1 is open"),
    ] {
        assert!(refusal(shut, open, most - 1e-9).starts_with("node 3"));
        assert!(refusal(shut, open, most + 1e-9).contains(words));
    }
    assert!(refusal(&[0], &[], 1.6).contains("candidate 1 is shut"));
    assert!(refusal(&[], &[1], 1.6).contains("candidate 2 is open"));
    proof(&[1], &[1]).assert_refused("decided already");
    proof(&[3], &[]).assert_refused("no candidate 4");
}

#[test]
fn whole_costs_round_the_bound_up() {
    let nodes = [leaf(&[2.25, 0.0])];
    let whole = || table(&[&[3.0, 7.0]]);
    Proof::new(whole(), ONE, &nodes).claim(3.0).unwrap();
    Proof::new(whole().split(true), ONE, &nodes).claim(3.0).unwrap();
    assert!(Proof::new(whole(), ONE, &nodes).claim(3.01).is_err());
    assert!(Proof::new(whole(), ONE, &[leaf(&[2.0, 0.0])]).claim(2.5).is_err());
    let roomy = vec![Site::default().with_capacity(9.0)];
    Proof::new(whole().candidates(roomy.clone()), ONE, &nodes).claim(3.0).unwrap();

    let straight =
        || plane(&[[0.0, 2.5, 1.0], [0.0, 7.0, 1.0]]).candidates(vec![Site::at(Point::default())]);
    Proof::new(straight().round_down(true), ONE, &nodes).claim(2.0).unwrap();
    for spoilt in [
        table(&[&[2.5, 0.0]]),
        whole().rate(0.8),
        whole().candidates(vec![Site::default().with_opening_cost(0.5)]),
        whole().candidates(roomy).split(true),
        straight(),
        straight().round_down(true),
    ] {
        assert!(Proof::new(spoilt, ONE, &nodes).claim(3.0).is_err());
    }
}

#[test]
fn a_bound_above_the_dearest_plan_shows_that_there_is_none() {
    let sites = vec![Site::default().with_opening_cost(1.5); 2];
    let unreached = || table(&[&[2.5, FAR], &[4.5, FAR]]).candidates(sites.clone()).rate(2.0);
    let placed = vec![Site::at(Point::new(3.0, 4.0)).with_capacity(0.5)];
    let cramped = || plane(&[[0.0, 0.0, 1.0], [1.0, 1.0, 1.0]]).candidates(placed.clone());
    for (study, dearest) in [
        (unreached(), 2.0 * 2.0 * 4.5 + 3.0),
        (unreached().max_distance(1.0).service_level(50.0), 2.0 * 2.0 * 4.5 + 3.0),
        (unreached().max_distance(3.0), 2.0 * 2.0 * 2.5 + 3.0),
        (cramped().detour(1.5), 2.0 * 1.5 * 5.0),
        (cramped().max_distance(4.0), 2.0 * 4.0),
    ] {
        let proof = Proof::new(study, ONE, &[leaf(&[0.0, 1000.0])]);
        assert!(!proof.claim(dearest).unwrap().infeasible);
        assert!(proof.claim(dearest * (1.0 + 1e-12)).unwrap().infeasible);
    }
}

#[test]
fn a_capacity_has_room_for_its_rounding() {
    let site = |capacity| vec![Site::default().with_capacity(capacity)];
    let study =
        |capacity| table(&[&[0.5, 0.5, 0.5]]).loads(vec![0.1, 0.2, 0.3]).candidates(site(capacity));
    for whole in [false, true] {
        let nodes = [StudyNode::leaf(dual(&[1e12; 3]).with_whole(whole))];
        assert!(Proof::new(study(0.6 * (1.0 - 0.99e-9)), ONE, &nodes).claim(1.6).is_err());
        assert!(
            Proof::new(study(0.6 * (1.0 - 1.1e-9)), ONE, &nodes).claim(1.6).unwrap().infeasible
        );
    }
}

#[test]
fn a_site_at_the_maximum_distance_counts() {
    let site = vec![Site::at(Point::new(3.0, 4.0))];
    let study = |limit| plane(&[[0.0, 0.0, 1.0]]).candidates(site.clone()).max_distance(limit);
    let nodes = [leaf(&[20.0])];
    assert!(Proof::new(study(5.0), ONE, &nodes).claim(5.1).is_err());
    assert!(Proof::new(study(5.0 - 1e-13), ONE, &nodes).claim(5.1).unwrap().infeasible);
    assert!(Proof::new(table(&[&[5.0]]).max_distance(5.0), ONE, &nodes).claim(5.1).is_err());
}

#[test]
fn a_tree_is_whole_and_its_numbers_are_in_range() {
    let refuse = |count, nodes: &[StudyNode], words| {
        Proof::new(triangles(1), count, nodes).assert_refused(words)
    };
    let good = || dual(&[1.25; 3]);
    let end = || StudyNode::leaf(good());
    let counted = |multiplier| StudyNode::leaf(Dual::new(vec![1.25; 3], vec![multiplier]));
    let among = |k| StudyNode::count_among(vec![0], k);
    refuse(TWO, &[], "a leaf is missing");
    refuse(TWO, &[StudyNode::site(0), end()], "a leaf is missing");
    refuse(TWO, &[StudyNode::fix(good(), vec![], vec![])], "a leaf is missing");
    refuse(TWO, &[end(), end()], "node 2: it comes after the end");
    refuse(TWO, &[leaf(&[1.0; 4])], "a price for each row (3), but has 4");
    refuse(TWO, &[among(0), end(), end()], "a multiplier for each");
    refuse(TWO, &[among(usize::MAX), counted(0.0), counted(0.0)], "too large");
    refuse(TWO, &[StudyNode::site(0), StudyNode::site(0), end(), end(), end()], "decided already");
    let rectangle = StudyNode::count_in_rectangle(Point::default(), Point::default(), 0);
    refuse(TWO, &[rectangle, counted(0.0), counted(0.0)], "a rectangle is no branch");
    for wrong in [-1.0, f64::NAN, FAR, 1e300] {
        refuse(TWO, &[leaf(&[1.25, wrong, 1.25])], "a price is");
        refuse(TWO, &[among(0), counted(0.0), counted(wrong)], "a multiplier is");
        refuse(TWO, &[StudyNode::leaf(good().with_far_price(wrong))], "a far price is");
    }
    refuse(TWO, &[StudyNode::leaf(good().with_level(f64::NAN))], "a level is");
    refuse(Count::Free, &[StudyNode::leaf(good().with_level(1.0))], "a given p");
    refuse(TWO, &[StudyNode::leaf(good().with_far_price(1.0))], "needs a service level");
    refuse(Count::Exactly(4), &[end()], "candidates");
    let whole = [StudyNode::leaf(good().with_whole(true))];
    Proof::new(triangles(1).split(true), TWO, &whole).assert_refused("no splitting");
    let empty = Proof::new(triangles(1), TWO, &[]);
    assert!(!empty.claim(0.0).unwrap().infeasible);
    assert!([f64::NAN, FAR, -FAR].iter().all(|&claim| empty.claim(claim).is_err()));
}
