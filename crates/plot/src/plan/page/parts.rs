//! The page in parts, for a front end that keeps one map on show and changes what it holds.

use std::fmt;

use pmedian_geom::{Demand, Metric, Point};
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::{MAP, Page, TABLES};
use crate::plan::projection::Projection;
use crate::plan::{Plan, PlanMap};

/// The page's style sheet.
pub const STYLE: &str = include_str!("../web/page.css");

/// What a page holds.
#[derive(Serialize)]
pub struct Parts {
    /// The HTML under the title, in which all of the user's text is escaped.
    pub body: String,
    /// The JSON that the script draws.
    pub data: Box<RawValue>,
    /// None if the rows have no positions.
    #[serde(skip)]
    pub frame: Option<Frame>,
}

/// How a map's pixels lie on the ground.
#[derive(Clone)]
pub struct Frame(Projection);

impl Frame {
    /// The position at a pixel of the unzoomed view, unless that is off the globe.
    pub fn position(&self, pixel: [f64; 2]) -> Option<Point> {
        self.0.position(pixel)
    }
}

impl Parts {
    /// The page's script.
    pub fn script() -> String {
        [TABLES, MAP].concat()
    }

    /// Those of the least map that has every element and field that the script needs to start.
    pub fn blank() -> Self {
        let demand = Demand::from_rows(Metric::Euclidean, [[0.0, 0.0, 1.0]]).expect("a valid row");
        let problem = pmedian_geom::Problem::new(&demand, 1).expect("one site for one row");
        let solution = problem.evaluate(demand.points()).expect("a valid site");
        PlanMap::new(&demand, Plan::new(&solution)).to_parts()
    }
}

impl PlanMap<'_> {
    /// [`Self::to_html`], in parts.
    #[doc(hidden)]
    pub fn to_parts(&self) -> Parts {
        let page = Page::new(self);
        Parts {
            body: fmt::from_fn(|out| page.write_body(out)).to_string(),
            data: to_raw_value(&page.data()).expect("every key is text or a number"),
            frame: page.scene.map(|scene| Frame(scene.projection)),
        }
    }
}
