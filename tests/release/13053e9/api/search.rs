//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(value: pmedian_search::GsrsOptions) { match value { pmedian_search::GsrsOptions { seed: v0, strata: v1, grid: v2, samples: v3, stratum_totals: v4, .. } => { let _: u64 = v0; let _: Option<usize> = v1; let _: Option<pmedian_sampling::Tessellation> = v2; let _: usize = v3; let _: bool = v4; } } } };
const _: () = { fn f(this: pmedian_search::GsrsOptions, seed: u64) -> pmedian_search::GsrsOptions { pmedian_search::GsrsOptions::with_seed(this, seed) } };
const _: () = { fn f(this: pmedian_search::GsrsOptions, strata: usize) -> pmedian_search::GsrsOptions { pmedian_search::GsrsOptions::with_strata(this, strata) } };
const _: () = { fn f(this: pmedian_search::GsrsOptions, grid: pmedian_sampling::Tessellation) -> pmedian_search::GsrsOptions { pmedian_search::GsrsOptions::with_grid(this, grid) } };
const _: () = { fn f(this: pmedian_search::GsrsOptions, samples: usize) -> pmedian_search::GsrsOptions { pmedian_search::GsrsOptions::with_samples(this, samples) } };
const _: () = { fn f(this: pmedian_search::GsrsOptions, stratum_totals: bool) -> pmedian_search::GsrsOptions { pmedian_search::GsrsOptions::with_stratum_totals(this, stratum_totals) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + Default>() {} fn f() { has::<pmedian_search::GsrsOptions>() } };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, options: &pmedian_search::GsrsOptions, monitor: &dyn pmedian_geom::Monitor) -> Vec<pmedian_kernel::Point> { pmedian_search::gsrs_start(problem, options, monitor) } };
const _: () = { fn f(demand: &pmedian_geom::Demand, grid: pmedian_sampling::Tessellation) -> usize { pmedian_search::occupied_strata(demand, grid) } };
const _: () = { use pmedian_search::geom as _; };
const _: () = { let _ = |value: pmedian_search::Tessellation| { let _: pmedian_sampling::Tessellation = value; }; };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, rng: &mut pmedian_geom::SeededRng) -> pmedian_geom::Solution { pmedian_search::solve_sample(problem, rng) } };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, region: pmedian_kernel::Bounds, rng: &mut pmedian_geom::SeededRng) -> Vec<pmedian_kernel::Point> { pmedian_search::random_start(problem, region, rng) } };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, rng: &mut pmedian_geom::SeededRng) -> Vec<pmedian_kernel::Point> { pmedian_search::spread_start(problem, rng) } };
const _: () = { fn f(value: pmedian_search::SearchOptions) { match value { pmedian_search::SearchOptions { seed: v0, effort: v1, .. } => { let _: u64 = v0; let _: f64 = v1; } } } };
const _: () = { fn f(this: pmedian_search::SearchOptions, seed: u64) -> pmedian_search::SearchOptions { pmedian_search::SearchOptions::with_seed(this, seed) } };
const _: () = { fn f(this: pmedian_search::SearchOptions, effort: f64) -> pmedian_search::SearchOptions { pmedian_search::SearchOptions::with_effort(this, effort) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Default>() {} fn f() { has::<pmedian_search::SearchOptions>() } };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, options: &pmedian_search::SearchOptions, monitor: &dyn pmedian_geom::Monitor) -> pmedian_geom::Solution { pmedian_search::search(problem, options, monitor) } };
