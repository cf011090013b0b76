//! Reads the preorder list as a tree, and checks that its leaves cover every case.

use pmedian_geom::Bounds;

use crate::certificate::{Cut, Kind, Node};
use crate::{Rejection, cuts};

/// `sign · (new facilities in the rectangle − count) ≥ 0`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    pub(crate) rectangle: Bounds,
    pub(crate) sign: f64,
    pub(crate) count: f64,
}

/// One case. Its numbers are finite and not negative, and it has a multiplier for each constraint.
pub(crate) struct Leaf<'a> {
    pub(crate) node: usize,
    pub(crate) prices: &'a [f64],
    pub(crate) multipliers: &'a [f64],
    pub(crate) cuts: &'a [Cut],
    pub(crate) constraints: Vec<Constraint>,
}

/// The leaves, such that any placement of facilities meets the constraints of one of them.
pub(crate) fn leaves(nodes: &[Node], rows: usize) -> Result<Vec<Leaf<'_>>, Rejection> {
    let mut leaves = Vec::new();
    let mut path: Vec<Constraint> = Vec::new();
    let mut complete = false;
    for (node, Node(kind)) in nodes.iter().enumerate() {
        let reject = |fault: String| Rejection::Node { node, fault };
        match kind {
            _ if complete => return Err(reject("it comes after the end of the tree".into())),
            &Kind::Branch { rectangle, k } => {
                let Bounds { min, max } = rectangle;
                if [min.x, min.y, max.x, max.y].iter().any(|side| side.is_nan()) {
                    return Err(reject("a side of its rectangle is not a number".into()));
                }
                path.push(Constraint { rectangle, sign: -1.0, count: k as f64 });
            }
            Kind::Leaf { prices, multipliers, cuts } => {
                check_numbers("price", prices, rows, "row of the demand").map_err(reject)?;
                check_numbers("multiplier", multipliers, path.len(), "branch above it")
                    .map_err(reject)?;
                cuts::check(cuts, rows).map_err(reject)?;
                leaves.push(Leaf { node, prices, multipliers, cuts, constraints: path.clone() });
                // The next node is the second child of the last branch that still lacks one.
                while path.pop_if(|constraint| constraint.sign > 0.0).is_some() {}
                match path.last_mut() {
                    Some(last) => (last.sign, last.count) = (1.0, last.count + 1.0),
                    None => complete = true,
                }
            }
        }
    }
    if complete { Ok(leaves) } else { Err(Rejection::MissingCase) }
}

fn check_numbers(name: &str, values: &[f64], expected: usize, owner: &str) -> Result<(), String> {
    if values.len() != expected {
        let found = values.len();
        return Err(format!("it needs a {name} for each {owner} ({expected}), but has {found}"));
    }
    match values.iter().position(|value| !(0.0..=f64::MAX).contains(value)) {
        Some(index) => Err(format!(
            "{name} {} is {:?}, but must be finite and not negative",
            index + 1,
            values[index]
        )),
        None => Ok(()),
    }
}
