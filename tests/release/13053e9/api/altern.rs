//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { use pmedian_altern::geom as _; };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, start: &[pmedian_kernel::Point]) -> Result<pmedian_geom::Solution, pmedian_geom::ProblemError> { pmedian_altern::altern(problem, start) } };
const _: () = { fn f(problem: &pmedian_geom::Problem<'_>, start: &[pmedian_kernel::Point], monitor: &dyn pmedian_geom::Monitor) -> Result<pmedian_geom::Solution, pmedian_geom::ProblemError> { pmedian_altern::altern_monitored(problem, start, monitor) } };
