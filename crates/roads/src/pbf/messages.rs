//! The parts of the format's Protocol Buffers messages that roads need, under its own names.

use prost::Message;

#[derive(Message)]
pub(super) struct BlobHeader {
    #[prost(string, required, tag = 1)]
    pub(super) kind: String,
    #[prost(int32, required, tag = 3)]
    pub(super) datasize: i32,
}

#[derive(Message)]
pub(super) struct Blob {
    #[prost(bytes, optional, tag = 1)]
    pub(super) raw: Option<Vec<u8>>,
    #[prost(int32, optional, tag = 2)]
    pub(super) raw_size: Option<i32>,
    #[prost(bytes, optional, tag = 3)]
    pub(super) zlib_data: Option<Vec<u8>>,
}

#[derive(Message)]
pub(super) struct HeaderBlock {
    #[prost(string, repeated, tag = 4)]
    pub(super) required_features: Vec<String>,
}

#[derive(Message)]
pub(super) struct PrimitiveBlock {
    #[prost(message, required, tag = 1)]
    pub(super) stringtable: StringTable,
    #[prost(message, repeated, tag = 2)]
    pub(super) groups: Vec<PrimitiveGroup>,
    #[prost(int32, optional, tag = 17)]
    pub(super) granularity: Option<i32>,
    #[prost(int64, tag = 19)]
    pub(super) lat_offset: i64,
    #[prost(int64, tag = 20)]
    pub(super) lon_offset: i64,
}

#[derive(Message)]
pub(super) struct StringTable {
    #[prost(bytes, repeated, tag = 1)]
    pub(super) strings: Vec<Vec<u8>>,
}

#[derive(Message)]
pub(super) struct PrimitiveGroup {
    #[prost(message, repeated, tag = 1)]
    pub(super) nodes: Vec<Node>,
    #[prost(message, optional, tag = 2)]
    pub(super) dense: Option<DenseNodes>,
    #[prost(message, repeated, tag = 3)]
    pub(super) ways: Vec<Way>,
}

#[derive(Clone, Message)]
pub(super) struct Node {
    #[prost(sint64, required, tag = 1)]
    pub(super) id: i64,
    #[prost(uint32, repeated, tag = 2)]
    pub(super) keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    pub(super) vals: Vec<u32>,
    #[prost(sint64, required, tag = 8)]
    pub(super) lat: i64,
    #[prost(sint64, required, tag = 9)]
    pub(super) lon: i64,
}

/// Ids and coordinates are differences from the one before.
#[derive(Message)]
pub(super) struct DenseNodes {
    #[prost(sint64, repeated, tag = 1)]
    pub(super) id: Vec<i64>,
    #[prost(sint64, repeated, tag = 8)]
    pub(super) lat: Vec<i64>,
    #[prost(sint64, repeated, tag = 9)]
    pub(super) lon: Vec<i64>,
    /// Each node's keys and values in turn, then a zero. It is empty if no node has tags.
    #[prost(uint32, repeated, tag = 10)]
    pub(super) keys_vals: Vec<u32>,
}

/// Ids and coordinates are differences from the one before. Few files have the coordinates.
#[derive(Clone, Message)]
pub(super) struct Way {
    #[prost(int64, required, tag = 1)]
    pub(super) id: i64,
    #[prost(uint32, repeated, tag = 2)]
    pub(super) keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    pub(super) vals: Vec<u32>,
    #[prost(sint64, repeated, tag = 8)]
    pub(super) refs: Vec<i64>,
    #[prost(sint64, repeated, tag = 9)]
    pub(super) lat: Vec<i64>,
    #[prost(sint64, repeated, tag = 10)]
    pub(super) lon: Vec<i64>,
}
