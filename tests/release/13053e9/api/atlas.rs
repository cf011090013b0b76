//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { use pmedian_atlas::geom as _; };
const _: () = { fn f(value: pmedian_atlas::Layer) { match value { pmedian_atlas::Layer::Land => {} pmedian_atlas::Layer::Borders => {} pmedian_atlas::Layer::States => {} pmedian_atlas::Layer::Rivers => {} _ => {} } } };
const _: () = { fn f(this: pmedian_atlas::Layer, window: pmedian_kernel::Bounds) -> impl Iterator<Item = Vec<pmedian_kernel::Point>> { pmedian_atlas::Layer::shapes(this, window) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq>() {} fn f() { has::<pmedian_atlas::Layer>() } };
const _: () = { fn f(at: pmedian_kernel::Point) -> bool { pmedian_atlas::is_land(at) } };
const _: () = { fn f(value: pmedian_atlas::Town) { match value { pmedian_atlas::Town { name: v0, country: v1, position: v2, .. } => { let _: &'static str = v0; let _: &'static str = v1; let _: pmedian_kernel::Point = v2; } } } };
const _: () = { fn f<'this>(this: &'this pmedian_atlas::Town, position: pmedian_kernel::Point, unit: pmedian_geom::Unit) -> String { pmedian_atlas::Town::describe(this, position, unit) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq>() {} fn f() { has::<pmedian_atlas::Town>() } };
const _: () = { fn f(position: pmedian_kernel::Point) -> &'static pmedian_atlas::Town { pmedian_atlas::nearest_town(position) } };
const _: () = { fn f() -> &'static [pmedian_atlas::Town] { pmedian_atlas::towns() } };
const _: () = { const C: &str = pmedian_atlas::CREDIT; };
