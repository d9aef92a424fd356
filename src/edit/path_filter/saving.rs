//! The filter as a serializer's.

use foldhash::HashSet;

use super::plan::{Plan, Rule};
use crate::dom::{Document, FilterAction, Node, Slot};
use crate::error::NodeId;

/// The matches in one state of one document. A write may start anywhere in it.
#[derive(Clone, Debug)]
pub(super) struct Saving {
    /// The document and its revision.
    subject: (NodeId, u64),
    plan: Plan,
    /// The tops of the trees that the plan covers: the document, and what is detached from it.
    planned: HashSet<Slot>,
    /// The node that was asked about last, after its ancestors.
    lineage: Vec<Slot>,
}

impl Saving {
    pub(super) fn new(document: &Document) -> Self {
        let (plan, planned, lineage) = Default::default();
        Self { subject: (document.id(), document.store.revision()), plan, planned, lineage }
    }

    #[inline]
    pub(super) fn is_for(&self, document: &Document) -> bool {
        self.subject == (document.id(), document.store.revision())
    }

    #[inline]
    pub(super) fn action(&mut self, node: Node<'_>, rules: &[Rule]) -> FilterAction {
        self.cover(node, rules);
        self.plan.action(node.slot)
    }

    /// Makes sure that the plan covers `node`. In document order that takes constant time.
    #[inline]
    fn cover(&mut self, node: Node<'_>, rules: &[Rule]) {
        let store = &node.document.store;
        let holder = store.holder(node.slot);
        while self.lineage.pop_if(|last| Some(*last) != holder).is_some() {}
        if self.lineage.is_empty() {
            self.cover_from_top(node, rules);
        } else {
            self.lineage.push(node.slot);
        }
    }

    #[inline(never)]
    fn cover_from_top(&mut self, node: Node<'_>, rules: &[Rule]) {
        let store = &node.document.store;
        self.lineage.extend(store.holders(node.slot));
        self.lineage.reverse();
        if self.planned.insert(self.lineage[0]) {
            for rule in rules {
                let mut matches = rule.path.select_from_top(node.document, self.lineage[0]);
                while let Some((slot, _)) = matches.next_piece() {
                    self.plan.add(store, slot, rule.action);
                }
            }
        }
    }
}
