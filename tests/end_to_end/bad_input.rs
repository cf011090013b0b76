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
        ("-p 2 --roads a.pbf --detour 1.3", "--detour"),
        ("-p 2 --roads a.pbf --distances t.csv", "--distances"),
        ("-p 2 --roads a.pbf --minutes --units mi", "--minutes"),
        ("-p 2 --roads a.pbf --travel boat", "bike"),
        ("-p 2 --distances t.csv --detour 1.3", "--detour"),
        ("-p 2 --distances t.csv --units km", "--units"),
        ("-p 2 --travel bike", "--roads"),
        ("-p 2 --minutes", "--roads"),
        ("-p 2 --round-down", "--candidates"),
        ("-p 2 --detour 0", "--detour"),
        ("-p 2 --rate -1", "--rate"),
        ("-p 2 --opening-cost inf", "--opening-cost"),
        ("-p 2 --opening-cost Rent", "--candidates"),
        ("-p 2 --capacity NaN", "--capacity"),
        ("-p 2 --capacity 1,000", "no number"),
        ("-p 2 --fixed-capacity 5", "--fixed"),
        ("-p 2 --max-distance -1", "--max-distance"),
        ("-p 2 --service-level 95", "--max-distance"),
        ("-p 2 --max-distance 9 --service-level 101", "--service-level"),
        ("-p 2 --service-level 101@9", "--service-level"),
        ("-p 2 --service-level 95@far", "a number of 0 or more"),
        ("-p 2 --objective coverage", "--max-distance"),
        ("-p 2 --objective longest --unserved-cost 5", "--unserved-cost"),
        ("-p 2 --unserved-cost -1", "--unserved-cost"),
        ("--objective longest", "--budget"),
        ("--objective longest --mean-distance 5", "--mean-distance"),
        ("--budget 5", "--opening-cost"),
        ("-p 2 --method gsrs --capacity 5", "plain problem"),
        ("-p 2 --method altern --candidates depots.csv", "plain problem"),
        ("-p 2 --strata 6x6", "--method gsrs"),
        ("-p 2 --samples 5", "--method gsrs"),
        ("-p 2 --own-weights", "--method gsrs"),
        ("-p 2 --method gsrs --samples 0", "--samples"),
        ("-p 2 --start depots.csv", "--method altern"),
        ("-p 2 --tiles https://tiles.example/map.png", "{z}"),
        ("-p 2 --fixed - --baseline -", "standard input"),
        ("--rate 2 --split", "-p"),
    ];
    for (flags, word) in usages {
        folder.fail(&format!("solve customers.csv {flags}"), 2, &[word]);
    }
    folder.fail("solve - -p 2 --fixed -", 2, &["standard input"]);
    folder.fail("verify customers.csv proof.json --minutes", 2, &["--roads"]);
    folder.fail("sample customers.csv --strata 6", 2, &["--strata"]);
    folder.fail("generate -n 0", 2, &["--points"]);
    folder.fail("generate --surface bumpy", 2, &["strong"]);
}
