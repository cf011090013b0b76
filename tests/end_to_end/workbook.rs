//! The workbook that `--out` writes, read back by another library.

use calamine::{Data, Reader, Xlsx, open_workbook};

use crate::support::{Folder, assert_close, assert_holds, number};

fn open(folder: &Folder) -> Xlsx<impl std::io::Read + std::io::Seek + use<>> {
    open_workbook(folder.path("plan.xlsx")).unwrap()
}

fn text(text: &str) -> Data {
    Data::String(text.to_owned())
}

#[test]
fn it_has_the_summary_the_facilities_and_the_rows_with_every_digit() {
    let folder = Folder::new();
    let curve = folder.solve("customers.xlsx -p 3..4 --fixed depots.csv --out plan.xlsx");
    let mut workbook = open(&folder);
    assert_eq!(workbook.sheet_names(), ["Summary", "Facilities", "Rows", "Each p"]);
    let [summary, facilities, rows, each] = ["Summary", "Facilities", "Rows", "Each p"]
        .map(|name| workbook.worksheet_range(name).unwrap());
    let cost = summary.rows().find(|row| row[0] == "Cost").unwrap();
    assert_eq!(cost[1], number(&curve[1]["cost"]));
    assert_eq!(each[(1, 2)], number(&curve[0]["cost"]));
    assert_eq!((facilities.height(), &facilities[(1, 1)]), (5, &text("Hannover")));
    assert_eq!(facilities[(4, 2)], number(&curve[1]["facilities"][3]["lon"]));
    assert_eq!((rows.get_size(), &rows[(0, 5)]), ((601, 7), &text("distance")));
    for row in rows.rows().skip(1) {
        let facility = facilities.rows().find(|facility| facility[0] == row[4]).unwrap();
        assert!(
            facility.last() == row.last() && (facility[1] == row[6] || facility[1] == Data::Empty)
        );
    }

    let bytes = std::fs::read(folder.path("plan.xlsx")).unwrap();
    folder.solve("customers.xlsx -p 3..4 --fixed depots.csv --out plan.xlsx --threads 1");
    assert!(std::fs::read(folder.path("plan.xlsx")).unwrap() == bytes);
}

#[test]
fn text_stays_text_here_and_in_geojson() {
    let folder = Folder::new();
    let rows = "=1+1,7,50,01067,1.10,2.50,3\n@B,8,51,10115,1.1,4.25,4\n";
    folder.write("codes.csv", &format!("name,lon,lat,zip,code,price,floor\n{rows}"));
    folder.succeed("solve codes.csv -p 1 --out plan.xlsx --out plan.geojson");
    let mut workbook = open(&folder);
    let rows = workbook.worksheet_range("Rows").unwrap();
    let first = [
        text("=1+1"),
        7.0.into(),
        50.0.into(),
        text("01067"),
        text("1.10"),
        2.5.into(),
        3.0.into(),
    ];
    assert_eq!(rows.rows().nth(1).unwrap()[..7], first);
    assert_eq!(rows.rows().nth(2).unwrap()[3..5], [text("10115"), text("1.1")]);
    for sheet in workbook.sheet_names() {
        assert!(workbook.worksheet_formula(&sheet).unwrap().used_cells().next().is_none());
    }
    let properties = &folder.read_json("plan.geojson")["features"][1]["properties"];
    assert_eq!(
        (properties["code"].as_str(), properties["price"].as_f64()),
        (Some("1.10"), Some(2.5))
    );
}

#[test]
fn it_reads_back_as_the_demand_or_as_the_sites() {
    let folder = Folder::new();
    let first = folder.solve("customers.csv -p 3 --out plan.xlsx --out rows.csv");
    let again = folder.solve("plan.xlsx -p 3 --fixed plan.xlsx");
    assert_close(number(&again["cost"]), number(&first["cost"]), 1e-12);
    assert_eq!((number(&again["points"]), &again["warnings"]), (600.0, &first["warnings"]));
    folder.write("bare.csv", "x,y\n0,0\n9,9\n");
    folder.solve("bare.csv -p 2 --baseline bare.csv --by x --leeway 1 --out plan.xlsx");
    assert!(folder.solve("plan.xlsx -p 1")["facilities"][0]["nearest_name"].is_null());
    let mistaken = folder.solve("customers.csv -p 1 --baseline rows.csv");
    assert_holds(&mistaken["warnings"].to_string(), &["rows that a plan serves", "--facilities"]);
}

#[test]
fn what_xml_cannot_hold_comes_back_as_it_was() {
    let folder = Folder::new();
    let names = ["a<b & \"c\">", " two\nlines\t", "bell\u{7} \u{ffff}", "_x0041_x0042_", "Łódź 😀"];
    let row = |name: &&str| format!("0,0,\"{}\"\n", name.replace('"', "\"\""));
    folder.write("odd.csv", &format!("x,y,note\n{}", names.iter().map(row).collect::<String>()));
    folder.succeed("solve odd.csv -p 1 --out plan.xlsx");
    let rows = open(&folder).worksheet_range("Rows").unwrap();
    assert_eq!(Vec::from_iter(rows.rows().skip(1).map(|row| row[2].clone())), names.map(text));
}

#[test]
fn what_it_cannot_hold_is_refused_before_the_solve() {
    let folder = Folder::new();
    let longest = "é".repeat(32_767);
    folder.write("fits.csv", &format!("name,x,y\nAsh,0,0\n{longest},1,1\n"));
    folder.succeed("solve fits.csv -p 1 --out plan.xlsx");
    folder.write("long.csv", &format!("name,x,y\nAsh,0,0\n{longest}!,1,1\n"));
    folder.write("header.csv", &format!("x,y,{longest}!\n0,0,a\n"));
    let notes = |prefix: &str| (0..16_381).map(|k| format!(",{prefix}{k}")).collect::<String>();
    folder.write("wide.csv", &format!("x,y{}\n0,0{}\n", notes("note "), notes("text ")));
    let faults: [(&str, &[&str]); 4] = [
        ("long.csv", &["plan.xlsx", "row 3", "\"name\"", "32,767"]),
        ("fits.csv --candidates long.csv", &["32,767"]),
        ("header.csv", &["32,767"]),
        ("wide.csv", &["16,384"]),
    ];
    for (files, words) in faults {
        let run = folder.fail(&format!("solve {files} -p 1 --out plan.xlsx"), 1, words);
        assert!(!run.stderr.contains("solved in"), "{files}");
    }
}

#[test]
fn it_needs_no_temporary_folder() {
    let folder = Folder::new();
    let mut command = folder.command("solve customers.csv -p 1 --out plan.xlsx");
    assert!(command.env("TMPDIR", folder.path("none")).output().unwrap().status.success());
    assert_eq!(open(&folder).worksheet_range("Rows").unwrap().height(), 601);
}

#[cfg(unix)]
#[test]
fn past_a_limit_on_size_every_output_fails_by_name_and_the_answer_is_printed() {
    use crate::support::{BINARY, Run};

    let folder = Folder::new();
    let names =
        ["csv", "xlsx", "geojson", "json", "svg", "html"].map(|kind| format!("plan.{kind}"));
    names.iter().for_each(|name| folder.write(name, "old"));
    let count = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    let line = format!(
        "ulimit -f 1; exec \"$0\" solve customers.csv -p 20 --out {} --facilities sites.csv \
         --certificate proof.json --gap 0.1",
        names.join(" --out ")
    );
    let mut shell = std::process::Command::new("sh");
    let run =
        Run::from(shell.args(["-c", &line, BINARY]).current_dir(folder.path("")).output().unwrap());
    assert_eq!(run.code, Some(1), "{}", run.stderr);
    assert_eq!(run.stderr.matches("cannot write the file").count(), 8, "{}", run.stderr);
    assert_holds(&run.stdout, &["Proven"]);
    assert!(names.iter().all(|name| folder.read(name) == "old") && count() == before);
}
