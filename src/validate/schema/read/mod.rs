//! From schema documents to components.
//!
//! The `reader` makes a `document` of one file and holds it to the `grammar`. `sources` follows its
//! includes and imports. `compile` lists the steps by which the `builder` then makes components of
//! what they define, and the other files have those steps.

mod attributes;
mod builder;
mod compile;
mod complex;
mod constraints;
mod definitions;
mod derivation;
mod document;
mod elements;
mod facets;
mod grammar;
mod missing;
mod models;
mod particles;
mod reader;
mod redefinition;
mod references;
mod restriction;
mod simple;
mod site;
mod sources;
mod unit;
mod versions;

pub(super) use sources::{Hinted, Sources};
