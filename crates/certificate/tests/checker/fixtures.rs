//! Certificates of formats 1 and 3 as the solver wrote them. Every later version must still accept
//! these files, so they are never made again. They came from
//!
//! ```text
//! pmedian solve plane.csv -p 3 --certificate plane.json
//! pmedian solve sphere.csv -p 3 --units mi --certificate sphere.json
//! pmedian solve fixed.csv -p 4 --fixed fixed-sites.csv --certificate fixed.json
//! pmedian solve cuts.csv -p 27 --certificate cuts.json
//! ```

use serde_json::json;

use super::*;
use crate::stored::{read, rows};

struct Fixture {
    demand: Demand,
    fixed: Vec<Point>,
    text: String,
}

impl Fixture {
    fn open(name: &str, metric: Metric) -> Self {
        let demand = Demand::from_rows(metric, rows::<3>(&format!("{name}.csv"))).unwrap();
        Self { demand, fixed: Vec::new(), text: read(&format!("{name}.json")) }
    }

    /// A lattice, which needs branching.
    fn plane() -> Self {
        Self::open("plane", Metric::Euclidean)
    }

    /// Clusters across the antimeridian and around a pole.
    fn sphere() -> Self {
        Self::open("sphere", Metric::GreatCircle(Unit::Miles))
    }

    fn with_fixed_sites() -> Self {
        let fixed = rows("fixed-sites.csv").into_iter().map(|[x, y]| Point::new(x, y)).collect();
        Self { fixed, ..Self::open("fixed", Metric::Euclidean) }
    }

    fn all() -> [Self; 3] {
        [Self::plane(), Self::sphere(), Self::with_fixed_sites()]
    }

    fn verify_edited(&self, edit: impl FnOnce(&mut Value)) -> Result<Verified, Rejection> {
        verify(&self.demand, &self.fixed, &edited(self.text.as_bytes(), edit))
    }
}

fn scale(number: &mut Value, factor: f64) {
    *number = json!(number.as_f64().unwrap() * factor);
}

#[test]
fn each_proves_its_sites_optimal() {
    for (fixture, leaves) in Fixture::all().into_iter().zip([4, 1, 1]) {
        let certificate = Certificate::read_json(fixture.text.as_bytes()).unwrap();
        let verified = verify(&fixture.demand, &fixture.fixed, &certificate).unwrap();
        assert!(verified.gap() <= 1e-6 && verified.leaves == leaves, "{verified:?}");
        let cost = fixture.demand.cost(&certificate.sites().collect::<Vec<_>>());
        assert!((verified.cost - cost).abs() <= 1e-13 * cost, "{verified:?} for {cost}");
        assert_eq!(to_bytes(&certificate).trim_ascii_end(), fixture.text.trim_end().as_bytes());
    }
}

#[test]
fn none_survives_a_change_to_its_claims() {
    for fixture in Fixture::all() {
        // Below the cost, so that it is for the leaves to refuse.
        let raised = fixture.verify_edited(|json| {
            json["lower_bound"] = json["cost"].clone();
            scale(&mut json["lower_bound"], 1.0 - 1e-9);
        });
        assert!(matches!(raised, Err(Rejection::Bound { .. })), "{raised:?}");
        let larger_p =
            fixture.verify_edited(|json| json["p"] = json!(json["p"].as_u64().unwrap() + 1));
        assert!(matches!(larger_p, Err(Rejection::Bound { .. })), "{larger_p:?}");
        let axis = if fixture.demand.metric() == Metric::Euclidean { "y" } else { "lat" };
        let moved = fixture.verify_edited(|json| scale(&mut json["facilities"][2][axis], 1.01));
        assert!(matches!(moved, Err(Rejection::Cost { .. })), "{moved:?}");
    }
}

#[test]
fn the_tree_needs_every_branch_and_leaf() {
    let fixture = Fixture::plane();
    for node in 0..7 {
        let outcome =
            fixture.verify_edited(|json| drop(json["nodes"].as_array_mut().unwrap().remove(node)));
        assert!(matches!(outcome, Err(Rejection::MissingCase | Rejection::Node { .. })));
    }
    let last_leaf_alone = fixture.verify_edited(|json| {
        json["nodes"] = json!([{"leaf": {"prices": json["nodes"][6]["leaf"]["prices"], "multipliers": []}}]);
    });
    assert!(matches!(last_leaf_alone, Err(Rejection::Bound { .. })), "{last_leaf_alone:?}");
}

#[test]
fn the_fixed_sites_and_their_caps_bind() {
    let mut fixture = Fixture::with_fixed_sites();
    let above =
        fixture.verify_edited(|json| scale(&mut json["nodes"][0]["leaf"]["prices"][2], 1.000_001));
    assert!(matches!(above, Err(Rejection::AboveCap { row: 2, .. })), "{above:?}");
    fixture.fixed[1].x += 1.0;
    assert_eq!(fixture.verify_edited(|_| ()), Err(Rejection::FixedSites { claimed: 2, given: 2 }));
}

/// Twelve towns that are rings of nine points, some of them in two rows.
#[test]
fn format_3_proves_its_sites_optimal_but_not_without_its_tolls() {
    let fixture = Fixture::open("cuts", Metric::Euclidean);
    let certificate = Certificate::read_json(fixture.text.as_bytes()).unwrap();
    assert!(verify(&fixture.demand, &[], &certificate).unwrap().gap() <= 1e-6);
    assert_eq!(to_bytes(&certificate).trim_ascii_end(), fixture.text.trim_end().as_bytes());
    let free = fixture.verify_edited(|json| {
        assert_eq!(json["format"], 3);
        let nodes = json["nodes"].as_array_mut().unwrap().iter_mut();
        let cuts = nodes.filter_map(|node| node.pointer_mut("/leaf/cuts")?.as_array_mut());
        cuts.flatten().for_each(|cut| cut["toll"] = json!(0));
    });
    assert!(matches!(free, Err(Rejection::Bound { .. })), "{free:?}");
}
