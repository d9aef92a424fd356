//! How validity errors quote the document.

use std::fmt;

/// The most names that one message lists.
pub(super) const LISTED: usize = 10;
/// The most characters of a name or a value that a message quotes.
const QUOTED: usize = 80;

pub(super) const HOW_TO_READ: &str =
    "load with `allow-local-files`, with a catalog or another resolver, or with `allow-network`";

/// Text that is clipped, so that many errors about one long name stay small.
pub(super) struct Clipped<'a>(pub(super) &'a str);

impl fmt::Display for Clipped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(QUOTED) {
            Some((end, _)) => write!(f, "{}...", &self.0[..end]),
            None => f.write_str(self.0),
        }
    }
}

/// The same in backticks.
pub(super) struct Quoted<'a>(pub(super) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", Clipped(self.0))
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
