//! The options on the sources, and on the costs of the lanes.

use crate::Definition;
use crate::definition::option;
use crate::types::{AMOUNT, COLUMN, FILTER, NUMBER, SHEET, SWITCH, TABLE, THREE_COLUMNS};

#[rustfmt::skip]
pub(super) fn all() -> Vec<Definition> {
    vec![
        option("sources", TABLE, |task| &mut task.settings.inputs.sources,
            "Plants or ports; each facility draws the weight that it serves from them, as is cheapest"),
        option("sources-sheet", SHEET, |task| &mut task.settings.reading.sources_sheet,
            "Sheet that holds the sources; alone, it is one of FILE"),
        option("sources-where", FILTER, |task| &mut task.settings.reading.source_filters,
            "Rows that are the sources, as for --where"),
        option("source-cost", AMOUNT, |task| &mut task.settings.terms.source_cost,
            "A source's cost for each unit of weight that it sends")
            .column_of("sources"),
        option("source-capacity", AMOUNT, |task| &mut task.settings.terms.source_capacity,
            "The most weight that a source sends")
            .column_of("sources"),
        option("source-opening-cost", AMOUNT, |task| &mut task.settings.terms.source_opening_cost,
            "What it costs to use a source at all")
            .column_of("sources"),
        option("source-share", COLUMN, |task| &mut task.settings.terms.source_share,
            "Every facility draws from the sources in these proportions, as when each makes other \
             goods")
            .column_of("sources"),
        option("inbound-rate", NUMBER.shown_as("R"), |task| &mut task.settings.terms.inbound_rate,
            "The rate from a source to a facility [default: --rate]"),
        option("inbound-distances", TABLE, |task| &mut task.settings.inputs.inbound_distances,
            "Distances from sources to sites, as a long or a wide table [default: measured as for \
             the demand]"),
        option("inbound-distances-sheet", SHEET, |task| &mut task.settings.reading.inbound_sheet,
            "Sheet that holds those distances; alone, it is one of FILE"),
        option("inbound-distances-where", FILTER, |task| &mut task.settings.reading.inbound_filters,
            "Rows of them to keep, as for --where"),
        option("inbound-columns", THREE_COLUMNS.shown_as("SOURCE,SITE,DISTANCE"),
            |task| &mut task.settings.reading.inbound_columns,
            "Columns of a long table of them"),
        option("costs", TABLE, |task| &mut task.settings.inputs.costs,
            "The cost of a unit of weight from each site to each point, in place of the rate times \
             the distance; limits and reports keep the distance"),
        option("costs-sheet", SHEET, |task| &mut task.settings.reading.costs_sheet,
            "Sheet that holds those costs; alone, it is one of FILE"),
        option("costs-where", FILTER, |task| &mut task.settings.reading.cost_filters,
            "Rows of them to keep, as for --where"),
        option("cost-columns", THREE_COLUMNS.shown_as("SITE,POINT,COST"),
            |task| &mut task.settings.reading.cost_columns,
            "Columns of a long table of them"),
        option("costs-per-row", SWITCH, |task| &mut task.settings.reading.costs_per_row,
            "Those costs are for a row's whole weight"),
    ]
}
