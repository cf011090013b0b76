//! The options that say where one may build.

use crate::Definition;
use crate::definition::option;
use crate::types::{FILTER, SHEET, SWITCH, TABLE};

#[rustfmt::skip]
pub(super) fn all() -> Vec<Definition> {
    vec![
        option("inside", TABLE, |task| &mut task.settings.inputs.inside,
            "New facilities go only in the polygons of this file; repeatable, and each must hold"),
        option("inside-sheet", SHEET, |task| &mut task.settings.reading.inside_sheet,
            "Sheet or layer that holds those polygons; alone, it is one of FILE"),
        option("inside-where", FILTER, |task| &mut task.settings.reading.inside_filters,
            "Rows that are those polygons, as for --where"),
        option("outside", TABLE, |task| &mut task.settings.inputs.outside,
            "New facilities go only out of the polygons of this file; repeatable"),
        option("outside-sheet", SHEET, |task| &mut task.settings.reading.outside_sheet,
            "Sheet or layer that holds those polygons; alone, it is one of FILE"),
        option("outside-where", FILTER, |task| &mut task.settings.reading.outside_filters,
            "Rows that are those polygons, as for --where"),
        option("on-land", SWITCH, |task| &mut task.settings.reading.on_land,
            "New facilities go in no sea or lake of the built-in map"),
    ]
}
