//! Freeing nodes and text, so that a long-lived document does not grow.

use super::arena::Store;
use super::record::{Declaration, Slot};
use crate::text::{Flags, NONE, Span, Value};

/// Dead text below this is not worth a pass over the nodes.
const TOLERATED_DEAD_TEXT: usize = 4096;
/// Giving back fewer bytes costs a small document more time than they are worth.
const TOLERATED_SPARE_ROOM: usize = 4096;

impl Store {
    /// Frees a detached node and all that hangs from it. Their ids become stale.
    pub(crate) fn free(&mut self, root: Slot) {
        let mut pending = Vec::new();
        let mut next = Some(root);
        while let Some(slot) = next {
            pending.extend(self.children(slot).filter(|child| !child.is_implicit_text()));
            pending.extend(self.attributes(slot));
            if let Some(Declaration::Doctype(data)) = self.declarations.remove(&slot) {
                pending.extend(data.entities.into_iter().chain(data.notations));
            }
            if !self.entity_bases.is_empty() {
                self.entity_bases.remove(&slot);
            }
            self.free_record(slot);
            next = pending.pop();
        }
        self.revision += 1;
        self.reclaim_text();
    }

    /// Gives back the room that loading has left unused.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.reclaim_text();
        let (nodes, attributes) = (&mut self.nodes, &mut self.pool.attributes);
        let spare_len = size_of_val(nodes.spare_capacity_mut())
            + size_of_val(attributes.spare_capacity_mut())
            + (self.pool.text.capacity() - self.pool.text.len());
        if spare_len > TOLERATED_SPARE_ROOM {
            self.nodes.shrink_to_fit();
            self.pool.attributes.shrink_to_fit();
            self.pool.text.shrink_to_fit();
        }
    }

    /// Takes back the children that a failed load gave `parent`: all records past the counts.
    pub(crate) fn roll_back(&mut self, parent: Slot, node_count: usize, attribute_count: usize) {
        self.node_mut(parent).content[0] = NONE;
        self.nodes.truncate(node_count);
        self.pool.attributes.truncate(attribute_count);
    }

    fn free_record(&mut self, slot: Slot) {
        self.release_text(self.stored_value(slot));
        let reusable = self.identities.retire(slot);
        let index = slot.attribute_index();
        let (flags, next, first_free) = if slot.is_attribute() {
            self.attribute_children.remove(&slot);
            let record = &mut self.pool.attributes[index];
            (&mut record.flags, &mut record.next, &mut self.free_attributes)
        } else {
            let record = &mut self.nodes[index];
            (&mut record.flags, &mut record.next, &mut self.free_nodes)
        };
        *flags = Flags::FREE;
        if reusable {
            *next = std::mem::replace(first_free, index as u32);
        }
    }

    pub(super) fn release_text(&mut self, value: Value) {
        if value.flags.contains(Flags::POOLED) {
            self.dead_text += value.span.len as usize;
        }
    }

    /// Rewrites the pool's text once enough of it is dead to pay for the pass.
    pub(crate) fn reclaim_text(&mut self) {
        let pass_cost = self.pool.text.len() / 2 + self.nodes.len() + self.pool.attributes.len();
        if self.is_loading || self.dead_text < pass_cost + TOLERATED_DEAD_TEXT {
            return;
        }
        let old = std::mem::take(&mut self.pool.text);
        let text = &mut self.pool.text;
        let mut keep = |span: Span| {
            text.push_str(&old[span.range()]);
            text.len() as u32 - span.len
        };
        for node in self.nodes.iter_mut().filter(|node| node.flags.contains(Flags::POOLED)) {
            node.content[0] = keep(node.value().span);
        }
        for record in self.pool.attributes.iter_mut().filter(|a| a.flags.contains(Flags::POOLED)) {
            record.span.start = keep(record.span);
        }
        self.dead_text = 0;
    }
}
