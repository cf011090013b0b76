//! KML, as Google Earth and My Maps save it: each placemark is a row.

use pmedian_crs::Crs;
use pmedian_geom::Point;
use pmedian_text::quote;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::number::plain;
use crate::shape::Shape;
use crate::table::{Keyed, Value};
use crate::{Error, Geometry, Layer, limits};

pub(super) fn is_kml(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(2000)];
    head.trim_start().starts_with('<') && (head.contains("<kml") || head.contains("<Placemark"))
}

/// An element that is open, with its `name` attribute, and a folder's own name.
struct Open {
    tag: String,
    name: String,
}

/// The name and the text of each cell.
type Cells = Vec<(String, String)>;

#[derive(Default)]
struct Placemarks {
    open: Vec<Open>,
    /// The fields that a schema declares as numbers.
    numeric: Vec<String>,
    /// The cells and the shape of the placemark that is open.
    current: Option<(Cells, Result<Shape, Error>)>,
    documents: usize,
    rows: Keyed,
    geometry: Geometry,
}

pub(super) fn read(text: &str) -> Result<Layer, Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let (mut placemarks, mut content) = (Placemarks::default(), String::new());
    loop {
        match reader.read_event().map_err(malformed)? {
            Event::Start(element) => {
                content.clear();
                placemarks.start(&element)?;
            }
            Event::End(_) => placemarks.end(std::mem::take(&mut content).trim())?,
            Event::Text(text) => content += &text,
            Event::CData(text) => content += &text,
            Event::GeneralRef(name) => {
                let entity = format!("&{};", &*name);
                content += &quick_xml::escape::unescape(&entity).unwrap_or(entity.as_str().into());
            }
            Event::Eof if placemarks.open.is_empty() => break,
            Event::Eof => return Err(malformed("it is cut short")),
            _ => {}
        }
    }
    let Placemarks { rows, geometry, .. } = placemarks;
    if geometry.points.is_empty() && text.contains("NetworkLink") {
        return Err(Error::invalid(
            "this KML only links to its data; export it with the data in it",
        ));
    }
    let geometry = Geometry { crs: Some(Crs::wgs84()), ..geometry };
    Ok(Layer::new(rows.finish("placemark"), Some(geometry), Vec::new()))
}

fn malformed(cause: impl ToString) -> Error {
    Error::invalid(format!("the KML is malformed ({}); export it again", quote(&cause.to_string())))
}

impl Placemarks {
    fn start(&mut self, element: &BytesStart<'_>) -> Result<(), Error> {
        let attribute = |key| {
            let found = element.try_get_attribute(key).ok().flatten();
            found.and_then(|found| {
                Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
            })
        };
        let tag = element.local_name().as_ref().to_owned();
        let name = attribute("name").unwrap_or_default();
        match &*tag {
            "Placemark" => self.current = Some((Vec::new(), Ok(Shape::default()))),
            "Document" => self.documents += 1,
            "SimpleField"
                if attribute("type").is_some_and(|kind| !["string", "bool"].contains(&&*kind)) =>
            {
                self.numeric.push(name.clone());
            }
            _ => {}
        }
        self.open.push(Open { tag, name });
        limits::NESTING.check(self.open.len())
    }

    fn end(&mut self, content: &str) -> Result<(), Error> {
        let (Some(Open { tag, name }), Some(parent)) = (self.open.pop(), self.open.last_mut())
        else {
            return Ok(());
        };
        let Some((cells, shape)) = &mut self.current else {
            if tag == "name" && ["Folder", "Document"].contains(&&*parent.tag) {
                parent.name = content.into();
            }
            return Ok(());
        };
        match (&*tag, &*parent.tag) {
            ("name" | "description" | "address", "Placemark") => cells.push((tag, content.into())),
            ("SimpleData", _) => cells.push((name, content.into())),
            ("value", "Data") => cells.push((parent.name.clone(), content.into())),
            ("coordinates", _) => {
                let added = shape.as_mut().map_or(Ok(()), |shape| add(shape, &self.open, content));
                added.unwrap_or_else(|fault| *shape = Err(fault));
            }
            ("Placemark", _) => return self.finish_row(),
            _ => {}
        }
        Ok(())
    }

    fn finish_row(&mut self) -> Result<(), Error> {
        let Some((mut cells, shape)) = self.current.take() else { return Ok(()) };
        // Folders often set depots apart from customers, so they are a column to filter on.
        // In a KMZ, each layer may be a document.
        let is_folder =
            |open: &&Open| open.tag == "Folder" || (self.documents > 1 && open.tag == "Document");
        let folder = self.open.iter().rfind(is_folder);
        cells.extend(folder.map(|folder| ("folder".into(), folder.name.clone())));
        let description = cells.iter().find(|(name, _)| name == "description");
        cells.extend(description.map(|(_, html)| described(html)).unwrap_or_default());
        let mut row: Vec<(String, Value<'_>)> = Vec::new();
        for (name, text) in cells {
            let is_number = self.numeric.contains(&name) && plain(&text).is_some();
            if row.iter().all(|(known, _)| *known != name) {
                row.push((
                    name,
                    if is_number { Value::Literal(text.into()) } else { Value::Text(text.into()) },
                ));
            }
            limits::COLUMNS.check(row.len())?;
        }
        self.geometry.push(shape, true);
        self.rows.add(row)
    }
}

/// ArcGIS has a placemark's fields only in its description, as a table of names and values.
fn described(html: &str) -> Cells {
    let text = |cell: &str| {
        let text: String =
            cell.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
        quick_xml::escape::unescape(text.trim()).map_or(text.trim().into(), String::from)
    };
    let field = |row: &str| match row.split("<td").collect::<Vec<_>>()[..] {
        [_, name, value] => Some((text(name), text(value.split("</td").next()?))),
        _ => None,
    };
    html.split("<tr").filter_map(field).filter(|(name, _)| !name.is_empty()).collect()
}

/// Adds the tuples of longitude, latitude and perhaps height that stand within these elements.
fn add(shape: &mut Shape, open: &[Open], tuples: &str) -> Result<(), Error> {
    let point = |tuple: &str| {
        let mut numbers = tuple.split(',').map(plain);
        let point = numbers.next().flatten().zip(numbers.next().flatten());
        let (x, y) = point.ok_or_else(|| {
            Error::invalid(format!("{} is no position; correct it", quote(tuple)))
        })?;
        Ok(Point::new(x, y))
    };
    // The standard allows no space after a comma, but people type one.
    let tuples = tuples.replace(", ", ",");
    let points = tuples.split_whitespace().map(point).collect::<Result<Vec<_>, Error>>()?;
    let is_in = |tag: &str| open.iter().any(|open| open.tag == tag);
    if is_in("Point") {
        points.into_iter().for_each(|point| shape.add_point(point));
    } else if is_in("Polygon") {
        shape.add_ring(points, Some(is_in("innerBoundaryIs")));
    } else {
        shape.has_lines = true;
    }
    Ok(())
}
