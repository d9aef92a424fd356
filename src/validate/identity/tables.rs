//! The keys that an element has from the scopes below it (section 3.11.5).

use foldhash::HashSet;

/// The values of all fields, each followed by a byte that UTF-8 does not have.
pub(crate) type KeySequence = Box<[u8]>;

pub(crate) fn key_sequence(values: impl Iterator<Item = impl AsRef<str>>) -> KeySequence {
    let mut bytes = Vec::new();
    for value in values {
        bytes.reserve_exact(value.as_ref().len() + 1);
        bytes.extend_from_slice(value.as_ref().as_bytes());
        bytes.push(0xFF);
    }
    bytes.into()
}

#[derive(Debug, Default)]
pub(crate) struct NodeTable {
    pub(crate) keys: HashSet<KeySequence>,
    /// The keys that came from more than one child, and so identify nothing.
    pub(crate) conflicts: HashSet<KeySequence>,
}

/// The tables of the open elements that have one, with their depths.
#[derive(Debug, Default)]
pub(crate) struct NodeTables(Vec<(usize, NodeTable)>);

impl NodeTables {
    /// What the element at `depth`, which ends, has from its children.
    pub(crate) fn take(&mut self, depth: usize) -> Option<NodeTable> {
        let (_, mut table) = self.0.pop_if(|(at, _)| *at == depth)?;
        for conflict in &table.conflicts {
            table.keys.remove(conflict);
        }
        Some(table)
    }

    /// Hands a child's keys to its parent at `depth`.
    pub(crate) fn hand_up(&mut self, depth: usize, mut keys: HashSet<KeySequence>) {
        let Some((_, table)) = self.0.last_mut().filter(|(at, _)| *at == depth) else {
            return self.0.push((depth, NodeTable { keys, conflicts: HashSet::default() }));
        };
        // Moving the smaller set moves a key only when its set doubles.
        if keys.len() > table.keys.len() {
            std::mem::swap(&mut keys, &mut table.keys);
        }
        table.conflicts.extend(keys.into_iter().filter_map(|key| table.keys.replace(key)));
    }
}
