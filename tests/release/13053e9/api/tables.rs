//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(value: pmedian_tables::Error) { match value { pmedian_tables::Error { .. } => { } } } };
const _: () = { fn f<'this>(this: &'this pmedian_tables::Error) -> pmedian_tables::ErrorKind { pmedian_tables::Error::kind(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_tables::Error) -> Option<usize> { pmedian_tables::Error::row(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_tables::Error) -> Option<&'this str> { pmedian_tables::Error::column(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_tables::Error) -> Option<&'this str> { pmedian_tables::Error::value(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_tables::Error, option: impl Fn(&str, Option<&str>) -> String) -> String { pmedian_tables::Error::spelled(this, option) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display + std::error::Error>() {} fn f() { has::<pmedian_tables::Error>() } };
const _: () = { fn f(value: pmedian_tables::ErrorKind) { match value { pmedian_tables::ErrorKind::Io => {} pmedian_tables::ErrorKind::Invalid => {} pmedian_tables::ErrorKind::Ambiguous => {} pmedian_tables::ErrorKind::Options => {} pmedian_tables::ErrorKind::Limit => {} _ => {} } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq>() {} fn f() { has::<pmedian_tables::ErrorKind>() } };
const _: () = { fn f(value: pmedian_tables::Source) { match value { pmedian_tables::Source { .. } => { } } } };
const _: () = { fn f(bytes: Vec<u8>, name: &str) -> pmedian_tables::Source { pmedian_tables::Source::from_bytes(bytes, name) } };
const _: () = { fn f(path: &std::path::Path) -> Result<pmedian_tables::Source, pmedian_tables::Error> { pmedian_tables::Source::open(path) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug>() {} fn f() { has::<pmedian_tables::Source>() } };
