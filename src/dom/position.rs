//! Where two nodes stand in document order.

use std::iter::successors;

use super::budget::Budget;
use super::store::{Slot, Store};

bitflags::bitflags! {
    /// Where another node stands, seen from this one. The bits are the W3C constants, and none is
    /// set for the node itself.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct DocumentPosition: u16 {
        /// The two are in different trees.
        const DISCONNECTED = 0x01;
        /// The other comes first.
        const PRECEDING = 0x02;
        /// The other comes later.
        const FOLLOWING = 0x04;
        /// The other holds this one.
        const CONTAINS = 0x08;
        /// This one holds the other.
        const CONTAINED_BY = 0x10;
        /// The order means nothing in XML, as between attributes, but it is consistent.
        const IMPLEMENTATION_SPECIFIC = 0x20;
    }
}

impl DocumentPosition {
    pub(super) fn ordered(other_follows: bool) -> Self {
        if other_follows { Self::FOLLOWING } else { Self::PRECEDING }
    }
}

pub(super) fn disconnected(other_follows: bool) -> DocumentPosition {
    DocumentPosition::DISCONNECTED
        | DocumentPosition::IMPLEMENTATION_SPECIFIC
        | DocumentPosition::ordered(other_follows)
}

impl Store {
    /// The parent, the element of an attribute, or the doctype of an entity or a notation.
    pub(super) fn container(&self, slot: Slot) -> Option<Slot> {
        self.parent(slot)
            .or_else(|| self.owner_element(slot))
            .or_else(|| self.declaring_doctype(slot))
    }

    /// Where `other` stands as seen from `this`, unless the budget runs out.
    pub(super) fn position(
        &self,
        this: Slot,
        other: Slot,
        budget: &mut Budget,
    ) -> Option<DocumentPosition> {
        if this == other {
            return Some(DocumentPosition::empty());
        }
        if let Some(parent) = self.parent(this).filter(|&parent| self.parent(other) == Some(parent))
        {
            return self.position_within(parent, this, other, budget);
        }
        let path = |slot| successors(Some(slot), |&slot| self.container(slot));
        let mut depth =
            |slot| path(slot).try_fold(0_usize, |depth, _| budget.step().map(|()| depth + 1));
        let (our_depth, their_depth) = (depth(this)?, depth(other)?);
        let ours = path(this).skip(our_depth.saturating_sub(their_depth));
        let theirs = path(other).skip(their_depth.saturating_sub(our_depth));
        Some(match ours.zip(theirs).take_while(|(a, b)| a != b).last() {
            None if our_depth < their_depth => {
                DocumentPosition::CONTAINED_BY | DocumentPosition::FOLLOWING
            }
            None => DocumentPosition::CONTAINS | DocumentPosition::PRECEDING,
            Some((ours, theirs)) => match self.container(ours) {
                Some(container) => self.position_within(container, ours, theirs, budget)?,
                None => disconnected(ours < theirs),
            },
        })
    }

    fn position_within(
        &self,
        container: Slot,
        this: Slot,
        other: Slot,
        budget: &mut Budget,
    ) -> Option<DocumentPosition> {
        let (our_type, their_type) = (self.node_type(this), self.node_type(other));
        Some(match (self.parent(this).is_some(), self.parent(other).is_some()) {
            (true, true) => {
                DocumentPosition::ordered(self.is_earlier_sibling(this, other, budget)?)
            }
            (false, false) if our_type == their_type => {
                let mut members = self.attributes(container).chain(self.declared_by(container));
                let first = members.find(|&slot| slot == this || slot == other);
                DocumentPosition::IMPLEMENTATION_SPECIFIC
                    | DocumentPosition::ordered(first == Some(this))
            }
            // Core 1.4: of two that are not children, the greater node type comes first.
            (false, false) => DocumentPosition::ordered(our_type > their_type),
            (_, other_is_child) => DocumentPosition::ordered(other_is_child),
        })
    }

    /// Searches both ways at once, so that near siblings and the ends of the list are quick.
    fn is_earlier_sibling(&self, this: Slot, other: Slot, budget: &mut Budget) -> Option<bool> {
        let (mut ahead, mut behind) = (this, this);
        loop {
            budget.step()?;
            match (self.next_sibling(ahead), self.previous_sibling(behind)) {
                (None, _) => return Some(false),
                (_, None) => return Some(true),
                (Some(next), _) if next == other => return Some(true),
                (_, Some(previous)) if previous == other => return Some(false),
                (Some(next), Some(previous)) => (ahead, behind) = (next, previous),
            }
        }
    }
}
