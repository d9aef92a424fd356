//! How an edit records what no longer matches the source.

use super::arena::Store;
use super::record::Slot;
use crate::dom::node_type::NodeType;
use crate::text::{Flags, NONE};

impl Store {
    /// Records that the node's own markup no longer matches the source.
    pub(crate) fn mark_edited(&mut self, slot: Slot) {
        if !slot.is_attribute() {
            return self.mark_lineage(slot, Flags::EDITED);
        }
        self.insert_flags(slot, Flags::EDITED);
        if let Some(element) = self.owner_element(slot) {
            self.mark_attributes_changed(element, slot);
        }
    }

    /// Records that `element` has gained, lost or changed `attribute`.
    #[inline(always)]
    pub(super) fn mark_attributes_changed(&mut self, element: Slot, attribute: Slot) {
        // A run of new attributes need not climb, nor look at their names.
        let node = &self.nodes[element.0 as usize];
        if node.source_start == NONE && node.flags.contains(Flags::EDITED) {
            self.revision += 1;
            return;
        }
        // Without a source, there is nothing that the ancestors could differ from.
        if self.source.text().is_empty() {
            return self.insert_flags(element, Flags::EDITED);
        }
        if node.source_start != NONE && self.names().record(self.name(attribute)).is_declaration() {
            self.mark_context_changed();
        }
        self.mark_lineage(element, Flags::EDITED);
    }

    /// Records that the children of `parent` differ from the source's, without saying where.
    #[inline]
    pub(crate) fn children_changed(&mut self, parent: Slot) {
        if parent.is_attribute() {
            self.refresh_value(parent);
            self.remove_flags(parent, Flags::DEFAULTED | Flags::COLLAPSED);
            self.mark_edited(parent);
        } else {
            self.mark_lineage(parent, Flags::EDITED_BELOW | Flags::REARRANGED);
        }
    }

    /// Records that a child of `parent` has come or gone right after `previous`.
    #[inline]
    pub(super) fn mark_break(&mut self, parent: Slot, previous: Option<Slot>) {
        let previous = previous.filter(|&previous| !self.flags(previous).contains(Flags::MOVED));
        if parent.is_attribute()
            || previous.is_some_and(|previous| self.source_range(previous).is_none())
        {
            return self.children_changed(parent);
        }
        previous.into_iter().for_each(|previous| self.changes.list(previous));
        self.mark_lineage(parent, Flags::EDITED_BELOW);
    }

    /// Records that the node is not in its place in the source.
    #[inline]
    pub(crate) fn mark_moved(&mut self, slot: Slot) {
        let node = self.node_mut(slot);
        node.flags |= Flags::MOVED;
        if node.node_type == NodeType::Element && node.source_start != NONE && node.parent != NONE {
            self.mark_context_changed();
        }
    }

    pub(crate) fn mark_context_changed(&mut self) {
        self.changes.has_new_contexts = true;
    }

    /// Gives a node `flags`, and tells its ancestors.
    #[inline]
    fn mark_lineage(&mut self, mut slot: Slot, mut flags: Flags) {
        self.revision += 1;
        loop {
            let node = &mut self.nodes[slot.0 as usize];
            let was_changed = node.flags.intersects(Flags::CHANGED);
            node.flags |= flags;
            let (parent, has_source) = (Slot::link(node.parent), node.source_start != NONE);
            let is_traceable = has_source || node.flags.contains(Flags::MOVED);
            if !was_changed && has_source {
                self.changes.list(slot);
            }
            match parent {
                Some(attribute) if attribute.is_attribute() => {
                    return self.children_changed(attribute);
                }
                // A changed node's ancestors all know, so a run of edits climbs only once.
                Some(parent) if !was_changed => slot = parent,
                _ => return,
            }
            flags = if is_traceable {
                Flags::EDITED_BELOW
            } else {
                Flags::EDITED_BELOW | Flags::REARRANGED
            };
        }
    }
}
