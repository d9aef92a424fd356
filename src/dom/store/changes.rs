//! What differs from the source, so that a save can copy the rest without looking at it.

use super::record::Slot;

/// Beyond so many changed nodes, going through siblings is as quick as going through a list.
const MOST_LISTED: usize = 256;

#[derive(Clone, Debug, Default)]
pub(crate) struct Changes {
    /// The first nodes of the source that were edited, had something edited below them, or got
    /// another next sibling.
    listed: Vec<Slot>,
    /// Some node of the source may no longer have the namespaces in scope that it was read with.
    pub(super) has_new_contexts: bool,
}

impl Changes {
    /// Every node of the source at or after which it stops being whole, but for the children of
    /// `REARRANGED` nodes; `None` if they are too many.
    pub(crate) fn nodes(&self) -> Option<&[Slot]> {
        (self.listed.len() < MOST_LISTED).then_some(&self.listed)
    }

    pub(super) fn list(&mut self, slot: Slot) {
        if self.nodes().is_some() {
            self.listed.push(slot);
        }
    }

    pub(crate) fn has_new_contexts(&self) -> bool {
        self.has_new_contexts
    }
}
