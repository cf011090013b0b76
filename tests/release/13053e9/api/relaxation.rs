//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { use pmedian_relaxation::study as _; };
const _: () = { const C: f64 = pmedian_relaxation::FIRST_EFFORT; };
const _: () = { fn f(value: pmedian_relaxation::Settings) { match value { pmedian_relaxation::Settings { gap: v0, seed: v1, certificate: v2 } => { let _: f64 = v0; let _: u64 = v1; let _: bool = v2; } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug>() {} fn f() { has::<pmedian_relaxation::Settings>() } };
const _: () = { fn f(value: pmedian_relaxation::Ending) { match value { pmedian_relaxation::Ending::Optimal => {} pmedian_relaxation::Ending::Infeasible => {} pmedian_relaxation::Ending::Stopped => {} pmedian_relaxation::Ending::PrecisionLimit => {} pmedian_relaxation::Ending::BoundLimit => {} } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq>() {} fn f() { has::<pmedian_relaxation::Ending>() } };
const _: () = { fn f(value: pmedian_relaxation::Proof) { match value { pmedian_relaxation::Proof { attempt: v0, lower_bound: v1, ending: v2, nodes: v3 } => { let _: pmedian_siting::Attempt = v0; let _: f64 = v1; let _: pmedian_relaxation::Ending = v2; let _: Vec<pmedian_certificate::StudyNode> = v3; } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug>() {} fn f() { has::<pmedian_relaxation::Proof>() } };
const _: () = { fn f(study: &pmedian_study::Study, count: pmedian_study::Count, settings: pmedian_relaxation::Settings, monitor: &dyn pmedian_geom::Monitor) -> pmedian_relaxation::Proof { pmedian_relaxation::prove(study, count, settings, monitor) } };
