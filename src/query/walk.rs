//! Showing a tree to a matcher.

use super::matcher::{Matcher, Verdict};
use crate::dom::{Edge, NodeType, Slot, Store};

/// Shows a matcher the nodes of a subtree, passing over the parts where nothing can match.
#[derive(Clone, Debug)]
pub(crate) struct MatchWalk {
    pub(super) root: Slot,
    /// The root is visited itself, and so is left again.
    pub(super) includes_root: bool,
    next_attribute: Option<Slot>,
    /// The node that was visited last, whose content comes next.
    visited: Option<Slot>,
    edge: Option<Edge>,
}

impl MatchWalk {
    /// The attributes and the descendants of `root`.
    pub(super) fn below(store: &Store, root: Slot) -> Self {
        // In XPath an attribute has no children.
        let visited = (!root.is_attribute()).then_some(root);
        let next_attribute = store.first_attribute(root);
        Self { root, includes_root: false, next_attribute, visited, edge: None }
    }

    /// A whole tree. A detached element is taken for the root element of a document.
    pub(super) fn whole(store: &Store, top: Slot) -> Self {
        if store.is_element(top) { Self::at(top) } else { Self::below(store, top) }
    }

    /// `root`, and what is below it.
    pub(crate) fn at(root: Slot) -> Self {
        let edge = Some(Edge::Enter(root));
        Self { root, includes_root: true, next_attribute: None, visited: None, edge }
    }

    /// The next node, and the matcher's verdict on it.
    #[inline(always)]
    pub(crate) fn visit(
        &mut self,
        store: &Store,
        matcher: &mut Matcher,
    ) -> Option<(Slot, Verdict)> {
        if let Some(attribute) = self.next_attribute.take()
            && matcher.tests_attributes()
        {
            self.next_attribute = store.next_attribute(attribute);
            return Some((attribute, matcher.show(store, attribute)));
        }
        if let Some(slot) = self.visited.take() {
            self.edge =
                Some(if matcher.is_idle() { Edge::Leave(slot) } else { store.edge_into(slot) });
        }
        loop {
            match self.edge.take()? {
                Edge::Enter(slot) => {
                    self.visited = Some(slot);
                    self.next_attribute = store.first_attribute(slot);
                    return Some((slot, matcher.show(store, slot)));
                }
                Edge::Leave(slot) => {
                    if store.is_element(slot) && (self.includes_root || slot != self.root) {
                        matcher.end_element();
                    }
                    self.edge = store.edge_after(slot, self.root);
                }
            }
        }
    }
}

impl Matcher {
    /// Shows it one node of a tree; an element is entered.
    #[inline(always)]
    pub(crate) fn show(&mut self, store: &Store, slot: Slot) -> Verdict {
        let (names, name) = (store.names(), store.name(slot));
        let is_match = match store.node_type(slot) {
            NodeType::Element => {
                let attributes = store.attributes(slot);
                let attributes = attributes.map(|slot| {
                    let is_known = store.unread_reference_in(slot).is_none();
                    (store.name(slot), is_known.then(|| store.value(slot)))
                });
                self.start_element(names, name, attributes)
            }
            NodeType::Text | NodeType::CDATASection if !store.value(slot).is_empty() => {
                return self.text();
            }
            NodeType::Attribute => self.attribute(names, name),
            NodeType::Comment => self.comment(),
            NodeType::ProcessingInstruction => self.processing_instruction(names.qualified(name)),
            _ => false,
        };
        is_match.into()
    }
}
