//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { use pmedian_allocate::study as _; };
const _: () = { fn f(value: pmedian_allocate::Allocation) { match value { pmedian_allocate::Allocation { plan: v0, shadow_prices: v1, .. } => { let _: pmedian_study::Plan = v0; let _: Vec<f64> = v1; } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq>() {} fn f() { has::<pmedian_allocate::Allocation>() } };
const _: () = { fn f(value: pmedian_allocate::Unserved) { match value { pmedian_allocate::Unserved { rows: v0, .. } => { let _: Vec<usize> = v0; } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display>() {} fn f() { has::<pmedian_allocate::Unserved>() } };
const _: () = { fn f(study: &pmedian_study::Study, new: &[pmedian_study::Placement], monitor: &dyn pmedian_geom::Monitor) -> Result<pmedian_allocate::Allocation, pmedian_allocate::Unserved> { pmedian_allocate::allocate(study, new, monitor) } };
