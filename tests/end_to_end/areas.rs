//! Where one may build, from users' files to the map and the proof.

use serde_json::{Value, json};

use crate::roads::write_street;
use crate::support::{Folder, assert_close, assert_holds, number};

const LAKE: &str = "POLYGON((-9 -5, 9 -5, 9 4, -9 4, -9 -5), (0 -1.25, 1 -3, -1 -3, 0 -1.25))";

fn pair() -> Folder {
    let folder = Folder::new();
    folder.write("pair.csv", "x,y\n-3,0\n3,0\n");
    folder
}

fn rectangle([west, south, east, north]: [f64; 4]) -> String {
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    json!({"type": "Polygon", "coordinates": [ring]}).to_string()
}

fn site(answer: &Value, names: [&str; 2]) -> [f64; 2] {
    names.map(|name| number(&answer["facilities"][0][name]))
}

#[test]
fn the_best_site_is_on_an_island_and_the_proof_is_about_that_lake() {
    let folder = pair();
    folder
        .write("zones.csv", &format!("kind,WKT\nroad,\"LINESTRING(0 0, 1 1)\"\nlake,\"{LAKE}\"\n"));
    let study = "pair.csv --outside zones.csv --outside-where kind=lake";
    let answer = folder.solve(&format!("{study} -p 1 --certificate proof.json --out map.svg"));
    assert_close(number(&answer["cost"]), 6.5, 1e-9);
    assert_holds(&folder.read("map.svg"), &["Barred ground"]);
    assert_holds(&folder.succeed(&format!("solve {study} -p 1")).stdout, &["outside 1 polygon"]);
    folder.succeed("verify pair.csv proof.json --outside zones.csv --outside-where kind=lake");
    folder.fail("verify pair.csv proof.json", 1, &["areas to be outside"]);

    // With no header, and as GeoJSON in the demand's plane.
    folder.write("bare.csv", &format!("\"{LAKE}\"\n"));
    folder.write("north.geojson", &rectangle([-500.0, 0.0, 500.0, 500.0]));
    let answer = folder.solve("pair.csv -p 1 --outside bare.csv --inside north.geojson");
    assert_close(number(&answer["cost"]), 10.0, 1e-9);
    let no_plan = "solve pair.csv -p 1 --outside bare.csv --max-distance 3.1 --json";
    let run = folder.run(no_plan);
    assert_eq!(run.code, Some(3));
    assert_holds(&run.stdout, &["\"areas\"", "--outside", "3.25", "no ground barred"]);
}

#[test]
fn bad_polygons_are_refused_with_the_cause() {
    let folder = pair();
    folder.write("towns.csv", "lon,lat\n11,48\n12,48\n");
    folder.write("grid.csv", "x,y\n690000,5330000\n700000,5340000\n");
    for (demand, shape, words) in [
        ("pair", "POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))", "crosses itself at (1, 1)"),
        ("pair", "POLYGON((0 0, 1 1, 2 2, 0 0))", "one line"),
        ("pair", "LINESTRING(0 0, 2 2)", "is a line"),
        ("pair", "POINT(1 2)", "is a point"),
        ("pair", "a field", "no polygons"),
        (
            "towns",
            "POLYGON((690000 5330000, 7e5 5330000, 7e5 534e4, 690000 5330000))",
            "not in degrees",
        ),
        ("grid", "SRID=4326;POLYGON((11 48, 12 48, 12 49, 11 48))", "pass --crs"),
    ] {
        folder.write("bad.csv", &format!("name,wkt\nA,\"{shape}\"\n"));
        folder.fail(&format!("solve {demand}.csv -p 1 --inside bad.csv"), 1, &["bad.csv", words]);
    }
    folder.fail("solve pair.csv -p 1 --on-land", 1, &["--on-land", "--crs"]);
}

/// Zone 32 of UTM has its central meridian at 9° E and 500 km, and Lake Geneva lies within it.
#[test]
fn degrees_and_the_land_are_brought_into_the_demands_plane() {
    let folder = Folder::new();
    folder.write("grid.csv", "x,y\n501000,5300000\n");
    folder.write("east.geojson", &rectangle([9.0, 47.0, 10.0, 49.0]));
    let answer = folder.solve("grid.csv --crs EPSG:32632 -p 1 --outside east.geojson");
    assert_close(number(&answer["cost"]), 1000.0, 1e-6);

    folder.write("boat.csv", "lon,lat\n6.55,46.45\n");
    let ashore = folder.solve("boat.csv -p 1 --on-land --certificate proof.json");
    assert!((2.0..8.0).contains(&number(&ashore["cost"])), "{:?}", site(&ashore, ["lon", "lat"]));
    assert_holds(&folder.read("proof.json"), &["Natural Earth"]);
    folder.write("boat-grid.csv", "x,y\n311833,5146966\n");
    let in_plane = folder.solve("boat-grid.csv --crs EPSG:32632 --units km -p 1 --on-land");
    assert_close(number(&in_plane["cost"]), number(&ashore["cost"]), 0.01);
}

#[test]
fn on_roads_only_the_allowed_nodes_are_tried() {
    let folder = Folder::new();
    write_street(&folder, 11, &[]);
    folder.write("homes.csv", "lon,lat\n10,0\n");
    folder.write("park.geojson", &rectangle([9.0, -1.0, 10.025, 1.0]));
    let answer = folder.solve("homes.csv -p 1 --roads street.osm.pbf --outside park.geojson");
    assert_close(site(&answer, ["lon", "lat"])[0], 10.03, 1e-9);
    assert_eq!(answer["sites_tried"], "road_nodes");
}
