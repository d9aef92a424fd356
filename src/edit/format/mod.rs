//! Formatting: the source with other white space between its markup, and nothing else changed.

mod arrangement;
mod formatter;
mod line_starts;
mod reload;
mod rewriter;
mod style;
mod tags;
mod walk;

pub use formatter::Formatter;
