//! The checkpoint file, format 1: a line with a checksum, then a line of JSON.
//!
//! The checksum covers the settings and the file's name as well as the JSON, so a file that is cut
//! short, altered, misnamed or copied from another experiment is not taken for this one's.

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

pub(super) const FORMAT: &str = "pmedian checkpoint 1";

fn header(settings: &str, name: &str, body: &[u8]) -> String {
    let hash = Sha256::new().chain_update(format!("{settings}\0{name}\0")).chain_update(body);
    let digits: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{FORMAT} sha256 {digits}\n")
}

pub(super) fn encode(
    settings: &str,
    name: &str,
    value: &impl Serialize,
) -> serde_json::Result<Vec<u8>> {
    let body = serde_json::to_string(value)? + "\n";
    Ok((header(settings, name, body.as_bytes()) + &body).into_bytes())
}

/// The value, if the file is whole and is the one asked for.
pub(super) fn decode<T: DeserializeOwned>(settings: &str, name: &str, file: &[u8]) -> Option<T> {
    let (first_line, body) = file.split_at(file.iter().position(|&byte| byte == b'\n')? + 1);
    let intact = first_line == header(settings, name, body).as_bytes();
    intact.then(|| serde_json::from_slice(body).ok())?
}

#[cfg(test)]
mod tests {
    use pmedian_experiment::{Batch, Optimum};

    use super::*;

    const SETTINGS: &str = include_str!("../../tests/fixtures/format-1/settings.toml");
    const OPTIMUM: (&str, &[u8]) = (
        "uniform-1-strong-p2_optimum",
        include_bytes!("../../tests/fixtures/format-1/checkpoints/uniform-1-strong-p2_optimum"),
    );

    #[test]
    fn format_1_is_read_and_written_unchanged() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1/checkpoints");
        for method in ["random", "gsrs-2x2-own-2", "audit-2x2-own-2"] {
            let name = format!("uniform-1-strong-p2_{method}_0");
            let file = std::fs::read(format!("{folder}/{name}")).unwrap();
            let batch: Batch = decode(SETTINGS, &name, &file).unwrap();
            assert_eq!(encode(SETTINGS, &name, &batch).unwrap(), file);
        }
        let optimum: Optimum = decode(SETTINGS, OPTIMUM.0, OPTIMUM.1).unwrap();
        assert_eq!(encode(SETTINGS, OPTIMUM.0, &optimum).unwrap(), OPTIMUM.1);
    }

    #[test]
    fn any_damage_is_detected() {
        let (name, file) = OPTIMUM;
        let is_read =
            |settings, name, file: &[u8]| decode::<Optimum>(settings, name, file).is_some();
        for place in 0..file.len() {
            let mut altered = file.to_vec();
            altered[place] ^= 1;
            assert!(!is_read(SETTINGS, name, &altered) && !is_read(SETTINGS, name, &file[..place]));
        }
        assert!(!is_read("seed = 1", name, file) && !is_read(SETTINGS, "another", file));
    }
}
