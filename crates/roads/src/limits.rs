//! The most that is read or searched. `docs/roads.md` says when each limit is checked.

/// The largest file that is read.
pub const MAX_BYTES: u64 = 10_000_000_000;
/// The most segments, each from one node to the next, that may be open to the traveller.
pub const MAX_SEGMENTS: usize = 60_000_000;
/// The most pairs of a point and a site. Each takes 8 bytes in the table of distances.
pub const MAX_PAIRS: usize = 100_000_000;
/// The most nodes of the network times searches, of which there is one for each point or for each
/// site, whichever are fewer.
pub const MAX_STEPS: u64 = 20_000_000_000;
