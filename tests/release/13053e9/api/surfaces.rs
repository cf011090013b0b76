//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(value: pmedian_surfaces::Layout) { match value { pmedian_surfaces::Layout::Uniform => {} pmedian_surfaces::Layout::Clustered => {} _ => {} } } };
const _: () = { const C: &[pmedian_surfaces::Layout] = pmedian_surfaces::Layout::ALL; };
const _: () = { fn f(this: pmedian_surfaces::Layout) -> &'static str { pmedian_surfaces::Layout::name(this) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::hash::Hash + std::fmt::Display + std::str::FromStr>() {} fn f() { has::<pmedian_surfaces::Layout>() } };
const _: () = { fn f(value: pmedian_surfaces::MapOptions) { match value { pmedian_surfaces::MapOptions { points: v0, layout: v1, surface: v2, .. } => { let _: usize = v0; let _: pmedian_surfaces::Layout = v1; let _: pmedian_surfaces::Surface = v2; } } } };
const _: () = { fn f(this: pmedian_surfaces::MapOptions, points: usize) -> pmedian_surfaces::MapOptions { pmedian_surfaces::MapOptions::with_points(this, points) } };
const _: () = { fn f(this: pmedian_surfaces::MapOptions, layout: pmedian_surfaces::Layout) -> pmedian_surfaces::MapOptions { pmedian_surfaces::MapOptions::with_layout(this, layout) } };
const _: () = { fn f(this: pmedian_surfaces::MapOptions, surface: pmedian_surfaces::Surface) -> pmedian_surfaces::MapOptions { pmedian_surfaces::MapOptions::with_surface(this, surface) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + Default>() {} fn f() { has::<pmedian_surfaces::MapOptions>() } };
const _: () = { fn f(options: &pmedian_surfaces::MapOptions, seed: u64) -> Result<pmedian_geom::Demand, pmedian_geom::DemandError> { pmedian_surfaces::generate(options, seed) } };
const _: () = { fn f(value: pmedian_surfaces::UnknownName) { match value { pmedian_surfaces::UnknownName { .. } => { } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display>() {} fn f() { has::<pmedian_surfaces::UnknownName>() } };
const _: () = { use pmedian_surfaces::geom as _; };
const _: () = { fn f<'a>(value: pmedian_surfaces::Kriging<'a>) { match value { pmedian_surfaces::Kriging { .. } => { } } } };
const _: () = { fn f<'a>(demand: &'a pmedian_geom::Demand, variogram: pmedian_surfaces::Variogram) -> Option<pmedian_surfaces::Kriging<'a>> { pmedian_surfaces::Kriging::<'_>::new(demand, variogram) } };
const _: () = { fn f<'this, 'a>(this: &'this pmedian_surfaces::Kriging<'a>, at: pmedian_kernel::Point) -> Option<f64> { pmedian_surfaces::Kriging::<'_>::estimate(this, at) } };
const _: () = { fn has<'a, Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug>() {} fn f<'a>() { has::<pmedian_surfaces::Kriging<'a>>() } };
const _: () = { fn f(value: pmedian_surfaces::Variogram) { match value { pmedian_surfaces::Variogram { nugget: v0, partial_sill: v1, range: v2, .. } => { let _: f64 = v0; let _: f64 = v1; let _: f64 = v2; } } } };
const _: () = { fn f(nugget: f64, partial_sill: f64, range: f64) -> Option<pmedian_surfaces::Variogram> { pmedian_surfaces::Variogram::new(nugget, partial_sill, range) } };
const _: () = { fn f(demand: &pmedian_geom::Demand) -> Option<pmedian_surfaces::Variogram> { pmedian_surfaces::Variogram::fit(demand) } };
const _: () = { fn f(this: pmedian_surfaces::Variogram, distance: f64) -> f64 { pmedian_surfaces::Variogram::semivariance(this, distance) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq>() {} fn f() { has::<pmedian_surfaces::Variogram>() } };
const _: () = { fn f(demand: &pmedian_geom::Demand, neighbours: usize) -> Option<f64> { pmedian_surfaces::morans_i(demand, neighbours) } };
const _: () = { fn f(value: pmedian_surfaces::Surface) { match value { pmedian_surfaces::Surface::Random => {} pmedian_surfaces::Surface::Weak => {} pmedian_surfaces::Surface::Moderate => {} pmedian_surfaces::Surface::Strong => {} _ => {} } } };
const _: () = { const C: &[pmedian_surfaces::Surface] = pmedian_surfaces::Surface::ALL; };
const _: () = { fn f(this: pmedian_surfaces::Surface) -> &'static str { pmedian_surfaces::Surface::name(this) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash + std::fmt::Display + std::str::FromStr>() {} fn f() { has::<pmedian_surfaces::Surface>() } };
