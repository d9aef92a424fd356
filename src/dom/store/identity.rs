//! From a `NodeId` to a slot and back, so that an id never names another node.

use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;

use super::record::Slot;
use crate::error::{DOMException, ExceptionCode, NodeId};

/// Tells documents apart. A clone is another document, since the two may grow apart.
#[derive(Debug)]
struct DocumentId(u64);

impl Default for DocumentId {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for DocumentId {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// A slot and its generation.
type Stamp = (Slot, u32);

#[derive(Clone, Debug, Default)]
pub(super) struct Identities {
    document: DocumentId,
    /// How often each node's and each attribute's slot was freed. Empty until one is.
    generations: [Vec<u32>; 2],
    has_retired: bool,
    /// The nodes that took over from implicit text, by the identity that they keep.
    successors: HashMap<Stamp, Slot>,
    inherited: HashMap<Slot, Stamp>,
}

impl Identities {
    #[inline(always)]
    fn table_and_index(slot: Slot) -> (usize, usize) {
        (usize::from(slot.is_attribute() || slot.is_implicit_text()), slot.attribute_index())
    }

    #[inline(always)]
    fn generation(&self, slot: Slot) -> u32 {
        if !self.has_retired {
            return 0;
        }
        let (table, index) = Self::table_and_index(slot);
        self.generations[table].get(index).copied().unwrap_or(0)
    }

    /// The id of `slot`. An aliased node keeps the id of the implicit text that it took over from.
    #[inline(always)]
    pub(super) fn id(&self, slot: Slot, is_aliased: bool) -> NodeId {
        let (slot, generation) =
            if is_aliased { self.inherited_stamp(slot) } else { (slot, self.generation(slot)) };
        NodeId { document: self.document.0, slot: slot.0, generation }
    }

    #[cold]
    fn inherited_stamp(&self, slot: Slot) -> Stamp {
        self.inherited.get(&slot).copied().unwrap_or((slot, self.generation(slot)))
    }

    /// The slot of `id`. `is_implicit` tells whether an attribute's text is still implicit.
    #[inline(always)]
    pub(super) fn resolve(
        &self,
        id: NodeId,
        is_implicit: impl FnOnce(Slot) -> bool,
    ) -> Result<Slot, DOMException> {
        let slot = Slot(id.slot);
        if id.document == self.document.0
            && !slot.is_implicit_text()
            && self.generation(slot) == id.generation
        {
            return Ok(slot);
        }
        self.resolve_unusual(id.document, (slot, id.generation), is_implicit)
    }

    /// For a foreign id, a stale one, or that of an attribute's implicit text.
    /// It takes the id in parts, so that a caller can keep that in registers.
    #[cold]
    fn resolve_unusual(
        &self,
        document: u64,
        (slot, generation): Stamp,
        is_implicit: impl FnOnce(Slot) -> bool,
    ) -> Result<Slot, DOMException> {
        if document != self.document.0 {
            let message = "the node belongs to another document; import or adopt it first";
            return Err(DOMException::new(ExceptionCode::WrongDocument, message));
        }
        let is_current = self.generation(slot) == generation;
        let successor = self.successors.get(&(slot, generation)).copied();
        let found = successor.or_else(|| (is_current && is_implicit(slot)).then_some(slot));
        found.ok_or_else(|| {
            DOMException::new(ExceptionCode::InvalidState, "the node has been freed")
        })
    }

    /// Makes the slot's ids stale, and tells whether it may be used again.
    pub(super) fn retire(&mut self, slot: Slot) -> bool {
        if let Some(stamp) = self.inherited.remove(&slot) {
            self.successors.remove(&stamp);
        }
        let (table, index) = Self::table_and_index(slot);
        let generations = &mut self.generations[table];
        if generations.len() <= index {
            generations.resize(index + 1, 0);
        }
        generations[index] += 1;
        self.has_retired = true;
        generations[index] < u32::MAX
    }

    pub(super) fn hand_over(&mut self, implicit_text: Slot, successor: Slot) {
        let stamp = (implicit_text, self.generation(implicit_text));
        self.successors.insert(stamp, successor);
        self.inherited.insert(successor, stamp);
    }
}
