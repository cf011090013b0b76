//! Private roads, ferries, tunnels and roads that were dropped.

use pmedian_roads::study::geom::seeded_rng;
use rand::RngExt;

use super::*;

const PRIVATE: &[(&str, &str)] = &[("highway", "service"), ("access", "private")];

fn warnings(map: &RoadMap, points: &[Point], sites: &[Point]) -> Vec<String> {
    let placed = map.place(&Places::new(points, Candidates::Listed(sites)), KM).unwrap();
    placed.notes[1..].iter().filter(|note| note.is_warning()).map(ToString::to_string).collect()
}

/// Three sides of a block are a street of 7 km, and the fourth, of 1 km, has these tags.
fn block(way: &[(&str, &str)], middle_node: &[(&str, &str)]) -> ExtractWriter {
    let mut roads = extract(&[(0.0, 0.0), (0.0, 3.0), (1.0, 3.0), (1.0, 0.0)]);
    roads.node(5, at(0.5, 0.0).x, 0.0, middle_node);
    roads.way(&[1, 2, 3, 4], STREET).way(&[1, 5, 4], way);
    roads
}

#[test]
fn a_private_road_leads_to_a_point_and_not_through() {
    let places = [at(0.0, 0.0), at(0.2, 0.0), at(0.7, 0.0), at(1.0, 0.0)];
    for access in ["private", "destination", "delivery", "customers"] {
        let map = read(&block(&[("highway", "service"), ("access", access)], &[]), Travel::Car);
        assert_eq!(
            distances(&map.unwrap(), &places, KM),
            [
                [0.0, 0.2, 0.7, 7.0],
                [0.2, 0.0, 0.5, 0.8],
                [0.7, 0.5, 0.0, 0.3],
                [7.0, 0.8, 0.3, 0.0]
            ]
        );
    }
}

#[test]
fn a_private_gate_leads_only_to_what_has_no_other_way_in() {
    let gate = [("barrier", "gate"), ("access", "private")];
    let map = read(&block(STREET, &gate), Travel::Car).unwrap();
    assert_eq!(distances(&map, &[at(0.4, 0.0), at(0.6, 0.0)], KM)[0][1], 7.8);

    let mut drive = extract(&[(0.0, 0.0), (0.0, 3.0), (0.0, 6.0), (0.0, 9.0), (1.0, 0.0)]);
    drive.node(6, at(0.5, 0.0).x, 0.0, &gate).way(&[1, 2, 3, 4], STREET).way(&[1, 6, 5], STREET);
    let map = read(&drive, Travel::Car).unwrap();
    assert_eq!(distances(&map, &[at(0.0, 3.0), at(0.9, 0.0)], KM), [[0.0, 3.9], [3.9, 0.0]]);
}

/// Every node of a ladder's rails is on a through road, and each rung has a node in its middle.
#[test]
fn paths_are_the_shortest_that_use_private_roads_only_at_their_ends() {
    for seed in 0..20 {
        let mut rng = seeded_rng(seed, &[]);
        let nodes = Vec::from_iter((0..18).map(|node| ((node / 3) as f64, (node % 3) as f64)));
        let (mut roads, mut steps) = (extract(&nodes), Vec::new());
        for node in 0..18 {
            let is_rail = node % 3 != 1;
            let east =
                (node < 15 && (is_rail || rng.random_bool(0.5))).then_some((node + 3, !is_rail));
            let north = (node % 3 < 2).then_some((node + 1, node > 2));
            for (next, is_private) in east.into_iter().chain(north) {
                roads.way(
                    &[node as i64 + 1, next as i64 + 1],
                    if is_private { PRIVATE } else { STREET },
                );
                steps.extend([(node, next, is_private), (next, node, is_private)]);
            }
        }
        let is_public = |node: usize| node % 3 != 1 || node == 1;
        let places = Vec::from_iter(nodes.iter().map(|&(east, north)| at(east, north)));
        let found = distances(&read(&roads, Travel::Car).unwrap(), &places, KM);
        for (start, found) in found.iter().enumerate() {
            // A trip is leaving, on the public roads, or arriving.
            let mut best = [[f64::INFINITY; 3]; 18];
            best[start][usize::from(is_public(start))] = 0.0;
            for &(from, to, is_private) in steps.iter().cycle().take(18 * steps.len()) {
                let moves: &[_] = match (is_private, is_public(to)) {
                    (false, _) => &[(1, 1)],
                    (true, true) => &[(0, 1)],
                    (true, false) => &[(0, 0), (1, 2), (2, 2)],
                };
                for &(before, after) in moves {
                    best[to][after] = best[to][after].min(best[from][before] + 1.0);
                }
            }
            assert_eq!(*found, best.map(|own| own[0].min(own[1]).min(own[2])), "seed {seed}");
        }
    }
}

#[test]
fn a_ferry_takes_its_stated_time_and_nothing_moves_onto_it() {
    let ends = [at(0.0, 0.0), at(1.0, 0.0)];
    for (duration, minutes) in
        [("00:10", 10.0), ("7", 7.0), ("0:05:30", 5.5), ("PT12M", 12.0), ("?", 4.0)]
    {
        let map =
            read(&block(&[("route", "ferry"), ("duration", duration)], &[]), Travel::Foot).unwrap();
        assert_eq!(distances(&map, &ends, RoadUnit::Minutes)[1][0], minutes, "{duration}");
        assert_eq!(distances(&map, &[ends[0], at(0.55, 0.0)], KM)[0][1], 1.0);
        let placed = map.place(&Places::new(&ends, Candidates::Nodes), KM).unwrap();
        assert_eq!(placed.candidates.len(), 4);
    }
}

#[test]
fn a_tunnel_a_bridge_or_a_motorway_is_a_last_resort() {
    for tag in [("tunnel", "yes"), ("bridge", "viaduct"), ("highway", "motorway_link")] {
        let mut roads = extract(&[(0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 0.1), (1.0, 0.1)]);
        roads
            .way(&[1, 2], &[tag, ("highway", "primary")])
            .way(&[2, 3], STREET)
            .way(&[1, 4, 5], STREET);
        let (map, points) =
            (read(&roads, Travel::Car).unwrap(), [at(0.0, 0.0), at(0.5, 0.0), at(2.5, 0.0)]);
        assert_eq!(distances(&map, &points, KM)[0], [0.0, 0.6, 2.5], "{tag:?}");
        let [warning] = &warnings(&map, &points, &points[..1])[..] else { panic!("{tag:?}") };
        assert!(warning.contains("no other road is near: point 3 (0 m);"), "{warning}");

        let first =
            RoadMap::from_reader_under(&roads.to_bytes()[..], Travel::Car, RoadRules::First);
        assert_eq!(distances(&first.unwrap(), &points, KM)[0], [0.0, 0.5, 2.5]);
    }
}

#[test]
fn a_point_whose_road_was_dropped_is_named_once() {
    let mut roads = extract(&[(0.0, 0.0), (2.0, 0.0), (4.0, 0.0), (1.0, 0.2), (1.2, 0.2)]);
    let map = read(roads.way(&[1, 2, 3], STREET).way(&[4, 5], STREET), Travel::Car).unwrap();
    let points = [at(3.0, 0.1), at(1.1, 0.19)];
    let [warning] = &warnings(&map, &points, &points)[..] else { panic!() };
    assert!(
        warning.contains("dropped for having no way there and back: point 2 (190 m);"),
        "{warning}"
    );
}
