//! Chooses the columns of positions, weights and names.

use std::collections::HashSet;

use pmedian_tables::number::{Mark, is_number};
use pmedian_tables::{Table, named, numbered};
use pmedian_text::{Notice, quote, quote_all};

use super::chosen::{Columns, Place};
use super::names::{DEGREES, Header, PLANE, Role};
use crate::gazetteer::{self, ADVICE};
use crate::job::Job;
use crate::numbers::field::Field;
use crate::numbers::formula::{self, Formula};
use crate::numbers::position;
use crate::own;
use crate::words::{ADDRESS, POSITION};
use crate::{Error, ReadOptions};

/// Columns of numbers, each with its role.
type Roles = Vec<(Role, usize)>;

/// The coordinate columns that the options name.
fn requested(options: &ReadOptions) -> Option<([Role; 2], [&str; 2])> {
    match options {
        ReadOptions { x: Some(x), y: Some(y), .. } => Some((PLANE, [x, y])),
        ReadOptions { lon: Some(lon), lat: Some(lat), .. } => Some((DEGREES, [lon, lat])),
        _ => None,
    }
}

/// Those that they name for the sites.
pub(crate) fn site_request(options: &ReadOptions) -> Option<([Role; 2], [&str; 2])> {
    match options {
        ReadOptions { site_x: Some(x), site_y: Some(y), .. } => Some((PLANE, [x, y])),
        ReadOptions { site_lon: Some(x), site_lat: Some(y), .. } => Some((DEGREES, [x, y])),
        _ => None,
    }
}

/// Whether a row names the columns that the job needs, and so may be the header.
pub(crate) fn is_header(names: &[String], job: &Job<'_>) -> bool {
    let (header, options) = (Header::new(names), job.options);
    let is_named = |name: &str| !is_number(name) && !named(names, name).is_empty();
    let is_text = names.iter().all(|name| !is_number(name));
    let requests = [requested(options), site_request(options).filter(|_| !job.is_demand())];
    requests.into_iter().flatten().any(|(_, wanted)| wanted.into_iter().all(is_named))
        || header.has_pair(PLANE)
        || header.has_pair(DEGREES)
        || gazetteer::is_header(names, job)
        || options.position.as_deref().is_some_and(is_named)
        || (job.by_name && job.name.is_some_and(|(_, name)| is_named(name)))
        || (job.by_name
            && is_text
            && names.len() > 1
            && !header.candidates(Role::Weight).is_empty())
}

/// The column that an option names.
pub(crate) fn given(table: &Table, option: &str, wanted: &str) -> Result<usize, Error> {
    let found = only(table, option, &named(&table.columns, wanted))?;
    found.or(numbered(wanted, table.columns.len())).ok_or_else(|| {
        let message =
            format!("there is no column {} for --{option}; {}", quote(wanted), all(table));
        Error::options(message).in_sheet(table.sheet.as_deref())
    })
}

/// The columns whose first filled cells are mostly numbers.
pub(crate) fn numeric(table: &Table) -> Vec<usize> {
    mostly(table, is_number)
}

pub(crate) fn mostly(table: &Table, fits: impl Fn(&str) -> bool) -> Vec<usize> {
    let mut votes = vec![0; table.columns.len()];
    for row in 0..table.len().min(20) {
        for (vote, cell) in votes.iter_mut().zip(table.cells(row)) {
            if !cell.is_blank() {
                *vote += if fits(&cell.text()) { 2 } else { -1 };
            }
        }
    }
    (0..votes.len()).filter(|&column| votes[column] > 0).collect()
}

pub(crate) fn has_addresses(table: &Table) -> bool {
    table.columns.iter().any(|name| ADDRESS.is_in(name))
}

fn all(table: &Table) -> String {
    match table.columns.len() {
        0 => "the file has no columns".into(),
        _ => format!("the columns are {}", quote_all(&table.columns)),
    }
}

fn only(table: &Table, option: &str, candidates: &[usize]) -> Result<Option<usize>, Error> {
    if candidates.len() < 2 {
        return Ok(candidates.first().copied());
    }
    let describe = |&column: &usize| format!("{} (number {})", table.heading(column), column + 1);
    let described: Vec<String> = candidates.iter().take(10).map(describe).collect();
    let sum = if option == "weight" { formula::advice(table, candidates) } else { String::new() };
    Err(Error::ambiguous(format!(
        "more than one column may be the {option}: {}; pass --{option} with a name or a number{sum}",
        described.join(", ")
    )))
}

/// The columns under a word for demand in the upper row of a header, whose cell may span several.
fn under_weights(table: &Table) -> Vec<usize> {
    let is_merged = |column: &usize| {
        table.above.get(*column).is_none_or(String::is_empty) && is_number(&table.columns[*column])
    };
    let span = |first: usize| {
        std::iter::once(first).chain((first + 1..table.columns.len()).take_while(is_merged))
    };
    Header::new(&table.above).candidates(Role::Weight).into_iter().flat_map(span).collect()
}

/// The names of the columns, but for those that name a row too, as in a square table of distances.
pub(crate) fn without_ids(table: &Table) -> Option<Vec<String>> {
    let rows = 0..table.len().min(table.columns.len());
    let ids: HashSet<_> = rows.map(|row| table.cell(row, 0).trimmed()).collect();
    let is_id = |name: &&String| ids.contains(name.as_str());
    let hidden = |name: &String| if is_id(&name) { String::new() } else { name.clone() };
    let count = table.columns.iter().filter(is_id).count();
    (count > 1 && 2 * count > ids.len()).then(|| table.columns.iter().map(hidden).collect())
}

struct Chooser<'a> {
    table: &'a Table,
    header: Header,
    /// Whether the rows have distances beside their names.
    is_matrix: bool,
    job: &'a Job<'a>,
}

/// Chooses the columns, and says which in a notice.
pub(crate) fn choose(
    table: &Table,
    has_geometry: bool,
    job: &Job<'_>,
    notices: &mut Vec<Notice>,
) -> Result<Columns, Error> {
    let square = job.by_name.then(|| without_ids(table)).flatten();
    let header = Header::new(square.as_ref().unwrap_or(&table.columns));
    let chooser =
        Chooser { table, header, is_matrix: job.holds_distances || square.is_some(), job };
    let (place, mut roles) = chooser.place(has_geometry)?;
    let wanted = job.options.weight.as_ref().filter(|_| job.reads_weights);
    let formula = wanted.map(|wanted| Formula::given(table, "weight", wanted)).transpose()?;
    if !job.reads_weights || formula.is_some() {
        roles.retain(|&(role, _)| role != Role::Weight);
    }
    let weight = match &formula {
        None if job.reads_weights => chooser.weight(&roles)?,
        _ => formula.as_ref().and_then(Formula::column),
    };
    roles.extend(weight.map(|column| (Role::Weight, column)));
    let formula = formula.filter(|_| weight.is_none());
    for (index, &(role, column)) in roles.iter().enumerate() {
        if let Some(&(other, _)) = roles[..index].iter().find(|(_, used)| *used == column) {
            let (name, other, role) = (table.heading(column), other.option(), role.option());
            let message = format!("column {name} cannot be both --{other} and --{role}");
            return Err(Error::options(message));
        }
    }
    let name = chooser.name(place, &roles)?;
    chooser.report(place, &roles, name, formula.as_ref(), notices);
    let mark = job.options.mark().unwrap_or(Mark::Point);
    let field = |&(role, column): &(Role, usize)| Field::new(column, role.quantity(), mark);
    Ok(Columns { place, fields: roles.iter().map(field).collect(), name, formula })
}

impl Chooser<'_> {
    /// Whether an option that names a column applies. Another file need not have the demand's.
    fn applies(&self, name: &str) -> bool {
        self.job.is_demand() || !named(&self.table.columns, name).is_empty()
    }

    fn place(&self, has_geometry: bool) -> Result<(Place, Roles), Error> {
        let (table, options) = (self.table, self.job.options);
        let columns = |(roles, wanted): ([Role; 2], [&str; 2])| {
            let find = |(role, name): (Role, &str)| Ok((role, given(table, role.option(), name)?));
            let roles: Result<Roles, Error> = roles.into_iter().zip(wanted).map(find).collect();
            Ok((Place::Columns, roles?))
        };
        // Of two files of sites, only one may need its columns named.
        let own = site_request(options).filter(|_| !self.job.is_demand()).map(columns);
        if let Some(found @ Ok(_)) = own {
            return found;
        }
        if let Some(request) = requested(options)
            && request.1.iter().all(|name| self.applies(name))
        {
            return columns(request);
        }
        if let Some(name) = options.position.as_deref().filter(|name| self.applies(name)) {
            return Ok((Place::Cell(given(table, "position", name)?), Vec::new()));
        }
        if has_geometry {
            return Ok((Place::Geometry, Vec::new()));
        }
        let is_bare = options.no_header && table.columns.first().is_some_and(|name| name == "1");
        if let Some(roles) = self.by_name()? {
            return Ok((Place::Columns, roles));
        }
        match only(table, "position", &mostly(table, position::is_position))? {
            Some(column) => Ok((Place::Cell(column), Vec::new())),
            None if gazetteer::locates(table, self.job) => Ok((Place::Listed, Vec::new())),
            None if self.job.by_name => Ok((Place::Nowhere, Vec::new())),
            None if is_bare => Ok((Place::Columns, self.by_order()?)),
            None => own.unwrap_or_else(|| Err(self.no_positions())),
        }
    }

    fn no_positions(&self) -> Error {
        let is_in_cell = self.table.columns.iter().any(|name| POSITION.has(name));
        let mut remedy = match (self.job.is_demand(), is_in_cell) {
            (true, true) => "pass --x and --y, --lon and --lat, or --position".to_owned(),
            _ => "pass --x and --y, or --lon and --lat".into(),
        };
        let may_have_none = !self.table.is_empty() && numeric(self.table).len() < 2;
        if has_addresses(self.table) || may_have_none {
            remedy = format!("{ADVICE}; if some columns are coordinates, {remedy}");
        }
        let all = all(self.table);
        Error::ambiguous(format!(
            "found no columns x and y, or longitude and latitude; {all}; {remedy}"
        ))
    }

    fn by_name(&self) -> Result<Option<Roles>, Error> {
        let Self { table, header, job, .. } = self;
        let pair = |roles: [Role; 2]| roles.map(|role| header.candidates(role));
        let roles = match ([PLANE, DEGREES].map(|roles| header.has_pair(roles)), job.crs()) {
            ([false, false], _) => return Ok(None),
            ([true, false], _) => PLANE,
            ([false, true], _) => DEGREES,
            ([true, true], Some(crs)) if crs.is_geographic() => DEGREES,
            ([true, true], Some(_)) => PLANE,
            ([true, true], None) => {
                let [[x, y], [lon, lat]] =
                    [PLANE, DEGREES].map(|roles| pair(roles).map(|found| table.heading(found[0])));
                return Err(Error::ambiguous(format!(
                    "there are two sets of coordinates; pass --x={x} --y={y}, or --lon={lon} --lat={lat}"
                )));
            }
        };
        let [first, second] = pair(roles);
        only(table, roles[0].option(), &first)?;
        only(table, roles[1].option(), &second)?;
        let columns = [first[0], second[0]];
        // `Lat` is not the latitude of `depot_lon` if there is a `depot_lat`.
        let owners = [0, 1].map(|axis| header.owner(columns[axis], roles[axis]));
        if owners[0] != owners[1]
            && [0, 1].iter().any(|&axis| header.has_owned(&owners[axis], roles[1 - axis]))
        {
            let ([a, b], [one, other]) =
                (columns.map(|c| table.heading(c)), roles.map(Role::option));
            return Err(Error::ambiguous(format!(
                "{a} and {b} seem to be of different places; {}; pass --{one} and --{other}",
                all(table)
            )));
        }
        Ok(Some(roles.into_iter().zip(columns).collect()))
    }

    /// With no header, two or three columns of numbers are x, y and the weight.
    fn by_order(&self) -> Result<Roles, Error> {
        let numeric = numeric(self.table);
        if !(2..=3).contains(&numeric.len()) {
            return Err(Error::ambiguous(format!(
                "there is no header, and {} columns hold numbers; choose among them by number, \
                 as in --x=2 --y=3 --weight=4 or --lon=2 --lat=1",
                numeric.len()
            )));
        }
        Ok([Role::X, Role::Y, Role::Weight].into_iter().zip(numeric).collect())
    }

    fn weight(&self, roles: &Roles) -> Result<Option<usize>, Error> {
        let table = self.table;
        let mut candidates = self.header.candidates(Role::Weight);
        if candidates.is_empty() {
            candidates = under_weights(table);
        }
        if candidates.is_empty() {
            candidates = self.header.likely_weights();
            candidates.retain(|column| numeric(table).contains(column));
            // Of several, none is taken, and a warning names them.
            candidates.truncate(usize::from(candidates.len() == 1));
        }
        candidates.retain(|&column| roles.iter().all(|&(_, used)| used != column));
        // Our own GeoJSON has the weight that was used, beside the column that it came from.
        if table.columns.starts_with(&["role".into(), "facility".into()]) && candidates.len() > 1 {
            candidates.retain(|&column| table.columns[column] == "weight");
        }
        only(table, "weight", &candidates)
    }

    /// The column that best names the rows. One that gives them all the same name does not.
    fn name(&self, place: Place, roles: &Roles) -> Result<Option<usize>, Error> {
        let (table, options) = (self.table, self.job.options);
        if let Some((option, wanted)) = self.job.name {
            return given(table, option, wanted).map(Some);
        }
        let hints = [&options.site_name, &options.name].into_iter().flatten();
        let mut hinted =
            hints.filter(|_| !self.job.is_demand()).flat_map(|name| named(&table.columns, name));
        let is_free = |&column: &usize| {
            place != Place::Cell(column) && roles.iter().all(|&(_, used)| used != column)
        };
        let head = table.len().min(1000);
        let varies = |&column: &usize| {
            head == 1
                || (1..head).any(|row| table.cell(row, column).raw != table.cell(0, column).raw)
        };
        let labels =
            || self.header.labels().into_iter().filter(|&it| !own::names_facility(table, it));
        let label = || labels().filter(is_free).take(10).find(varies);
        // A table of distances needs some name, and ids usually come first. So do sites' names.
        let is_name = |column: &usize| {
            self.job.by_name || !(self.job.is_demand() || numeric(table).contains(column))
        };
        let first = || (0..table.columns.len()).find(|&column| !table.columns[column].is_empty());
        let first =
            || first().filter(|column| is_name(column) && is_free(column) && varies(column));
        // A matrix has its names under a blank corner, unless those only number other names.
        let is_corner = self.is_matrix
            && table.columns.first().is_some_and(String::is_empty)
            && (numeric(table).contains(&1) || table.cell(0, 1).is_blank());
        let corner = || is_corner.then_some(0);
        Ok(hinted.next().or_else(label).or_else(corner).or_else(first))
    }

    fn report(
        &self,
        place: Place,
        roles: &Roles,
        name: Option<usize>,
        formula: Option<&Formula>,
        notices: &mut Vec<Notice>,
    ) {
        let table = self.table;
        let mut used: Vec<_> =
            roles.iter().map(|&(role, column)| (role.option(), column)).collect();
        used.extend(name.map(|column| ("name", column)));
        if let Place::Cell(column) = place {
            used.insert(0, ("position", column));
        }
        let opening = match place {
            Place::Geometry => Some("positions from the geometry".to_owned()),
            Place::Listed => Some("positions from --places".into()),
            Place::Nowhere => Some("no positions".into()),
            Place::Columns | Place::Cell(_) => None,
        };
        let parts =
            used.iter().map(|&(option, column)| format!("{option} = {}", table.heading(column)));
        let weight = formula.map(|formula| format!("weight = {}", formula.describe(table)));
        let parts: Vec<String> = opening.into_iter().chain(parts).chain(weight).collect();
        notices.push(Notice::plain(format!("using {}", parts.join(", "))));
        if self.is_matrix && name == Some(0) && table.columns[0].is_empty() {
            notices.push(Notice::plain("the names are those under the blank corner").correction());
        }

        let has_weight = formula.is_some() || roles.iter().any(|&(role, _)| role == Role::Weight);
        if self.job.reads_weights && !has_weight {
            let mut others = numeric(table);
            others.retain(|&column| {
                used.iter().all(|&(_, used)| used != column) && !table.columns[column].is_empty()
            });
            let mut notice = "no weight column, so every weight is 1".to_owned();
            if !others.is_empty() && !self.is_matrix {
                let others = quote_all(others.iter().map(|&column| &table.columns[column]));
                notice += &format!("; pass --weight to use one of {others}");
            }
            notices.push(Notice::plain(notice));
        }
    }
}
