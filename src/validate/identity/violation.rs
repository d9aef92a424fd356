//! What is said when a constraint does not hold.

use super::constraint::KeyFields;
use super::targets::Picked;
use crate::error::{DOMError, DOMLocator, ErrorKind};

/// Characters of a value that a message shows.
const SHOWN_CHARS: usize = 200;
/// The type of the one violation that is only a warning.
const UNKNOWN_VALUE: &str = "unknown-key-value";

#[derive(Debug)]
pub(crate) struct Violation<M> {
    error_type: &'static str,
    message: String,
    at: M,
    /// The other place, and the words that introduce it.
    other: Option<(&'static str, M)>,
}

impl<M> Violation<M> {
    pub(super) fn duplicate(key: &KeyFields, values: &str, at: M, first: M) -> Self {
        let message = format!("the value {values} of `{key}` is not unique");
        Self {
            error_type: "duplicate-key",
            message,
            at,
            other: Some(("it is first used at", first)),
        }
    }

    pub(super) fn unresolved(
        (keyref, key): (&KeyFields, &KeyFields),
        values: &str,
        is_ambiguous: bool,
        (at, scope): (M, Option<M>),
    ) -> Self {
        let matches = if is_ambiguous { "more than one" } else { "no" };
        let message = format!("the value {values} of `{keyref}` matches {matches} `{key}`");
        let other = scope.map(|scope| ("its scope starts at", scope));
        Self { error_type: "unresolved-keyref", message, at, other }
    }

    pub(super) fn bad_field(paths: &KeyFields, field: usize, picked: &Picked, at: M) -> Self {
        let (error_type, fault) = match picked {
            Picked::Nothing => ("missing-key-field", "is missing, which a key does not allow"),
            Picked::Unknown => (
                UNKNOWN_VALUE,
                "refers to an entity that was not read, so it is compared with nothing",
            ),
            Picked::Several => ("invalid-key-field", "picks more than one node"),
            _ => ("invalid-key-field", "picks an element that has child elements"),
        };
        let message = format!("the field `{}` of `{paths}` {fault}", paths.fields[field]);
        Self { error_type, message, at, other: None }
    }

    pub(crate) fn into_error(self, locate: impl Fn(M) -> DOMLocator) -> DOMError {
        let error = match self.error_type {
            UNKNOWN_VALUE => DOMError::warning(UNKNOWN_VALUE, self.message),
            _ => DOMError::error(ErrorKind::Invalid, self.error_type, self.message),
        };
        let error = error.at(locate(self.at));
        match self.other.map(|(words, other)| (words, locate(other))) {
            Some((words, other)) if other.line().is_some() => {
                error.noting(format_args!("; {words} {other}")).also_at(other)
            }
            Some((_, other)) => error.also_at(other),
            None => error,
        }
    }
}

/// `"a"` for one value, `("a", "b")` for several.
pub(crate) fn show(values: &[&str]) -> String {
    let quote = |value: &&str| match value.char_indices().nth(SHOWN_CHARS) {
        Some((end, _)) => format!("{:?}...", &value[..end]),
        None => format!("{value:?}"),
    };
    match values {
        [value] => quote(value),
        _ => format!("({})", values.iter().map(quote).collect::<Vec<_>>().join(", ")),
    }
}
