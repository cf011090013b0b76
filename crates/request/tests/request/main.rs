//! Requests and study files, through what is public.

mod bundle;
mod definitions;
mod in_memory;
mod layers;
mod scenarios;
mod study_file;

use pmedian_request::{Request, Value};

fn words(request: &Request, name: &str) -> Vec<String> {
    request.get(name).iter().map(Value::word).collect()
}
