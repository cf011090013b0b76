//! The command's manual is complete, and its examples run as written.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::support::{BINARY, Folder, Run, assert_holds, repository};

fn manual() -> String {
    fs::read_to_string(repository().join("docs/cli.md")).unwrap()
}

#[test]
fn the_examples_run() {
    let folder = Folder::new();
    symlink(repository().join("data"), folder.path("data")).unwrap();
    symlink(BINARY, folder.path("pmedian")).unwrap();
    let manual = manual();
    let blocks = manual.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap());
    let script = format!("PATH=\"$PWD:$PATH\"\n{}", blocks.collect::<String>());
    let mut shell = Command::new("sh");
    let run =
        Run::from(shell.args(["-exc", &script]).current_dir(folder.path("")).output().unwrap());
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    assert_holds(&run.stdout, &["Proven optimal", "The certificate holds"]);
}

#[test]
fn every_flag_is_described() {
    let (folder, manual) = (Folder::new(), manual());
    for command in ["solve", "verify", "sample", "generate"] {
        let help = folder.succeed(&format!("{command} --help")).stdout;
        let words = help.split(|sign: char| sign != '-' && !sign.is_ascii_lowercase());
        assert_holds(&manual, &words.filter(|word| word.starts_with("--")).collect::<Vec<_>>());
    }
}
