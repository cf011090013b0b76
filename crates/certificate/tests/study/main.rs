//! The checker of format 2, against closed forms and against bounds worked out by enumeration.

mod anywhere;
mod candidates;
mod covering;
mod enumerated;
mod fixtures;
mod json;
mod plans;
mod rows;
mod sampled;
mod scales;
#[path = "../fixtures/mod.rs"]
mod stored;

use pmedian_certificate::geom::{Demand, Metric, Point, Unit, seeded_rng};
use pmedian_certificate::{
    AnyCertificate, Count, Dual, Placement, Plan, Rejection, Site, Study, StudyCertificate,
    StudyNode, VerifiedStudy, Zone, verify_study,
};
use pmedian_study::{DistanceTable, StudyBuilder, TableColumn};
use rand::{Rng, RngExt};
use serde_json::{Value, json};

const GLOBE: Metric = Metric::GreatCircle(Unit::Kilometres);

fn plane(rows: &[[f64; 3]]) -> StudyBuilder {
    Study::builder(Demand::from_rows(Metric::Euclidean, rows.iter().copied()).unwrap())
}

/// Rows of weight 1, and a site for each column.
fn table(columns: &[&[f64]]) -> StudyBuilder {
    let rows = columns[0].len();
    let dense = columns.iter().map(|column| TableColumn::dense(column.to_vec())).collect();
    Study::builder_without_positions(vec![1.0; rows])
        .candidates(vec![Site::default(); columns.len()])
        .table(DistanceTable::new(rows, dense).unwrap())
}

fn dual(prices: &[f64]) -> Dual {
    Dual::new(prices.to_vec(), Vec::new())
}

fn leaf(prices: &[f64]) -> StudyNode {
    StudyNode::leaf(dual(prices))
}

fn text(certificate: impl Into<AnyCertificate>) -> Vec<u8> {
    let mut bytes = Vec::new();
    certificate.into().write_json(&mut bytes).unwrap();
    bytes
}

fn edited(text: &[u8], edit: impl FnOnce(&mut Value)) -> AnyCertificate {
    let mut value = serde_json::from_slice(text).unwrap();
    edit(&mut value);
    AnyCertificate::read_json(value.to_string().as_bytes()).unwrap()
}

/// A tree for a study, with no plan.
#[derive(Clone, Debug)]
struct Proof {
    study: Study,
    count: Count,
    nodes: Vec<StudyNode>,
}

impl Proof {
    fn new(study: StudyBuilder, count: Count, nodes: &[StudyNode]) -> Self {
        Self { study: study.build().unwrap(), count, nodes: nodes.to_vec() }
    }

    fn claim(&self, bound: f64) -> Result<VerifiedStudy, Rejection> {
        let certificate =
            StudyCertificate::new(&self.study, self.count, None, bound, self.nodes.clone());
        verify_study(&self.study, &certificate.into())
    }

    /// It proves this bound, less the solver's margin, and no more.
    #[track_caller]
    fn assert_proves(&self, bound: f64) {
        self.claim(bound * (1.0 - 1e-10)).unwrap();
        assert!(self.claim(bound * (1.0 + 1e-13)).is_err());
    }

    /// Even the least of claims is refused, in these words.
    #[track_caller]
    fn assert_refused(&self, words: &str) {
        let message = self.claim(1e-3).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
