//! The attributes whose children a program has ids of.
//!
//! The DOM lets such a child live on when the value is set. Hardly any program looks at one, and
//! the others must not pay for a node with each new value.

use std::sync::{Mutex, PoisonError};

use foldhash::HashSet;

use super::document::Document;
use super::store::Slot;
use crate::error::DOMException;

#[derive(Default)]
pub(super) struct ExposedChildren(Mutex<HashSet<Slot>>);

impl Clone for ExposedChildren {
    /// No id of the original is good for a clone.
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Document {
    /// Takes note that the program has the id of `slot`.
    #[inline]
    pub(super) fn note_exposed(&self, slot: Slot) {
        if let Some(attribute) = self.store.parent(slot).filter(|parent| parent.is_attribute()) {
            self.exposed_children
                .0
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(attribute);
        }
    }

    /// Detaches the children that a new value is about to replace, if any may be held.
    #[inline]
    pub(super) fn release_exposed_children(&mut self, attribute: Slot) -> Result<(), DOMException> {
        let exposed = self.exposed_children.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        if !exposed.is_empty() && exposed.remove(&attribute) {
            self.store.make_children_explicit(attribute)?;
            while let Some(child) = self.store.last_child(attribute) {
                self.unlink(child);
            }
        }
        Ok(())
    }
}
