//! The canonical forms of any set of nodes.
//!
//! A node set may hold an attribute without its element, or only some of an element's namespace
//! nodes. Events cannot say that, so this writes from the outline, with the emitter's speller.

mod attributes;
mod canonicalizer;
mod namespaces;
mod subset;
mod uri;
mod writer;

pub use canonicalizer::Canonicalizer;
pub use subset::CanonicalMethod;
