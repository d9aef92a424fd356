//! From the text of an expression to its tree.

mod calls;
mod location;
mod operators;
mod parser;
mod sharing;

pub(super) use operators::parse;
