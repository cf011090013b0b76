//! Leaves with subset-row cuts, and format 3.

use pmedian_certificate::{AnyCertificate, Cut};
use pmedian_geom::seeded_rng;
use rand::RngExt;
use serde_json::json;

use super::rejects::assert_says;
use super::*;

const ROOT_3: f64 = 1.732_050_807_568_877_2;
/// With prices of 1, this brings the gain at the triangle's centre down to that at a corner.
const TOLL: f64 = 2.0 - ROOT_3;

/// Two facilities for a triangle with sides of 1.
fn triangle(cuts: Vec<Cut>, bound: f64) -> Case {
    let rows = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.5, ROOT_3 / 2.0, 1.0]];
    let case = Case::new(&rows, &[[0.0, 0.0], [1.0, 0.0]], &[], bound);
    Case { nodes: vec![Node::leaf(vec![1.0; 3], vec![]).with_cuts(cuts)], ..case }
}

fn on_all(part: f64) -> Cut {
    Cut::new(vec![(0, part), (1, part), (2, part)], part * TOLL)
}

#[test]
fn a_cut_raises_the_bound_by_its_toll() {
    let plain = 3.0 - 2.0 * (3.0 - ROOT_3);
    triangle(vec![], plain).assert_tight(1e-9);
    triangle(vec![on_all(1.0)], plain + TOLL).assert_tight(1e-9);
    triangle(vec![on_all(0.5)], plain + 0.5 * TOLL).assert_tight(1e-9);
    triangle(vec![on_all(0.1), on_all(0.2), on_all(0.7)], plain + TOLL).assert_tight(1e-9);
}

#[test]
fn a_toll_that_no_site_pays_only_lowers_the_bound() {
    let cut = Cut::new(vec![(0, 1.0), (1, 1.0), (2, 1.0)], 0.75);
    triangle(vec![cut], 3.0 - 0.75 - 2.0).assert_tight(1e-9);
}

#[test]
fn a_faulty_cut_is_named() {
    let pair = |row, part, toll| vec![Cut::new(vec![(0, 0.5), (row, part)], toll)];
    for (cuts, words) in [
        (vec![on_all(0.5), on_all(0.5 + 1e-9)], "parts of row 1 in its cuts add up to over 1"),
        (pair(0, 0.6, 0.0), "parts of row 1"),
        (pair(1, INFINITY, 0.0), "parts of row 2"),
        (pair(3, 0.5, 0.0), "node 1: cut 1 has row 4, but the demand has 3"),
        (pair(usize::MAX, 0.5, 0.0), "but the demand has 3"),
        (pair(1, -0.5, 0.0), "a part of -0.5 of row 2"),
        (pair(1, f64::NAN, 0.0), "a part of NaN"),
        (pair(1, 0.5, -1.0), "a toll of -1.0"),
        (pair(1, 0.5, f64::NAN), "a toll of NaN"),
        (vec![on_all(0.1), Cut::new(vec![], 0.0)], "cut 2 has 0 rows"),
        (vec![Cut::new(vec![(0, 0.1); 9], 0.0)], "has 9 rows, but may have from 1 to 8"),
        (vec![Cut::new(vec![(0, 0.1); 4], f64::MAX)], "too large to sum"),
    ] {
        assert_says(triangle(cuts, 0.1).verify(), words);
    }
}

#[test]
fn only_a_certificate_with_cuts_has_format_3() {
    let format_of =
        |bytes: &[u8]| serde_json::from_slice::<Value>(bytes).unwrap()["format"].clone();
    assert_eq!(format_of(&to_bytes(&triangle(vec![], 0.1).true_certificate())), 1);
    let written = triangle(vec![on_all(1.0)], 0.1).true_certificate();
    let bytes = to_bytes(&written);
    assert_eq!(format_of(&bytes), 3);
    assert_eq!(
        serde_json::from_slice::<Value>(&bytes).unwrap()["nodes"][0]["leaf"]["cuts"],
        json!([{"rows": [0, 1, 2], "parts": [1.0, 1.0, 1.0], "toll": TOLL}])
    );
    assert_eq!(AnyCertificate::read_json(bytes.as_slice()).unwrap(), written.into());

    let text = String::from_utf8(bytes).unwrap();
    for (from, to, words) in [
        (r#""format":3"#, r#""format":1"#, "it has cuts, so its format must be 3"),
        ("[0,1,2]", "[0,1]", "a cut has 2 rows but 3 parts"),
        ("toll", "fee", "unknown field `fee`"),
    ] {
        let error = Certificate::read_json(text.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

/// The greatest gain on a grid, with every subset of each cut tried, brackets what may be claimed.
#[test]
fn random_cuts_prove_what_a_grid_and_every_subset_show() {
    const STEPS: u32 = 40;
    let (mut rng, mut positive) = (seeded_rng(8, &[]), 0);
    for metric in [Metric::Euclidean, EARTH].repeat(30) {
        let unit = metric.distance(Point::new(0.0, 0.0), Point::new(0.0, 1.0));
        let rows = Vec::from_iter(
            (0..12).map(|_| [rng.random(), rng.random(), 1.0 + rng.random::<f64>()]),
        );
        let prices =
            Vec::from_iter(rows.iter().map(|row| row[2] * unit * rng.random_range(0.3..0.6)));
        let (mut left, mut cuts) = (vec![1.0; rows.len()], Vec::new());
        for _ in 0..3 {
            let mut members = Vec::new();
            for _ in 0..rng.random_range(2..=7) {
                let row = rng.random_range(0..rows.len());
                let part = left[row] * rng.random_range(0.3..1.5_f64).min(1.0);
                left[row] -= part;
                members.push((row, part));
            }
            cuts.push((members, unit * rng.random_range(0.0..0.2)));
        }
        let gain = |step: u32| {
            let [x, y] = [step % (STEPS + 1), step / (STEPS + 1)].map(f64::from);
            let site = Point::new(x / f64::from(STEPS), y / f64::from(STEPS));
            let surpluses =
                Vec::from_iter(rows.iter().zip(&prices).map(|(&[x, y, weight], price)| {
                    (price - weight * metric.distance(Point::new(x, y), site)).max(0.0)
                }));
            let mut gain: f64 = surpluses.iter().zip(&left).map(|(it, left)| it * left).sum();
            for (members, toll) in &cuts {
                let of = |set: u32| {
                    let served = members.iter().zip(0..).filter(|(_, at)| set >> at & 1 == 1);
                    served.map(|(&(row, part), _)| part * surpluses[row]).sum::<f64>()
                        - f64::from(set.count_ones() / 2) * toll
                };
                gain += (0..1 << members.len()).map(of).fold(0.0, f64::max);
            }
            gain
        };
        let tolls: f64 = cuts.iter().map(|(members, toll)| (members.len() / 2) as f64 * toll).sum();
        let greatest = (0..(STEPS + 1).pow(2)).map(gain).fold(0.0, f64::max);
        let at_most = prices.iter().sum::<f64>() - tolls - greatest;
        let weight: f64 = rows.iter().map(|row| row[2]).sum();
        let at_least = at_most - 0.71 * weight * unit / f64::from(STEPS);
        positive += usize::from(at_least > 0.0);

        let cuts = cuts.into_iter().map(|(members, toll)| Cut::new(members, toll)).collect();
        let nodes = vec![Node::leaf(prices, vec![]).with_cuts(cuts)];
        let case = Case { metric, nodes, ..Case::new(&rows, &[[50.0, 50.0]], &[], 0.0) };
        assert_eq!(case.claim(at_least).err(), None);
        assert_says(case.claim(at_most.max(0.0) + 1e-9 * unit), "do not prove");
    }
    assert!(positive > 50, "{positive}");
}

#[test]
fn any_row_at_a_position_stands_for_all_the_rows_there() {
    let top = ROOT_3 / 2.0;
    let rows = [[0.0, 0.0, 0.25], [1.0, 0.0, 1.0], [-0.0, 0.0, 0.75], [0.5, top, 1.0]];
    let case = |cuts: Vec<Cut>, bound| Case {
        nodes: vec![Node::leaf(vec![0.25, 1.0, 0.75, 1.0], vec![]).with_cuts(cuts)],
        ..Case::new(&rows, &[[0.0, 0.0], [1.0, 0.0]], &[], bound)
    };
    let through = |row| Cut::new(vec![(row, 1.0), (1, 1.0), (3, 1.0)], TOLL);
    for row in [0, 2] {
        case(vec![through(row)], ROOT_3 - 1.0).assert_tight(1e-9);
    }
    let twice = Cut::new(vec![(0, 1.0), (2, 1.0), (1, 1.0)], TOLL);
    assert_says(case(vec![twice], 0.1).verify(), "parts of row 1");
}
