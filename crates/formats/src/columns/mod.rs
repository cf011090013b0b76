//! Which column holds what.

mod angles;
mod choose;
mod chosen;
pub(crate) mod names;

pub(crate) use angles::{complete_angles, settle_o};
pub(crate) use choose::{
    choose, given, has_addresses, is_header, mostly, numeric, site_request, without_ids,
};
pub(crate) use chosen::{Columns, Place};
