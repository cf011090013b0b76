//! Strong branching: each branch is tried on the master alone, which is far quicker than a node.

use rayon::prelude::*;

/// The branch that promises most, with its two children and how far each one's master rose.
///
/// `settle` gives a node a few steps of the master, and returns its value. A rise of `shortfall`
/// closes a child. Branches are tried `at_once` in parallel, until one promises to close both.
pub fn strongest_branch<Node: Clone + Send + Sync, Branch: Clone + Send + Sync>(
    parent: &Node,
    branches: &[Branch],
    shortfall: f64,
    at_once: usize,
    child: impl Fn(&Branch, bool) -> Node + Sync,
    settle: impl Fn(&mut Node) -> f64 + Sync,
) -> (Branch, [(Node, f64); 2]) {
    // The same steps with no branch also gain a little, which is no merit of one.
    let before = settle(&mut parent.clone());
    let try_branch = |branch: &Branch| {
        let children = [false, true].map(|second| {
            let mut node = child(branch, second);
            let rise = (settle(&mut node) - before).max(0.0);
            (node, rise)
        });
        // A rise past the shortfall counts for little more, and one of 0 does not hide the other.
        let worth = children.iter().map(|(_, rise)| (rise / shortfall).min(1.2) + 0.02);
        (worth.product::<f64>(), (branch.clone(), children))
    };
    // The first of equals, since branches come best first by their geometry.
    let better = |a: (f64, _), b: (f64, _)| if b.0 > a.0 { b } else { a };
    let mut best = None;
    for some in branches.chunks(at_once) {
        let tried = some.par_iter().with_max_len(1).map(try_branch).reduce_with(better);
        best = best.into_iter().chain(tried).reduce(better);
        if best.as_ref().is_some_and(|(promise, _)| *promise > 1.0) {
            break;
        }
    }
    best.expect("there is a branch").1
}
