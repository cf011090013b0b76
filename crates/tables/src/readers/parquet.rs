//! Parquet, with its own type for geometry or with GeoParquet's, in one file or in partitions.

use std::fmt::{Debug, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};

use parquet::basic::{ConvertedType, LogicalType};
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;
use pmedian_crs::Crs;
use pmedian_geom::Point;
use pmedian_text::Notice;
use serde_json::Value;

use super::projjson::stated_crs;
use crate::folder::Partition;
use crate::number::plain;
use crate::shape::Shape;
use crate::table::Builder;
use crate::{Error, Geometry, Layer, Request, limits};

pub(super) fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1") && (bytes.ends_with(b"PAR1") || bytes.get(4) == Some(&0x15))
}

fn damaged(cause: impl Display + Debug) -> Error {
    Error::damaged(cause, |cause| {
        format!(
            "the Parquet file cannot be read ({cause}); it may be cut short, so save it again, with \
             Snappy, gzip, LZ4 or Zstandard"
        )
    })
}

/// The rows of the partitions so far.
#[derive(Default)]
struct Rows {
    builder: Builder,
    /// The first partition's columns, and its geometry if it has any.
    shape: Option<(Vec<String>, Option<Geometry>)>,
    count: i128,
    bytes: i128,
    notices: Vec<Notice>,
}

pub(super) fn read(partitions: Vec<Partition>, request: &Request<'_>) -> Result<Layer, Error> {
    let (mut rows, count) = (Rows::default(), partitions.len());
    for partition in partitions {
        let name = partition.file.name.clone();
        // The library is large, and a fault that a damaged file finds in it must not end the program.
        catch_unwind(AssertUnwindSafe(|| rows.add(partition, request)))
            .unwrap_or_else(|_| Err(damaged("it is malformed")))
            .map_err(|error| if count > 1 { error.in_file(name) } else { error })?;
    }
    let Rows { builder, shape, mut notices, .. } = rows;
    notices.dedup();
    notices.extend((count > 1).then(|| Notice::plain(format!("{count} files are read as one"))));
    let (names, geometry) = shape.unwrap_or_default();
    Ok(Layer::new(builder.finish(names, "row"), geometry, notices))
}

impl Rows {
    fn add(&mut self, partition: Partition, request: &Request<'_>) -> Result<(), Error> {
        let Partition { file, mut keys } = partition;
        let reader = SerializedFileReader::new(bytes::Bytes::from(file.bytes)).map_err(damaged)?;
        let (about, groups) = (reader.metadata().file_metadata(), reader.metadata().row_groups());
        self.count += i128::from(about.num_rows());
        self.bytes += groups.iter().map(|group| i128::from(group.total_byte_size())).sum::<i128>();
        limits::ROWS.check(self.count)?;
        limits::BYTES.check(self.bytes)?;

        let mut fields = about.schema().get_fields().to_vec();
        fields.retain(|field| is_readable(field));
        let shapes = Shapes::find(about, request, &mut self.notices)?;
        let place = |name: &str| fields.iter().position(|field| field.name() == name);
        let shapes = shapes.and_then(|shapes| Some((place(&shapes.column)?, shapes)));
        keys.retain(|(key, _)| place(key).is_none());
        let mut own: Vec<String> = fields.iter().map(|field| field.name().into()).collect();
        shapes.iter().for_each(|(place, _)| drop(own.remove(*place)));
        own.extend(keys.iter().map(|(key, _)| key.clone()));

        let crs = shapes.as_ref().map(|(_, shapes)| shapes.crs.clone());
        let empty = |crs| Geometry { crs, ..Geometry::default() };
        let (names, geometry) =
            self.shape.get_or_insert_with(|| (own.clone(), crs.clone().map(empty)));
        if *names != own || geometry.as_ref().map(|first| &first.crs) != crs.as_ref() {
            return Err(Error::invalid(
                "its columns or its coordinate system differ from those of the first file in the \
                 folder; give one file, or a folder that holds one table",
            ));
        }
        let in_degrees = crs.flatten().as_ref().or(request.crs).is_some_and(Crs::is_geographic);

        let schema = Type::group_type_builder(about.schema().name()).with_fields(fields).build();
        for row in reader.get_row_iter(Some(schema.map_err(damaged)?)).map_err(damaged)? {
            let mut cells = row.map_err(damaged)?.into_columns();
            if let (Some((place, shapes)), Some(geometry)) = (&shapes, &mut *geometry) {
                geometry.push(shape(&cells.remove(*place).1, &shapes.encoding), in_degrees);
            }
            for (column, (_, field)) in cells.iter().enumerate() {
                add(&mut self.builder, column, field)?;
            }
            for (column, (_, value)) in (cells.len()..).zip(&keys) {
                match plain(value) {
                    _ if value == "__HIVE_DEFAULT_PARTITION__" => Ok(()),
                    Some(number) if number.to_string() == *value => {
                        self.builder.literal(column, value)
                    }
                    _ => self.builder.text(column, value),
                }?;
            }
            self.builder.end_row()?;
        }
        Ok(())
    }
}

/// The library cannot read intervals, so a column that has any is left out.
fn is_readable(field: &Type) -> bool {
    field.get_basic_info().converted_type() != ConvertedType::INTERVAL
        && (field.is_primitive() || field.get_fields().iter().all(|part| is_readable(part)))
}

/// The column that holds the geometry.
struct Shapes {
    column: String,
    /// GeoParquet's name for how it is stored.
    encoding: String,
    crs: Option<Crs>,
}

impl Shapes {
    /// Either kind of geometry is in WGS 84 unless it says otherwise.
    fn find(
        about: &FileMetaData,
        request: &Request<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Self>, Error> {
        let entry = |key: &str| {
            about.key_value_metadata()?.iter().find(|pair| pair.key == key)?.value.as_deref()
        };
        let json = |text: &str| serde_json::from_str(text).unwrap_or_else(|_| Value::from(text));
        let geo = entry("geo").map(json).unwrap_or_default();
        let fields = about.schema().get_fields();
        let native = |field: &Type| match field.get_basic_info().logical_type_ref()? {
            LogicalType::Geometry(kind) => Some(kind.crs.clone().unwrap_or_default()),
            LogicalType::Geography(kind) => Some(kind.crs.clone().unwrap_or_default()),
            _ => None,
        };
        // With no word of GeoParquet, a column of that name may as well be text.
        let named = fields.iter().find(|field| {
            field.name() == geo["primary_column"].as_str().unwrap_or("geometry")
                && field.get_basic_info().converted_type() != ConvertedType::UTF8
        });
        let Some(field) = named.or_else(|| fields.iter().find(|field| native(field).is_some()))
        else {
            return Ok(None);
        };
        let described = &geo["columns"][field.name()];
        let crs = match (described.get("crs"), native(field)) {
            (Some(crs), _) => stated_crs(crs, request, notices)?,
            (None, Some(text)) if !described.is_object() => {
                let crs = match text.split_once(':') {
                    _ if text.is_empty() => "OGC:CRS84".into(),
                    Some(("srid", "0")) => Value::Null,
                    Some(("srid", code)) => code.into(),
                    Some(("projjson", key)) => json(entry(key).unwrap_or(&text)),
                    _ => json(&text),
                };
                let crs = stated_crs(&crs, request, notices)?;
                let stated = crs.as_ref().map(|crs| format!("its type of geometry states {crs}"));
                notices.extend(stated.map(|message| Notice::plain(message).correction()));
                crs
            }
            (None, _) => described.is_object().then(Crs::wgs84),
        };
        let encoding = described["encoding"].as_str().unwrap_or_default().into();
        Ok(Some(Self { column: field.name().into(), encoding, crs }))
    }
}

fn shape(field: &Field, encoding: &str) -> Result<Shape, Error> {
    let mut shape = Shape::default();
    match field {
        Field::Null => Some(()),
        Field::Bytes(binary) => return Shape::from_wkb(binary.data()),
        Field::Group(_) => point(field).map(|point| shape.add_point(point)),
        _ => add_lists(&mut shape, field, encoding),
    }
    .ok_or_else(|| Error::invalid("its geometry is not read in this encoding; save it as WKB"))?;
    Ok(shape)
}

/// GeoArrow has each geometry as lists within lists of points.
fn add_lists(shape: &mut Shape, field: &Field, encoding: &str) -> Option<()> {
    fn items(field: &Field) -> Option<&[Field]> {
        if let Field::ListInternal(list) = field { Some(list.elements()) } else { None }
    }
    for (index, item) in items(field)?.iter().enumerate() {
        match encoding {
            "multipoint" => shape.add_point(point(item)?),
            "polygon" => {
                let ring = items(item)?.iter().map(point).collect::<Option<_>>()?;
                shape.add_ring(ring, Some(index > 0));
            }
            "multipolygon" => add_lists(shape, item, "polygon")?,
            "linestring" | "multilinestring" => shape.has_lines = true,
            _ => return None,
        }
    }
    Some(())
}

fn point(field: &Field) -> Option<Point> {
    let Field::Group(point) = field else { return None };
    match point.get_column_iter().map(|(_, field)| field).collect::<Vec<_>>()[..] {
        [&Field::Double(x), &Field::Double(y), ..] => Some(Point::new(x, y)),
        _ => None,
    }
}

fn add(builder: &mut Builder, column: usize, field: &Field) -> Result<(), Error> {
    use Field::{Bool, Byte, Decimal, Float16, Int, Long, Short, UByte, UInt, ULong, UShort};
    match field {
        // pandas has stored what is missing as NaN.
        Field::Null => Ok(()),
        Field::Double(number) if number.is_nan() => Ok(()),
        Field::Double(number) => builder.literal(column, &number.to_string()),
        Field::Float(number) => builder.literal(column, &number.to_string()),
        Field::Str(text) => builder.text(column, text),
        Field::Bytes(bytes) => bytes.as_utf8().map_or(Ok(()), |text| builder.text(column, text)),
        Bool(_) | Byte(_) | Short(_) | Int(_) | Long(_) | UByte(_) | UShort(_) | UInt(_)
        | ULong(_) | Float16(_) | Decimal(_) => {
            builder.literal(column, field.to_string().trim_end_matches('.'))
        }
        _ => builder.text(column, &field.to_string()),
    }
}
