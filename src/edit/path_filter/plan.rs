use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::dom::{Document, FilterAction, NodeType, Slot, Store};
use crate::query::XmlPath;

/// The nodes to drop and to unwrap.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// What holds a match inside an entity reference is here too, so that it is visited only once.
    actions: HashMap<Slot, FilterAction>,
}

impl Plan {
    pub(super) fn is_empty(&self) -> bool {
        self.actions.is_empty()
    }

    #[inline]
    pub(super) fn action(&self, slot: Slot) -> FilterAction {
        self.actions.get(&slot).copied().unwrap_or(FilterAction::Accept)
    }

    /// Gives the action, and forgets it, since the slot may be used again.
    pub(super) fn take(&mut self, slot: Slot) -> FilterAction {
        self.actions.remove(&slot).unwrap_or(FilterAction::Accept)
    }

    /// Notes a match, and that the entity references around it can no longer stand for their text.
    pub(super) fn add(&mut self, store: &Store, slot: Slot, action: FilterAction) {
        let planned = self.actions.entry(slot).or_insert(FilterAction::Accept);
        if *planned != FilterAction::Reject {
            *planned = if store.is_element(slot) { action } else { FilterAction::Reject };
        }
        let holders = store.holders(slot).skip(1);
        for holder in holders.take_while(|&holder| store.is_read_only(holder)) {
            let Entry::Vacant(entry) = self.actions.entry(holder) else { break };
            entry.insert(match store.node_type(holder) {
                NodeType::EntityReference => FilterAction::Skip,
                _ => FilterAction::Accept,
            });
        }
    }

    /// Makes `apply_below` look into an element, whatever is planned for it.
    pub(super) fn look_into(&mut self, element: Slot) {
        self.actions.entry(element).or_insert(FilterAction::Accept);
    }

    /// Drops the attributes of `element` that are planned to go.
    pub(super) fn apply_to_attributes(&mut self, document: &mut Document, element: Slot) {
        let (mut next, mut previous) = (document.store.first_attribute(element), None);
        while let Some(attribute) = next {
            next = document.store.next_attribute(attribute);
            if self.take(attribute) == FilterAction::Accept {
                previous = Some(attribute);
            } else {
                document.store.detach_attribute_after(attribute, previous);
                document.discard(attribute);
            }
        }
    }

    /// Carries out what is planned below `root`. Going downwards, no node is moved twice.
    pub(super) fn apply_below(&mut self, document: &mut Document, root: Slot) {
        let mut parents = vec![root];
        while let Some(parent) = parents.pop() {
            let (mut next, mut has_gaps) = (document.store.first_child(parent), false);
            while let Some(child) = next {
                let store = &mut document.store;
                if store.is_read_only(child) {
                    store.make_writable(child);
                }
                next = store.next_sibling(child);
                match self.actions.remove(&child) {
                    None => continue,
                    Some(FilterAction::Accept) => {
                        self.apply_to_attributes(document, child);
                        parents.push(child);
                        continue;
                    }
                    Some(FilterAction::Skip) => {
                        next = store.first_child(child).or(next);
                        store.move_children_out(child);
                    }
                    Some(_) => {}
                }
                for slot in store.subtree(child) {
                    for slot in store.attributes(slot).chain([slot]) {
                        self.actions.remove(&slot);
                    }
                }
                document.discard(child);
                has_gaps = true;
            }
            // The parser joins the text in `root`. In a full store, text just stays in pieces.
            if has_gaps && parent != root {
                let _ = document.join_text_children(parent);
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) path: XmlPath,
    pub(super) action: FilterAction,
}
