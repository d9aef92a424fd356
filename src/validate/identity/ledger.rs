//! The rules of `unique`, `key` and `keyref` (section 3.11.4), for any number of constraints.
//!
//! The ledger is told of scopes and of selected elements. How those are found is left to the
//! `Checker`, or to a schema's validator.

use std::borrow::Cow;

use foldhash::HashMap;

use super::picked::{Picked, Target};
use super::tables::{KeySet, NodeTable, NodeTables};
use super::violation::{Fault, FieldFault, MAX_COPIES_MIB, Violation, show};

/// What keeping a key or a reference takes besides its bytes.
const COST_OF_ENTRY: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstraintKind {
    Unique,
    Key,
    /// It refers to the constraint with this number.
    Keyref(usize),
}

/// A reference whose key has not been seen.
#[derive(Debug)]
struct Reference<V, M> {
    key: Box<[u8]>,
    values: Vec<V>,
    mark: M,
}

/// An open element in which a constraint holds.
#[derive(Debug)]
struct Scope<V, M> {
    depth: usize,
    /// The document has none.
    mark: Option<M>,
    keys: KeySet,
    /// For each key, the ordinal and the place of the first element that has it.
    owners: Vec<(u64, M)>,
    waiting: Vec<Reference<V, M>>,
    /// Its part of `Ledger::copied_bytes`.
    copied_bytes: usize,
}

/// The state of one constraint.
#[derive(Debug)]
struct Account<V, M> {
    kind: ConstraintKind,
    scopes: Vec<Scope<V, M>>,
    from_below: NodeTables,
    /// How many open scopes refer to it.
    referrers: usize,
}

/// `V` is the value of a field. `M` marks a place in the input, and is turned into a location only
/// for an error.
#[derive(Debug)]
pub(crate) struct Ledger<V, M> {
    accounts: Vec<Account<V, M>>,
    /// The depth and the constraint of each open scope, from the outermost.
    open: Vec<(usize, usize)>,
    /// The same for the open elements that have keys from their children.
    handed_up: Vec<(usize, usize)>,
    /// The present target's values, each followed by a byte that UTF-8 does not have.
    key: Vec<u8>,
    /// What is kept once more because scopes nest.
    copied_bytes: usize,
    pub(crate) violations: Vec<Violation<M>>,
}

impl<V: AsRef<str> + Clone, M: Clone> Ledger<V, M> {
    pub(crate) fn new() -> Self {
        Self {
            accounts: Vec::new(),
            open: Vec::new(),
            handed_up: Vec::new(),
            key: Vec::new(),
            copied_bytes: 0,
            violations: Vec::new(),
        }
    }

    /// Opens an account for each of the first `count` constraints that has none yet.
    pub(crate) fn enrol(&mut self, count: usize, kind_of: impl Fn(usize) -> ConstraintKind) {
        let account = |kind| Account {
            kind,
            scopes: Vec::new(),
            from_below: NodeTables::default(),
            referrers: 0,
        };
        self.accounts.extend((self.accounts.len()..count).map(kind_of).map(account));
    }

    #[cfg(feature = "schema")]
    #[inline]
    pub(crate) fn has_open_scopes(&self) -> bool {
        !self.open.is_empty()
    }

    pub(crate) fn open_scope(&mut self, constraint: usize, depth: usize, mark: Option<M>) {
        self.open.push((depth, constraint));
        self.accounts[constraint].scopes.push(Scope {
            depth,
            mark,
            keys: KeySet::default(),
            owners: Vec::new(),
            waiting: Vec::new(),
            copied_bytes: 0,
        });
        if let ConstraintKind::Keyref(key) = self.accounts[constraint].kind {
            self.accounts[key].referrers += 1;
        }
    }

    /// The number and the depth of each open scope of a constraint, from the innermost.
    #[cfg(feature = "schema")]
    pub(crate) fn scopes(&self, constraint: usize) -> impl Iterator<Item = (usize, usize)> {
        let scopes = self.accounts.get(constraint).map_or(&[][..], |account| &account.scopes);
        scopes.iter().map(|scope| scope.depth).enumerate().rev()
    }

    /// Enters a selected element that has ended. `key_of` gives what equal values of a field share.
    pub(crate) fn add<'v>(
        &mut self,
        constraint: usize,
        target: &'v Target<V, M>,
        key_of: impl Fn(usize, &'v V) -> Cow<'v, str>,
    ) {
        if !self.qualifies(constraint, target) {
            return;
        }
        self.key.clear();
        for (field, value) in values_of(target).enumerate() {
            self.key.extend_from_slice(key_of(field, value).as_bytes());
            self.key.push(0xFF);
        }
        if !self.has_room_for_copies(constraint, target) {
            return self.note(constraint, Fault::TooManyCopies, &target.mark, None);
        }
        match self.accounts[constraint].kind {
            ConstraintKind::Keyref(key) => self.add_reference(constraint, key, target),
            _ => self.add_key(constraint, target),
        }
    }

    fn note(&mut self, constraint: usize, fault: Fault, at: &M, other: Option<M>) {
        self.violations.push(Violation { constraint, fault, at: at.clone(), other });
    }

    /// Whether the element has one value for each field.
    fn qualifies(&mut self, constraint: usize, target: &Target<V, M>) -> bool {
        let is_key = self.accounts[constraint].kind == ConstraintKind::Key;
        for (field, picked) in target.fields.iter().enumerate() {
            let fault = match picked {
                Picked::Several => FieldFault::Several,
                Picked::Complex => FieldFault::Complex,
                Picked::Unknown => FieldFault::Unknown,
                Picked::Untyped => FieldFault::Untyped,
                Picked::Nothing if is_key => FieldFault::Missing,
                Picked::Nil if is_key => FieldFault::Nil,
                Picked::Value(_) | Picked::Invalid | Picked::Nothing | Picked::Nil => continue,
            };
            self.note(constraint, Fault::Field(field, fault), &target.mark, None);
        }
        values_of(target).count() == target.fields.len()
    }

    fn has_room_for_copies(&mut self, constraint: usize, target: &Target<V, M>) -> bool {
        let cost = 2 * self.key.len() + COST_OF_ENTRY;
        for &scope in target.scopes.iter().skip(1) {
            if self.copied_bytes > MAX_COPIES_MIB << 20 {
                return false;
            }
            self.accounts[constraint].scopes[scope].copied_bytes += cost;
            self.copied_bytes += cost;
        }
        true
    }

    fn add_key(&mut self, constraint: usize, target: &Target<V, M>) {
        let mut clash = None;
        for &scope in &target.scopes {
            let Scope { keys, owners, .. } = &mut self.accounts[constraint].scopes[scope];
            let mut later = (target.ordinal, target.mark.clone());
            let Some(known) = keys.insert(&self.key) else {
                owners.push(later);
                continue;
            };
            // An element ends after those inside it, though it comes first.
            if later.0 < owners[known].0 {
                std::mem::swap(&mut later, &mut owners[known]);
            }
            clash = Some((later.1, owners[known].1.clone()));
        }
        if let Some((later, first)) = clash {
            let fault = Fault::Duplicate { values: show(values_of(target)) };
            self.note(constraint, fault, &later, Some(first));
        }
    }

    fn add_reference(&mut self, constraint: usize, key: usize, target: &Target<V, M>) {
        for &scope in &target.scopes {
            // A key that this very element has already settles it, and nothing need be kept.
            let depth = self.accounts[constraint].scopes[scope].depth;
            let of_key = &self.accounts[key].scopes;
            let same_element = of_key.binary_search_by_key(&depth, |scope| scope.depth);
            if !same_element.is_ok_and(|index| of_key[index].keys.contains(&self.key)) {
                self.accounts[constraint].scopes[scope].waiting.push(Reference {
                    key: self.key[..].into(),
                    values: values_of(target).cloned().collect(),
                    mark: target.mark.clone(),
                });
            }
        }
    }

    /// Leaves the element at `depth`, or at 0 the document. Its own targets must have been added.
    #[inline]
    pub(crate) fn leave(&mut self, depth: usize) {
        let ends_here = |list: &[(usize, usize)]| list.last().is_some_and(|&(at, _)| at == depth);
        if ends_here(&self.open) || ends_here(&self.handed_up) {
            self.close_scopes(depth);
        }
    }

    fn close_scopes(&mut self, depth: usize) {
        let mut tables = HashMap::<usize, NodeTable>::default();
        while let Some((_, id)) = self.handed_up.pop_if(|(at, _)| *at == depth) {
            tables.extend(self.accounts[id].from_below.take(depth).map(|table| (id, table)));
        }
        let mut keyrefs = Vec::new();
        for (_, id) in self.open.drain(self.open.partition_point(|&(at, _)| at < depth)..) {
            let account = &mut self.accounts[id];
            let Some(scope) = account.scopes.pop() else { continue };
            self.copied_bytes -= scope.copied_bytes;
            if let ConstraintKind::Keyref(key) = account.kind {
                keyrefs.push((id, key, scope));
            } else if account.referrers > 0 && !scope.keys.is_empty() {
                // An element's own keys beat a conflict among those from below.
                tables.entry(id).or_default().keys.merge(scope.keys, |_| {});
            }
        }
        for (id, key, scope) in keyrefs {
            self.accounts[key].referrers -= 1;
            self.resolve(id, key, scope, tables.get(&key));
        }
        for (id, table) in tables {
            let account = &mut self.accounts[id];
            if account.referrers > 0 && account.from_below.hand_up(depth - 1, table.keys) {
                self.handed_up.push((depth - 1, id));
            }
        }
    }

    fn resolve(
        &mut self,
        keyref: usize,
        key: usize,
        scope: Scope<V, M>,
        table: Option<&NodeTable>,
    ) {
        for reference in scope.waiting {
            if !table.is_some_and(|table| table.keys.contains(&reference.key)) {
                let fault = Fault::Unresolved {
                    values: show(reference.values.iter()),
                    key,
                    is_ambiguous: table.is_some_and(|it| it.conflicts.contains(&reference.key)),
                };
                self.note(keyref, fault, &reference.mark, scope.mark.clone());
            }
        }
    }
}

fn values_of<V, M>(target: &Target<V, M>) -> impl Iterator<Item = &V> {
    target.fields.iter().filter_map(Picked::value)
}
