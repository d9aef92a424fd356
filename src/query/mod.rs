//! Paths that can be matched while streaming.
//!
//! `syntax` compiles a path to `steps`. One `matcher` follows them through a tree or a stream.

mod matcher;
mod prefixes;
mod select;
mod steps;
mod syntax;
mod xml_path;

pub(crate) use matcher::{Matcher, Origins, Verdict};
pub use prefixes::Prefixes;
pub(crate) use select::MatchWalk;
pub use select::Matches;
pub use xml_path::{IntoXmlPath, XmlPath};
