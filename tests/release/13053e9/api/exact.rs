//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(value: pmedian_exact::Proof) { match value { pmedian_exact::Proof { solution: v0, lower_bound: v1, status: v2, certificate: v3, .. } => { let _: pmedian_geom::Solution = v0; let _: f64 = v1; let _: pmedian_exact::Status = v2; let _: Option<pmedian_certificate::Certificate> = v3; } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug>() {} fn f() { has::<pmedian_exact::Proof>() } };
const _: () = { fn f(value: pmedian_exact::ProofError) { match value { pmedian_exact::ProofError::Gap { 0: v0 } => { let _: f64 = v0; } pmedian_exact::ProofError::Start { 0: v0 } => { let _: pmedian_geom::ProblemError = v0; } _ => {} } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + std::error::Error + std::fmt::Display + From<pmedian_geom::ProblemError>>() {} fn f() { has::<pmedian_exact::ProofError>() } };
const _: () = { fn f(value: pmedian_exact::ProofOptions) { match value { pmedian_exact::ProofOptions { gap: v0, seed: v1, certificate: v2, .. } => { let _: f64 = v0; let _: u64 = v1; let _: bool = v2; } } } };
const _: () = { const C: f64 = pmedian_exact::ProofOptions::LEAST_GAP; };
const _: () = { fn f(this: pmedian_exact::ProofOptions, gap: f64) -> pmedian_exact::ProofOptions { pmedian_exact::ProofOptions::with_gap(this, gap) } };
const _: () = { fn f(this: pmedian_exact::ProofOptions, seed: u64) -> pmedian_exact::ProofOptions { pmedian_exact::ProofOptions::with_seed(this, seed) } };
const _: () = { fn f(this: pmedian_exact::ProofOptions, certificate: bool) -> pmedian_exact::ProofOptions { pmedian_exact::ProofOptions::with_certificate(this, certificate) } };
const _: () = { fn f<'this>(this: &'this pmedian_exact::ProofOptions) -> Result<(), pmedian_exact::ProofError> { pmedian_exact::ProofOptions::check(this) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Default>() {} fn f() { has::<pmedian_exact::ProofOptions>() } };
const _: () = { fn f(value: pmedian_exact::Status) { match value { pmedian_exact::Status::Optimal => {} pmedian_exact::Status::Stopped => {} pmedian_exact::Status::PrecisionLimit => {} _ => {} } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq>() {} fn f() { has::<pmedian_exact::Status>() } };
const _: () = { use pmedian_exact::certificate as _; };
const _: () = { use pmedian_exact::geom as _; };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, start: &[pmedian_kernel::Point], options: &pmedian_exact::ProofOptions, monitor: &dyn pmedian_geom::Monitor) -> Result<pmedian_exact::Proof, pmedian_exact::ProofError> { pmedian_exact::prove(problem, start, options, monitor) } };
