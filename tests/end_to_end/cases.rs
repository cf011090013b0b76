//! Small inputs that trip up location solvers, with answers known in closed form.

use serde_json::Value;

use crate::support::{Folder, assert_close, assert_holds, list, number};

const PLANE: &str = "x,y,weight";
const SPHERE: &str = "lon,lat,weight";

fn folder_with(header: &str, rows: &[[i32; 3]]) -> Folder {
    let folder = Folder::new();
    folder.write_rows(
        "case.csv",
        header,
        &Vec::from_iter(rows.iter().map(|row| row.map(f64::from))),
    );
    folder
}

/// The cost is the optimum, the bound is not above it, and the certificate is accepted.
#[track_caller]
fn assert_proven(folder: &Folder, p: usize, flags: &str, optimum: f64) -> Value {
    let answer = folder.solve(&format!("case.csv -p {p} {flags} --certificate proof.json"));
    assert_eq!(answer["status"], "optimal");
    assert_close(number(&answer["cost"]), optimum, 1e-6);
    assert!(number(&answer["lower_bound"]) <= optimum, "{answer}");
    assert!((0.0..=1e-6).contains(&number(&answer["gap"])), "{answer}");
    folder.succeed(&format!("verify case.csv proof.json {flags}"));
    answer
}

#[track_caller]
fn assert_optimum(header: &str, rows: &[[i32; 3]], p: usize, optimum: f64) -> Value {
    assert_proven(&folder_with(header, rows), p, "", optimum)
}

#[test]
fn start_on_a_point() {
    assert_optimum(PLANE, &[[0, 0, 1], [12, 0, 1], [-3, 0, 4]], 1, 18.0);
}

#[test]
fn all_coincident() {
    assert_optimum(PLANE, &[[7, -2, 1]; 3], 1, 0.0);
}

#[test]
fn repeated_majority() {
    let rows = [[2, 1, 1], [2, 1, 1], [2, 1, 1], [2, 1, 1], [5, 5, 1], [8, 9, 1]];
    assert_optimum(PLANE, &rows, 1, 15.0);
}

#[test]
fn collinear() {
    assert_optimum(PLANE, &[[0, 0, 1], [3, 4, 1], [6, 8, 1], [30, 40, 1]], 1, 55.0);
}

#[test]
fn median_on_a_point() {
    let rows = [[0, 0, 1], [3, 4, 1], [9, 12, 1], [-4, 3, 1]];
    assert_optimum(PLANE, &rows, 1, 15.0 + 50_f64.sqrt());
}

#[test]
fn near_tie() {
    assert_optimum(PLANE, &[[0, 0, 1001], [100, 0, 1000]], 1, 100_000.0);
}

#[test]
fn zero_weight() {
    let answer = assert_optimum(PLANE, &[[0, 0, 5], [10, 0, 5], [900, 900, 0]], 2, 0.0);
    assert_eq!((&answer["points"], number(&answer["max_distance"])), (&3.into(), 0.0));
}

#[test]
fn empty_cluster() {
    assert_optimum(PLANE, &[[0, 0, 1], [0, 0, 1], [6, 8, 2], [6, 9, 1]], 2, 1.0);
}

#[test]
fn p_above_positions() {
    let folder = folder_with(PLANE, &[[1, 1, 1], [1, 1, 1], [4, 5, 1]]);
    assert_eq!(list(&assert_proven(&folder, 3, "", 0.0)["facilities"]).len(), 2);
    assert_holds(&folder.succeed("solve case.csv -p 3").stderr, &["distinct", "2 facilities"]);
}

#[test]
fn ties() {
    let folder = folder_with(PLANE, &[[0, 0, 1], [1, 0, 1], [0, 1, 1], [1, 1, 1]]);
    let optimum = (2.0 + 3_f64.sqrt()).sqrt();
    let [one, two] = ["--threads 1", "--threads 2"].map(|n| assert_proven(&folder, 2, n, optimum));
    assert_eq!(one, two);
}

#[test]
fn negative_weight() {
    let folder = folder_with(PLANE, &[[0, 0, 1], [3, 4, -2], [6, 0, 1]]);
    folder.fail("solve case.csv -p 1", 1, &["case.csv", "row 3", "weight", "-2"]);
}

#[test]
fn no_weight_at_all() {
    let folder = folder_with(PLANE, &[[0, 0, 0], [3, 4, 0]]);
    folder.fail("solve case.csv -p 1", 1, &["case.csv", "zero"]);
}

#[test]
fn fixed_site() {
    let folder = folder_with(PLANE, &[[3, 4, 4], [20, 0, 3], [26, 8, 1]]);
    folder.write("open.csv", "x,y\n0,0\n");
    let answer = assert_proven(&folder, 2, "--fixed open.csv", 30.0);
    let fixed: Vec<_> = list(&answer["facilities"]).iter().map(|site| &site["fixed"]).collect();
    assert_eq!(fixed, [true, false]);
}

#[test]
fn high_latitude() {
    assert_optimum(SPHERE, &[[10, 60, 5], [13, 60, 1], [10, 62, 1]], 2, 166.778_330_005_767_88);
}

#[test]
fn antimeridian() {
    let five_degrees = 6371.0088 * 5_f64.to_radians();
    assert_optimum(SPHERE, &[[177, 0, 1], [179, 0, 1], [-178, 0, 1]], 1, five_degrees);
}

#[test]
fn around_the_pole() {
    let rows = [[0, 88, 1], [120, 88, 1], [-120, 88, 1]];
    let answer = assert_optimum(SPHERE, &rows, 1, 6371.0088 * 6_f64.to_radians());
    assert_close(number(&answer["facilities"][0]["lat"]), 90.0, 1e-4);
}

#[test]
fn latitude_out_of_range() {
    let folder = Folder::new();
    folder.write_rows("case.csv", SPHERE, &[[37.7, -122.4, 1.0], [37.8, -122.5, 1.0]]);
    folder.fail("solve case.csv -p 1", 1, &["case.csv", "row 2", "-122.4", "swapped"]);
}
