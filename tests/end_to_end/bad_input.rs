//! Bad input exits with 1 and wrong usage with 2, and both say why.

use crate::support::Folder;

#[test]
fn a_bad_file_is_named_with_its_row_column_and_value() {
    let folder = Folder::new();
    folder.fail("solve missing.csv -p 1", 1, &["missing.csv"]);
    let files: [(&str, &[&str]); 7] = [
        ("x,y,weight\n0,0,1\n1,abc,1\n", &["row 3", "y", "abc"]),
        ("x,y,weight\n0,0,1\nNaN,1,1\n", &["row 3", "x", "NaN"]),
        ("x,y,weight\n0,0,inf\n1,1,1\n", &["row 2", "weight", "inf"]),
        ("x,y,weight\n0,0,1\n1,,1\n", &["row 3", "y"]),
        ("x,height\n0,0\n", &["--y"]),
        ("x,y,weight\n", &["no rows"]),
        ("", &["no rows"]),
    ];
    for (text, words) in files {
        folder.write("bad.csv", text);
        folder.fail("solve bad.csv -p 1", 1, &[&["bad.csv"], words].concat());
    }
    folder.fail("solve customers.csv -p 2 --weight tonnes", 1, &["tonnes", "Demand"]);
}

#[test]
fn an_impossible_p_is_bad_input() {
    let folder = Folder::new();
    folder.fail("solve customers.csv -p 0", 1, &["p is 0"]);
    folder.fail("solve customers.csv -p 0..2", 1, &["p is 0"]);
    folder.fail("solve customers.csv -p 1..9999999999", 1, &["9999999999", "100000"]);
    folder.fail("solve customers.csv -p 1 --fixed depots.csv", 1, &["2 fixed"]);
}

#[test]
fn wrong_usage_names_the_flag() {
    let folder = Folder::new();
    let usages = [
        ("", "-p"),
        ("-p two", "two"),
        ("-p -3", "-3"),
        ("-p 5..2", "2..5"),
        ("-p 2 --mean-distance 5", "--mean-distance"),
        ("--mean-distance NaN", "--mean-distance"),
        ("-p 2 --gap 0", "--gap"),
        ("-p 2 --gap 1", "--gap"),
        ("-p 2 --time-limit -1", "--time-limit"),
        ("-p 2 --time-limit NaN", "--time-limit"),
        ("-p 2 --threads 0", "--threads"),
        ("-p 2 --method best", "--method"),
        ("-p 2 --units ft", "--units"),
        ("-p 2 --x Longitude", "--y"),
        ("-p 2 --out plan.pdf", ".html"),
        ("-p 2..3 --certificate proof.json", "single p"),
        ("-p 2 --no-proof --certificate proof.json", "--no-proof"),
    ];
    for (flags, word) in usages {
        folder.fail(&format!("solve customers.csv {flags}"), 2, &[word]);
    }
    folder.fail("solve - -p 2 --fixed -", 2, &["standard input"]);
    folder.fail("sample customers.csv --strata 6", 2, &["--strata"]);
    folder.fail("generate -n 0", 2, &["--points"]);
    folder.fail("generate --surface bumpy", 2, &["strong"]);
}
