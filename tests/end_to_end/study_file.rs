//! `--study` and `--save-study`.

use std::fs;

use crate::support::{Folder, assert_holds};

const FLAGS: &str = "customers.csv -p 4 --fixed depots.csv --where Demand!=18 --units mi \
                     --rate 0.25 --within 25,50.5 --baseline depots.csv";

#[test]
fn a_saved_study_gives_the_same_answer_from_another_folder_and_verifies_its_proof() {
    let folder = Folder::new();
    fs::create_dir(folder.path("studies")).unwrap();
    let outputs = "--out plan.html --certificate proof.json --save-study studies/s.toml";
    let answer = folder.solve(&format!("{FLAGS} {outputs}"));
    assert_eq!(
        folder.read("studies/s.toml"),
        "format = 1\nfile = \"../customers.csv\"\np = 4\nfixed = \"../depots.csv\"\n\
         baseline = \"../depots.csv\"\nrate = 0.25\nunits = \"mi\"\nwithin = [25, 50.5]\n\
         where = [\"Demand!=18\"]\n"
    );
    assert_eq!(folder.solve("--study studies/s.toml"), answer);
    folder.succeed("verify --study studies/s.toml proof.json");
    folder.succeed("verify customers.csv --study studies/s.toml proof.json");
    folder.fail("verify proof.json --study studies/s.toml --units km", 1, &["rejected"]);
    folder.fail("verify --study studies/s.toml", 2, &["certificate"]);
    folder.fail("verify customers.csv", 2, &["CERTIFICATE"]);
}

#[test]
fn a_flag_wins_and_its_paths_are_from_the_working_folder() {
    let folder = Folder::new();
    fs::create_dir(folder.path("studies")).unwrap();
    let keys = "file = 'none.csv'\np = 4\nrate = 2\nwhere = ['Demand=1']\nout = 'plan.json'";
    folder.write("studies/s.toml", keys);
    let flags = "customers.csv --mean-distance 200 --where Demand!=18";
    let answer = folder.solve(&format!("{flags} --study studies/s.toml --save-study t.toml"));
    assert_eq!(answer, folder.solve(&format!("{flags} --rate 2")));
    assert_eq!(folder.read_json("studies/plan.json"), answer);
    assert_eq!(folder.solve("--study t.toml"), answer);
}

#[test]
fn a_study_is_an_input_and_its_faults_are_named() {
    let folder = Folder::new();
    folder.write("s.toml", "file = 'customers.csv'\np = 2");
    folder.fail("solve --study s.toml --save-study s.toml", 1, &["overwrite"]);
    folder.fail("solve --study s.toml --save-study customers.csv", 1, &["overwrite"]);
    folder.fail("solve --study s.toml --save-study none/t.toml", 1, &["folder"]);
    folder.fail("solve --study none.toml", 1, &["none.toml", "no such file"]);
    folder.fail("solve --study customers.xlsx", 1, &["customers.xlsx", "TOML"]);
    folder.write("s.toml", "p = 2\ncapasity = 9");
    folder.fail("solve --study s.toml", 1, &["s.toml, line 2", "capasity", "capacity?"]);
    folder.write("s.toml", "p = 2");
    folder.fail("solve --study s.toml", 2, &["no demand"]);
    assert_holds(&folder.succeed("solve customers.csv --study s.toml").stdout, &["2 facilities"]);
}
