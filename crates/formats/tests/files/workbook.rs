//! Excel workbooks.

use crate::make::{compound_file, xls, xlsx, xlsx_parts, zip};
use crate::{assert_noticed, assert_refused, defaults, read, try_read, values};

#[test]
fn numbers_may_be_stored_as_text_below_a_title() {
    let sheet = "Customers\n\n|Name|Lat|Lon|Demand|Since\n|a, \"b\"|1.234|8|'1.200|@45352\n\n|c|'50,5|'-8|7||aside";
    let file = read(xlsx(&[("Data", sheet)]));
    assert_eq!(values(&file), [[8.0, 1.234, 1200.0], [-8.0, 50.5, 7.0]]);
    assert_eq!(file.rows.cells(0), ["", "a, \"b\"", "1.234", "8", "1.200", "2024-03-01", ""]);
    assert_noticed(&file.notices, "sheet \"Data\"");
}

#[test]
fn a_bad_cell_is_named_as_the_spreadsheet_numbers_it() {
    let cases =
        [("#N/A", "#N/A"), ("", "empty"), ("@45352", "2024-03-01"), ("'1,200", "--decimal")];
    for (cell, phrase) in cases {
        let book = xlsx(&[("Data", &format!("\nx|y|weight\n1|2|3\n\n1|2|{cell}"))]);
        assert_refused(
            try_read(book, &defaults()),
            &["sheet \"Data\", row 5, column \"weight\"", phrase],
        );
    }
}

#[test]
fn the_sheet_is_the_only_one_with_coordinates_or_the_one_named() {
    let sheets = [
        ("Notes", "Read me|1|2"),
        (".old", "x|y\n9|9"),
        ("North", "x|y\n1|2"),
        ("South", "x|y\n3|4"),
    ];
    assert_eq!(values(&read(xlsx(&sheets[..3]))), [[1.0, 2.0, 1.0]]);
    let book = xlsx(&sheets);
    assert_refused(try_read(&book, &defaults()), &["\"North\", \"South\"", "--sheet"]);
    for name in ["South", "south", "4"] {
        assert_eq!(
            values(&try_read(&book, &defaults().with_sheet(name)).unwrap()),
            [[3.0, 4.0, 1.0]]
        );
    }
    assert_refused(try_read(&book, &defaults().with_sheet("West")), &["\"West\"", "\"Notes\""]);
    assert_refused(try_read("x,y\n1,2", &defaults().with_sheet("West")), &["no workbook"]);
}

#[test]
fn the_old_binary_format_is_read() {
    let file = read(xls("name|x|y|weight\nMill|1.5|2|3"));
    assert_eq!(values(&file), [[1.5, 2.0, 3.0]]);
    assert_eq!(file.rows.name(0).unwrap(), "Mill");
}

#[test]
fn other_archives_are_refused_with_advice() {
    let archive = |part: &str| zip(&[(part.into(), Vec::new())]);
    let book = xlsx(&[("Data", "x|y\n1|2")]);
    let cases = [
        (archive("report.pdf"), "unpack it"),
        (archive("content.xml"), "as .xlsx or CSV"),
        (compound_file("EncryptedPackage", b"secret"), "password"),
        (book[..book.len() / 2].to_vec(), "save it again"),
    ];
    for (bytes, phrase) in cases {
        assert_refused(try_read(bytes, &defaults()), &[phrase]);
    }
}

#[test]
fn a_code_keeps_its_zeros_and_a_formula_with_no_value_is_named() {
    let edited = |changes: [(&str, &str); 2]| {
        let mut parts = xlsx_parts(&[("Data", "x|y|weight|zip\n1|2|3|@1067")]);
        for (_, part) in &mut parts {
            let text = String::from_utf8_lossy(part).into_owned();
            *part = changes.iter().fold(text, |text, (from, to)| text.replace(from, to)).into();
        }
        try_read(zip(&parts), &defaults())
    };
    for (format, shown) in [("00000", "01067"), ("000\\-000", "001-067"), ("0.00", "1067")] {
        let own = format!(
            r#"<numFmts><numFmt numFmtId="164" formatCode="{format}"/></numFmts><cellXfs>"#
        );
        let file = edited([("<cellXfs>", &own), (r#""14""#, r#""164""#)]).unwrap();
        assert_eq!(file.rows.cells(0)[3], shown);
    }
    let unsaved = edited([(r#""C2" ><v>3</v>"#, r#""C2"><f>2*3</f><v/>"#); 2]);
    assert_refused(unsaved, &["row 2", "\"=2*3\" is a formula with no saved value"]);
    // XlsxWriter saves 0, and asks for the workbook to be calculated when it is opened.
    let zero = (r#""C2" ><v>3</v>"#, r#""C2"><f>2*3</f><v>0</v>"#);
    let uncalculated = edited([zero, ("</sheets>", r#"</sheets><calcPr fullCalcOnLoad="1"/>"#)]);
    assert_refused(uncalculated, &["row 2", "\"=2*3\" is a formula with no saved value"]);
}
