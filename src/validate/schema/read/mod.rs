//! From schema documents to components.
//!
//! `document` reads one file and holds it to the `grammar`. `sources` follows its includes and
//! imports. The `builder` makes components of what they define, and `finish` checks the
//! constraints that need all of them.

mod attributes;
mod builder;
mod complex;
mod document;
mod elements;
mod facets;
mod finish;
mod grammar;
mod particles;
mod restriction;
mod simple;
mod sources;
mod versions;

pub(super) use sources::Sources;
