//! Distances along the roads of an extract.

use pmedian_roads::ExtractWriter;

use crate::support::{Folder, assert_close, assert_holds, list, number};

/// A hundredth of a degree of the equator.
pub(crate) const KM_TO_A_STEP: f64 = 1.111_950_802_3;

/// Writes `street.osm.pbf`: a street along the equator from 10° east, with a node at each step.
pub(crate) fn write_street(folder: &Folder, nodes: i64, tags: &[(&str, &str)]) {
    let mut extract = ExtractWriter::default();
    for node in 0..nodes {
        extract.node(node + 1, 10.0 + node as f64 / 100.0, 0.0, &[]);
    }
    extract.way(&Vec::from_iter(1..=nodes), &[&[("highway", "residential")], tags].concat());
    std::fs::write(folder.path("street.osm.pbf"), extract.to_bytes()).unwrap();
}

/// Shops at steps 0, 2 and 10. The last stands 111 m off the street.
fn street() -> Folder {
    let folder = Folder::new();
    write_street(&folder, 11, &[("maxspeed", "30")]);
    folder.write("shops.csv", "name,lon,lat,weight\nA,10,0,1\nB,10.02,0,3\nC,10.1,0.001,1\n");
    folder
}

const SHOPS: &str = "shops.csv --roads street.osm.pbf";

#[test]
fn the_move_to_a_road_is_reported_and_is_no_part_of_a_distance() {
    let folder = street();
    let answer = folder.solve(&format!("{SHOPS} -p 1 --certificate proof.json --out plan.html"));
    assert_eq!([&answer["metric"], &answer["units"], &answer["status"]], ["road", "km", "optimal"]);
    assert_close(number(&answer["cost"]), 10.0 * KM_TO_A_STEP, 1e-6);
    assert_close(number(&answer["moved_to_roads"]["max_metres"]), 111.2, 0.01);
    let facility = &answer["facilities"][0];
    assert_close(number(&facility["lon"]), 10.02, 1e-8);
    assert!(facility["candidate"].is_null() && facility["name"].is_null());
    assert_holds(&folder.read("plan.html"), &["OpenStreetMap", "anywhere on the roads"]);
    folder.succeed(&format!("verify {SHOPS} proof.json"));
    folder.fail(&format!("verify {SHOPS} proof.json --minutes"), 1, &["rejected"]);
    folder.fail("verify shops.csv proof.json", 1, &["rejected"]);
}

#[test]
fn the_table_that_is_written_gives_the_plan_that_the_roads_do() {
    let folder = street();
    folder.write("named.csv", "name,lon,lat\n=P,10.01,0\n\"Q, R\",10.05,0\nS,10.09,0\n");
    folder.write("bare.csv", "lon,lat\n10.01,0\n10.05,0\n10.09,0\n");
    folder.write("open.csv", "lon,lat\n10.07,0\n");
    for sites in ["--candidates named.csv", "--candidates bare.csv --fixed open.csv"] {
        folder.succeed(&format!("distances {SHOPS} {sites} --out km.csv"));
        let [by_road, by_table] = [SHOPS, "shops.csv --distances km.csv"]
            .map(|files| folder.solve(&format!("{files} {sites} -p 2")));
        assert_eq!(by_table["cost"], by_road["cost"]);
        assert_eq!(list(&by_table["warnings"]).len(), 0);
    }
    folder.fail(&format!("distances {SHOPS}"), 2, &["--candidates"]);
    folder.fail(&format!("distances {SHOPS} --fixed open.csv --out open.csv"), 1, &["overwrite"]);
}

#[test]
fn the_unit_and_the_traveller_are_those_asked_for() {
    let folder = street();
    let [miles, car, foot] = ["--units mi", "--minutes", "--minutes --travel foot"]
        .map(|flags| folder.solve(&format!("{SHOPS} -p 1 {flags}")));
    assert_eq!([&miles["units"], &car["units"]], ["mi", "min"]);
    assert_close(number(&miles["cost"]), 10.0 * KM_TO_A_STEP / 1.609_344, 1e-6);
    // No faster than the limit of 30 km/h.
    assert!(number(&car["cost"]) >= 19.999 * KM_TO_A_STEP);
    assert!(number(&foot["cost"]) > 3.0 * number(&car["cost"]));
}

#[test]
fn under_a_maximum_distance_every_node_is_tried_and_the_claim_is_about_nodes() {
    let folder = street();
    let flags = format!("{SHOPS} -p 1 --max-distance 6");
    assert_close(number(&folder.solve(&flags)["facilities"][0]["lon"]), 10.05, 1e-8);
    assert_holds(&folder.succeed(&format!("solve {flags}")).stdout, &["about those nodes"]);
}

#[test]
fn more_facilities_than_shops_leave_one_at_each() {
    let curve = street().solve(&format!("{SHOPS} -p 2..9"));
    let found: Vec<_> =
        list(&curve).iter().map(|a| (number(&a["p"]), number(&a["cost"]) > 0.0)).collect();
    assert_eq!(found, Vec::from_iter((2..=9).map(|p| (f64::from(p), p == 2))));
}

#[test]
fn todays_sites_are_put_on_the_roads_too() {
    let folder = street();
    folder.write("today.csv", "lon,lat\n10.1,0.0005\n");
    let answer = folder.solve(&format!("{SHOPS} -p 1 --baseline today.csv"));
    assert_close(number(&answer["baseline"]["cost"]), 34.0 * KM_TO_A_STEP, 1e-6);
}

#[test]
fn a_far_move_is_named_once_and_with_its_own_file() {
    let folder = street();
    folder.write("far.csv", "name,lon,lat\nA,10,0\nFarm,10.05,0.01\n");
    folder.write("today.csv", "name,lon,lat\nShed,10.02,0.02\n");
    let flags = "far.csv --candidates far.csv --baseline today.csv --roads street.osm.pbf -p 1";
    let answer = folder.solve(flags);
    let warnings =
        Vec::from_iter(list(&answer["warnings"]).iter().map(|own| own.as_str().unwrap()));
    let [farm, shed] = warnings[..] else { panic!("{warnings:?}") };
    assert!(farm.matches("Farm").count() == 1 && !farm.contains("today.csv"), "{farm}");
    assert!(
        shed.starts_with("today.csv") && shed.contains("Shed") && !shed.contains("Farm"),
        "{shed}"
    );
}

#[test]
fn a_wrong_extract_or_wrong_positions_are_refused() {
    let folder = street();
    folder.fail("solve customers.csv -p 1 --roads street.osm.pbf", 1, &["outside"]);
    folder.fail("solve shops.csv -p 1 --roads shops.csv", 1, &["shops.csv", "pbf"]);
    folder.fail(&format!("solve {SHOPS} -p 1 --x lon --y lat"), 1, &["--roads", "--crs"]);
    folder.fail(&format!("solve {SHOPS} -p 1 --facilities street.osm.pbf"), 1, &["overwrite"]);
    let whole = std::fs::read(folder.path("street.osm.pbf")).unwrap();
    std::fs::write(folder.path("street.osm.pbf"), &whole[..whole.len() - 9]).unwrap();
    folder.fail(&format!("solve {SHOPS} -p 1"), 1, &["street.osm.pbf", "cut short"]);
}

#[test]
fn where_only_a_site_between_nodes_would_do_every_claim_says_that_nodes_were_tried() {
    let folder = Folder::new();
    write_street(&folder, 2, &[]);
    folder.write("shops.csv", "lon,lat\n10,0\n10.01,0\n");
    folder.write("middle.csv", "lon,lat\n10.005,0\n");
    let flags = format!("{SHOPS} --max-distance 0.6");
    let run = folder.run(&format!("solve {flags} -p 1 --out plan.json --certificate proof.json"));
    assert_eq!(run.code, Some(3));
    assert_holds(
        &run.stdout,
        &["no plan with 1 facility on the nodes of the roads", "--candidates"],
    );
    assert_eq!(folder.read_json("plan.json")["sites_tried"], "road_nodes");
    assert_holds(
        &folder.succeed(&format!("verify {flags} proof.json")).stdout,
        &["Only the nodes"],
    );
    assert_holds(&folder.succeed(&format!("solve {flags}")).stdout, &["least on the nodes"]);

    let tried = |flags: &str| folder.solve(&format!("{flags} -p 1"))["sites_tried"].clone();
    assert_eq!(tried(&format!("{flags} --candidates middle.csv")), "candidates");
    assert_eq!([tried(SHOPS), tried("shops.csv")], ["roads", "anywhere"]);
}
