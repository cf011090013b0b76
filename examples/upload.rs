//! Solves a file that is in memory, under a study's options, and prints the plan as GeoJSON.

use std::error::Error;
use std::io::{self, Write};

use pmedian_request::report::Output;
use pmedian_request::scenario::{Input, Unmonitored};
use pmedian_request::{Request, Scope};

const TOWNS: &str = "name,lon,lat,population\nAsh,10,50,9\nElm,10.1,50,2\nOak,14,52,5\n";

fn plan(upload: &str, out: impl Write) -> Result<(), Box<dyn Error>> {
    let request = Request::from_toml("p = 2\nunits = 'mi'")?
        .with("file", Input::bytes(upload.into(), "towns.csv"))?;
    let task = request.task(Scope::Solve)?;
    let scenario = task.read()?;
    let findings = scenario.solve(&task.question, &Unmonitored)?;
    let report = task.report(&scenario, &findings);
    Output::by_extension("plan.geojson".into())?.write_to(&report, out)?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    plan(TOWNS, io::stdout())
}

#[test]
fn a_facility_is_nearest_to_each_of_the_two_larger_towns() {
    let mut geojson = Vec::new();
    plan(TOWNS, &mut geojson).unwrap();
    let geojson = String::from_utf8(geojson).unwrap();
    assert!(["Ash", "Oak"].iter().all(|town| geojson.contains(&format!("_name\":\"{town}"))));
}
