//! The IDs of a document, and the references to them (section 3.15.5).

use foldhash::{HashMap, HashSet};

use super::ancestry::Spot;

#[derive(Debug)]
pub(super) struct Ids<M> {
    known: HashSet<Box<str>>,
    /// The references whose ID has not been seen, each with the number and place of its first use.
    waiting: HashMap<Box<str>, (usize, Spot<M>)>,
    reference_count: usize,
    /// Only part of a document is seen, so references are not checked.
    is_partial: bool,
}

impl<M> Ids<M> {
    pub(super) fn new() -> Self {
        Self {
            known: HashSet::default(),
            waiting: HashMap::default(),
            reference_count: 0,
            is_partial: false,
        }
    }

    pub(super) fn stop_checking_references(&mut self) {
        self.is_partial = true;
        self.waiting.clear();
    }

    /// Gives the ID back if it is not the first of its name.
    pub(super) fn add(&mut self, id: Box<str>) -> Option<Box<str>> {
        self.waiting.remove(&id);
        self.known.replace(id)
    }

    pub(super) fn add_reference(&mut self, id: Box<str>, spot: impl FnOnce() -> Spot<M>) {
        if !self.is_partial && !self.known.contains(&id) {
            self.reference_count += 1;
            self.waiting.entry(id).or_insert_with(|| (self.reference_count, spot()));
        }
    }

    /// The references without an ID, in document order.
    pub(super) fn take_unresolved(&mut self) -> Vec<(Box<str>, Spot<M>)> {
        let mut unresolved: Vec<_> = self.waiting.drain().collect();
        unresolved.sort_by_key(|(_, (number, _))| *number);
        unresolved.into_iter().map(|(id, (_, spot))| (id, spot)).collect()
    }
}
