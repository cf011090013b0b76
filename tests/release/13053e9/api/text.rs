//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f<'a>(value: pmedian_text::Escaped<'a>) { match value { pmedian_text::Escaped { 0: v0 } => { let _: &'a str = v0; } } } };
const _: () = { fn has<'a, Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {} fn f<'a>() { has::<pmedian_text::Escaped<'a>>() } };
const _: () = { fn has<Own: std::fmt::Display>() {} fn f() { has::<pmedian_text::Escaped<'_>>() } };
const _: () = { fn f(value: pmedian_text::Notice) { match value { pmedian_text::Notice { .. } => { } } } };
const _: () = { fn f(message: impl Into<String>) -> pmedian_text::Notice { pmedian_text::Notice::plain(message) } };
const _: () = { fn f(message: impl Into<String>) -> pmedian_text::Notice { pmedian_text::Notice::warning(message) } };
const _: () = { fn f(this: pmedian_text::Notice, file: impl Into<String>) -> pmedian_text::Notice { pmedian_text::Notice::in_file(this, file) } };
const _: () = { fn f<'this>(this: &'this pmedian_text::Notice) -> bool { pmedian_text::Notice::is_warning(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_text::Notice, option: impl Fn(&str, Option<&str>) -> String) -> String { pmedian_text::Notice::spelled(this, option) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display>() {} fn f() { has::<pmedian_text::Notice>() } };
const _: () = { fn f(name: &str, value: Option<&str>) -> String { pmedian_text::as_flag(name, value) } };
const _: () = { fn f(text: &str) -> String { pmedian_text::quote(text) } };
const _: () = { fn f(names: impl IntoIterator<Item = impl AsRef<str>>) -> String { pmedian_text::quote_all(names) } };
const _: () = { fn f(message: &str, option: impl Fn(&str, Option<&str>) -> String) -> String { pmedian_text::spell(message, option) } };
const _: () = { fn f(count: usize) -> String { pmedian_text::count_text(count) } };
const _: () = { fn f(number: String) -> String { pmedian_text::grouped(number) } };
const _: () = { fn f(limit: f64) -> f64 { pmedian_text::round_step(limit) } };
const _: () = { fn f(limit: f64) -> f64 { pmedian_text::round_step_up(limit) } };
