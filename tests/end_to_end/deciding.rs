//! What helps to decide: each facility's leeway, the service by district, and reports for others.

use serde_json::{Value, json};

use crate::support::{Folder, assert_close, assert_holds, list, number};

fn position(facility: &Value) -> [f64; 2] {
    [number(&facility["lon"]), number(&facility["lat"])]
}

#[test]
fn a_site_on_the_edge_of_its_leeway_costs_that_much_more() {
    let folder = Folder::new();
    let flags = "customers.csv -p 4 --rate 2 --detour 1.3";
    let plan = folder.solve(&format!("{flags} --fixed depots.csv --leeway 2 --out plan.geojson"));
    let features = folder.read_json("plan.geojson")["features"].take();
    let areas: Vec<_> =
        list(&features).iter().filter(|it| it["properties"]["role"] == "leeway").collect();
    assert_eq!(Vec::from_iter(areas.iter().map(|it| &it["properties"]["facility"])), [3, 4]);
    for (area, own) in areas.iter().zip(list(&plan["leeway"])) {
        let ring = list(&area["geometry"]["coordinates"][0]);
        assert_eq!((&ring[..ring.len() - 1], ring.last()), (list(&own["edge"]), ring.first()));
        for point in ring.iter().step_by(ring.len() / 3) {
            let mut sites: Vec<_> = list(&plan["facilities"]).iter().map(position).collect();
            sites[number(&own["facility"]) as usize - 1] = [number(&point[0]), number(&point[1])];
            folder.write_rows("moved.csv", "lon,lat", &sites);
            let moved = folder.solve(&format!("{flags} --fixed moved.csv"));
            assert_close(number(&moved["cost"]), 1.02 * number(&plan["cost"]), 1e-6);
        }
    }
    let again = folder.solve("plan.geojson -p 4 --rate 2 --detour 1.3 --fixed plan.geojson");
    assert_close(number(&again["cost"]), number(&plan["cost"]), 1e-9);
}

#[test]
fn leeway_is_for_the_cost_of_sites_anywhere() {
    let folder = Folder::new();
    let refuse =
        |flags, word| folder.fail(&format!("solve customers.csv -p 2 {flags}"), 2, &[word]);
    refuse("--leeway 1 --candidates depots.csv", "anywhere");
    refuse("--leeway 1 --objective longest", "least cost");
    refuse("--leeway 0", "above 0");
    refuse("--leeway nan", "above 0");
}

#[test]
fn each_district_has_its_weight_its_distances_and_its_coverage() {
    let folder = Folder::new();
    let rows = "0,0,1,10\n3,0,3,10\n8,0,2,9\n20,0,4,\n50,0,0,Idle\n51,0,0,IDLE\n";
    folder.write("homes.csv", &format!("x,y,weight,Ward\n{rows}"));
    folder.write("site.csv", "x,y\n0,0\n");
    let flags = "homes.csv -p 1 --fixed site.csv --by ward --within 2,10 --unserved-cost 15";
    let groups = folder.solve(flags)["by"].take();
    let column = |name: &str| json!(Vec::from_iter(list(&groups).iter().map(|it| &it[name])));
    assert_eq!(column("value"), json!(["9", "10", "", "Idle"]));
    assert_eq!(column("weight"), json!([2.0, 4.0, 4.0, 0.0]));
    assert_eq!(column("mean_distance"), json!([8.0, 2.25, null, null]));
    assert_eq!(column("max_distance"), json!([8.0, 3.0, null, null]));
    assert_eq!(column("unserved_weight"), json!([0.0, 0.0, 4.0, 0.0]));
    let shares = json!([{"distance": 2.0, "share": 0.25}, {"distance": 10.0, "share": 1.0}]);
    assert_eq!(
        (&groups[1]["coverage"], &groups[2]["coverage"][1]["share"]),
        (&shares, &json!(0.0))
    );
    let summary = folder.succeed(&format!("solve {flags} --out plan.html")).stdout;
    [summary, folder.read("plan.html")]
        .iter()
        .for_each(|it| assert_holds(it, &["By ward", "(blank)", "25.0%"]));
    let run = folder.fail("solve homes.csv -p 1 --by Region", 1, &["\"Region\"", "--by", "Ward"]);
    assert!(!run.stderr.contains("solved in"));
}

#[test]
fn a_title_and_a_currency_are_in_every_report() {
    let folder = Folder::new();
    let outputs = "--out plan.html --out plan.svg --out plan.xlsx";
    let flags = format!("solve customers.csv -p 2 --baseline depots.csv --title A<b> {outputs}");
    let summary = folder.succeed(&format!("{flags} --currency €")).stdout;
    assert!(summary.starts_with("A<b>\n"));
    assert_holds(&summary, &["sites cost €", "saves €"]);
    ["plan.html", "plan.svg"]
        .iter()
        .for_each(|it| assert_holds(&folder.read(it), &["A&lt;b&gt;", "€"]));
    assert_holds(
        &folder.succeed(&format!("{flags} --currency CHF")).stdout,
        &[" CHF. The plan saves"],
    );
    folder.fail(&format!("{flags} --currency {}", "x".repeat(21)), 2, &["20 characters"]);
}

#[test]
fn the_png_shows_its_text_with_no_font_on_the_machine() {
    let folder = Folder::new();
    folder.write("two.csv", "x,y\n0,0\n3,4\n");
    let drawn = |title: &str| {
        folder.succeed(&format!("solve two.csv -p 1 --title {title} --out plan.png"));
        std::fs::read(folder.path("plan.png")).unwrap()
    };
    // Letters that a font lacks would be drawn alike, or not at all.
    let [first, second] = ["Plzeň", "Plzeř"].map(drawn);
    assert!(first.starts_with(b"\x89PNG") && first != second);
    assert_eq!(u32::from_be_bytes(first[16..20].try_into().unwrap()), 2080);
}
