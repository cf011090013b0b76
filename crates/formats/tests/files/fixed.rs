//! Fixed sites, and their way into the demand's coordinate system.

use pmedian_formats::{Error, FixedSites, ReadOptions, read_fixed};
use pmedian_geom::Point;

use crate::geojson::feature;
use crate::make::{Folder, web_mercator, xlsx};
use crate::{assert_near, assert_refused, defaults, in_crs, try_read};

fn sites(
    demand: &str,
    sites: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<FixedSites, Error> {
    read_fixed(Folder::new().put("sites", sites), &try_read(demand, options).unwrap(), options)
}

#[test]
fn columns_are_those_named_if_the_file_has_them_and_weights_are_ignored() {
    let options = defaults().with_x("a").with_y("b").with_weight("c");
    let first = |text| sites("a,b,c\n0,0,1", text, &options).unwrap().points[0];
    assert_eq!(first("x,y,b,a,c\n1,2,3,4,none"), Point::new(4.0, 3.0));
    assert_eq!(first("x,y,weight,demand\n1,2,-1,"), Point::new(1.0, 2.0));
    assert_refused(sites("x,y\n0,0", "x,y\n1,two", &defaults()), &["sites, row 2", "two"]);
    assert_refused(
        sites("lon,lat\n0,0", "lon,lat\n1,99", &defaults()),
        &["sites, row 2", "swapped"],
    );
}

#[test]
fn the_demands_flags_apply_only_where_the_file_is_unclear() {
    let options = defaults().with_delimiter(';').with_decimal(',').with_no_header(true);
    let first = |text| sites("1;2", text, &options).unwrap().points[0];
    assert_eq!(first("x,y\n1.234,5"), Point::new(1.234, 5.0));
    assert_eq!(first("1.234;5"), Point::new(1234.0, 5.0));
}

#[test]
fn sites_are_converted_to_the_demands_system() {
    let first = |demand, text: &str, code| sites(demand, text, &in_crs(code)).unwrap().points[0];
    // A zone's central meridian meets the equator at its false origin.
    assert_near(first("x,y\n4e5,1e5", "lon,lat\n3,0", "EPSG:32631"), [5e5, 0.0], 1e-6);
    assert_near(first("lon,lat\n1,1", "x,y\n500000,0", "EPSG:32631"), [3.0, 0.0], 1e-10);
    assert_near(first("x,y\n4e5,1e5", &feature("Point", "[3,0]", "{}"), "32631"), [5e5, 0.0], 1e-6);
    let [x, y] = web_mercator(5.0, 45.0);
    assert_near(first("x,y\n4e5,1e5", &format!("x,y\n{x},{y}"), "EPSG:3857"), [5.0, 45.0], 1e-10);
    let json = sites("lon,lat\n1,1", feature("Point", "[0.1,0.2]", "{}"), &defaults());
    assert_eq!(json.unwrap().points, [Point::new(0.1, 0.2)]);
}

#[test]
fn degrees_and_an_unknown_plane_do_not_mix() {
    assert_refused(sites("lon,lat\n1,1", "x,y\n1,1", &defaults()), &["sites", "--site-crs"]);
    assert_refused(sites("x,y\n4e5,1e5", "x,y\n3,1", &in_crs("32631")), &["look like degrees"]);
    assert_refused(sites("x,y\n1,1", "lon,lat\n1,1", &defaults()), &["sites", "--crs"]);
}

#[test]
fn the_sheet_of_the_sites_has_its_own_option() {
    let book = xlsx(&[("Customers", "x|y\n1|2"), ("Depots", "x|y\n3|4")]);
    assert_refused(sites("x,y\n0,0", &book, &defaults()), &["--fixed-sheet"]);
    let chosen = sites("x,y\n0,0", &book, &defaults().with_fixed_sheet("Depots"));
    assert_eq!(chosen.unwrap().points, [Point::new(3.0, 4.0)]);
}
