//! The attributes whose children a program has ids of.
//!
//! The DOM lets such a child live on when the value is set. Hardly any program looks at one, and
//! the others must not pay for a node with each new value.

use super::document::Document;
use super::store::Slot;
use crate::error::DOMException;

impl Document {
    /// Takes note that the program has the id of `slot`.
    #[inline]
    pub(super) fn note_exposed(&self, slot: Slot) {
        if let Some(attribute) = self.store.parent(slot).filter(|parent| parent.is_attribute()) {
            self.exposed_children.lock().insert(attribute);
        }
    }

    /// Detaches the children that a new value is about to replace, if the program may have ids
    /// of them.
    #[inline]
    pub(super) fn release_exposed_children(&mut self, attribute: Slot) -> Result<(), DOMException> {
        let exposed = self.exposed_children.get_mut();
        if !exposed.is_empty() && exposed.remove(&attribute) {
            self.store.make_children_explicit(attribute)?;
            while let Some(child) = self.store.last_child(attribute) {
                self.unlink(child);
            }
        }
        Ok(())
    }
}
