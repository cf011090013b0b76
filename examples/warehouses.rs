//! Chooses among three warehouses with rent and capacities, from a table of distances.

use std::error::Error;

use pmedian::{DistanceTable, HowMany, Options, Plan, Site, Study, TableColumn, Unmonitored};

const DEMAND: [f64; 4] = [30.0, 20.0, 40.0, 10.0];
const RENTS: [f64; 3] = [100.0, 250.0, 120.0];
/// From each warehouse to each shop.
const DISTANCES: [[f64; 4]; 3] = [[1.0, 2.0, 8.0, 4.0], [3.0, 3.0, 3.0, 3.0], [9.0, 6.0, 1.0, 7.0]];

fn choose() -> Result<Plan, Box<dyn Error>> {
    let sites = RENTS.map(|rent| Site::default().with_opening_cost(rent).with_capacity(55.0));
    let columns = DISTANCES.map(|column| TableColumn::dense(column.into()));
    let study = Study::builder_without_positions(DEMAND.into())
        .candidates(sites.into())
        .table(DistanceTable::new(DEMAND.len(), columns.into())?)
        .build()?;
    let answer =
        pmedian::solve_study(&study, HowMany::Cheapest, &Options::default(), &Unmonitored)?;
    let plan = answer.plan.ok_or("no plan keeps the limits")?;
    Ok(plan)
}

fn main() -> Result<(), Box<dyn Error>> {
    let plan = choose()?;
    println!("rent {}, transport {}", plan.opening_cost(), plan.transport_cost());
    for service in plan.services() {
        let facility = plan.facilities()[service.facility as usize];
        println!("shop {} is served from {:?}", service.row, facility.placement);
    }
    Ok(())
}

/// The last shop is nearer to the first warehouse, which has no room for it.
#[test]
fn the_first_and_the_last_warehouse_open() {
    main().unwrap();
    let plan = choose().unwrap();
    assert_eq!((plan.opening_cost(), plan.transport_cost()), (220.0, 30.0 + 40.0 + 40.0 + 70.0));
}
