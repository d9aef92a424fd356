//! The ID attributes of a document, by value.

use foldhash::HashMap;

use crate::dom::budget::Budget;
use crate::dom::store::{Slot, Store};
use crate::text::{Flags, rarely};

/// Empty until an ID is first looked up.
#[derive(Default)]
pub(crate) struct IdIndex(Option<Box<Candidates>>);

/// Every ID attribute in the tree, and some that changes have outdated.
#[derive(Default)]
struct Candidates {
    by_value: HashMap<Box<str>, Vec<Slot>>,
    count: usize,
    /// The revision at which none was outdated.
    exact_at: u64,
    upkeep: Budget,
}

impl IdIndex {
    pub(crate) fn element(&mut self, store: &Store, id: &str) -> Option<Slot> {
        let candidates = self.0.get_or_insert_with(|| Box::new(Candidates::of(store)));
        candidates.upkeep = Budget(store.nodes.len());
        let is_exact = candidates.exact_at == store.revision();
        let attributes = candidates.by_value.get_mut(id)?;
        while let Some(&attribute) = attributes.first() {
            if store.flags(attribute).contains(Flags::ID)
                && id_in(store, attribute) == id
                && let Some(element) = store.owner_element(attribute)
                && (is_exact || store.lineage(element).last() == Some(Slot::DOCUMENT))
            {
                return Some(element);
            }
            attributes.swap_remove(0);
        }
        None
    }

    /// Takes note of a node that may have become an ID attribute, or changed its value as one.
    #[inline(always)]
    pub(crate) fn note_attribute(&mut self, store: &Store, slot: Slot) {
        self.0.take_if(|candidates| {
            rarely();
            candidates.add(store, slot);
            candidates.is_bloated(store)
        });
    }

    /// Takes note of a subtree that may have joined the document.
    #[inline(always)]
    pub(crate) fn note_subtree(&mut self, store: &Store, root: Slot) {
        self.0.take_if(|candidates| {
            rarely();
            candidates.add_subtree(store, root).is_none() || candidates.is_bloated(store)
        });
    }
}

/// A schema takes the spaces off an ID even where the value keeps them.
fn id_in(store: &Store, attribute: Slot) -> &str {
    let value = store.value(attribute);
    if store.types.is_some() { value.trim_ascii() } else { value }
}

impl Candidates {
    fn of(store: &Store) -> Self {
        let mut candidates =
            Self { exact_at: store.revision(), upkeep: Budget(usize::MAX), ..Self::default() };
        candidates.add_subtree(store, Slot::DOCUMENT);
        candidates
    }

    fn add(&mut self, store: &Store, slot: Slot) {
        if store.flags(slot).contains(Flags::ID) {
            self.by_value.entry(id_in(store, slot).into()).or_default().push(slot);
            self.count += 1;
        }
    }

    fn add_subtree(&mut self, store: &Store, root: Slot) -> Option<()> {
        for slot in store.subtree(root) {
            self.upkeep.step()?;
            store.attributes(slot).for_each(|attribute| self.add(store, attribute));
        }
        Some(())
    }

    /// Whether so many are outdated that starting anew is paid for.
    fn is_bloated(&self, store: &Store) -> bool {
        self.count > 2 * store.pool.attributes.len() + store.nodes.len()
    }
}
