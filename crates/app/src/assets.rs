//! The files of the page, which are built into the program.

use pmedian_plot::plan::{Parts, STYLE};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const SHEET: &str = "text/css; charset=utf-8";

macro_rules! built_in {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../web/", $name)))),+] };
}

#[rustfmt::skip]
const FILES: &[(&str, &str)] = &built_in![
    "app.css", "panel.css", "stage.css", "icon.svg",
    "app.js", "compare.js", "controls.js", "dom.js", "files.js", "menu.js", "messages.js",
    "panel.js", "results.js", "scenarios.js", "server.js", "sites.js", "solving.js", "study.js",
    "tools.js"
];

/// A file's media type and its text.
pub(crate) fn asset(name: &str) -> Option<(&'static str, String)> {
    match name {
        "" => Some(("text/html; charset=utf-8", index())),
        "map.js" => Some((SCRIPT, Parts::script())),
        "map.css" => Some((SHEET, STYLE.into())),
        _ => {
            let (_, text) = FILES.iter().find(|(own, _)| *own == name)?;
            let kinds = [(".js", SCRIPT), (".css", SHEET), (".svg", "image/svg+xml")];
            Some((kinds.iter().find(|(end, _)| name.ends_with(end))?.1, (*text).into()))
        }
    }
}

/// The report's own map is in it, so that the report's script starts as it does there.
fn index() -> String {
    let blank = Parts::blank();
    include_str!("../web/index.html")
        .replace("{body}", &blank.body)
        .replace("{data}", blank.data.get())
}
