//! The curve of cost, or another measure, against the number of facilities, as SVG for the page.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use pmedian_text::{Escaped, round_step};

use super::Plan;
use super::numbers::{label, multiples};

const RIGHT: f64 = 380.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = 150.0;
/// The width of a digit.
const DIGIT: f64 = 7.0;

pub(super) struct Curve<'a> {
    pub(super) plans: &'a [Plan<'a>],
    pub(super) measure: &'a str,
    /// The plans that the page can show.
    pub(super) shown: Range<usize>,
}

impl Display for Curve<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let p = |plan: &Plan<'_>| plan.sites().len() as f64;
        let least = self.plans.iter().map(p).fold(f64::INFINITY, f64::min);
        let most = self.plans.iter().map(p).fold(least + 1.0, f64::max);
        let values = self.plans.iter().flat_map(|plan| [Some(plan.value()), plan.lower_bound]);
        let highest = values.clone().flatten().fold(0.0, f64::max);
        let measure = Escaped(self.measure);
        // From zero, the dip at the cheapest plan would be too shallow to see.
        let lowest = values.flatten().fold(highest, f64::min).max(0.0);
        let highest = if highest > 0.0 { highest } else { 1.0 };
        let step = round_step((highest - lowest).max(highest / 1000.0) / 2.0);
        let floor = (lowest / step).floor() * step;
        let top = ((highest / step).ceil() * step).max(floor + step);
        let left = 18.0 + DIGIT * label(top, step).len() as f64;
        let x = |p: f64| left + 12.0 + (p - least) / (most - least) * (RIGHT - left - 24.0);
        let y = |cost: f64| BOTTOM - (cost - floor) / (top - floor) * (BOTTOM - TOP);

        out.write_str(r#"<svg class="curve" viewBox="0 0 400 192" role="img" "#)?;
        writeln!(out, r#"aria-label="{measure} against the number of facilities">"#)?;
        for cost in multiples(step, floor - step / 2.0, top + step / 2.0) {
            let (y, text) = (y(cost), label(cost, step));
            writeln!(out, r#"<path class="rule" d="M{left} {y:.1}H{RIGHT}"/>"#)?;
            writeln!(out, r#"<text class="end" x="{}" y="{y:.1}">{text}</text>"#, left - 6.0)?;
        }
        for p in multiples(round_step((most - least) / 5.0).max(1.0), least, most) {
            writeln!(out, r#"<text x="{:.1}" y="{}">{p}</text>"#, x(p), BOTTOM + 16.0)?;
        }
        writeln!(out, r#"<text x="{}" y="184">Facilities</text>"#, (left + RIGHT) / 2.0)?;
        out.write_str(r#"<polyline points=""#)?;
        for plan in self.plans {
            write!(out, "{:.1},{:.1} ", x(p(plan)), y(plan.value()))?;
        }
        out.write_str("\"/>\n")?;
        for (index, plan) in self.plans.iter().enumerate() {
            let (x, cost) = (x(p(plan)), y(plan.value()));
            if let Some(bound) = plan.lower_bound.map(y) {
                writeln!(out, r#"<path class="bound" d="M{x:.1} {cost:.1}V{bound:.1}m-8 0h16"/>"#)?;
            }
            if plan.is_cheapest {
                let (x, y) = (x.min(RIGHT - 14.0), cost - 16.0);
                writeln!(out, r#"<text class="cheapest" x="{x:.1}" y="{y:.1}">cheapest</text>"#)?;
            }
            write!(out, r#"<circle cx="{x:.1}" cy="{cost:.1}" r="5""#)?;
            if self.shown.contains(&index) {
                write!(out, r#" data-plan="{}""#, index - self.shown.start)?;
            }
            out.write_str("/>\n")?;
        }
        out.write_str("</svg>\n")
    }
}
