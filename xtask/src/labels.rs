//! How figures name and colour a start, from its fields in the CSV files.

use pmedian_figures::{Colour, Marker};

/// Each kind of start with its label, the place of its colour in the palette, and its marker. A
/// placebo has the colour of the start that it controls.
const KINDS: [(&str, &str, usize, Marker); 11] = [
    ("gsrs-oracle", "GSRS, oracle grouping", 4, Marker::Square),
    ("gsrs-blind", "GSRS, blind grouping", 0, Marker::Up),
    ("gsrs-cheapest", "GSRS, cheapest grouping", 2, Marker::Diamond),
    ("placebo", "placebo, oracle grouping", 4, Marker::Cross),
    ("placebo-blind", "placebo, blind grouping", 0, Marker::Ring),
    ("placebo-cheapest", "placebo, cheapest grouping", 2, Marker::Cross),
    ("cheapest-sample", "cheapest sample solution", 3, Marker::Down),
    ("lattice", "even lattice", 1, Marker::Square),
    ("gsrs-concentration", "best of the samples' sites", 5, Marker::Dot),
    ("placebo-concentration", "best of as many random sites", 5, Marker::Ring),
    ("solve-gsrs", "pmedian's own GSRS", 3, Marker::Up),
];

/// A kind of start in words.
pub(crate) fn start(name: &str) -> String {
    if let Some(kind) = KINDS.iter().find(|kind| kind.0 == name) {
        return kind.1.to_owned();
    }
    match name.rsplit_once('-') {
        None if name == "random" => "random sites".to_owned(),
        Some(("random", "allocation")) => "random allocation".to_owned(),
        Some(("random", runs)) => format!("best of {runs} random starts"),
        Some(("spread", runs)) => format!("best of {runs} spread starts"),
        Some(("search", effort)) => format!("pmedian's search, effort {effort}"),
        Some(("teitz-bart", runs)) => format!("Teitz and Bart, best of {runs}"),
        Some(("concentration", runs)) => format!("heuristic concentration of {runs} runs"),
        _ => name.to_owned(),
    }
}

/// A way to sample in words: `6×6 squares`.
pub(crate) fn sampling(name: &str) -> String {
    match (name.strip_prefix("simple"), name.strip_prefix("hex")) {
        (Some(size), _) => format!("{size} points, no strata"),
        (_, Some(grid)) => format!("{} hexagons", grid.replace('x', "×")),
        _ => format!("{} squares", name.replace('x', "×")),
    }
}

/// The look that a kind of start has in every figure.
pub(crate) fn look(name: &str) -> (Colour, Marker) {
    match (name, KINDS.iter().find(|kind| kind.0 == name)) {
        (_, Some(kind)) => (Colour::series(kind.2), kind.3),
        ("random", _) => (Colour::BLACK, Marker::Dot),
        ("random-allocation", _) => (Colour::GREY, Marker::Ring),
        _ => (Colour::series(1), Marker::Dot),
    }
}
