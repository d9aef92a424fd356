//! Sets of keys, and those that an element has from the scopes below it (section 3.11.5).

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// Keys, numbered as they come. They share one buffer and their hashes are kept, so that a large
/// set is not walked at random when it grows or ends.
#[derive(Debug, Default)]
pub(super) struct KeySet {
    bytes: Vec<u8>,
    /// Where each key ends in `bytes`.
    ends: Vec<usize>,
    /// The hash and the number of each key.
    index: HashTable<(u64, usize)>,
    hasher: RandomState,
}

fn key_at<'b>(bytes: &'b [u8], ends: &[usize], number: usize) -> &'b [u8] {
    let start = number.checked_sub(1).map_or(0, |previous| ends[previous]);
    &bytes[start..ends[number]]
}

impl KeySet {
    /// Adds a key, or gives its number if it is there already.
    pub(super) fn insert(&mut self, key: &[u8]) -> Option<usize> {
        let Self { bytes, ends, index, hasher } = self;
        let hash = hasher.hash_one(key);
        let is_same = |it: &(u64, usize)| it.0 == hash && key_at(bytes, ends, it.1) == key;
        match index.entry(hash, is_same, |it| it.0) {
            Entry::Occupied(known) => Some(known.get().1),
            Entry::Vacant(vacant) => {
                vacant.insert((hash, ends.len()));
                bytes.extend_from_slice(key);
                ends.push(bytes.len());
                None
            }
        }
    }

    pub(super) fn contains(&self, key: &[u8]) -> bool {
        let is_same = |it: &(u64, usize)| key_at(&self.bytes, &self.ends, it.1) == key;
        self.index.find(self.hasher.hash_one(key), is_same).is_some()
    }

    fn remove(&mut self, key: &[u8]) {
        let is_same = |it: &(u64, usize)| key_at(&self.bytes, &self.ends, it.1) == key;
        if let Ok(found) = self.index.find_entry(self.hasher.hash_one(key), is_same) {
            found.remove();
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    fn keys(&self) -> impl Iterator<Item = &[u8]> {
        self.index.iter().map(|it| key_at(&self.bytes, &self.ends, it.1))
    }

    /// Takes the keys of `other`, and shows `in_both` those that it had already.
    pub(super) fn merge(&mut self, mut other: Self, mut in_both: impl FnMut(&[u8])) {
        // Moving the smaller set moves a key only when its set doubles.
        if other.index.len() > self.index.len() {
            std::mem::swap(self, &mut other);
        }
        for key in other.keys() {
            if self.insert(key).is_some() {
                in_both(key);
            }
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct NodeTable {
    pub(super) keys: KeySet,
    /// The keys that came from more than one child, and so identify nothing.
    pub(super) conflicts: KeySet,
}

/// The tables of the open elements that have one, with their depths.
#[derive(Debug, Default)]
pub(super) struct NodeTables(Vec<(usize, NodeTable)>);

impl NodeTables {
    /// What the element at `depth`, which ends, has from its children.
    pub(super) fn take(&mut self, depth: usize) -> Option<NodeTable> {
        let (_, mut table) = self.0.pop_if(|(at, _)| *at == depth)?;
        for conflict in table.conflicts.keys() {
            table.keys.remove(conflict);
        }
        Some(table)
    }

    /// Hands a child's keys to its parent at `depth`. Tells whether they are the parent's first.
    pub(super) fn hand_up(&mut self, depth: usize, keys: KeySet) -> bool {
        let Some((_, table)) = self.0.last_mut().filter(|(at, _)| *at == depth) else {
            self.0.push((depth, NodeTable { keys, conflicts: KeySet::default() }));
            return true;
        };
        table.keys.merge(keys, |key| _ = table.conflicts.insert(key));
        false
    }
}
