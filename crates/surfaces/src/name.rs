//! Choices read from their names.

/// A name that is none of the choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{given:?} is not one of {choices}")]
pub struct UnknownName {
    given: String,
    choices: String,
}

/// The choice with this name, in any letter case.
pub(crate) fn find<T: Copy>(
    choices: &[T],
    name: fn(T) -> &'static str,
    given: &str,
) -> Result<T, UnknownName> {
    choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(given)).ok_or_else(
        || UnknownName {
            given: given.to_owned(),
            choices: choices.iter().map(|&choice| name(choice)).collect::<Vec<_>>().join(", "),
        },
    )
}
