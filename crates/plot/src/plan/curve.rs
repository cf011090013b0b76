//! The curve of cost, or another measure, against the number of facilities, as SVG for the page.

use std::fmt::{self, Display, Formatter};

use pmedian_text::{Escaped, round_step};

use super::Plan;
use super::numbers::{label, multiples};

const LEFT: f64 = 130.0;
const RIGHT: f64 = 970.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 270.0;

pub(super) struct Curve<'a> {
    pub(super) plans: &'a [Plan<'a>],
    pub(super) measure: &'a str,
    /// The first plan that the page can show.
    pub(super) first_shown: usize,
}

impl Display for Curve<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let p = |plan: &Plan<'_>| plan.sites().len() as f64;
        let least = self.plans.iter().map(p).fold(f64::INFINITY, f64::min);
        let most = self.plans.iter().map(p).fold(least + 1.0, f64::max);
        let highest = self.plans.iter().flat_map(|plan| [Some(plan.value()), plan.lower_bound]);
        let highest = highest.flatten().fold(0.0, f64::max);
        let measure = Escaped(self.measure);
        let highest = if highest > 0.0 { highest } else { 1.0 };
        let step = round_step(highest / 3.0);
        let top = (highest / step).ceil() * step;
        let x = |p: f64| LEFT + 20.0 + (p - least) / (most - least) * (RIGHT - LEFT - 40.0);
        let y = |cost: f64| BOTTOM - cost / top * (BOTTOM - TOP);

        out.write_str(r#"<svg class="curve" viewBox="0 0 1000 320" role="img" "#)?;
        writeln!(out, r#"aria-label="{measure} against the number of facilities">"#)?;
        for cost in multiples(step, 0.0, top) {
            let (y, text) = (y(cost), label(cost, step));
            writeln!(out, r#"<path class="rule" d="M{LEFT} {y:.1}H{RIGHT}"/>"#)?;
            writeln!(out, r#"<text class="end" x="{}" y="{y:.1}">{text}</text>"#, LEFT - 8.0)?;
        }
        for p in multiples(round_step((most - least) / 10.0).max(1.0), least, most) {
            writeln!(out, r#"<text x="{:.1}" y="{}">{p}</text>"#, x(p), BOTTOM + 16.0)?;
        }
        writeln!(out, r#"<text x="{}" y="310">Facilities</text>"#, (LEFT + RIGHT) / 2.0)?;
        writeln!(out, r#"<text class="start" x="{LEFT}" y="10">{measure}</text>"#)?;
        out.write_str(r#"<polyline points=""#)?;
        for plan in self.plans {
            write!(out, "{:.1},{:.1} ", x(p(plan)), y(plan.value()))?;
        }
        out.write_str("\"/>\n")?;
        for (index, plan) in self.plans.iter().enumerate() {
            let (x, cost) = (x(p(plan)), y(plan.value()));
            if let Some(bound) = plan.lower_bound.map(y) {
                writeln!(
                    out,
                    r#"<path class="bound" d="M{x:.1} {cost:.1}V{bound:.1}m-10 0h20"/>"#
                )?;
            }
            write!(out, r#"<circle cx="{x:.1}" cy="{cost:.1}" r="5""#)?;
            if let Some(shown) = index.checked_sub(self.first_shown) {
                write!(out, r#" data-plan="{shown}""#)?;
            }
            out.write_str("/>\n")?;
        }
        out.write_str("</svg>\n")
    }
}
