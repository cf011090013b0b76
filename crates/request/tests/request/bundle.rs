//! A study with its data, as one file.

use std::fs;
use std::io::{Cursor, Write};

use pmedian_request::scenario::{Error, Input, Unmonitored};
use pmedian_request::{Request, Scope};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::in_memory::{STUDY, upload};

fn saved(request: &Request) -> Vec<u8> {
    let mut out = Cursor::new(Vec::new());
    request.write_with_data(&mut out).unwrap();
    out.into_inner()
}

fn read(bytes: &[u8]) -> Result<Request, Error> {
    Request::read_study(&Input::bytes(bytes.into(), "saved.pmedian"))
}

fn costs(request: Request) -> Vec<f64> {
    let task = request.only(|option| !option.is_output).task(Scope::Solve).unwrap();
    let scenarios = task.read_scenarios().unwrap();
    let solved = scenarios.solve(&Unmonitored).unwrap();
    solved.findings().iter().map(|found| found.answers()[0].plan.as_ref().unwrap().cost()).collect()
}

/// Never write this file again: it stands for those that users have.
#[test]
fn format_1_still_opens() {
    let study = read(include_bytes!("fixtures/study-1.pmedian")).unwrap();
    assert_eq!(Vec::from_iter(study.scenarios().map(|own| own.0)), ["Pinned in Łódź", "Two plots"]);
    // The mill at 0,0 weighs 3 and the farm at 3,4 weighs 2; the plots are at the farm and at 0,1.
    assert_eq!(costs(study), [10.0, 15.0, 3.0]);
}

#[test]
fn it_keeps_every_file_and_is_a_study_when_unzipped() {
    let request = Request::from_toml(STUDY).unwrap().map_files(upload).unwrap();
    let (bytes, expected) = (saved(&request), costs(request));
    assert_eq!(costs(read(&bytes).unwrap()), expected);

    let folder = tempfile::tempdir().unwrap();
    ZipArchive::new(Cursor::new(bytes)).unwrap().extract(folder.path()).unwrap();
    let on_disk = Request::read_study(&folder.path().join("study.toml").into()).unwrap();
    let again = saved(&on_disk);
    assert_eq!(costs(on_disk), expected);
    drop(folder);
    assert_eq!(costs(read(&again).unwrap()), expected);
}

#[test]
fn it_names_nothing_outside_itself_and_any_damage_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let outside = folder.path().join("outside.csv");
    fs::write(&outside, "x,y\n1,2\n").unwrap();
    let cases = [
        ("1", format!("file = {outside:?}"), "it lacks"),
        ("1", format!("out = {outside:?}"), "is an output"),
        ("2", String::new(), "format 2"),
        ("", String::new(), "states no format"),
    ];
    for (format, study, words) in cases {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in [("study.toml", &*study), ("pmedian-format", format)] {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        let error = read(zip.finish().unwrap().get_ref()).unwrap_err().to_string();
        assert!(error.contains(words) && error.contains("saved.pmedian"), "{error}");
    }
    let whole = include_bytes!("fixtures/study-1.pmedian");
    for at in 50..whole.len() {
        assert!(read(&whole[..at]).unwrap_err().to_string().contains("damaged"));
        let mut flipped = whole.to_vec();
        flipped[at] ^= 0x10;
        assert!(read(&flipped).ok().is_none_or(|study| costs(study) == [10.0, 15.0, 3.0]), "{at}");
    }
}
