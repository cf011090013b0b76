//! Files that are not whole extracts.

use super::*;

fn bytes() -> Vec<u8> {
    extract(&[(0.0, 0.0), (1.0, 0.0)]).way(&[1, 2], STREET).to_bytes()
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let bytes = bytes();
    let mut between_blocks = 0;
    for length in 1..bytes.len() {
        match RoadMap::from_reader(&bytes[..length], Travel::Car) {
            Err(Error::CutShort) => {}
            Err(Error::NoRoads(_)) => between_blocks += 1,
            other => panic!("{length} bytes: {other:?}"),
        }
    }
    assert_eq!(between_blocks, 2);
}

#[test]
fn a_changed_byte_is_refused_or_changes_nothing() {
    let lines = RoadMap::from_reader(bytes().as_slice(), Travel::Car).unwrap().lines();
    for (index, flip) in (0..bytes().len()).flat_map(|index| [(index, 1), (index, 0x80)]) {
        let mut bytes = bytes();
        bytes[index] ^= flip;
        if let Ok(map) = RoadMap::from_reader(bytes.as_slice(), Travel::Car) {
            assert_eq!(map.lines(), lines, "byte {index}");
        }
    }
}

#[test]
fn a_block_of_another_kind_is_skipped() {
    // A header that names the kind and the length, and then that many bytes.
    let extra = b"\0\0\0\x09\x0a\x05Index\x18\x03abc";
    let lines = |bytes: Vec<u8>| RoadMap::from_reader(&bytes[..], Travel::Car).unwrap().lines();
    assert_eq!(lines([&bytes()[..], extra].concat()), lines(bytes()));
}

#[test]
fn other_files_are_told_apart() {
    for text in ["", "<?xml version='1.0'?><osm/>", "lon,lat\n1,2\n"] {
        assert!(matches!(RoadMap::from_reader(text.as_bytes(), Travel::Car), Err(Error::NotPbf)));
    }
    let missing = RoadMap::read("no such folder/map.osm.pbf", Travel::Car).unwrap_err();
    assert!(missing.to_string().starts_with("\"map.osm.pbf\": cannot read the roads"));
    let mut paths = extract(&[(0.0, 0.0), (1.0, 0.0)]);
    paths.way(&[1, 2], &[("highway", "footway")]);
    assert!(matches!(read(&paths, Travel::Car), Err(Error::NoRoads(Travel::Car))));
}
