//! The one walk over a subtree that enters and leaves each node.

use super::arena::Store;
use super::record::{NodeRecord, Slot};

/// One step of a walk. It borrows nothing, so the tree may be changed between two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Enter(Slot),
    /// The node's children are done.
    Leave(Slot),
}

impl NodeRecord {
    /// The edge that follows this node and all that it holds, if it has a parent.
    #[inline(always)]
    pub(crate) fn edge_after(&self) -> Edge {
        Slot::link(self.next).map_or(Edge::Leave(Slot(self.parent)), Edge::Enter)
    }
}

impl Store {
    /// The edge that follows entering `slot`.
    #[inline(always)]
    pub(crate) fn edge_into(&self, slot: Slot) -> Edge {
        self.first_child(slot).map_or(Edge::Leave(slot), Edge::Enter)
    }

    /// The edge that follows `slot` and all that it holds, in the subtree of `root`.
    #[inline(always)]
    pub(crate) fn edge_after(&self, slot: Slot, root: Slot) -> Option<Edge> {
        if slot == root {
            return None;
        }
        let parent = self.parent(slot)?;
        Some(self.node(slot).map_or(Edge::Leave(parent), NodeRecord::edge_after))
    }

    /// The edges of `root` and its descendants, without attributes.
    pub(crate) fn edges(&self, root: Slot) -> impl Iterator<Item = Edge> + '_ {
        std::iter::successors(Some(Edge::Enter(root)), move |&edge| match edge {
            Edge::Enter(slot) => Some(self.edge_into(slot)),
            Edge::Leave(slot) => self.edge_after(slot, root),
        })
    }

    /// The node after `slot` in document order, within the subtree of `root`.
    #[inline(always)]
    pub(crate) fn following(&self, slot: Slot, root: Slot) -> Option<Slot> {
        self.first_child(slot).or_else(|| self.following_subtree(slot, root))
    }

    /// The node after `slot` and its descendants, within the subtree of `root`.
    #[inline(always)]
    pub(crate) fn following_subtree(&self, mut slot: Slot, root: Slot) -> Option<Slot> {
        loop {
            match self.edge_after(slot, root)? {
                Edge::Enter(next) => return Some(next),
                Edge::Leave(parent) => slot = parent,
            }
        }
    }

    /// `root` and its descendants in document order, without attributes.
    pub(crate) fn subtree(&self, root: Slot) -> impl Iterator<Item = Slot> + Clone + '_ {
        std::iter::successors(Some(root), move |&slot| self.following(slot, root))
    }

    /// `slot` and its ancestors.
    pub(crate) fn lineage(&self, slot: Slot) -> impl Iterator<Item = Slot> + Clone {
        std::iter::successors(Some(slot), |&slot| self.parent(slot))
    }

    /// The parent in XPath's sense, which an attribute has too.
    #[inline]
    pub(crate) fn holder(&self, slot: Slot) -> Option<Slot> {
        self.parent(slot).or_else(|| self.owner_element(slot))
    }

    /// `slot`, its holder, and so on up to the top of its tree.
    pub(crate) fn holders(&self, slot: Slot) -> impl Iterator<Item = Slot> + Clone {
        std::iter::successors(Some(slot), |&slot| self.holder(slot))
    }
}
