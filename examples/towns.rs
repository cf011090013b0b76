//! Places two depots anywhere on the globe, and checks the proof.

use std::error::Error;

use pmedian::{Certificate, Demand, Metric, Options, Outcome, Problem, Unit};

/// Longitude, latitude and weight.
const TOWNS: [[f64; 3]; 5] =
    [[-0.1, 51.5, 9.0], [2.4, 48.9, 3.0], [4.9, 52.4, 2.0], [12.5, 41.9, 6.0], [9.2, 45.5, 3.0]];

fn place() -> Result<Outcome, Box<dyn Error>> {
    let demand = Demand::from_rows(Metric::GreatCircle(Unit::Kilometres), TOWNS)?;
    let problem = Problem::new(&demand, 2)?;
    let outcome = pmedian::solve(&problem, &Options::default().with_certificate(true))?;

    // Anyone who has the demand and this JSON can check the claim.
    let mut json = Vec::new();
    outcome.certificate.as_ref().ok_or("no certificate")?.write_json(&mut json)?;
    pmedian::verify(&demand, &[], &Certificate::read_json(json.as_slice())?)?;
    Ok(outcome)
}

fn main() -> Result<(), Box<dyn Error>> {
    let outcome = place()?;
    println!("{}: a cost of {:.0}", outcome.status.name(), outcome.solution.cost());
    for site in outcome.solution.sites() {
        println!("a depot at longitude {:.2}, latitude {:.2}", site.x, site.y);
    }
    Ok(())
}

/// A town with most of its group's weight is that group's best site.
#[test]
fn the_depots_are_in_london_and_rome() {
    main().unwrap();
    let outcome = place().unwrap();
    for [lon, lat, _] in [TOWNS[0], TOWNS[3]] {
        assert!(outcome.solution.sites().iter().any(|at| (at.x - lon).hypot(at.y - lat) < 1e-4));
    }
}
