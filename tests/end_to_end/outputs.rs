//! The files that `solve` writes, and those that it must leave alone.

use std::process::Command;

use crate::support::{Folder, Run, assert_close, assert_holds, list, number};

#[test]
fn the_files_agree_with_the_printed_answer() {
    let folder = Folder::new();
    let outputs = "--out rows.csv --out plan.geojson --out plan.json --out plan.SVG";
    let answer = folder.solve(&format!("customers.xlsx -p 4 --fixed depots.csv {outputs}"));
    assert_eq!(folder.read_json("plan.json"), answer);

    let (csv, mut costs) = (folder.read("rows.csv"), [0.0; 4]);
    assert_eq!(csv.lines().count(), 601);
    for (line, given) in csv.lines().zip(folder.read("customers.csv").lines()).skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        assert_eq!(Some(cells[0]), given.split(',').next());
        let [weight, facility, distance] = [3, 4, 5].map(|k| cells[k].parse::<f64>().unwrap());
        costs[facility as usize - 1] += weight * distance;
    }
    let geojson = folder.read_json("plan.geojson");
    assert_eq!(list(&geojson["features"]).len(), 604);
    for (index, facility) in list(&answer["facilities"]).iter().enumerate() {
        assert_close(costs[index], number(&facility["cost"]), 1e-12);
        let feature = &geojson["features"][index];
        assert_eq!(feature["geometry"]["coordinates"][1], facility["lat"]);
        assert_eq!(feature["properties"]["weight"], facility["weight"]);
    }
    assert_close(costs.iter().sum(), number(&answer["cost"]), 1e-12);

    let svg = folder.read("plan.SVG");
    assert_holds(&svg, &["4 facilities for customers.xlsx", "Already open", " km"]);
    assert!(svg.matches("<circle").count() > 600);
}

#[test]
fn a_name_stays_text() {
    let folder = Folder::new();
    folder.write("a&b.csv", "name,x,y,weight\n<script>x</script>,0,0,3\n=1+1,3,4,1\n");
    folder.succeed("solve a&b.csv -p 1 --out rows.csv --out plan.html --out plan.svg");
    assert_holds(&folder.read("rows.csv"), &["'=1+1"]);
    assert_holds(&folder.read("plan.svg"), &["a&amp;b.csv"]);
    assert_holds(&folder.read("plan.html"), &["&lt;script&gt;x"]);
    assert!(!folder.read("plan.html").contains("<script>x"));
}

#[test]
fn maps_of_extreme_input_hold_only_finite_numbers() {
    let folder = Folder::new();
    let inputs = [
        "x,y\n7,7\n",
        "x,y\n0,0\n0,5\n0,9\n",
        "x,y,weight\n1e100,-1e100,1e100\n-1e100,1e100,1e-300\n0,0,5\n",
        "x,y,weight\n0,0,1e-90\n1e-90,0,1e-90\n0,2e-90,0\n",
        "x,y\n1e15,1e15\n1000000000000001,1e15\n1e15,1000000000000002\n",
        "lon,lat\n0,90\n",
        "lon,lat\n0,90\n0,-90\n180,0\n-180,0\n",
        "lon,lat\n0,0\n180,0\n",
    ];
    for input in inputs {
        folder.write("map.csv", input);
        folder.succeed("solve map.csv -p 1..2 --no-proof --out plan.svg --out plan.html");
        let (svg, html) = (folder.read("plan.svg"), folder.read("plan.html"));
        let page = html.split("<script>").next().unwrap().replace("\"earth\":null", "");
        // A town such as Linfen has one of them within its name.
        for word in
            svg.split(|c: char| !c.is_alphabetic()).chain(page.split(|c: char| !c.is_alphabetic()))
        {
            let is_broken =
                word.len() <= 5 && ["NaN", "inf", "null"].iter().any(|bad| word.contains(bad));
            assert!(!is_broken, "{word} in the map of {input}");
        }
    }
}

#[test]
fn a_bad_output_is_refused_before_the_solve_and_nothing_is_lost() {
    let folder = Folder::new();
    let before = ["customers.csv", "depots.csv"].map(|name| folder.read(name));
    folder.write("plan.json", "kept");
    let refusals = [
        ("--out ./customers.csv", 1, "overwrite"),
        ("--out depots.csv", 1, "overwrite"),
        ("--certificate customers.csv", 1, "overwrite"),
        ("--out plan.json --out nowhere/plan.html", 1, "nowhere"),
        ("--out new.csv --out ./new.csv", 2, "two outputs"),
        ("--out plan.json --certificate plan.json", 2, "two outputs"),
        ("--out plan.json --out new.geojson --x Longitude --y Latitude", 1, "--crs"),
    ];
    for (flags, code, word) in refusals {
        let arguments = format!("solve customers.csv -p 3 --fixed depots.csv {flags}");
        assert!(!folder.fail(&arguments, code, &[word]).stderr.contains("solved in"));
    }
    assert_eq!(["customers.csv", "depots.csv"].map(|name| folder.read(name)), before);
    assert_eq!(folder.read("plan.json"), "kept");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 4);
}

#[cfg(unix)]
#[test]
fn a_link_hides_neither_an_input_nor_another_output() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("customers.csv", folder.path("input.csv")).unwrap();
    std::os::unix::fs::symlink("rows.csv", folder.path("output.json")).unwrap();
    folder.fail("solve customers.csv -p 2 --out input.csv", 1, &["overwrite"]);
    folder.fail("solve customers.csv -p 2 --out rows.csv --out output.json", 2, &["two outputs"]);
}

#[test]
fn closed_pipes_are_no_failure_and_the_files_are_still_written() {
    let folder = Folder::new();
    let solve = "solve customers.csv -p 2 --out plan.json";
    for arguments in [solve, "generate", "sample customers.csv", "completions zsh", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(arguments);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
    assert_eq!(folder.read_json("plan.json")["p"], 2);
}

#[test]
#[ignore = "needs GDAL's ogrinfo"]
fn gdal_opens_the_geojson() {
    let folder = Folder::new();
    folder.write("towns.csv", "name,lon,lat\nA,-3.5,40\nB,2,48.25\nC,12,42\nD,11,47\n");
    folder.succeed("solve towns.csv -p 2 --out plan.geojson");
    let mut ogrinfo = Command::new("ogrinfo");
    let run =
        Run::from(ogrinfo.args(["-so", "-al"]).arg(folder.path("plan.geojson")).output().unwrap());
    let extent = "Extent: (-3.500000, 40.000000) - (12.000000, 48.250000)";
    assert_holds(&run.stdout, &["Feature Count: 6", extent, "WGS 84"]);
}

#[test]
fn weights_from_another_table_are_written_with_their_rows() {
    let folder = Folder::new();
    folder.write("shops.csv", "name,x,y\nA,0,0\nB,3,4\n");
    folder.write("orders.csv", "name,qty\nA,3\nB,2\nA,1\n");
    folder.succeed("solve shops.csv --weights orders.csv -p 1 --out rows.csv");
    let rows = "name,x,y,weight,facility,distance\nA,0,0,4,1,0\nB,3,4,2,1,5\n";
    assert_eq!(folder.read("rows.csv"), rows);
    let sample = folder.succeed("sample shops.csv --weights orders.csv").stdout;
    assert_eq!(sample, "name,x,y,weight\nA,0,0,4\nB,3,4,2\n");
}
