//! A change that goes through `Document::tracked` keeps the caches up to date. Any other change to
//! the store shows in its revision, and empties them.

use super::cursor::Cursors;
use super::ids::IdIndex;
use super::order::Order;
use crate::dom::store::{Slot, Store};
use crate::text::rarely;

#[derive(Default)]
pub(crate) struct Caches {
    pub(crate) revision: u64,
    pub(crate) cursors: Cursors,
    pub(crate) ids: IdIndex,
    pub(crate) order: Order,
    /// An element and a revision, and the attributes that it had then.
    attributes: Option<((Slot, u64), Vec<Slot>)>,
}

impl Caches {
    #[inline]
    pub(crate) fn forget_if_stale(&mut self, store: &Store) {
        if self.revision != store.revision() {
            rarely();
            *self = Self { revision: store.revision(), ..Self::default() };
        }
    }

    pub(crate) fn attributes(&mut self, store: &Store, element: Slot) -> &[Slot] {
        let key = (element, store.revision());
        self.attributes.take_if(|(cached, _)| *cached != key);
        &self.attributes.get_or_insert_with(|| (key, store.attributes(element).collect())).1
    }
}
