//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { let _ = |value: pmedian_siting::Unserved| { let _: pmedian_allocate::Unserved = value; }; };
const _: () = { use pmedian_siting::study as _; };
const _: () = { fn f(value: pmedian_siting::Attempt) -> Result<pmedian_study::Plan, pmedian_allocate::Unserved> { value } };
const _: () = { fn f<'a>(value: pmedian_siting::Search<'a>) { match value { pmedian_siting::Search { .. } => { } } } };
const _: () = { fn f<'a>(study: &'a pmedian_study::Study, count: pmedian_study::Count) -> pmedian_siting::Search<'a> { pmedian_siting::Search::<'_>::new(study, count) } };
const _: () = { fn f<'this, 'a>(this: &'this pmedian_siting::Search<'a>, seed: u64, effort: f64, monitor: &dyn pmedian_geom::Monitor) -> pmedian_siting::Attempt { pmedian_siting::Search::<'_>::find(this, seed, effort, monitor) } };
const _: () = { fn f<'this, 'a>(this: &'this pmedian_siting::Search<'a>, start: &[pmedian_study::Placement], seed: u64, effort: f64, monitor: &dyn pmedian_geom::Monitor) -> pmedian_siting::Attempt { pmedian_siting::Search::<'_>::improve(this, start, seed, effort, monitor) } };
const _: () = { fn f<'this, 'a>(this: &'this pmedian_siting::Search<'a>, start: &[pmedian_study::Placement], options: &[pmedian_study::Placement], monitor: &dyn pmedian_geom::Monitor) -> Option<pmedian_study::Plan> { pmedian_siting::Search::<'_>::trade(this, start, options, monitor) } };
const _: () = { fn f<'this, 'a>(this: &'this pmedian_siting::Search<'a>, a: &pmedian_study::Plan, b: &pmedian_study::Plan) -> pmedian_study::Plan { pmedian_siting::Search::<'_>::combine(this, a, b) } };
const _: () = { fn has<'a, Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {} fn f<'a>() { has::<pmedian_siting::Search<'a>>() } };
