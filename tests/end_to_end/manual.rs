//! The manual is complete, its commands run as written, and it shows what they print.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::{BINARY, Folder, Run, assert_holds, repository};

/// Marks text that the manual leaves out.
const OMITTED: &str = "...";

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

fn blocks(page: &str, language: &str) -> Vec<String> {
    let (text, fence) = (read(page), format!("```{language}\n"));
    text.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

/// Stands in for the repository's root and for a copy of the example's folder.
fn workplace() -> Folder {
    let folder = Folder::new();
    symlink(repository().join("data"), folder.path("data")).unwrap();
    for name in ["plots.csv", "sizes.csv", "plants.csv", "roads.osm.pbf", "town"] {
        symlink(repository().join("data/example").join(name), folder.path(name)).unwrap();
    }
    symlink(BINARY, folder.path("pmedian")).unwrap();
    folder
}

fn shell(folder: &Folder, script: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-ec", &format!("PATH=\"$PWD:$PATH\"\n{script}")]).current_dir(folder.path(""));
    Run::from(shell.output().unwrap())
}

#[test]
fn the_commands_run() {
    for (page, said) in [("README.md", "Proven optimal"), ("docs/cli.md", "The certificate holds")]
    {
        let blocks = blocks(page, "sh").concat();
        let ours = blocks.split_inclusive('\n').filter(|line| line.starts_with("pmedian"));
        let run = shell(&workplace(), &ours.collect::<String>());
        assert_eq!(run.code, Some(0), "{page}: {}", run.stderr);
        assert_holds(&run.stdout, &[said]);
    }
}

#[test]
fn every_flag_is_described() {
    let (folder, manual) = (Folder::new(), read("docs/cli.md"));
    for command in ["solve", "verify", "sample", "generate"] {
        let help = folder.succeed(&format!("{command} --help")).stdout;
        let words = help.split(|sign: char| sign != '-' && !sign.is_ascii_lowercase());
        assert_holds(&manual, &words.filter(|word| word.starts_with("--")).collect::<Vec<_>>());
    }
}

#[test]
fn the_short_help_has_the_ten_flags_that_the_manual_opens_with() {
    let help = Folder::new().succeed("solve -h").stdout;
    let firsts = help.lines().filter_map(|line| line.split_whitespace().next());
    let mut shown: Vec<_> = firsts.filter(|word| word.starts_with('-')).collect();
    shown.retain(|flag| !["-h,", "--help"].contains(flag));
    let manual = read("docs/cli.md");
    let table = manual.split("\n\n").find(|part| part.starts_with("| to say")).unwrap();
    let mut listed: Vec<_> = table.split(['`', ' ']).filter(|word| word.starts_with('-')).collect();
    shown.sort_unstable();
    listed.sort_unstable();
    assert_eq!((shown.len(), shown), (10, listed));
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let folder = workplace();
    let [commands, outputs] = ["sh", "text"].map(|language| blocks("docs/tutorial.md", language));
    assert!(commands.len() == outputs.len() && !commands.is_empty());
    for (command, shown) in commands.iter().zip(&outputs) {
        // Otherwise a slow machine might end a proof early.
        let run =
            shell(&folder, &command.replace("pmedian solve", "pmedian solve --time-limit inf"));
        let code = if shown.contains("infeasible") { 3 } else { 0 };
        assert_eq!(run.code, Some(code), "{command}{}", run.stderr);
        let printed = run.stderr + &run.stdout;
        for line in shown.lines().filter(|line| !line.is_empty()) {
            assert!(printed.lines().any(|real| shows(line, real)), "{line}\nis not in\n{printed}");
        }
    }
}

/// Whether a line of the manual stands for a printed one, whatever its place in a table.
fn shows(shown: &str, printed: &str) -> bool {
    fn words(line: &str) -> Vec<&str> {
        let numbered = line.starts_with(' ') && line.trim_start().starts_with(char::is_numeric);
        line.split_whitespace().skip(usize::from(numbered)).collect()
    }
    fn fit(shown: &[&str], printed: &[&str]) -> bool {
        match (shown, printed) {
            ([OMITTED, rest @ ..], _) => (0..=printed.len()).any(|at| fit(rest, &printed[at..])),
            ([a, shown @ ..], [b, printed @ ..]) => agree(a, b) && fit(shown, printed),
            _ => shown.is_empty() && printed.is_empty(),
        }
    }
    fit(&words(shown), &words(printed))
}

/// Numbers may differ by twice the gap of a proof, or in the third decimal.
fn agree(shown: &str, printed: &str) -> bool {
    let number = |word: &str| word.trim_end_matches(['.', '%']).replace(',', "").parse::<f64>();
    match (number(shown), number(printed)) {
        (Ok(a), Ok(b)) => (a - b).abs() <= f64::max(2e-6 * a.abs(), 1e-3),
        _ => shown == printed,
    }
}

#[test]
fn only_what_a_proof_leaves_open_may_differ_from_the_tutorial() {
    assert!(shows("  1  Berlin ... 3,269,305.4  0.000095%", "  7 Berlin a b 3,269,308 0.00001%"));
    for printed in ["Cost 3,269,408.5 km", "Cost 3,269,308.5", "Cost 3,269,308.5 km more", ""] {
        assert!(!shows("Cost 3,269,308.5 km", printed), "{printed}");
    }
    assert!(!shows("p = 11.", "p = 12.") && !shows("... Berlin ...", "Bonn"));
}

#[test]
fn the_rust_guide_quotes_the_examples() {
    let bare = |code: &str| code.split_whitespace().collect::<String>();
    let files = fs::read_dir(repository().join("examples")).unwrap();
    let examples = files.filter_map(|file| fs::read_to_string(file.unwrap().path()).ok());
    let (examples, quotes) = (bare(&examples.collect::<String>()), blocks("docs/rust.md", "rust"));
    assert!(!quotes.is_empty());
    for quote in quotes {
        assert!(examples.contains(&bare(&quote)), "no example has:\n{quote}");
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = |sign: char| sign.is_alphanumeric() || " -_".contains(sign);
        heading.replace(|sign| !kept(sign), "").trim().replace(' ', "-").to_lowercase()
    };
    let folders = ["", "docs", "examples", "data", "data/example", "tests", "xtask"];
    let crates = fs::read_dir(repository().join("crates")).unwrap().map(|it| it.unwrap().path());
    let folders = folders.iter().map(|folder| repository().join(folder)).chain(crates);
    let files = folders.flat_map(|folder| fs::read_dir(folder).unwrap());
    let pages = files.map(|file| file.unwrap().path());
    for page in pages.filter(|path| path.extension().is_some_and(|end| end == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            if !heading.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#')).map(anchor);
                assert!(headings.any(|own| own == heading), "{}: {link}", page.display());
            }
        }
    }
}
