//! Branches on pairs of whole rows and on parts of split ones, whose bounds have closed forms.

use super::*;

const ONE: Count = Count::Exactly(1);
const TWO_ROWS: [[f64; 3]; 2] = [[0.0, 0.0, 1.0], [10.0, 0.0, 1.0]];

#[test]
fn a_pair_is_served_apart_and_then_together() {
    // Each leaf's prices prove nothing without its own rule.
    let (apart, together) = (leaf(&[100.0, 100.0]), leaf(&[100.0, 0.0]));
    for capacity in [Some(2.0), None] {
        let study = || plane(&TWO_ROWS).capacity(capacity);
        let proof = |rows: [u32; 2], first: &StudyNode, second: &StudyNode| {
            let pair = StudyNode::pair(rows[0], rows[1]);
            Proof::new(study(), ONE, &[pair, first.clone(), second.clone()])
        };
        proof([0, 1], &apart, &together).claim(10.0 - 1e-8).unwrap();
        assert!(proof([0, 1], &apart, &together).claim(10.0 + 1e-8).is_err());
        assert!(proof([0, 1], &together, &apart).claim(1e-3).is_err());
        assert!(proof([0, 0], &apart, &together).claim(1e-3).is_err());
        proof([0, 2], &apart, &together).assert_refused("no such row");
    }
}

#[test]
fn no_pair_rules_out_a_plan_that_costs_nothing() {
    let rng = &mut seeded_rng(0, &[]);
    // Two facilities serve two rows each on the spot, so some leaf holds a plan of cost 0.
    let study = plane(&TWO_ROWS.repeat(2)).capacity(2.0);
    let proof = Proof::new(study, Count::Exactly(2), &[]);
    fn tree(rng: &mut impl Rng, depth: usize) -> Vec<StudyNode> {
        if depth == 0 {
            let prices = [(); 4].map(|()| rng.random_range(0.0..30.0));
            return vec![StudyNode::leaf(dual(&prices).with_whole(rng.random()))];
        }
        let pair = StudyNode::pair(rng.random_range(0..4), rng.random_range(0..4));
        [vec![pair], tree(rng, depth - 1), tree(rng, depth - 1)].concat()
    }
    for case in 0..300 {
        let nodes = tree(rng, 1 + case % 3);
        assert!(Proof { nodes, ..proof.clone() }.claim(1e-6).is_err(), "case {case}");
    }
}

fn priced(prices: [f64; 2], of_parts: &[f64]) -> StudyNode {
    StudyNode::leaf(dual(&prices).with_part_prices(of_parts.to_vec()))
}

#[test]
fn a_part_is_served_from_below_a_line_and_then_the_rest_from_above() {
    let proof = |first: StudyNode, second: StudyNode| {
        let nodes = [StudyNode::part_by_x(0, 0.25, 4.0), first, second];
        Proof::new(plane(&TWO_ROWS).capacity(2.0).split(true), ONE, &nodes)
    };
    // A quarter of the first row holds the site 6 from the second; or three quarters travel 4.
    let (below, above) = (priced([0.0, 10.0], &[100.0]), priced([100.0, 0.0], &[0.0]));
    let plain = || leaf(&[10.0, 10.0]);
    for (proof, bound) in
        [(proof(below.clone(), plain()), 7.0), (proof(plain(), above.clone()), 3.0)]
    {
        proof.claim(bound - 1e-8).unwrap();
        assert!(proof.claim(bound + 1e-8).is_err());
    }
    assert!(proof(above, plain()).claim(1e-3).is_err());
    assert!(proof(plain(), below).claim(3.0).is_err());
    proof(priced([10.0; 2], &[10.0; 2]), plain()).assert_refused("more prices of parts");
}

#[test]
fn a_branch_on_rows_must_suit_the_study() {
    let refuse = |study: StudyBuilder, branch: StudyNode, words| {
        let nodes = [branch, leaf(&[10.0; 2]), leaf(&[10.0; 2])];
        Proof::new(study, ONE, &nodes).assert_refused(words);
    };
    let whole = || plane(&TWO_ROWS).capacity(2.0);
    let split = || whole().split(true);
    for share in [0.0, 0.1, 1.0, -0.5, f64::NAN] {
        refuse(split(), StudyNode::part_by_y(0, share, 4.0), "its share must be");
    }
    refuse(split(), StudyNode::part_by_x(2, 0.5, 4.0), "no such row or part");
    refuse(split(), StudyNode::part_by_x(0, 0.5, f64::NAN), "must be finite");
    refuse(whole(), StudyNode::part_by_x(0, 0.5, 4.0), "parts need split rows");
    refuse(split(), StudyNode::pair(0, 1), "where rows are split");
    let plots = vec![Site::at(Point::default())];
    refuse(plane(&TWO_ROWS).candidates(plots), StudyNode::pair(0, 1), "sites anywhere");
}
