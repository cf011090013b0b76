//! The benchmark and `--demand` go to programs of their own, which the first build leaves out.
#![cfg(unix)]

use std::process::Command;

#[test]
fn cargo_is_asked_for_them_with_the_flags_as_typed() {
    for (typed, passed) in [
        ("bench --only small --help", "--package pmedian-bench -- --only small --help"),
        ("reproduce --x a --demand b", "--package xtask-readers -- reproduce --x a --demand b"),
        ("reproduce --roads b", "--package xtask-readers -- reproduce --roads b"),
        (
            "reproduce --config ../studies/11-discrete.toml",
            "--package xtask-readers -- reproduce --config ../studies/11-discrete.toml",
        ),
        ("reproduce --demand=b", "--package xtask-readers -- reproduce --demand=b"),
    ] {
        let output =
            Command::new(crate::PROGRAM).args(typed.split(' ')).env("CARGO", "echo").output();
        let asked = String::from_utf8(output.unwrap().stdout).unwrap();
        assert!(asked.starts_with("run --release") && asked.trim().ends_with(passed), "{asked}");
    }
}
