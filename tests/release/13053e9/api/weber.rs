//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(demand: &pmedian_geom::Demand, accuracy: f64, max_steps: usize) -> Option<pmedian_weber::Median> { pmedian_weber::kuhn_kuenne(demand, accuracy, max_steps) } };
const _: () = { use pmedian_weber::geom as _; };
const _: () = { fn f(value: pmedian_weber::Median) { match value { pmedian_weber::Median { site: v0, cost: v1, max_excess: v2, .. } => { let _: pmedian_kernel::Point = v0; let _: f64 = v1; let _: Option<f64> = v2; } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq>() {} fn f() { has::<pmedian_weber::Median>() } };
const _: () = { fn f(demand: &pmedian_geom::Demand, accuracy: f64) -> pmedian_weber::Median { pmedian_weber::median(demand, accuracy) } };
