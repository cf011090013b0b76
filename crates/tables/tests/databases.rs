//! GeoPackage and Parquet, in files that the tests make.

use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition};
use parquet::data_type::{ByteArrayType, DoubleType};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::Type;
use pmedian_geom::{Point, seeded_rng};
use pmedian_tables::{Error, Layer, Request, Source};
use rand::RngExt;
use rusqlite::{Connection, MAIN_DB};

fn read(bytes: &[u8], sheet: Option<&str>) -> Result<Layer, Error> {
    Source::from_bytes(bytes.into(), "input").parse(&Request { sheet, ..Request::new(&|_| false) })
}

/// A point and a triangle with its centroid at (2, 1), as well-known binary.
fn shapes() -> [Vec<u8>; 2] {
    let numbers = |all: &[f64]| all.iter().flat_map(|number| number.to_le_bytes()).collect();
    let triangle = numbers(&[0.0, 0.0, 6.0, 0.0, 0.0, 3.0, 0.0, 0.0]);
    [
        [vec![1, 1, 0, 0, 0], numbers(&[8.0, 50.0])].concat(),
        [vec![1, 3, 0, 0, 0, 1, 0, 0, 0, 4, 0, 0, 0], triangle].concat(),
    ]
}

fn geopackage(layers: &[&str]) -> Vec<u8> {
    let mut database = Connection::open_in_memory().unwrap();
    let run = |script: &str| database.execute_batch(script).unwrap();
    run("PRAGMA page_size = 512;
         CREATE TABLE gpkg_contents (table_name, data_type);
         CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
         CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
         INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'EPSG', 27700, 'undefined');");
    for layer in layers {
        // To SQLite, the letter case of a name does not count.
        let table = layer.to_uppercase();
        run(&format!(
            "CREATE TABLE '{table}' (name, geom, demand);
             INSERT INTO gpkg_contents VALUES ('{layer}', 'features');
             INSERT INTO gpkg_geometry_columns VALUES ('{layer}', 'geom', 7);"
        ));
        for (shape, (name, demand)) in shapes().into_iter().zip([("007", Some(1.5)), ("é", None)])
        {
            // The flags announce an envelope of four numbers.
            let blob = [b"GP\0\x03\x07\0\0\0".to_vec(), vec![0; 32], shape].concat();
            let insert = format!("INSERT INTO '{layer}' VALUES (?1, ?2, ?3)");
            database.execute(&insert, (name, blob, demand)).unwrap();
        }
    }
    database.serialize(MAIN_DB).unwrap().to_vec()
}

fn geoparquet(crs: &str, compression: Compression) -> Vec<u8> {
    let geo =
        format!(r#"{{"primary_column":"geom","columns":{{"geom":{{"encoding":"WKB"{crs}}}}}}}"#);
    parquet(None, Some(geo), compression)
}

fn parquet(
    own_type: Option<LogicalType>,
    geo: Option<String>,
    compression: Compression,
) -> Vec<u8> {
    let schema = "message m { required binary name (UTF8); optional double demand; }";
    let mut fields = parse_message_type(schema).unwrap().get_fields().to_vec();
    let geom = Type::primitive_type_builder("geom", parquet::basic::Type::BYTE_ARRAY);
    let geom = geom.with_repetition(Repetition::REQUIRED).with_logical_type(own_type);
    fields.insert(1, Arc::new(geom.build().unwrap()));
    let properties = WriterProperties::builder().set_compression(compression);
    let properties =
        properties.set_key_value_metadata(geo.map(|geo| vec![KeyValue::new("geo".into(), geo)]));
    let schema = Arc::new(Type::group_type_builder("m").with_fields(fields).build().unwrap());
    let mut file =
        SerializedFileWriter::new(Vec::new(), schema, Arc::new(properties.build())).unwrap();
    let mut group = file.next_row_group().unwrap();
    for cells in [["007".into(), "é".into()], shapes().map(Into::into)] {
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<ByteArrayType>().write_batch(&cells, None, None).unwrap();
        column.close().unwrap();
    }
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<DoubleType>().write_batch(&[1.5], Some(&[1, 0]), None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    file.into_inner().unwrap()
}

#[track_caller]
fn assert_is_the_layer(Layer { table, geometry, .. }: Layer, crs: Option<&str>) {
    let cells = [0, 1].map(|row| table.full_row(row).map(|cell| cell.raw).collect::<Vec<_>>());
    assert_eq!(cells, [["007", "1.5"], ["é", ""]]);
    assert_eq!(table.columns, ["name", "demand"]);
    let geometry = geometry.unwrap();
    assert_eq!(geometry.points, [Point::new(8.0, 50.0), Point::new(2.0, 1.0)]);
    assert_eq!(geometry.crs.map(|crs| crs.to_string()).as_deref(), crs);
}

#[test]
fn a_geopackages_layers_are_its_sheets() {
    assert_is_the_layer(read(&geopackage(&["a \"b\""]), None).unwrap(), Some("EPSG:27700"));
    let two = geopackage(&["towns", "depots"]);
    assert!(
        read(&two, None).is_err_and(|error| error.to_string().contains("\"depots\"; pass --sheet"))
    );
    assert_is_the_layer(read(&two, Some("Depots")).unwrap(), Some("EPSG:27700"));
}

#[test]
fn geoparquet_is_in_wgs_84_unless_it_says_otherwise() {
    let cases = [
        ("", Compression::SNAPPY, Some("EPSG:4326")),
        (r#","crs":null"#, Compression::ZSTD(Default::default()), None),
        (
            r#","crs":{"id":{"authority":"EPSG","code":27700}}"#,
            Compression::GZIP(Default::default()),
            Some("EPSG:27700"),
        ),
    ];
    for (stated, compression, crs) in cases {
        assert_is_the_layer(read(&geoparquet(stated, compression), None).unwrap(), crs);
    }
}

#[test]
fn parquets_own_geometry_states_its_system() {
    for (stated, crs) in
        [(None, "EPSG:4326"), (Some("EPSG:3857"), "EPSG:3857"), (Some("srid:27700"), "EPSG:27700")]
    {
        let own_type = LogicalType::geometry(stated.map(String::from));
        let bytes = parquet(Some(own_type), None, Compression::UNCOMPRESSED);
        assert_is_the_layer(read(&bytes, None).unwrap(), Some(crs));
    }
}

#[test]
fn a_folder_of_partitions_is_one_table_with_their_keys() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("partitions");
    let put = |path: &str, crs: &str| {
        std::fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        std::fs::write(folder.join(path), geoparquet(crs, Compression::UNCOMPRESSED)).unwrap();
    };
    for path in ["region=Le%20Nord/0.parquet", "region=Sud/0.parquet", "_temporary/0.parquet"] {
        put(path, "");
    }
    let read = || Source::open(&folder)?.parse(&Request::new(&|_| false));
    let table = read().unwrap().table;
    assert_eq!((table.len(), table.distinct(2, 9)), (4, vec!["Le Nord".into(), "Sud".into()]));
    put("region=Sud/0.parquet", r#","crs":null"#);
    assert!(
        read().is_err_and(|error| error.to_string().contains("differ from those of the first"))
    );
}

#[test]
fn lack_of_memory_is_no_damage_in_any_librarys_words() {
    let lack = || std::io::Error::from(std::io::ErrorKind::OutOfMemory);
    let sqlite = rusqlite::Error::SqliteFailure(
        rusqlite::ffi::Error::new(rusqlite::ffi::SQLITE_NOMEM),
        None,
    );
    let errors = [
        Error::damaged(lack(), |cause| cause),
        Error::damaged(parquet::errors::ParquetError::from(lack()), |cause| cause),
        Error::damaged(sqlite, |cause| cause),
    ];
    assert!(errors.iter().all(|error| error.to_string().contains("not enough memory")));
}

#[test]
fn damage_is_refused_or_read_without_a_panic() {
    let rounds = std::env::var("PMEDIAN_MUTATIONS").map_or(500, |count| count.parse().unwrap());
    for whole in [geopackage(&["towns"]), geoparquet("", Compression::UNCOMPRESSED)] {
        assert!(read(&whole[..whole.len() * 2 / 3], None).is_err());
        for round in 0..rounds {
            let (mut rng, mut bytes) = (seeded_rng(13, &[round]), whole.clone());
            for _ in 0..3 {
                bytes[rng.random_range(0..whole.len())] = rng.random();
            }
            if let Ok(Layer { table, geometry: Some(geometry), .. }) = read(&bytes, None) {
                assert_eq!(table.len(), geometry.points.len(), "round {round}");
            }
        }
    }
}
