//! Files past the limits.

use pmedian_formats::{ErrorKind, read_demand};

use crate::geojson::{collection, feature};
use crate::make::{Folder, point, shp, xlsx, xlsx_parts, zip};
use crate::{assert_refused, defaults, read, try_read};

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    let path = folder.path("huge.csv");
    std::fs::File::create(&path).unwrap().set_len(2_000_000_001).unwrap();
    assert_eq!(read_demand(&path, &defaults()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn too_many_rows_or_columns_are_refused() {
    let wide = format!("x,y{}\n1,2", ",a".repeat(16_383));
    assert_refused(try_read(wide, &defaults()), &["limit of 16384 columns"]);
    let long = format!("x,y\n{}", "1\n".repeat(50_000_001));
    assert_refused(try_read(long, &defaults()), &["limit of 50000000 rows"]);
}

#[test]
fn a_small_file_that_makes_a_vast_empty_table_is_refused() {
    let with_own_column = |column| feature("Point", "[1,2]", &format!(r#"{{"k{column}":1}}"#));
    let features: Vec<_> = (0..15_000).map(with_own_column).collect();
    assert_refused(try_read(collection(&features), &defaults()), &["limit", "empty cells"]);
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |depth| {
        let value = "[".repeat(depth) + &"]".repeat(depth);
        feature("Point", "[1,2]", &format!(r#"{{"a":{value},"b":"\"{}"}}"#, "[".repeat(99)))
    };
    assert_eq!(read(nested(62)).rows.len(), 1);
    assert_refused(try_read(nested(63), &defaults()), &["limit of 64 levels"]);

    let folder = Folder::new();
    folder.put("deep.prj", "A[".repeat(40_000));
    let path = folder.put("deep.shp", &shp(&[point(1.0, 2.0)])[0]);
    assert_refused(read_demand(path, &defaults()), &["limit of 64 levels"]);
}

#[test]
fn a_workbook_that_would_unpack_too_far_is_refused() {
    let mut book = xlsx(&[("Data", "x|y\n1|2")]);
    let directory = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    book[directory + 24..][..4].copy_from_slice(&3_000_000_000_u32.to_le_bytes());
    assert_refused(try_read(book, &defaults()), &["limit of 1000000000 bytes when unpacked"]);
}

#[test]
fn a_cell_in_the_far_corner_of_a_sheet_costs_no_grid() {
    let mut parts = xlsx_parts(&[("Data", "x|y\n1|2\n7")]);
    parts[0].1 = String::from_utf8_lossy(&parts[0].1).replace("A3", "XFD1048576").into();
    assert_refused(try_read(zip(&parts), &defaults()), &["row 1048576, column \"x\""]);
}
