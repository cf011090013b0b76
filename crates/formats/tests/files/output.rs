//! The writers.

use std::collections::BTreeMap;
use std::{fs, io};

use pmedian_formats::{
    DemandFile, check_geojson, check_output, write_assignment, write_demand, write_file,
    write_geojson, write_rows,
};
use pmedian_geom::{Demand, Metric, seeded_rng};
use rand::RngExt;
use serde_json::{Value, json};

use crate::geojson::feature;
use crate::make::Folder;
use crate::{assert_refused, read};

fn text(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut out = Vec::new();
    write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The rows as CSV, with one facility on the first point.
pub(crate) fn as_csv(file: &DemandFile) -> String {
    text(|out| write_assignment(out, file, &file.demand.assign(&file.demand.points()[..1])))
}

/// The same as GeoJSON.
pub(crate) fn as_geojson(file: &DemandFile) -> String {
    let site = file.demand.points()[0];
    let facilities = [(site, BTreeMap::from([("cost", 2.5)]))];
    text(|out| write_geojson(out, file, &file.demand.assign(&[site]), &facilities))
}

#[test]
fn rows_keep_their_own_columns_and_formulas_stay_text() {
    let file = read(
        "=name;x;y;Distance;note\n=1+1;-122,4;0;-3.5;\"a \"\"b\"\",\nc\"\n@A1;-122,4;1.000;-1+2;007\n+A1;-122,4;2;-;\" =A1\"",
    );
    let expected = "'=name,x,y,Distance_input,note,facility,distance\n\
        '=1+1,-122.4,0,-3.5,\"a \"\"b\"\",\nc\",1,0\n\
        '@A1,-122.4,1000,'-1+2,007,1,1000\n\
        '+A1,-122.4,2,-,' =A1,1,2\n";
    assert_eq!(as_csv(&file), expected);
}

#[test]
fn a_geometry_gets_columns() {
    let file = read(feature("Point", "[8.5,50]", r#"{"lon":"east"}"#));
    assert_eq!(as_csv(&file), "lon_input,lon,lat,facility,distance\neast,8.5,50,1,0\n");
}

#[test]
fn chosen_rows_come_in_the_order_given() {
    let file = read("id,x,y\na,1.50,2\nb,3,4\nc,5,6");
    assert_eq!(text(|out| write_rows(out, &file, &[2, 0])), "id,x,y\nc,5,6\na,1.50,2\n");
    assert!(write_rows(Vec::new(), &file, &[3]).is_err());
    assert!(write_assignment(Vec::new(), &file, &read("x,y\n1,2").demand.assign(&[])).is_err());
}

#[test]
fn demand_reads_back_with_every_digit() {
    let mut rng = seeded_rng(5, &[]);
    let mut number = || rng.random::<f64>() * 10_f64.powi(rng.random_range(-40..40));
    let rows: Vec<_> = (0..70_000).map(|_| [-number(), number(), number()]).collect();
    let demand = Demand::from_rows(Metric::Euclidean, rows).unwrap();
    assert!(read(text(|out| write_demand(out, &demand))).demand == demand);
}

#[test]
fn geojson_has_the_facilities_and_the_demand_with_typed_properties() {
    let file = read("lon,lat,weight,zip,role,n,n,code\n350,10,2,00501,</script>,1.5,,12E3");
    let written: Value = serde_json::from_str(&as_geojson(&file)).unwrap();
    let [facility, demand] = [0, 1].map(|index| &written["features"][index]);
    assert_eq!(facility["geometry"], json!({"type": "Point", "coordinates": [-10.0, 10.0]}));
    assert_eq!(facility["properties"], json!({"role": "facility", "facility": 1, "cost": 2.5}));
    let properties = json!({
        "role": "demand", "facility": 1, "weight": 2.0, "distance": 0.0, "lon": 350.0, "lat": 10.0,
        "zip": "00501", "role_input": "</script>", "n": 1.5, "n_7": null, "code": "12E3",
    });
    assert_eq!(demand["properties"], properties);
    assert_refused(check_geojson(&read("x,y\n1,2")), &["WGS 84", "--crs"]);
}

#[test]
fn a_failed_write_leaves_what_was_there() {
    let folder = Folder::new();
    let path = folder.put("plan.csv", "old");
    let failing =
        write_file(&path, |out| out.write_all(&[0; 100_000]).and(Err(io::Error::other("full"))));
    assert_refused(failing, &["plan.csv", "full"]);
    assert_eq!((fs::read(&path).unwrap(), folder.count()), (b"old".to_vec(), 1));
    write_file(&path, |out| out.write_all(b"new")).unwrap();
    assert_eq!((fs::read(&path).unwrap(), folder.count()), (b"new".to_vec(), 1));
}

#[test]
fn an_unwritable_path_or_an_input_is_refused_beforehand() {
    let folder = Folder::new();
    let inputs = [folder.put("in.csv", ""), folder.put("map.shp", "")];
    fs::hard_link(&inputs[0], folder.path("hard.csv")).unwrap();
    fs::hard_link(folder.put("map.DBF", ""), folder.path("table.csv")).unwrap();
    for name in ["in.csv", "./in.csv", "hard.csv", "map.DBF", "table.csv"] {
        assert_refused(check_output(folder.path(name), &inputs), &["overwrite"]);
    }
    assert_refused(check_output(folder.path("none/out.csv"), &inputs), &["folder does not exist"]);
    assert_refused(check_output(folder.path("new.csv/"), &inputs), &["is a folder"]);
    assert_refused(check_output(folder.path("in.csv/out.csv"), &inputs), &["cannot write"]);
    assert_refused(check_output(folder.path(&"n".repeat(300)), &inputs), &["cannot write"]);
    assert_eq!((check_output(folder.path("map.csv"), &inputs), folder.count()), (Ok(()), 5));
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let (target, link) = (folder.put("target.csv", ""), folder.path("link.csv"));
    symlink("target.csv", &link).unwrap();
    assert_refused(check_output(&link, &[&target]), &["overwrite"]);

    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
    write_file(folder.path("fresh.csv"), |_| Ok(())).unwrap();
    assert_eq!(mode("fresh.csv"), mode("target.csv"));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write_file(&link, |out| out.write_all(b"new")).unwrap();
    assert_eq!((link.is_symlink(), mode("target.csv")), (true, 0o640));
    assert_eq!(fs::read(target).unwrap(), b"new");
}
