//! `docs/architecture.md` is true of the manifests, and each package is fit to publish.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Each crate, by its short name, with the crates or libraries that it uses.
type Graph = BTreeMap<String, BTreeSet<String>>;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn page() -> String {
    fs::read_to_string(repository().join("docs/architecture.md")).unwrap()
}

fn packages() -> Vec<Value> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--format-version=1"]).current_dir(repository());
    let mut metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    serde_json::from_value(metadata["packages"].take()).unwrap()
}

/// What the manifests need in order to build: either crates of the workspace, or libraries.
fn dependencies(in_workspace: bool) -> Graph {
    let name = |of: &Value| of["name"].as_str().unwrap().trim_start_matches("pmedian-").to_owned();
    let counts = |used: &&Value| used["kind"] != "dev" && used["path"].is_string() == in_workspace;
    let row = |package: &Value| {
        let all = package["dependencies"].as_array().unwrap();
        (name(package), all.iter().filter(counts).map(name).collect())
    };
    packages().iter().map(row).collect()
}

fn section(heading: &str) -> String {
    let page = page();
    let (_, rest) = page.split_once(&format!("# {heading}\n")).expect(heading);
    rest.split("\n#").next().unwrap().to_owned()
}

fn code_spans(text: &str) -> BTreeSet<String> {
    text.split('`').skip(1).step_by(2).map(str::to_owned).collect()
}

fn table(heading: &str) -> Graph {
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('|').collect();
        (code_spans(cells[1]).pop_first().unwrap(), code_spans(cells[2]))
    };
    section(heading).lines().filter(|line| line.starts_with("| `")).map(row).collect()
}

fn reach(graph: &Graph, from: &str) -> BTreeSet<String> {
    graph[from].iter().flat_map(|used| reach(graph, used)).chain(graph[from].clone()).collect()
}

#[test]
fn the_tables_are_the_real_dependencies() {
    let stated: Graph = table("Solver").into_iter().chain(table("Around the solver")).collect();
    let real = dependencies(true);
    assert_eq!(Vec::from_iter(stated.keys()), Vec::from_iter(real.keys()));
    for (name, listed) in &stated {
        assert!(listed.is_subset(&real[name]), "{name} depends on {:?}", real[name]);
        assert_eq!(reach(&stated, name), reach(&real, name), "what {name} reaches");
    }
}

#[test]
fn the_solver_brings_in_no_file_plotting_or_argument_libraries() {
    let (solver, crates, libraries) = (table("Solver"), dependencies(true), dependencies(false));
    let allowed = code_spans(section("Solver").split_once("only libraries").unwrap().1);
    let mut used = BTreeSet::new();
    for name in solver.keys() {
        assert!(crates[name].iter().all(|other| solver.contains_key(other)), "{name}");
        used.extend(libraries[name].clone());
    }
    assert_eq!(used, allowed);
}

#[test]
fn no_solver_reads_a_study() {
    let (mut folders, mut files) = (Vec::new(), 0);
    folders.extend(
        ["allocate", "siting", "relaxation", "cover"]
            .map(|name| repository().join("crates").join(name).join("src")),
    );
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if !path.ends_with("tests.rs") {
                let source = fs::read_to_string(&path).unwrap();
                let code = source.lines().take_while(|&line| line != "mod tests {");
                let code = code.filter(|line| !line.trim_start().starts_with("//"));
                // A solver may make a study of its own, and lower it.
                let mut reads =
                    code.filter(|line| line.contains("study.") && !line.contains("study.expect"));
                assert_eq!(reads.next(), None, "{}", path.display());
                files += 1;
            }
        }
    }
    assert!(files > 50);
}

#[test]
fn the_files_on_the_way_to_a_report_exist() {
    let spans = code_spans(&section("From a file to a report"));
    let files: Vec<_> = spans.iter().filter(|span| span.ends_with(".rs")).collect();
    assert!(files.len() > 5);
    for file in files {
        assert!(repository().join(file).is_file(), "{file}");
    }
}

#[test]
fn every_package_has_its_description_licences_readme_and_rust_version() {
    for package in packages() {
        let name = &package["name"];
        for field in ["description", "license", "readme", "rust_version"] {
            assert!(package[field].is_string(), "{name} has no {field}");
        }
        let folder = Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap();
        for file in ["LICENSE-APACHE", "LICENSE-MIT", "README.md"] {
            assert!(folder.join(file).is_file(), "{name} has no {file}");
        }
    }
}

#[test]
fn each_library_opens_with_an_example_that_needs_no_other_crate() {
    let packages = packages();
    let published = packages.iter().filter(|package| package["publish"].is_null());
    let libraries = published.flat_map(|package| package["targets"].as_array().unwrap());
    for library in libraries.filter(|target| target["kind"][0] == "lib") {
        let source = fs::read_to_string(library["src_path"].as_str().unwrap()).unwrap();
        let example = source.split("//! ```\n").nth(1).unwrap_or_default();
        let words = example.split(|sign: char| sign != '_' && !sign.is_alphanumeric());
        let crates: BTreeSet<_> = words.filter(|word| word.starts_with("pmedian")).collect();
        let others = crates.iter().filter(|&&name| library["name"] != name && name != "pmedian");
        assert!(!crates.is_empty() && others.count() == 0, "{}: {crates:?}", library["name"]);
    }
}
