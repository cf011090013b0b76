//! Format 5: proofs that some row is far, as stored, and spoilt in each way that must be noticed.

use pmedian_study::Objective;

use super::*;

const TRIANGLES: &[u8] = include_bytes!("../fixtures/format-5/triangles.json");
const ANYWHERE: &[u8] = include_bytes!("../fixtures/format-5/anywhere.json");
const WITHIN: &[u8] = include_bytes!("../fixtures/format-5/within.json");

/// Two triangles of rows, with a site on each side. Three sites leave a row at 9, though halves of
/// all six would not.
fn triangles() -> StudyBuilder {
    let side = |site: usize| {
        let is_near = |row: usize| row / 3 == site / 3 && row != site;
        [0, 1, 2, 3, 4, 5].map(|row| if is_near(row) { 1.0 } else { 9.0 })
    };
    let sides = [0, 1, 2, 3, 4, 5].map(side);
    table(&sides.each_ref().map(|side| &side[..])).objective(Objective::Longest)
}

/// The least disc around these rows has a radius of 6.25.
fn corners() -> StudyBuilder {
    plane(&[[-6.0, 0.0, 1.0], [6.0, 0.0, 1.0], [0.0, 8.0, 1.0]]).objective(Objective::Longest)
}

fn verdict(
    study: StudyBuilder,
    text: &[u8],
    path: &str,
    value: Value,
) -> Result<VerifiedStudy, String> {
    let certificate = edited(text, |it| *it.pointer_mut(path).unwrap() = value);
    verify_study(&study.build().unwrap(), &certificate).map_err(|fault| fault.to_string())
}

#[test]
fn stored_proofs_are_accepted() {
    let shown =
        |study, text| verdict(study, text, "/format", json!(5)).map(|it| (it.bound, it.leaves));
    assert_eq!(shown(triangles(), TRIANGLES), Ok((9.0, 2)));
    assert_eq!(shown(corners(), ANYWHERE), Ok((6.249_999, 1)));
    assert_eq!(shown(table(&[&[2.0]]).objective(Objective::Longest), WITHIN), Ok((1.5, 1)));
}

#[test]
fn a_spoilt_cover_is_refused() {
    let nodes = "/far/cover/proof/nodes";
    for (path, value, words) in [
        ("/lower_bound", json!(9.1), "it shows 9.0, but the claim is 9.1"),
        ("/far/cover/radius", json!(9.1), "no set has all that candidate 1 reaches"),
        ("/p", json!(4), "do not prove"),
        ("/p", json!(null), "a set number of facilities"),
        ("/far/cover/proof/rows/0", json!(1), "row 2 has no demand, or is listed twice"),
        ("/far/cover/proof/rows/0", json!(6), "row 7 has no demand"),
        ("/far/cover/proof/sets/0", json!([2, 1]), "set 1 is no ascending list"),
        ("/far/cover/proof/sets/0", json!([1, 6]), "set 1 is no ascending list"),
        ("/far/cover/proof/sets/0", json!([1]), "no set has all that candidate 1 reaches"),
        (&format!("{nodes}/0/cut"), json!([0, 1]), "do not prove"),
        (&format!("{nodes}/0/cut"), json!([0, 1, 6]), "does not hold there"),
        (&format!("{nodes}/1/branch"), json!([6]), "a set that is not listed"),
        (&format!("{nodes}/1/branch"), json!([3, 4]), "do not prove"),
        // The branch's own constraint holds only in its first child.
        (&format!("{nodes}/4/leaf/0"), json!([7, 1 << 24]), "does not hold there"),
        (&format!("{nodes}/4"), json!({"cut": [0]}), "a leaf is missing"),
    ] {
        let message = verdict(triangles(), TRIANGLES, path, value).unwrap_err();
        assert!(message.contains(words), "{path}: {message}");
    }
}

#[test]
fn a_cover_says_nothing_of_a_service_level_or_of_rows_that_a_fixed_site_reaches() {
    let level =
        verdict(triangles().service_level(80.0), TRIANGLES, "/study/service_level", json!(80.0));
    assert!(level.unwrap_err().contains("it shows 0.0"));
    let fixed = corners().fixed(vec![Site::at(Point::new(0.0, 14.0))]).build().unwrap();
    let more = |it: &mut Value| (it["p"], it["study"]["fixed_sites"]) = (json!(2), json!(1));
    let message = verify_study(&fixed, &edited(ANYWHERE, more)).unwrap_err().to_string();
    assert!(message.contains("fixed site 1 reaches row 3"), "{message}");
}

#[test]
fn the_one_point_that_reaches_three_rows_is_found() {
    let message = verdict(corners(), ANYWHERE, "/far/cover/radius", json!(6.250_001)).unwrap_err();
    assert!(message.contains("no set has all that a site at"), "{message}");
}

#[test]
fn a_proof_within_a_radius_must_show_that_there_is_no_plan() {
    let study = || table(&[&[2.0]]).objective(Objective::Longest);
    for (path, value, words) in [
        ("/lower_bound", json!(1.6), "but the claim is 1.6"),
        ("/far/within/radius", json!(2.0), "made with tiers"),
        ("/far/within/proof/lower_bound", json!(0.0), "does not show that no plan is within"),
        ("/far/within/proof/p", json!(null), "does not show that no plan is within"),
    ] {
        let message = verdict(study(), WITHIN, path, value).unwrap_err();
        assert!(message.contains(words), "{path}: {message}");
    }
}
