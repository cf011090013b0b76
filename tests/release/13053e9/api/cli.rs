//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(arguments: impl IntoIterator<Item = impl Into<std::ffi::OsString>>) -> std::process::ExitCode { pmedian_cli::run(arguments) } };
