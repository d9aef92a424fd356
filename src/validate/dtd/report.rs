//! Where validity errors go, and how they quote the document.

use std::fmt;

use crate::error::{DOMError, DOMLocator, ErrorKind, Outcome};

/// The most names that one message lists.
pub(super) const LISTED: usize = 10;
/// The most characters of a name or a value that a message quotes.
const QUOTED: usize = 80;

/// The place that is being validated, in a text or in a tree.
pub(super) trait Site {
    /// Where the present item is, or its attribute of this ordinal.
    fn locate(&self, attribute: Option<usize>) -> DOMLocator;

    /// Tells the handler, and gives the error back if validation must stop.
    fn report(&self, error: DOMError) -> Outcome;

    fn report_invalid_at(
        &self,
        at: DOMLocator,
        error_type: &'static str,
        message: String,
    ) -> Outcome {
        self.report(DOMError::error(ErrorKind::Invalid, error_type, message).at(at))
    }

    /// Reports an error in the present item.
    fn report_invalid(&self, error_type: &'static str, message: String) -> Outcome {
        let at = self.locate(None);
        self.report_invalid_at(at, error_type, message)
    }
}

/// Text in backticks, clipped so that many errors about one long name stay small.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(QUOTED) {
            Some((end, _)) => write!(f, "`{}...`", &self.0[..end]),
            None => write!(f, "`{}`", self.0),
        }
    }
}

/// The first few names, quoted, and a note if there are more.
pub(super) fn quote_some<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut names = names.into_iter();
    let mut quoted: Vec<_> =
        names.by_ref().take(LISTED).map(|name| Quoted(name).to_string()).collect();
    quoted.extend(names.next().map(|_| "others".to_owned()));
    quoted
}

/// "a, b or c", with the given conjunction.
pub(super) fn join(items: &[String], conjunction: &str) -> String {
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// The message for the "Standalone Document Declaration" constraint.
pub(super) fn not_standalone(dependence: impl fmt::Display) -> String {
    format!("the document says standalone=\"yes\", but {dependence}")
}
