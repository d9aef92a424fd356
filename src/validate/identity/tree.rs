//! Checking a constraint on a tree.

use std::rc::Rc;

use super::checker::Checker;
use super::constraint::IdentityConstraint;
use crate::dom::{Node, TreeSource, send_tree};
use crate::error::DOMError;

impl IdentityConstraint {
    /// Every violation in a document, or in an element, which then counts as the root element.
    ///
    /// Each error has the selected element as its related node. For a duplicate, its
    /// [`related_location`](DOMError::related_location) is the element that had the value first;
    /// for a reference without a key, the scope. A value that refers to an entity which was not read
    /// equals nothing, and gets a warning.
    pub fn check<'doc>(&self, node: impl Into<Node<'doc>>) -> Vec<DOMError> {
        let mut cx = TreeSource::context(node.into(), Rc::default());
        let mut checker = Checker::new(self);
        let failure = send_tree(&mut cx, &mut checker).err();
        checker.take_violations(&cx.source).chain(failure).collect()
    }
}
