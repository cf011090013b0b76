//! KML, JSON records, archives, and formats that are only named.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::make::{dbf, xlsb, zip};
use crate::{assert_refused, defaults, read, try_read, values};

pub(crate) const KML: &str = r#"<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Schema name="s"><SimpleField name="demand" type="double"/></Schema><Folder><name>Shops</name>
<Placemark><name>Fish &amp; chips</name><ExtendedData><SchemaData><SimpleData name="demand">1.234</SimpleData>
</SchemaData></ExtendedData><Point><coordinates>8, 50,0</coordinates></Point></Placemark></Folder>
<Placemark><name><![CDATA[<b>]]></name><ExtendedData><Data name="demand"><value>5</value></Data></ExtendedData>
<Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 6,0
0,3 0,0</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Document></kml>"#;

pub(crate) const RECORDS: &str = r#"[{"name":"a","type":"Point of sale","lon":8,"lat":50,"demand":1.234},
{"demand":"5","lat":1,"lon":2,"tags":[1]}]"#;

const ROWS: [[f64; 3]; 2] = [[8.0, 50.0, 1.234], [2.0, 1.0, 5.0]];

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

/// An `.ods` file of one sheet, from lines of cells between bars.
pub(crate) fn ods(text: &str) -> Vec<u8> {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{cell}"/>"#),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#
        ),
    };
    let row = |line: &str| {
        format!(
            "<table:table-row>{}</table:table-row>",
            line.split('|').map(cell).collect::<String>()
        )
    };
    let rows: String = text.lines().map(row).collect();
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".into()),
        (
            "content.xml",
            format!(
                r#"<office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet>"#
            ),
        ),
    ];
    zip(&parts.map(|(name, text): (&str, String)| (name.into(), text.into())))
}

#[test]
fn each_format_gives_the_same_rows_plain_or_packed() {
    let lines = RECORDS[1..RECORDS.len() - 1].replace("},", "}");
    let sheet = "lon|lat|demand\n8|50|1.234\n2|1|5";
    for bytes in [
        KML.into(),
        RECORDS.into(),
        lines.into(),
        sheet.replace("|", ",").replace("234", "2340").into(),
        ods(sheet),
        xlsb(sheet),
    ] {
        let zipped = zip(&[
            ("data/".into(), vec![]),
            ("README.txt".into(), vec![]),
            ("data/a".into(), bytes.clone()),
        ]);
        for form in [gzip(&bytes), zipped, bytes] {
            assert_eq!(values(&read(form)), ROWS);
        }
    }
}

#[test]
fn placemarks_keep_their_text_and_their_folder() {
    let rows = read(KML).rows;
    assert_eq!(
        [rows.cells(0), rows.cells(1)],
        [["Fish & chips", "1.234", "Shops"], ["<b>", "5", ""]]
    );
    let line = KML.replace("Point>", "LineString>");
    assert_refused(try_read(line, &defaults()), &["placemark 1", "line", "--skip-bad-rows"]);
    assert_refused(try_read(&KML[..KML.rfind("<Placemark").unwrap()], &defaults()), &["cut short"]);
}

#[test]
fn what_is_not_read_is_named_with_a_way_out() {
    let packed = gzip(b"x,y\n1,2\n3,4");
    let cases: [(&[u8], [&str; 2]); 10] = [
        (b"<table><tr><td>x</td></tr></table>", ["HTML", "spreadsheet"]),
        (b"<?xml version=\"1.0\"?><gpx>", ["GPX", "ogr2ogr"]),
        (b"fgb\x03fgb\0", ["FlatGeobuf", "ogr2ogr"]),
        (b"7z\xbc\xaf\x27\x1c", ["7-Zip", "unpack"]),
        (br#"{"type":"Topology","objects":{}}"#, ["TopoJSON", "ogr2ogr"]),
        (br#"{"x":{"0":1},"y":{"0":2}}"#, ["records", "pandas"]),
        (&packed[..packed.len() - 9], ["gzip", "cut short"]),
        (&gzip(&gzip(&packed)), ["archives in archives", "unpack"]),
        (&zip(&[("a.csv".into(), vec![]), ("b.csv".into(), vec![])]), ["\"b.csv\"", "unpack"]),
        (&dbf(&[(b"a", "1")]), ["\"NAME\", \"POP\"", "--lon"]),
    ];
    for (bytes, phrases) in cases {
        assert_refused(try_read(bytes, &defaults()), &phrases);
    }
}

#[test]
fn layers_and_fields_are_read_as_gdal_and_arcgis_save_them() {
    let link =
        "<kml><Document><NetworkLink><href>layers/a.kml</href></NetworkLink></Document></kml>";
    let kmz = zip(&[("doc.kml".into(), link.into()), ("layers/a.kml".into(), KML.into())]);
    assert_eq!(values(&read(kmz)), ROWS);
    let stray = read(zip(&[("doc.kml".into(), KML.into()), ("old/doc.kml".into(), KML.into())]));
    assert_eq!(values(&stray), ROWS);
    crate::assert_noticed(&stray.notices, "left out \"old/doc.kml\"");
    let line = "<LineString><coordinates>1,1 2,2</coordinates></LineString>";
    let labelled = format!(
        "<kml><Placemark><MultiGeometry>{line}<Point><coordinates>8,50</coordinates></Point>\
         </MultiGeometry></Placemark></kml>"
    );
    assert_eq!(values(&read(labelled)), [[8.0, 50.0, 1.0]]);

    let fields =
        "<table><tr><td>Mill</td></tr><tr>\n<td>demand</td>\n<td><b>7</b></td></tr></table>";
    let point = "<Point><coordinates>8,50</coordinates></Point>";
    let described = format!(
        "<kml><Placemark><description><![CDATA[{fields}]]></description>{point}</Placemark></kml>"
    );
    assert_eq!(values(&read(described)), [[8.0, 50.0, 7.0]]);
}

#[test]
fn a_geometry_with_curves_is_refused() {
    // A multisurface that holds one empty polygon, and a point to show that the column is read.
    let surface = format!("010C00000001000000010300000001000000{}", "00".repeat(4));
    let point = "010100000000000000000020400000000000004940";
    assert_eq!(values(&read(format!("geom\n{point}"))), [[8.0, 50.0, 1.0]]);
    assert_refused(
        try_read(format!("geom\n{point}\n{surface}"), &defaults()),
        &["row 3", "curves"],
    );
}
