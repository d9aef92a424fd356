//! The indices of document order, and when they are worth building.
//!
//! Any edit outdates them. So an index is built only once the walks since the last edit have cost
//! as much as it does, and a loop that edits and asks in turn stays as quick as without one.

use std::ops::Range;
use std::sync::Arc;

use super::outline::Outline;
use crate::dom::budget::Budget;
use crate::dom::position::DocumentPosition;
use crate::dom::store::{Edge, Slot, Store};

#[derive(Default)]
pub(crate) struct Order {
    revision: u64,
    /// The outline of one tree, and the top of that tree.
    outline: Option<(Slot, Arc<Outline>)>,
    steps_of_paths: usize,
    /// For each node of one tree, the ranks in document order that it and its descendants have.
    ranks: Vec<Range<u32>>,
    steps_of_comparisons: usize,
}

impl Order {
    /// A load adds nodes without counting revisions, so nothing is kept during one.
    pub(crate) fn current(&mut self, store: &Store) -> &mut Self {
        if self.revision != store.revision() || store.is_loading {
            *self = Self { revision: store.revision(), ..Self::default() };
        }
        self
    }

    pub(crate) fn outline(&mut self, store: &Store, top: Slot) -> Arc<Outline> {
        if store.is_loading {
            return Arc::new(Outline::of(store, top));
        }
        self.outline.take_if(|(outlined, _)| *outlined != top);
        Arc::clone(&self.outline.get_or_insert_with(|| (top, Arc::new(Outline::of(store, top)))).1)
    }

    /// The outline of the document, if there is one or walks have paid for one.
    pub(crate) fn cheap_outline(&mut self, store: &Store) -> Option<Arc<Outline>> {
        const WALKS_FOR_AN_OUTLINE: usize = 2;
        let is_cheap = match &self.outline {
            Some((top, _)) => *top == Slot::DOCUMENT,
            None => self.steps_of_paths >= WALKS_FOR_AN_OUTLINE * store.nodes.len(),
        };
        is_cheap.then(|| self.outline(store, Slot::DOCUMENT))
    }

    /// Takes note of the nodes that a path has visited for lack of an outline.
    pub(crate) fn note_walk(&mut self, store: &Store, steps: usize) {
        if !store.is_loading {
            self.steps_of_paths = self.steps_of_paths.saturating_add(steps);
        }
    }

    /// Where `other` stands as seen from `this`.
    pub(crate) fn position(
        &mut self,
        store: &Store,
        this: Slot,
        other: Slot,
    ) -> Option<DocumentPosition> {
        if let Some(position) = self.ranked_position(store, this, other) {
            return Some(position);
        }
        let mut budget = Budget(usize::MAX);
        let position = store.position(this, other, &mut budget);
        self.steps_of_comparisons += usize::MAX - budget.0;
        if self.steps_of_comparisons > store.nodes.len() && !store.is_loading {
            self.steps_of_comparisons = 0;
            self.rank(store, store.holders(this).last().unwrap_or(this));
        }
        position
    }

    fn rank(&mut self, store: &Store, top: Slot) {
        self.ranks.clear();
        self.ranks.resize(store.nodes.len(), 0..0);
        let mut next = 0;
        for edge in store.edges(top) {
            let (Edge::Enter(slot) | Edge::Leave(slot)) = edge;
            let Some(ranks) = self.ranks.get_mut(slot.0 as usize) else { return };
            if edge == Edge::Enter(slot) {
                ranks.start = next;
                next += 1;
            }
            ranks.end = next;
        }
    }

    /// An attribute takes its element's rank, and contains nothing.
    fn ranked_position(&self, store: &Store, this: Slot, other: Slot) -> Option<DocumentPosition> {
        let ranks = |slot| {
            let ranks = self.ranks.get(store.owner_element(slot).unwrap_or(slot).0 as usize)?;
            (!ranks.is_empty()).then_some(ranks)
        };
        let (ours, theirs) = (ranks(this)?, ranks(other)?);
        Some(if ours == theirs {
            return None;
        } else if ours.contains(&theirs.start) && !this.is_attribute() {
            DocumentPosition::CONTAINED_BY | DocumentPosition::FOLLOWING
        } else if theirs.contains(&ours.start) && !other.is_attribute() {
            DocumentPosition::CONTAINS | DocumentPosition::PRECEDING
        } else {
            DocumentPosition::ordered(ours.start < theirs.start)
        })
    }
}
