//! Runs of the command in scratch folders, and readers for what they write.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tempfile::TempDir;

/// A design that has every kind of task, and more than one of some kinds.
pub(crate) const SMALL: &str = "
points = 80
surfaces = ['random', 'strong']
p = [2, 5]
strata = ['3x3', '4x4']
samples = [5]
replications = 60
rivals = ['spread-2']
threshold_pairs = 1000
";

/// The bytes of each file under a folder, by its path from there.
pub(crate) type Files = BTreeMap<String, Vec<u8>>;

/// What the smoke scale writes, and what it prints.
pub(crate) static SMOKE: LazyLock<(Files, String)> = LazyLock::new(|| {
    let run = Run::new("");
    let printed = run.succeed(&[]).stdout;
    (run.files(), printed)
});

/// What one unbroken run of [`SMALL`] writes.
pub(crate) static UNBROKEN: LazyLock<Files> = LazyLock::new(|| {
    let run = Run::new(SMALL);
    run.succeed(&["--threads", "1"]);
    run.files()
});

pub(crate) struct Printed {
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// A configuration file, laid over the smoke scale, and a folder for its results.
pub(crate) struct Run(TempDir);

impl Run {
    pub(crate) fn new(config: impl AsRef<[u8]>) -> Self {
        let run = Self(TempDir::new().unwrap());
        run.put_beside("config.toml", config);
        run
    }

    /// A path in the folder of results.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("out").join(name)
    }

    pub(crate) fn command(&self, flags: &[&str]) -> Command {
        let mut command = Command::new(crate::PROGRAM);
        command.current_dir(self.0.path());
        command.args("reproduce --scale smoke --config config.toml --out out".split(' '));
        command.args(flags);
        command
    }

    pub(crate) fn succeed(&self, flags: &[&str]) -> Printed {
        self.exit_with(0, flags)
    }

    pub(crate) fn exit_with(&self, status: i32, flags: &[&str]) -> Printed {
        let output = self.command(flags).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{stderr}");
        Printed { stdout, stderr }
    }

    pub(crate) fn files(&self) -> Files {
        read_all(&self.path(""))
    }

    pub(crate) fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes a file where the command is run.
    pub(crate) fn put_beside(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    #[track_caller]
    pub(crate) fn assert_holds(&self, expected: &Files) {
        let files = self.files();
        let names = files.keys().chain(expected.keys());
        let differing: Vec<_> = names.filter(|&at| files.get(at) != expected.get(at)).collect();
        assert!(differing.is_empty(), "these differ: {differing:?}");
    }
}

pub(crate) fn read_all(folder: &Path) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            let inner = read_all(&entry.path()).into_iter();
            files.extend(inner.map(|(below, bytes)| (format!("{name}/{below}"), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

pub(crate) fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub(crate) fn text<'a>(files: &'a Files, name: &str) -> &'a str {
    std::str::from_utf8(&files[name]).unwrap()
}

/// A row of a CSV file, by the names in its header.
pub(crate) type Row<'a> = BTreeMap<&'a str, &'a str>;

pub(crate) fn rows<'a>(files: &'a Files, name: &str) -> Vec<Row<'a>> {
    let mut lines = text(files, name).lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let by_name = |fields: Vec<&'a str>| {
        assert_eq!(fields.len(), header.len(), "{name}: {fields:?}");
        header.iter().copied().zip(fields).collect()
    };
    lines.map(by_name).collect()
}

pub(crate) fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}
