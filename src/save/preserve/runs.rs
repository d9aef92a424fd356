//! Finds how many siblings can be copied in one piece.

use crate::dom::{Slot, Store};
use crate::text::{Flags, NONE};

/// The last sibling, from `first` on, up to which the source can be copied in one piece, and its end.
pub(super) fn end_of_unedited_run(store: &Store, first: Slot) -> (Slot, u32) {
    let nodes = &store.nodes;
    let first = last_before_next_change(store, first).unwrap_or(first);
    let (mut index, mut node) = (first.0, &nodes[first.0 as usize]);
    while let Some(next) = nodes.get(node.next as usize)
        && next.source_start == node.source_end
        && next.source_start != NONE
        && !next.flags.intersects(Flags::CHANGED | Flags::MOVED)
    {
        index = node.next;
        node = next;
    }
    (Slot(index), node.source_end)
}

/// Skips over siblings by the store's list of changes, without visiting them.
fn last_before_next_change(store: &Store, first: Slot) -> Option<Slot> {
    let parent =
        store.parent(first).filter(|&parent| !store.flags(parent).contains(Flags::REARRANGED))?;
    let start = |slot: Slot| store.nodes[slot.0 as usize].source_start;
    let is_in_place = |&slot: &Slot| {
        store.parent(slot) == Some(parent)
            && !store.flags(slot).intersects(Flags::MOVED | Flags::FREE)
    };
    let from = start(Some(first).filter(is_in_place)?);
    let ahead = store
        .changes
        .nodes()?
        .iter()
        .copied()
        .filter(|slot| is_in_place(slot) && start(*slot) >= from);
    let last = match ahead.min_by_key(|&slot| start(slot)) {
        Some(changed) if store.flags(changed).intersects(Flags::CHANGED) => {
            store.previous_sibling(changed)
        }
        listed => listed.or(store.last_child(parent)),
    };
    last.filter(|&last| start(last) != NONE)
}
