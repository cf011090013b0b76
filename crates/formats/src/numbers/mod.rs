//! From cells to numbers.

pub(crate) mod decimal;
pub(crate) mod field;
pub(crate) mod formula;
pub(crate) mod position;
pub(crate) mod record;
pub(crate) mod values;
