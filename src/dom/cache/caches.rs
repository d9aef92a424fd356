//! A change that goes through `Document::tracked` keeps the caches up to date. Any other change to
//! the store shows in its revision, and empties them.

use crate::text::rarely;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::cursor::Cursors;
use super::ids::IdIndex;
use crate::dom::document::Document;
use crate::dom::store::{Slot, Store};

#[derive(Default)]
pub(crate) struct Caches(Mutex<Cached>);

impl Clone for Caches {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Default)]
pub(crate) struct Cached {
    revision: u64,
    pub(crate) cursors: Cursors,
    pub(crate) ids: IdIndex,
    /// An element and a revision, and the attributes that it had then.
    attributes: Option<((Slot, u64), Vec<Slot>)>,
}

impl Cached {
    #[inline]
    fn forget_if_stale(&mut self, store: &Store) {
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

impl Document {
    pub(crate) fn cached(&self) -> MutexGuard<'_, Cached> {
        let mut cached = self.caches.0.lock().unwrap_or_else(PoisonError::into_inner);
        cached.forget_if_stale(&self.store);
        cached
    }

    /// Runs a change that tells the caches whatever concerns them.
    #[inline(always)]
    pub(crate) fn tracked<R>(&mut self, change: impl FnOnce(&mut Store, &mut Cached) -> R) -> R {
        let cached = self.caches.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        cached.forget_if_stale(&self.store);
        let result = change(&mut self.store, cached);
        cached.revision = self.store.revision();
        result
    }
}
