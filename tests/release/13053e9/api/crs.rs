//! Written by `freeze.py` at release 13053e9. Never edit it: mend the crate.

const _: () = { fn f(value: pmedian_crs::Conversion) { match value { pmedian_crs::Conversion { .. } => { } } } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Conversion) -> bool { pmedian_crs::Conversion::is_identity(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Conversion, point: pmedian_kernel::Point) -> Option<pmedian_kernel::Point> { pmedian_crs::Conversion::apply(this, point) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {} fn f() { has::<pmedian_crs::Conversion>() } };
const _: () = { fn f(value: pmedian_crs::Crs) { match value { pmedian_crs::Crs { .. } => { } } } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs, target: &pmedian_crs::Crs) -> Option<pmedian_crs::Conversion> { pmedian_crs::Crs::to(this, target) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs) -> bool { pmedian_crs::Crs::is_geographic(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs) -> Option<pmedian_crs::LengthUnit> { pmedian_crs::Crs::unit(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs) -> f64 { pmedian_crs::Crs::central_meridian(this) } };
const _: () = { fn f() -> pmedian_crs::Crs { pmedian_crs::Crs::wgs84() } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs) -> bool { pmedian_crs::Crs::is_web_mercator(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs) -> bool { pmedian_crs::Crs::is_mercator(this) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs, points: &[pmedian_kernel::Point]) -> Vec<pmedian_text::Notice> { pmedian_crs::Crs::notices(this, points) } };
const _: () = { fn f<'this>(this: &'this pmedian_crs::Crs, points: &mut [pmedian_kernel::Point], headers_are_x_and_y: bool) -> Option<pmedian_text::Notice> { pmedian_crs::Crs::columns_to_points(this, points, headers_are_x_and_y) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::str::FromStr + std::fmt::Display>() {} fn f() { has::<pmedian_crs::Crs>() } };
const _: () = { fn f(value: pmedian_crs::CrsError) { match value { pmedian_crs::CrsError { .. } => { } } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display>() {} fn f() { has::<pmedian_crs::CrsError>() } };
const _: () = { fn f(point: &pmedian_kernel::Point) -> bool { pmedian_crs::fits_degrees(point) } };
const _: () = { use pmedian_crs::geom as _; };
const _: () = { fn f(value: pmedian_crs::PrjError) { match value { pmedian_crs::PrjError::Unusable { 0: v0 } => { let _: String = v0; } pmedian_crs::PrjError::Unknown { 0: v0 } => { let _: String = v0; } _ => {} } } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display>() {} fn f() { has::<pmedian_crs::PrjError>() } };
const _: () = { fn f(text: &str, has_fallback: bool, notices: &mut Vec<pmedian_text::Notice>) -> Result<Option<pmedian_crs::Crs>, pmedian_crs::PrjError> { pmedian_crs::read_prj(text, has_fallback, notices) } };
const _: () = { fn f(value: pmedian_crs::LengthUnit) { match value { pmedian_crs::LengthUnit { .. } => { } } } };
const _: () = { fn f(this: pmedian_crs::LengthUnit) -> f64 { pmedian_crs::LengthUnit::metres(this) } };
const _: () = { fn f(this: pmedian_crs::LengthUnit) -> String { pmedian_crs::LengthUnit::name(this) } };
const _: () = { fn f(this: pmedian_crs::LengthUnit) -> &'static str { pmedian_crs::LengthUnit::symbol(this) } };
const _: () = { fn has<Own: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq>() {} fn f() { has::<pmedian_crs::LengthUnit>() } };
