//! The filter as a serializer's.

use foldhash::HashSet;

use super::plan::{Plan, Rule};
use crate::dom::{Document, FilterAction, Node, NodeType, Slot, Tag};
use crate::error::NodeId;
use crate::query::Sieve;

/// The matches in one state of one document. A write may start anywhere in it.
///
/// Most nodes are decided by their name. The paths are evaluated only once one is not.
#[derive(Clone, Debug)]
pub(super) struct Saving {
    /// The document and its revision.
    subject: (NodeId, u64),
    sieves: Vec<(Sieve, FilterAction)>,
    plan: Plan,
    /// Nodes that are known to be in a tree that the plan covers.
    covered: HashSet<Slot>,
}

impl Saving {
    #[inline(never)]
    pub(super) fn new(document: &Document, rules: &[Rule]) -> Self {
        let mut sieves = Vec::new();
        for rule in rules {
            sieves.extend(rule.path.sieves(document.store.names()).map(|it| (it, rule.action)));
        }
        let subject = (document.id(), document.store.revision());
        Self { subject, sieves, plan: Plan::default(), covered: HashSet::default() }
    }

    #[inline]
    pub(super) fn is_for(&self, document: &Document) -> bool {
        self.subject == (document.id(), document.store.revision())
    }

    #[inline]
    pub(super) fn action(&mut self, node: Node<'_>, rules: &[Rule]) -> FilterAction {
        if self.sieves.is_empty() {
            return FilterAction::Accept;
        }
        let tag = Tag::of(&node.document.store, node.slot);
        if tag.is(NodeType::EntityReference) {
            return self.planned_action(node, rules);
        }
        let mut action = FilterAction::Accept;
        for &(sieve, of_rule) in self.sieves.iter().filter(|(sieve, _)| sieve.admits(tag)) {
            if !sieve.is_decisive {
                return self.planned_action(node, rules);
            } else if of_rule == FilterAction::Reject || !tag.is(NodeType::Element) {
                return FilterAction::Reject;
            }
            action = of_rule;
        }
        action
    }

    #[inline(never)]
    fn planned_action(&mut self, node: Node<'_>, rules: &[Rule]) -> FilterAction {
        let store = &node.document.store;
        let holders = store.holders(store.holder(node.slot).unwrap_or(node.slot));
        let highest_new = holders.take_while(|&holder| self.covered.insert(holder)).last();
        if let Some(top) = highest_new.filter(|&slot| store.holder(slot).is_none()) {
            for Rule { path, action } in rules {
                path.each_piece(node.document, top, |slot| self.plan.add(store, slot, *action));
            }
        }
        self.plan.action(node.slot)
    }
}
