//! How to read a file, where the file does not say.

use pmedian_geom::Unit;
use pmedian_tables::is_delimiter;
use pmedian_tables::number::Mark;

use crate::gazetteer::Shared;
use crate::{Crs, Error, Filter};

/// How to read a file. What is left unset is found from the file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of x in the plane. A column is given by its name, or its number from 1.
    pub x: Option<String>,
    /// The column of y in the plane.
    pub y: Option<String>,
    /// The column of longitude.
    pub lon: Option<String>,
    /// The column of latitude.
    pub lat: Option<String>,
    /// The column of weights, or sums and products of columns and numbers, as in `kg*trips`.
    pub weight: Option<String>,
    /// The column of the rows' names.
    pub name: Option<String>,
    /// The sheet of a workbook, by its name or its number from 1.
    pub sheet: Option<String>,
    /// The sheet that holds the fixed sites.
    pub fixed_sheet: Option<String>,
    /// What separates cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// The decimal mark: `.` or `,`.
    pub decimal: Option<char>,
    /// The text encoding, such as `windows-1252`. A byte-order mark overrides it.
    pub encoding: Option<String>,
    /// Whether the first row is data.
    pub no_header: bool,
    /// The coordinate system of a file that states none.
    pub crs: Option<Crs>,
    /// The unit of great-circle distances; kilometres if unset. A plane must have a known unit, and
    /// its points stay in that.
    pub units: Option<Unit>,
    /// The column of well-known text, or of pairs of latitude and longitude.
    pub position: Option<String>,
    /// Whether the columns of longitude and latitude are in radians.
    pub radians: bool,
    /// Whether rows that cannot be read are left out, with a warning.
    pub skip_bad_rows: bool,
    /// The column of names in the files of sites.
    pub site_name: Option<String>,
    /// The sheet that holds the candidates.
    pub candidates_sheet: Option<String>,
    /// The sheet that holds the distances.
    pub distances_sheet: Option<String>,
    /// The columns of the site, the point and the distance in a long table.
    pub distance_columns: Option<[String; 3]>,
    /// The sheet whose weights are summed. [`Self::weight`] then names its column.
    pub weights_sheet: Option<String>,
    /// The demand's column by which weights are summed, and after a comma theirs if it differs.
    pub key: Option<String>,
    /// The sheet that holds the places.
    pub places_sheet: Option<String>,
    /// Which rows of the places are kept.
    pub place_filters: Vec<Filter>,
    /// The column of postcodes, which [`Inputs::places`](crate::Inputs::places) turn into positions.
    pub postcode: Option<String>,
    /// The column of towns, likewise.
    pub town: Option<String>,
    /// The column of countries, or the code of the one country that all rows are in.
    pub country: Option<String>,
    /// The width of the squares that a raster's cells are merged into, in the unit of distances.
    pub cell_size: Option<f64>,
    /// The lists of places, once they are read.
    pub(crate) gazetteer: Shared,
    /// Which rows of the demand are kept.
    pub filters: Vec<Filter>,
    /// Which rows of the fixed sites are kept.
    pub fixed_filters: Vec<Filter>,
    /// Which rows of the candidates are kept.
    pub candidate_filters: Vec<Filter>,
    /// Whether every weight is 1, whatever columns the demand has.
    pub unweighted: bool,
    /// Whether a wide table of distances has the sites down and the points across.
    pub sites_down: bool,
    /// Whether it has the points down and the sites across.
    pub points_down: bool,
    /// Whether a pair that a table gives once holds both ways.
    pub symmetric: bool,
    /// Which rows of the distances are kept.
    pub distance_filters: Vec<Filter>,
    /// The values that mark a pair that cannot be served.
    pub no_route: Vec<String>,
    /// The sheet that holds more columns for the sites.
    pub site_table_sheet: Option<String>,
    /// Which of its rows are kept.
    pub site_table_filters: Vec<Filter>,
    /// As [`Self::x`], for the files of sites.
    pub site_x: Option<String>,
    /// As [`Self::y`], for the files of sites.
    pub site_y: Option<String>,
    /// As [`Self::lon`], for the files of sites.
    pub site_lon: Option<String>,
    /// As [`Self::lat`], for the files of sites.
    pub site_lat: Option<String>,
    /// As [`Self::crs`], for the files of sites.
    pub site_crs: Option<Crs>,
    /// The sheet that holds today's sites.
    pub baseline_sheet: Option<String>,
    /// Which of today's sites are kept.
    pub baseline_filters: Vec<Filter>,
    /// The candidates' column whose equal values mark the sizes of one plot. Those may share a name.
    pub one_per: Option<String>,
    /// The sheet that holds the sources.
    pub sources_sheet: Option<String>,
    /// Which rows of the sources are kept.
    pub source_filters: Vec<Filter>,
    /// The sheet that holds the polygons to build in.
    pub inside_sheet: Option<String>,
    /// Which of those are kept.
    pub inside_filters: Vec<Filter>,
    /// The sheet that holds the polygons to build out of.
    pub outside_sheet: Option<String>,
    /// Which of those are kept.
    pub outside_filters: Vec<Filter>,
    /// Whether the land of the built-in map is one more area to build in.
    pub on_land: bool,
    /// The sheet that holds the distances from the sources to the sites.
    pub inbound_sheet: Option<String>,
    /// Which of its rows are kept.
    pub inbound_filters: Vec<Filter>,
    /// Its columns of the source, the site and the distance, if it is long.
    pub inbound_columns: Option<[String; 3]>,
    /// The sheet that holds the costs of the lanes from sites to points.
    pub costs_sheet: Option<String>,
    /// Which of its rows are kept.
    pub cost_filters: Vec<Filter>,
    /// Its columns of the site, the point and the cost, if it is long.
    pub cost_columns: Option<[String; 3]>,
    /// Whether those costs are for a row's whole weight, and not for a unit of it.
    pub costs_per_row: bool,
    /// Whether today's sites may stay or close, so that each must be a candidate.
    #[doc(hidden)]
    pub today_may_close: bool,
    /// Whether a point that no site of a table reaches only gets a warning.
    #[doc(hidden)]
    pub may_leave_unserved: bool,
}

impl ReadOptions {
    /// Sets [`Self::x`].
    #[must_use]
    pub fn with_x(self, x: impl Into<String>) -> Self {
        Self { x: Some(x.into()), ..self }
    }

    /// Sets [`Self::y`].
    #[must_use]
    pub fn with_y(self, y: impl Into<String>) -> Self {
        Self { y: Some(y.into()), ..self }
    }

    /// Sets [`Self::lon`].
    #[must_use]
    pub fn with_lon(self, lon: impl Into<String>) -> Self {
        Self { lon: Some(lon.into()), ..self }
    }

    /// Sets [`Self::lat`].
    #[must_use]
    pub fn with_lat(self, lat: impl Into<String>) -> Self {
        Self { lat: Some(lat.into()), ..self }
    }

    /// Sets [`Self::weight`].
    #[must_use]
    pub fn with_weight(self, weight: impl Into<String>) -> Self {
        Self { weight: Some(weight.into()), ..self }
    }

    /// Sets [`Self::name`].
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets [`Self::sheet`].
    #[must_use]
    pub fn with_sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// Sets [`Self::fixed_sheet`].
    #[must_use]
    pub fn with_fixed_sheet(self, fixed_sheet: impl Into<String>) -> Self {
        Self { fixed_sheet: Some(fixed_sheet.into()), ..self }
    }

    /// Sets [`Self::delimiter`].
    #[must_use]
    pub fn with_delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Sets [`Self::decimal`].
    #[must_use]
    pub fn with_decimal(self, decimal: char) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Sets [`Self::encoding`].
    #[must_use]
    pub fn with_encoding(self, encoding: impl Into<String>) -> Self {
        Self { encoding: Some(encoding.into()), ..self }
    }

    /// Sets [`Self::no_header`].
    #[must_use]
    pub fn with_no_header(self, no_header: bool) -> Self {
        Self { no_header, ..self }
    }

    /// Sets [`Self::crs`].
    #[must_use]
    pub fn with_crs(self, crs: Crs) -> Self {
        Self { crs: Some(crs), ..self }
    }

    /// Sets [`Self::units`].
    #[must_use]
    pub fn with_units(self, units: Unit) -> Self {
        Self { units: Some(units), ..self }
    }

    /// Sets [`Self::position`].
    #[must_use]
    pub fn with_position(self, position: impl Into<String>) -> Self {
        Self { position: Some(position.into()), ..self }
    }

    /// Sets [`Self::radians`].
    #[must_use]
    pub fn with_radians(self, radians: bool) -> Self {
        Self { radians, ..self }
    }

    /// Sets [`Self::skip_bad_rows`].
    #[must_use]
    pub fn with_skip_bad_rows(self, skip_bad_rows: bool) -> Self {
        Self { skip_bad_rows, ..self }
    }

    /// Sets [`Self::site_name`].
    #[must_use]
    pub fn with_site_name(self, site_name: impl Into<String>) -> Self {
        Self { site_name: Some(site_name.into()), ..self }
    }

    /// Sets [`Self::candidates_sheet`].
    #[must_use]
    pub fn with_candidates_sheet(self, candidates_sheet: impl Into<String>) -> Self {
        Self { candidates_sheet: Some(candidates_sheet.into()), ..self }
    }

    /// Sets [`Self::distances_sheet`].
    #[must_use]
    pub fn with_distances_sheet(self, distances_sheet: impl Into<String>) -> Self {
        Self { distances_sheet: Some(distances_sheet.into()), ..self }
    }

    /// Sets [`Self::distance_columns`].
    #[must_use]
    pub fn with_distance_columns(self, distance_columns: [&str; 3]) -> Self {
        Self { distance_columns: Some(distance_columns.map(String::from)), ..self }
    }

    /// Sets [`Self::weights_sheet`].
    #[must_use]
    pub fn with_weights_sheet(self, weights_sheet: impl Into<String>) -> Self {
        Self { weights_sheet: Some(weights_sheet.into()), ..self }
    }

    /// Sets [`Self::key`].
    #[must_use]
    pub fn with_key(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    /// Adds to [`Self::filters`].
    #[must_use]
    pub fn with_filter(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }

    /// Adds to [`Self::fixed_filters`].
    #[must_use]
    pub fn with_fixed_filter(mut self, filter: Filter) -> Self {
        self.fixed_filters.push(filter);
        self
    }

    /// Adds to [`Self::candidate_filters`].
    #[must_use]
    pub fn with_candidate_filter(mut self, filter: Filter) -> Self {
        self.candidate_filters.push(filter);
        self
    }

    pub(crate) fn mark(&self) -> Option<Mark> {
        self.decimal.map(|mark| if mark == ',' { Mark::Comma } else { Mark::Point })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let fault = if self.x.is_some() != self.y.is_some() {
            "pass --x and --y together"
        } else if self.lon.is_some() != self.lat.is_some() {
            "pass --lon and --lat together"
        } else if self.x.is_some() && self.lon.is_some() {
            "pass either --x and --y, or --lon and --lat"
        } else if self.position.is_some() && (self.x.is_some() || self.lon.is_some()) {
            "pass either --position or two columns of coordinates"
        } else if self.site_x.is_some() != self.site_y.is_some() {
            "pass --site-x and --site-y together"
        } else if self.site_lon.is_some() != self.site_lat.is_some() {
            "pass --site-lon and --site-lat together"
        } else if self.site_x.is_some() && self.site_lon.is_some() {
            "pass either --site-x and --site-y, or --site-lon and --site-lat"
        } else if self.unweighted && self.weight.is_some() {
            "pass either --weight or --unweighted"
        } else if self.sites_down && self.points_down {
            "pass either --sites-down or --points-down"
        } else if self.cell_size.is_some_and(|width| !(width > 0.0 && width.is_finite())) {
            "--cell-size must be a width above 0"
        } else if self.decimal.is_some_and(|mark| mark != '.' && mark != ',') {
            "--decimal must be . or ,"
        } else if self.delimiter.is_some_and(|delimiter| !is_delimiter(delimiter)) {
            "--delimiter must be a tab, a space or an ASCII sign such as , ; or |"
        } else {
            return Ok(());
        };
        Err(Error::options(fault))
    }
}
