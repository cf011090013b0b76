//! Standard output and standard error, either of which may be closed at any moment.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anyhow::bail;

/// Writes results. A reader that stops early, as `head` does, has had what it wanted.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            bail!("cannot write to standard output: {error}")
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub(crate) fn say(line: impl Display) {
    say_part(&format!("{line}\n"));
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn say_part(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
