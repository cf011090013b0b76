//! Who may use which way, in which direction and how fast.

use pmedian_roads::Travel::{Bike, Car, Foot};

use super::*;

fn parse(tags: &str) -> Vec<(&str, &str)> {
    tags.split(", ").filter_map(|tag| tag.split_once('=')).collect()
}

/// The km/h along a kilometre of way and against it, or 0 where a long street beside it is taken.
fn speeds(travel: Travel, way: &str, middle_node: &str) -> [f64; 2] {
    speeds_under(RoadRules::Second, travel, way, middle_node)
}

fn speeds_under(rules: RoadRules, travel: Travel, way: &str, middle_node: &str) -> [f64; 2] {
    let mut extract = extract(&[(0.0, 0.0), (1.0, 0.0), (0.5, 100.0)]);
    extract.node(4, at(0.5, 0.0).x, 0.0, &parse(middle_node));
    let bytes = extract.way(&[1, 4, 2], &parse(way)).way(&[1, 3, 2], STREET).to_bytes();
    let map = RoadMap::from_reader_under(&bytes[..], travel, rules).unwrap();
    let minutes = distances(&map, &[at(0.0, 0.0), at(1.0, 0.0)], RoadUnit::Minutes);
    [minutes[0][1], minutes[1][0]].map(|time| if time > 60.0 { 0.0 } else { (60.0 / time).round() })
}

/// For a car, a bike and a walker: `=` both ways, `>` along, `<` against, or `-` neither.
fn openings(way: &str, middle_node: &str) -> String {
    openings_under(RoadRules::Second, way, middle_node)
}

fn openings_under(rules: RoadRules, way: &str, node: &str) -> String {
    let sign = |travel| match speeds_under(rules, travel, way, node).map(|speed| speed > 0.0) {
        [true, true] => '=',
        [true, false] => '>',
        [false, true] => '<',
        [false, false] => '-',
    };
    [Car, Bike, Foot].map(sign).iter().collect()
}

#[test]
fn the_class_and_the_most_specific_access_tag_decide_who_may_pass() {
    for (way, expected) in [
        ("highway=primary", "==="),
        ("highway=motorway_link", "=--"),
        ("highway=trunk, motorroad=yes", "=--"),
        ("highway=track", "-=="),
        ("highway=track, motor_vehicle=yes", "==="),
        ("highway=cycleway", "-=-"),
        ("highway=footway, access=yes", "--="),
        ("highway=footway, bicycle=designated", "-=="),
        ("highway=steps, motorcar=yes", "--="),
        ("highway=construction, access=yes", "---"),
        ("railway=rail", "---"),
        ("highway=service, area=yes", "--="),
        ("highway=service, access=private", "---"),
        ("highway=service, access=unknown", "==="),
        ("highway=service, access=no, foot=yes", "--="),
        ("highway=service, vehicle=no, bicycle=yes", "-=="),
        ("highway=service, motor_vehicle=no, motorcar=yes", "==="),
        ("highway=service, motor_vehicle=agricultural;forestry", "-=="),
        ("highway=service, motor_vehicle=forestry;yes", "==="),
        ("highway=primary, bicycle=use_sidepath", "=-="),
        ("highway=primary, motor_vehicle:backward=no", ">=="),
    ] {
        assert_eq!(openings(way, ""), expected, "{way}");
    }
}

#[test]
fn one_way_rules_bind_vehicles() {
    for (way, expected) in [
        ("highway=primary, oneway=yes", ">>="),
        ("highway=primary, oneway=-1", "<<="),
        ("highway=primary, oneway=alternating", "==="),
        ("highway=primary, oneway=reversible", "--="),
        ("highway=primary, junction=roundabout", ">>="),
        ("highway=motorway", ">--"),
        ("highway=motorway, oneway=no", "=--"),
        ("highway=primary, oneway=yes, oneway:bicycle=no", ">=="),
        ("highway=primary, oneway=yes, cycleway=opposite_lane", ">=="),
        ("highway=path, oneway:foot=yes", "-=>"),
    ] {
        assert_eq!(openings(way, ""), expected, "{way}");
    }
}

#[test]
fn barriers_stop_those_they_are_built_for() {
    for (node, expected) in [
        ("barrier=bollard", "-=="),
        ("barrier=bollard, motor_vehicle=yes", "==="),
        ("barrier=stile", "--="),
        ("barrier=gate", "==="),
        ("barrier=gate, access=private, foot=yes", "--="),
        ("barrier=toll_booth", "==="),
        ("highway=crossing, bicycle=no", "==="),
    ] {
        assert_eq!(openings("highway=residential", node), expected, "{node}");
    }
}

#[test]
fn the_first_rules_stay_as_they_were_where_the_second_differ() {
    for (way, node, first, second) in [
        ("highway=service, access=destination", "", "===", "---"),
        ("highway=service, motor_vehicle:forward=delivery", "", "===", "<=="),
        ("highway=service, service=emergency_access", "", "===", "-=="),
        ("highway=service, smoothness=impassable", "", "===", "--="),
        ("highway=track, access=yes", "", "-==", "==="),
        ("highway=primary, oneway:vehicle=yes", "", "===", ">>="),
        ("highway=primary, oneway=yes, cycleway:left:oneway=-1", "", ">>=", ">=="),
        ("highway=primary, oneway=yes, cycleway:right:oneway=no", "", ">>=", ">=="),
        ("highway=primary, oneway=yes, cycleway:both=opposite", "", ">>=", ">=="),
        ("highway=primary, oneway=yes, bicycle:backward=yes", "", ">>=", ">=="),
        ("highway=platform", "", "---", "--="),
        ("railway=platform, area=yes", "", "---", "--="),
        ("man_made=pier", "", "---", "-=="),
        ("route=ferry", "", "---", "==="),
        ("route=ferry, foot=yes", "", "---", "-=="),
        ("route=ferry, foot=yes, motorcar=yes, bicycle=no", "", "---", "=-="),
        ("route=ferry, ferry=footway", "", "---", "-=="),
        ("route=shuttle_train", "", "---", "=--"),
        ("highway=primary", "access=no", "===", "---"),
        ("highway=primary", "motor_vehicle=no", "===", "-=="),
        ("highway=primary", "barrier=gate, locked=yes, foot=yes", "===", "--="),
    ] {
        assert_eq!(openings_under(RoadRules::First, way, node), first, "{way} {node}");
        assert_eq!(openings(way, node), second, "{way} {node}");
    }
    assert_eq!(
        speeds_under(RoadRules::First, Car, "highway=primary, maxspeed=DE:rural", ""),
        [70.0; 2]
    );
}

#[test]
fn a_speed_is_the_limit_or_else_that_of_the_class() {
    for (travel, tags, expected) in [
        (Car, "", [70.0; 2]),
        (Car, "maxspeed=100", [100.0; 2]),
        (Car, "maxspeed=30 mph", [48.0; 2]),
        (Car, "maxspeed=none", [130.0; 2]),
        (Car, "maxspeed=RO:urban", [50.0; 2]),
        (Car, "maxspeed=DE:zone30", [30.0; 2]),
        (Car, "maxspeed=DE:rural", [100.0; 2]),
        (Car, "maxspeed=RU:urban", [60.0; 2]),
        (Car, "maxspeed=GB:nsl_single", [97.0; 2]),
        (Car, "maxspeed=GB:zone20", [32.0; 2]),
        (Car, "maxspeed:type=FR:rural", [80.0; 2]),
        (Car, "source:maxspeed=sign", [70.0; 2]),
        (Car, "maxspeed=90;30", [30.0; 2]),
        (Car, "maxspeed=80, maxspeed:backward=40", [80.0, 40.0]),
        (Car, "maxspeed=signals", [70.0; 2]),
        (Car, "maxspeed=0", [70.0; 2]),
        (Bike, "maxspeed=100", [15.0; 2]),
        (Bike, "maxspeed=10", [10.0; 2]),
        (Bike, "bicycle=dismount", [5.0; 2]),
        (Foot, "maxspeed=100", [5.0; 2]),
    ] {
        assert_eq!(speeds(travel, &format!("highway=primary, {tags}"), ""), expected, "{tags}");
    }
}
