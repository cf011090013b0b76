//! The choice of columns, and the metric that follows from it.

use pmedian_formats::Crs;
use pmedian_geom::{Metric, Unit};

use crate::make::web_mercator;
use crate::{
    assert_near, assert_noticed, assert_refused, defaults, in_crs, read, try_read, values,
};

#[test]
fn usual_names_are_found_and_reported() {
    let headers = [
        "Lat,Lng,Population",
        " LATITUDE (deg) , long ,Annual Demand",
        "store_lat,store_long,weight [kg]",
        "CustomerLatitude,CustomerLongitude,Qty",
        "Breitengrad,Längengrad,Menge",
    ];
    for header in headers {
        let file = read(format!("{header},long_name,pop_density\n50,8,3,a,7"));
        assert_eq!(values(&file), [[8.0, 50.0, 3.0]], "{header}");
        assert_eq!(file.demand.metric(), Metric::GreatCircle(Unit::Kilometres));
    }
    assert_eq!(
        read("Y,X,Pop\n1,2,3").notices,
        [r#"input: using x = "X", y = "Y", weight = "Pop""#]
    );
}

#[test]
fn two_candidates_need_the_flag() {
    let text = "x,y,lon,lat,weight,demand\n1,2,3,4,5,6";
    let degrees = defaults().with_lon("LON").with_lat("4");
    assert_refused(try_read(text, &defaults()), &["--x \"x\" --y \"y\"", "--lon \"lon\""]);
    assert_refused(try_read(text, &degrees), &["\"weight\"", "\"demand\"", "--weight"]);
    assert_eq!(values(&try_read(text, &degrees.with_weight("demand")).unwrap()), [[3.0, 4.0, 6.0]]);
    assert_refused(try_read("x,y,w,Annual Demand\n1,2,3,4", &defaults()), &["--weight"]);
    assert_eq!(values(&read("depot_lat,depot_lon,lat,lon\n1,2,3,4")), [[4.0, 3.0, 1.0]]);
    assert_refused(try_read("x,y,x\n1,2,3", &defaults()), &["number 3", "--x"]);
    assert_refused(try_read("from_lat,from_lon,to_lat,to_lon\n1,2,3,4", &defaults()), &["--lon"]);
}

#[test]
fn missing_columns_are_named() {
    assert_refused(try_read("a,b\n1,2", &defaults()), &["\"a\", \"b\"", "--x", "--lon"]);
    assert_refused(
        try_read("x,y\n1,2", &defaults().with_weight("mass")),
        &["\"mass\"", "\"x\", \"y\""],
    );
    assert_refused(try_read("x,y\n1,2", &defaults().with_weight("x")), &["both --x and --weight"]);
    assert_refused(try_read("x,y\n1,2", &defaults().with_x("x")), &["together"]);
    let file = read("x,y,town,sales\n1,2,Ash,30");
    assert_noticed(&file.notices, "every weight is 1; pass --weight to use one of \"sales\"");
}

#[test]
fn a_file_with_no_header_needs_the_flag_and_loses_no_row() {
    let bare = defaults().with_no_header(true);
    for text in ["1.5,2,3\n4,5,6", "1,5;2;3\n4;5;6", "1,5 2 3\n4 5 6", "a b,1.5,2,3\nc d,4,5,6"] {
        assert_refused(try_read(text, &defaults()), &["--no-header"]);
        assert_eq!(values(&try_read(text, &bare).unwrap()), [[1.5, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    }
    assert_refused(try_read("1,2,3,4", &bare), &["--x 2"]);
    let numbered = bare.with_lon("3").with_lat("2").with_weight("4");
    assert_eq!(values(&try_read("1,2,3,4", &numbered).unwrap()), [[3.0, 2.0, 4.0]]);
}

#[test]
fn degrees_are_a_plane_only_on_request() {
    let metric = |text, options| try_read(text, &options).unwrap().demand.metric();
    assert_eq!(metric("lon,lat\n1,2", defaults().with_x("lon").with_y("lat")), Metric::Euclidean);
    assert_eq!(metric("lon,lat\n1,2", in_crs("EPSG:27700")), Metric::GreatCircle(Unit::Kilometres));
    let miles = in_crs("EPSG:4326").with_units(Unit::Miles);
    assert_eq!(metric("x,y\n1,2", miles), Metric::GreatCircle(Unit::Miles));
    assert_refused(try_read("x,y\n1,2", &defaults().with_units(Unit::Miles)), &["--units"]);
}

#[test]
fn web_mercator_becomes_degrees_and_other_projections_stay() {
    let [x, y] = web_mercator(-70.5, 62.25);
    let text = format!("x,y\n{x},{y}");
    let file = try_read(&text, &in_crs("EPSG:3857")).unwrap();
    assert_near(file.demand.points()[0], [-70.5, 62.25], 1e-11);
    assert_eq!(file.demand.metric().name(), "great_circle");
    assert_eq!(values(&try_read(&text, &in_crs("EPSG:32631")).unwrap()), [[x, y, 1.0]]);
    assert_refused(try_read("x,y\n0,0\n1e50,0", &in_crs("3857")), &["row 3", "--crs"]);
}

#[test]
fn coordinate_systems_are_parsed() {
    for text in ["EPSG:4326", " epsg:4326", "4326", "urn:ogc:def:crs:OGC:1.3:CRS84"] {
        assert_eq!(text.parse::<Crs>().unwrap().to_string(), "EPSG:4326");
    }
    // EPSG:4978 is centred on the Earth, and so no map.
    for text in ["", "EPSG:1", "EPSG:99999999", "ESRI:4326", "EPSG:4978"] {
        assert!(text.parse::<Crs>().is_err(), "{text}");
    }
}

#[test]
fn names_outlive_the_other_columns() {
    let mut rows = read("id,x,y,Depot Name\n1,1,2,\" A \"\"1\"\" \"\n2,3,4,\n").rows;
    assert_eq!(rows.cells(1), ["2", "3", "4", ""]);
    rows.keep_only_names();
    assert_eq!([0, 1, 2].map(|row| rows.name(row)), [Some("A \"1\"".into()), None, None]);
    assert_eq!((rows.len(), rows.columns()), (2, &["Depot Name".to_owned()][..]));
    assert_eq!(read("id,x,y\n0,1,2\n0,3,4").rows.name(0), None);
}
