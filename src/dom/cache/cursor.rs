//! Remembered places in live lists.
//!
//! A cursor follows changes to the tree for as long as that costs less than finding its place anew.

use std::sync::Arc;

use crate::dom::budget::Budget;
use crate::dom::position::DocumentPosition;
use crate::dom::store::{Slot, Store};
use crate::error::NodeId;

const MAX_CURSORS: usize = 8;
/// The steps that even a new cursor may take to follow changes.
const MIN_UPKEEP: usize = 64;

/// Which nodes below its root a list holds. `None` matches any name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Query {
    Children,
    TagName(Option<Arc<str>>),
    ExpandedName { namespace: Option<Arc<str>>, local_name: Option<Arc<str>> },
}

impl Query {
    pub(crate) fn matches(&self, store: &Store, slot: Slot) -> bool {
        let fits = |pattern: &Option<Arc<str>>, name| pattern.as_deref().is_none_or(|p| p == name);
        match self {
            Self::Children => true,
            _ if !store.is_element(slot) => false,
            Self::TagName(name) => fits(name, store.qualified_name(slot)),
            Self::ExpandedName { namespace, local_name } => {
                let name = store.expanded_name(slot);
                fits(namespace, name.0) && fits(local_name, name.1)
            }
        }
    }

    /// The candidate after `slot`.
    pub(crate) fn next(&self, store: &Store, root: Slot, slot: Slot) -> Option<Slot> {
        match self {
            Self::Children => store.next_sibling(slot),
            _ => store.following(slot, root),
        }
    }

    /// The candidate before `slot`, or the last one.
    fn previous(&self, store: &Store, root: Slot, slot: Option<Slot>) -> Option<Slot> {
        let sibling =
            slot.map_or_else(|| store.last_child(root), |slot| store.previous_sibling(slot));
        if *self == Self::Children {
            return sibling;
        }
        let last_below = std::iter::successors(sibling, |&slot| store.last_child(slot)).last();
        last_below.or_else(|| store.parent(slot?).filter(|&parent| parent != root))
    }
}

/// What happens to a node that is linked into the tree at the moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    HasArrived,
    WillLeave,
}

#[derive(Default)]
pub(crate) struct Cursors {
    cursors: Vec<Cursor>,
    /// The priority of the last cursor to be evicted. Building on it ages the unused ones.
    floor: usize,
}

impl Cursors {
    pub(crate) fn item(
        &mut self,
        store: &Store,
        root: Slot,
        query: &Query,
        index: usize,
    ) -> Option<Slot> {
        self.with_cursor(store, root, query, |cursor| cursor.seek(store, index))
    }

    pub(crate) fn length(&mut self, store: &Store, root: Slot, query: &Query) -> usize {
        self.with_cursor(store, root, query, |cursor| cursor.length(store))
    }

    #[inline]
    pub(crate) fn follow(&mut self, store: &Store, node: Slot, change: Change) {
        if !self.cursors.is_empty() {
            self.cursors.retain_mut(|cursor| cursor.follow(store, node, change).is_some());
        }
    }

    fn with_cursor<R>(
        &mut self,
        store: &Store,
        root: Slot,
        query: &Query,
        read: impl FnOnce(&mut Cursor) -> R,
    ) -> R {
        let id = store.id(root);
        let found =
            self.cursors.iter().position(|cursor| cursor.id == id && cursor.query == *query);
        let index = found.unwrap_or_else(|| {
            self.make_room();
            self.cursors.push(Cursor::new(store, root, query.clone()));
            self.cursors.len() - 1
        });
        let cursor = &mut self.cursors[index];
        let result = read(cursor);
        cursor.worth = cursor.worth.min(store.nodes.len());
        cursor.upkeep = Budget(cursor.worth + MIN_UPKEEP);
        cursor.priority = self.floor.saturating_add(cursor.worth);
        result
    }

    /// Evicts by cost as well as age, so that inner loops leave an outer loop's cursor alone.
    fn make_room(&mut self) {
        if self.cursors.len() == MAX_CURSORS
            && let Some(least) = (0..MAX_CURSORS).min_by_key(|&index| self.cursors[index].priority)
        {
            self.floor = self.cursors.swap_remove(least).priority;
        }
    }
}

struct Cursor {
    id: NodeId,
    root: Slot,
    query: Query,
    /// A candidate, or `None` for the end of the list.
    mark: Option<Slot>,
    /// How many members come before the mark.
    index: usize,
    length: Option<usize>,
    /// The steps that it has walked, which losing it would cost again.
    worth: usize,
    upkeep: Budget,
    priority: usize,
}

impl Cursor {
    fn new(store: &Store, root: Slot, query: Query) -> Self {
        let (id, mark) = (store.id(root), store.first_child(root));
        let upkeep = Budget::default();
        Self { id, root, query, mark, index: 0, length: None, worth: 0, upkeep, priority: 0 }
    }

    fn seek(&mut self, store: &Store, target: usize) -> Option<Slot> {
        let distance = self.index.abs_diff(target);
        match self.length {
            Some(length) if target >= length => return None,
            Some(length) if length - target < distance.min(target) => {
                self.mark = None;
                self.index = length;
            }
            _ if target < distance => {
                self.mark = store.first_child(self.root);
                self.index = 0;
            }
            _ => {}
        }
        while self.index > target {
            let slot = self.query.previous(store, self.root, self.mark)?;
            self.mark = Some(slot);
            self.index -= usize::from(self.query.matches(store, slot));
            self.worth += 1;
        }
        while let Some(slot) = self.mark {
            let is_member = self.query.matches(store, slot);
            if is_member && self.index == target {
                return Some(slot);
            }
            self.mark = self.query.next(store, self.root, slot);
            self.index += usize::from(is_member);
            self.worth += 1;
        }
        self.length = Some(self.index);
        None
    }

    fn length(&mut self, store: &Store) -> usize {
        *self.length.get_or_insert_with(|| {
            let rest =
                std::iter::successors(self.mark, |&slot| self.query.next(store, self.root, slot));
            let members =
                rest.inspect(|_| self.worth += 1).filter(|&slot| self.query.matches(store, slot));
            self.index + members.count()
        })
    }

    /// Gives `None` if the cursor is no longer worth keeping.
    fn follow(&mut self, store: &Store, node: Slot, change: Change) -> Option<()> {
        if store.id(self.root) != self.id {
            return None;
        }
        let Some(Overlap { members, members_before_mark }) = self.overlap(store, node)? else {
            return Some(());
        };
        let shift = |count: usize| match change {
            Change::HasArrived => count + members,
            Change::WillLeave => count - members,
        };
        self.length = self.length.map(shift);
        if let Some(before_mark) = members_before_mark {
            self.index -= before_mark;
            self.mark = store.following_subtree(node, self.root);
        } else if match self.mark {
            Some(mark) => {
                store.position(node, mark, &mut self.upkeep)?.contains(DocumentPosition::FOLLOWING)
            }
            None => true,
        } {
            self.index = shift(self.index);
        }
        Some(())
    }

    /// What the subtree of `node` means to the list: the inner `None` for nothing.
    fn overlap(&mut self, store: &Store, node: Slot) -> Option<Option<Overlap>> {
        if self.query == Query::Children {
            let members_before_mark = (self.mark == Some(node)).then_some(0);
            let is_child = store.parent(node) == Some(self.root);
            return Some(is_child.then_some(Overlap { members: 1, members_before_mark }));
        }
        let mut overlap = Overlap { members: 0, members_before_mark: None };
        for slot in store.subtree(node) {
            self.upkeep.step()?;
            if self.mark == Some(slot) {
                overlap.members_before_mark = Some(overlap.members);
            }
            overlap.members += usize::from(self.query.matches(store, slot));
        }
        if overlap.members > 0 || overlap.members_before_mark.is_some() {
            for ancestor in store.lineage(node).skip(1) {
                self.upkeep.step()?;
                if ancestor == self.root {
                    return Some(Some(overlap));
                }
            }
        }
        Some(None)
    }
}

struct Overlap {
    members: usize,
    /// `None` unless the mark is in the subtree.
    members_before_mark: Option<usize>,
}
