//! How far positions moved to reach a road, and which moved too far.

use pmedian_study::geom::Point;
use pmedian_text::{Notice, count_text};

use crate::Error;
use crate::extract::Area;
use crate::snap::Snap;

/// How many positions a message names.
const NAMED: usize = 10;

/// How many metres each position moved to reach a road. No distance includes them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moves {
    /// For each point of the demand.
    pub points: Vec<f64>,
    /// For each fixed site.
    pub fixed: Vec<f64>,
    /// For each candidate, if they were listed.
    pub candidates: Vec<f64>,
}

impl Moves {
    /// A longer move is named in a warning.
    pub const FAR: f64 = 500.0;
    /// A longer move from outside the extract is refused.
    pub const TOO_FAR: f64 = 10_000.0;

    /// From the moves of this many points, then this many fixed sites, then the candidates.
    pub(crate) fn new(snaps: &[Snap], points: usize, fixed: usize) -> Self {
        let metres = Vec::from_iter(snaps.iter().map(|snap| snap.metres));
        let (points, sites) = metres.split_at(points);
        let (fixed, candidates) = sites.split_at(fixed);
        Self { points: points.into(), fixed: fixed.into(), candidates: candidates.into() }
    }

    pub(crate) fn summary(&self) -> Notice {
        let lists = [
            ("points", &self.points),
            ("fixed sites", &self.fixed),
            ("candidates", &self.candidates),
        ];
        let parts = lists.iter().filter(|(_, moves)| !moves.is_empty()).map(|(kind, moves)| {
            let mean = moves.iter().sum::<f64>() / moves.len() as f64;
            let longest = moves.iter().copied().fold(0.0, f64::max);
            format!("{kind} moved {} on average and {} at most", length(mean), length(longest))
        });
        Notice::plain(format!("to reach a road, {}", parts.collect::<Vec<_>>().join("; ")))
    }
}

/// Warns of the `judged` positions that moved badly, and refuses those well outside the extract.
pub(crate) fn judge(
    mut judged: Vec<usize>,
    positions: &[Point],
    snaps: &[Snap],
    area: &Area,
    name: &dyn Fn(usize) -> String,
) -> Result<Vec<Notice>, Error> {
    let ([west, south], [east, north]) = (area.lower(), area.upper());
    let covers = |lon: f64, lat: f64| {
        (west..=east).contains(&if lon > 180.0 { lon - 360.0 } else { lon })
            && (south..=north).contains(&lat)
    };
    let names = |list: &[usize]| {
        let named = list
            .iter()
            .take(NAMED)
            .map(|&index| format!("{} ({})", name(index), length(snaps[index].metres)));
        let named = named.collect::<Vec<_>>().join(", ");
        match list.len().saturating_sub(NAMED) {
            0 => named,
            more => format!("{named} and {} more", count_text(more)),
        }
    };
    judged.sort_by(|&a, &b| snaps[b].metres.total_cmp(&snaps[a].metres));
    let those = |has_fault: fn(&Snap) -> bool| -> Vec<usize> {
        judged.iter().copied().filter(|&index| has_fault(&snaps[index])).collect()
    };
    let (inside, outside): (Vec<_>, Vec<_>) = those(|snap| snap.metres > Moves::FAR)
        .into_iter()
        .partition(|&index| covers(positions[index].x, positions[index].y));
    if outside.first().is_some_and(|&farthest| snaps[farthest].metres > Moves::TOO_FAR) {
        return Err(Error::Outside {
            names: names(&outside),
            area: format!(
                "longitudes {west:.3} to {east:.3} and latitudes {south:.3} to {north:.3}"
            ),
            swapped: outside.iter().all(|&index| covers(positions[index].y, positions[index].x)),
        });
    }
    let warnings = [
        (outside, "outside the extract, and moved far to reach a road", "use a larger extract"),
        (inside, "moved far to reach a road", "check their positions, and that roads lead there"),
        (
            those(|snap| snap.lost_its_road),
            "moved to another road, since the nearest was dropped for having no way there and back",
            "look on the map for a gate, a one-way street or the extract's edge",
        ),
        (
            those(|snap| snap.is_last_resort),
            "moved into a tunnel, or onto a bridge or a motorway, since no other road is near",
            "check their positions",
        ),
    ];
    let warning = |(list, fault, remedy): &(Vec<usize>, &str, &str)| {
        Notice::warning(format!(
            "{fault}: {}; no distance includes that move, so {remedy}",
            names(list)
        ))
    };
    Ok(warnings.iter().filter(|(list, ..)| !list.is_empty()).map(warning).collect())
}

fn length(metres: f64) -> String {
    if metres < 999.5 { format!("{metres:.0} m") } else { format!("{:.1} km", metres / 1e3) }
}
