//! The whole way from files to reports, on bytes. Every name is in a folder that does not exist.

use std::io::{self, Cursor, Write};

use calamine::{Data, Reader, Xlsx};
use pmedian_request::scenario::{Input, Unmonitored};
use pmedian_request::{Request, Scope};
use pmedian_roads::ExtractWriter;
use serde_json::Value;

pub(crate) const STUDY: &str = r#"
file = "nowhere/shops.shp"
weights = "nowhere/orders.csv"
key = "NAME"
candidates = "nowhere/plots.csv"
fixed = "nowhere/depots.csv"
baseline = "nowhere/depots.csv"
roads = "nowhere/street.osm.pbf"
p = 2
out = ["nowhere/a.json", "nowhere/a.csv", "nowhere/a.xlsx", "nowhere/a.geojson", "nowhere/a.svg", "nowhere/a.html"]
facilities = "nowhere/sites.csv"
certificate = "nowhere/proof.json"
"#;

const SHOPS: [(&str, f64); 3] = [("Ash", 10.0), ("Elm", 10.02), ("Oak", 10.1)];
const WGS_84: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

/// The shops as points on the equator, with their names in the `.dbf`.
fn shapefile(name: &str) -> Input {
    let mut shp = vec![0; 100];
    shp[..4].copy_from_slice(&9994_u32.to_be_bytes());
    shp[24..28].copy_from_slice(&(50 + 14 * SHOPS.len() as u32).to_be_bytes());
    let mut dbf = [&[3, 99, 1, 1, 3, 0, 0, 0, 65, 0, 4, 0][..], &[0; 20]].concat();
    dbf.extend([&b"NAME\0\0\0\0\0\0\0C\0\0\0\0\x03"[..], &[0; 15], b"\r"].concat());
    for (number, (shop, lon)) in (1_u32..).zip(SHOPS) {
        shp.extend([number.to_be_bytes(), 10_u32.to_be_bytes(), 1_u32.to_le_bytes()].concat());
        shp.extend([lon.to_le_bytes(), 0_f64.to_le_bytes()].concat());
        dbf.extend(format!(" {shop}").bytes());
    }
    Input::bytes(shp, name).with_part(dbf, "shops.DBF").with_part(WGS_84.into(), "shops.prj")
}

fn street() -> Vec<u8> {
    let mut extract = ExtractWriter::default();
    for node in 0..11 {
        extract.node(node + 1, 10.0 + node as f64 / 100.0, 0.0, &[]);
    }
    extract.way(&Vec::from_iter(1..=11), &[("highway", "residential")]);
    extract.to_bytes()
}

pub(crate) fn upload(option: &str, input: &Input) -> Result<Input, io::Error> {
    let bytes = match option {
        "file" => return Ok(shapefile(&input.name())),
        "roads" => street(),
        "weights" => "NAME,weight\nAsh,1\nElm,1\nOak,3\nOak,2\n".into(),
        "candidates" => "name,lon,lat\nMiddle,10.05,0\nEast,10.09,0\n".into(),
        "fixed" | "baseline" => "name,lon,lat\nWest,10,0\n".into(),
        _ => return Ok(input.clone()),
    };
    Ok(Input::bytes(bytes, &input.name()))
}

/// Takes so many bytes, and then fails.
struct Full(usize);

impl Write for Full {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn every_input_is_bytes_and_every_output_goes_to_a_writer_that_may_fail() {
    let study = Request::read_study(&Input::bytes(STUDY.into(), "nowhere/study.toml")).unwrap();
    let mut task = study.map_files(upload).unwrap().task(Scope::Solve).unwrap();
    let outputs = std::mem::take(&mut task.outputs);
    assert!(task.input_paths().is_empty());
    let scenario = task.read().unwrap();
    let findings = scenario.solve(&task.question, &Unmonitored).unwrap();
    let report = task.report(&scenario, &findings);
    let write = |output: &pmedian_request::report::Output| {
        let mut bytes = Vec::new();
        output.write_to(&report, &mut bytes).unwrap();
        for room in [0, bytes.len() / 2, bytes.len() - 1] {
            let error = output.write_to(&report, Full(room)).unwrap_err().to_string();
            assert!(error.contains("cannot write"), "{error}");
        }
        bytes
    };
    let files: Vec<_> = outputs.iter().map(write).collect();
    let [json, rows, workbook, geojson, svg, html, sites, proof] = &files[..] else { panic!() };

    // In steps of a hundredth of a degree: Elm is 2 from West, and Oak is 1 from East or 10 from West.
    let json: Value = serde_json::from_slice(json).unwrap();
    let steps = |cost: &Value| (1e3 * cost.as_f64().unwrap() / 1.111_95).round() / 1e3;
    assert_eq!([steps(&json["cost"]), steps(&json["baseline"]["cost"])], [7.0, 52.0]);
    let sheet = Xlsx::new(Cursor::new(workbook)).unwrap().worksheet_range("Rows").unwrap();
    assert_eq!((&sheet[(3, 0)], &sheet[(3, 4)]), (&Data::String("Oak".into()), &Data::Float(2.0)));
    let holds = [(rows, "Oak"), (geojson, "East"), (svg, "<svg"), (html, "East"), (sites, "East")];
    for (bytes, word) in holds.into_iter().chain([(proof, "format")]) {
        assert!(String::from_utf8_lossy(bytes).contains(word), "{word}");
    }
}

#[test]
fn a_fault_in_bytes_names_them() {
    let request = Request::from_toml(STUDY).unwrap().map_files(upload).unwrap();
    let request = request.with("roads", Input::bytes(street()[..60].into(), "cut.pbf")).unwrap();
    let error = request.task(Scope::Verify).unwrap().read().err().unwrap().to_string();
    assert!(error.contains("cut.pbf") && error.contains("cut short"), "{error}");
}
