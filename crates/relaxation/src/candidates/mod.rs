//! New facilities on a list of candidates. Pricing is a loop, and each site opens at most once, so
//! the bound pays for the best few earnings.

mod groups;
mod pricing;
mod rounding;
pub(crate) mod slack;

use pmedian_study::{Placement, Plan};

use crate::branch::Branch;
use crate::domain::{Appraisal, Domain, Task};
use crate::instance::Instance;
use crate::node::{Node, Pace};
use crate::services::Services;

pub(crate) struct Candidates {
    /// Whether prices may settle candidates. Those of merged rows prove nothing, so they may not.
    pub(crate) settles: bool,
}

impl Domain for Candidates {
    fn appraise(&self, task: Task, node: &mut Node) -> Appraisal {
        let appraisal = pricing::appraise(task, node);
        Appraisal { fix: appraisal.fix.filter(|_| self.settles), ..appraisal }
    }

    fn round(&self, instance: &Instance, node: &Node) -> Vec<Placement> {
        rounding::round(instance, node)
    }

    fn branches(&self, task: Task, node: &Node, _: &Services, plan: Option<&Plan>) -> Vec<Branch> {
        match node.pace {
            Pace::Hasty => groups::plainest(node).into_iter().collect(),
            _ => groups::branches(task, node, plan),
        }
    }

    fn is_diffuse(&self, task: Task, node: &Node) -> bool {
        task.instance.is_uncoupled()
            && !task.instance.model.is_coverage()
            && groups::is_diffuse(task, node)
    }

    fn fine_branches(&self, task: Task, node: &Node, _: &Services) -> Vec<Branch> {
        node.doubtful_sites(task.instance, -1.0).take(1).collect()
    }
}
