//! What is said when a constraint does not hold.

use crate::error::{DOMError, DOMLocator, ErrorKind};

/// The most that nested scopes may keep of each other's keys and references.
pub(super) const MAX_COPIES_MIB: usize = 512;
/// Characters of a value that a message shows.
const SHOWN_CHARS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldFault {
    Missing,
    Nil,
    Several,
    Complex,
    Untyped,
    /// The one fault that is only a warning.
    Unknown,
}

#[derive(Debug)]
pub(crate) enum Fault {
    Field(usize, FieldFault),
    Duplicate { values: String },
    Unresolved { values: String, key: usize, is_ambiguous: bool },
    TooManyCopies,
}

/// How errors name the constraints of a ledger, which knows only their numbers.
pub(crate) trait Labels {
    fn of_constraint(&self, constraint: usize) -> String;
    fn of_field(&self, constraint: usize, field: usize) -> &str;
    fn error_type(&self, constraint: usize, fault: &Fault) -> &'static str;
}

#[derive(Debug)]
pub(crate) struct Violation<M> {
    pub(super) constraint: usize,
    pub(super) fault: Fault,
    pub(crate) at: M,
    /// The first element with a duplicate's value, or the scope of a reference.
    pub(super) other: Option<M>,
}

impl<M> Violation<M> {
    pub(crate) fn error(
        &self,
        labels: &impl Labels,
        locate: impl Fn(&M) -> DOMLocator,
    ) -> DOMError {
        let error_type = labels.error_type(self.constraint, &self.fault);
        let message = self.message(labels);
        let error = match self.fault {
            Fault::TooManyCopies => DOMError::limit(message),
            Fault::Field(_, FieldFault::Unknown) => DOMError::warning(error_type, message),
            _ => DOMError::error(ErrorKind::Invalid, error_type, message),
        };
        let mut error = error.at(locate(&self.at));
        let Some(other) = self.other.as_ref().map(locate) else { return error };
        if other.line().is_some() {
            let words = match self.fault {
                Fault::Duplicate { .. } => "it is first used at",
                _ => "its scope starts at",
            };
            error = error.noting(format_args!("; {words} {other}"));
        }
        error.also_at(other)
    }

    fn message(&self, labels: &impl Labels) -> String {
        let name = labels.of_constraint(self.constraint);
        match &self.fault {
            Fault::Field(field, fault) => {
                let field = labels.of_field(self.constraint, *field);
                format!("the field `{field}` of `{name}` {}", fault.in_words())
            }
            Fault::Duplicate { values } => format!("the value {values} of `{name}` is not unique"),
            Fault::Unresolved { values, key, is_ambiguous } => {
                let matches = if *is_ambiguous { "more than one" } else { "no" };
                let key = labels.of_constraint(*key);
                format!("the value {values} of `{name}` matches {matches} `{key}`")
            }
            Fault::TooManyCopies => format!(
                "the values that nested scopes of `{name}` share pass the limit of {MAX_COPIES_MIB} MiB"
            ),
        }
    }
}

impl FieldFault {
    fn in_words(self) -> &'static str {
        match self {
            Self::Missing => "is missing, which a key does not allow",
            Self::Nil => "is nil, which a key does not allow",
            Self::Several => "picks more than one node",
            Self::Complex => "picks an element that has child elements",
            Self::Untyped => "picks a node that has no simple type",
            Self::Unknown => {
                "refers to an entity that was not read, so it is compared with nothing"
            }
        }
    }
}

/// `"a"` for one value, `("a", "b")` for several.
pub(super) fn show(values: impl Iterator<Item = impl AsRef<str>>) -> String {
    let quote = |value: &str| match value.char_indices().nth(SHOWN_CHARS) {
        Some((end, _)) => format!("{:?}...", &value[..end]),
        None => format!("{value:?}"),
    };
    let mut quoted: Vec<_> = values.map(|value| quote(value.as_ref())).collect();
    if quoted.len() == 1 { quoted.remove(0) } else { format!("({})", quoted.join(", ")) }
}
