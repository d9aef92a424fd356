//! What a document is to the schema that it is part of.

use std::rc::Rc;

use super::document::SchemaDocument;
use crate::validate::schema::names::Symbol;

/// A document as part of one namespace.
pub(super) struct Unit {
    pub(super) document: Rc<SchemaDocument>,
    pub(super) target: Symbol,
    /// It has no namespace of its own, and takes that of the document that includes it.
    pub(super) is_chameleon: bool,
    pub(super) is_builtin: bool,
    pub(super) imports: Vec<Symbol>,
    /// For each of the root's children that includes or redefines a document, its index and that unit.
    pub(super) parts: Vec<(usize, usize)>,
    /// The user named it, or a document that leads to it, so it may read local files.
    pub(super) is_trusted: bool,
    /// How many references lead to it.
    pub(super) depth: usize,
}

impl Unit {
    pub(super) fn is_or_copies(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.target == other.target
                && self.document.root.says_the_same_as(&other.document.root))
    }
}
