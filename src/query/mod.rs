//! XPath 1.0.
//!
//! `syntax` parses an expression, and `eval` evaluates it on the outline of a tree. Where a path
//! needs no look back, `streaming` turns it into `steps`, which a `matcher` follows in one pass.

mod bindings;
mod eval;
mod evaluate;
mod expression;
mod hint;
mod matcher;
mod numbers;
mod prefixes;
mod select;
mod sieve;
mod steps;
mod streaming;
mod syntax;
mod value;
mod walk;
mod xml_path;

pub use bindings::Bindings;
pub(crate) use eval::Place;
pub(crate) use hint::from_root_advice;
pub(crate) use matcher::{Matcher, Origins, Verdict};
pub use prefixes::Prefixes;
pub use select::Matches;
pub(crate) use sieve::Sieve;
pub(crate) use value::namespace_nodes;
pub use value::{PathNode, PathValue};
pub(crate) use walk::MatchWalk;
pub use xml_path::{IntoXmlPath, XmlPath};
