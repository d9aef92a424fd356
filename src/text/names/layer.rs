//! The storage of a table of names, or of what a clone has added to one.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::record::{Atom, NameCount, NameId, NameKey, NameRecord};
use crate::text::scan;

/// The length of a string, and its first and last eight bytes. That is all of most names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Ends {
    first: u64,
    last: u64,
    len: usize,
}

impl Ends {
    const LONGEST_WHOLE: usize = 16;

    #[inline(always)]
    fn of(bytes: &[u8]) -> Self {
        let [first, last] = scan::cover(bytes);
        Self { first, last, len: bytes.len() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct AtomRecord {
    pub(super) range: Range<usize>,
    ends: Ends,
    /// The first name in its layer that it spells, with and without namespaces. Most atoms spell
    /// one name, which is then found without a second hash.
    first_names: [Option<NameId>; 2],
}

/// The atoms and names from `start` on.
#[derive(Clone, Debug, Default)]
pub(super) struct Layer {
    pub(super) start: NameCount,

    pub(super) text: String,
    pub(super) atoms: Vec<AtomRecord>,
    atom_index: HashTable<Atom>,
    pub(super) names: Vec<NameRecord>,
    /// The names that are not an atom's first.
    name_index: HashTable<NameId>,
    hasher: RandomState,
}

impl Layer {
    pub(super) fn successor(&self) -> Self {
        Self { start: self.end(), hasher: self.hasher.clone(), ..Self::default() }
    }

    /// A copy with room for the names of a small document, since growing costs more than they do.
    pub(super) fn roomy_copy(&self) -> Self {
        const ROOM: usize = 48;
        let mut copy = Self {
            text: String::with_capacity(self.text.len() + 12 * ROOM),
            atoms: Vec::with_capacity(self.atoms.len() + ROOM),
            atom_index: HashTable::with_capacity(self.atoms.len() + ROOM),
            names: Vec::with_capacity(self.names.len() + ROOM),
            ..Self::default()
        };
        copy.absorb(self);
        copy
    }

    /// Adds the atoms and the names of the layer that follows this one.
    pub(super) fn absorb(&mut self, successor: &Self) {
        for atom in &successor.atoms {
            self.add_atom(&successor.text[atom.range.clone()]);
        }
        for &record in &successor.names {
            self.add_name(record, "");
        }
    }

    pub(super) fn end(&self) -> NameCount {
        let NameCount { atoms, names } = self.start;
        NameCount { atoms: atoms + self.atoms.len(), names: names + self.names.len() }
    }

    pub(super) fn len(&self) -> usize {
        self.atoms.len() + self.names.len()
    }

    #[inline]
    pub(super) fn atom(&self, atom: Atom) -> Option<&AtomRecord> {
        self.atoms.get(atom.index().wrapping_sub(self.start.atoms))
    }

    #[inline]
    pub(super) fn name(&self, name: NameId) -> &NameRecord {
        &self.names[name.index() - self.start.names]
    }

    #[inline]
    pub(super) fn bytes(&self, atom: Atom) -> &[u8] {
        self.atom(atom).map_or(&[], |atom| &self.text.as_bytes()[atom.range.clone()])
    }

    #[inline(always)]
    fn hash(&self, bytes: &[u8], ends: Ends) -> u64 {
        if ends.len > Ends::LONGEST_WHOLE {
            return self.hasher.hash_one(bytes);
        }
        self.hasher.hash_one(u128::from(ends.first) << 64 | u128::from(ends.last))
    }

    fn hash_of(&self, atom: Atom) -> u64 {
        self.hash(self.bytes(atom), Ends::of(self.bytes(atom)))
    }

    #[inline(always)]
    pub(super) fn find_atom(&self, text: &str) -> Option<Atom> {
        self.find_record(text).map(|(atom, _)| atom)
    }

    #[inline(always)]
    fn find_record(&self, text: &str) -> Option<(Atom, &AtomRecord)> {
        let bytes = text.as_bytes();
        if bytes.len() > Ends::LONGEST_WHOLE {
            return self.find_long(bytes);
        }
        let ends = Ends::of(bytes);
        let is_it = |&atom: &Atom| self.atom(atom).is_some_and(|record| record.ends == ends);
        let atom = *self.atom_index.find(self.hash(bytes, ends), is_it)?;
        Some((atom, self.atom(atom)?))
    }

    #[inline(never)]
    fn find_long(&self, bytes: &[u8]) -> Option<(Atom, &AtomRecord)> {
        let hash = self.hash(bytes, Ends::of(bytes));
        let atom = *self.atom_index.find(hash, |&atom| self.bytes(atom) == bytes)?;
        Some((atom, self.atom(atom)?))
    }

    /// The first name that `qualified` spells, with or without namespaces.
    #[inline(always)]
    pub(super) fn first_name(&self, qualified: &str, level_1: bool) -> Option<NameId> {
        self.find_record(qualified)?.1.first_names[usize::from(level_1)]
    }

    #[inline]
    pub(super) fn find_name(&self, key: NameKey) -> Option<NameId> {
        if let Some(atom) = self.atom(key.qualified) {
            let first = atom.first_names[usize::from(key.level_1)]?;
            if self.name(first).namespace == key.namespace {
                return Some(first);
            }
        }
        self.name_index.find(self.hasher.hash_one(key), |&it| self.name(it).key() == key).copied()
    }

    pub(super) fn add_text(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(text);
        start..start + text.len()
    }

    #[inline(never)]
    pub(super) fn add_atom(&mut self, text: &str) -> Atom {
        let atom = Atom(self.end().atoms as u32);
        let range = self.add_text(text);
        self.atoms.push(AtomRecord {
            range,
            ends: Ends::of(text.as_bytes()),
            first_names: [None; 2],
        });
        let mut index = std::mem::take(&mut self.atom_index);
        let hash = |&atom: &Atom| self.hash_of(atom);
        index.insert_unique(hash(&atom), atom, hash);
        self.atom_index = index;
        atom
    }

    /// `spelling` is needed only if the qualified name's atom lies in another layer.
    pub(super) fn add_name(&mut self, record: NameRecord, spelling: &str) -> NameId {
        let name = NameId(self.end().names as u32);
        let (range, first) =
            match self.atoms.get_mut(record.qualified.index().wrapping_sub(self.start.atoms)) {
                Some(atom) => {
                    let first = atom.first_names[usize::from(record.level_1)].get_or_insert(name);
                    (atom.range.clone(), *first)
                }
                None => (self.add_text(spelling), NameId::NONE),
            };
        self.names.push(NameRecord { start: range.start, end: range.end, ..record });
        if first != name {
            let mut index = std::mem::take(&mut self.name_index);
            let hash = |&name: &NameId| self.hasher.hash_one(self.name(name).key());
            index.insert_unique(hash(&name), name, hash);
            self.name_index = index;
        }
        name
    }

    /// For the only layer of a table.
    pub(super) fn truncate(&mut self, count: NameCount) {
        for (name, record) in (count.names as u32..).zip(self.names.drain(count.names..)) {
            let is_it = |other: &NameId| other.0 == name;
            let first_names = &mut self.atoms[record.qualified.index()].first_names;
            first_names[usize::from(record.level_1)].take_if(|first| is_it(first));
            if let Ok(entry) = self.name_index.find_entry(self.hasher.hash_one(record.key()), is_it)
            {
                entry.remove();
            }
        }
        for atom in (count.atoms..self.atoms.len()).map(|index| Atom(index as u32)) {
            let hash = self.hash_of(atom);
            if let Ok(entry) = self.atom_index.find_entry(hash, |&other| other == atom) {
                entry.remove();
            }
        }
        self.atoms.truncate(count.atoms);
        self.text.truncate(self.atoms.last().map_or(0, |last| last.range.end));
    }
}
