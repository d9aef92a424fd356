//! Checks the normalization of a tree's values in bulk.

use super::arena::Store;
use super::record::{NodeRecord, Slot};
use crate::text::{AttributeRecord, Flags, Normalization, Suspects, Value, form_c};

impl Store {
    /// Where the values of a subtree may not be fully normalized: in the source, and in the pool.
    pub(crate) fn unnormalized_values(&self, root: Slot, settings: Normalization) -> [Suspects; 2] {
        let (source, pooled) = (self.source.text(), self.pool.text.as_str());
        let is_root_element = self.is_element(root) && self.parent(root) == Some(Slot::DOCUMENT);
        if root != Slot::DOCUMENT && !is_root_element {
            // A small part of a large document must not pay for the rest.
            let part = self.source_range(root).unwrap_or_default();
            return [
                Suspects::scan(source, part, settings),
                Suspects::scan(pooled, 0..0, settings),
            ];
        }
        let mut in_pool = Suspects::scan(pooled, 0..pooled.len(), settings);
        // Nothing in the pool's text shows where a value starts.
        if self.pool.has_composing_start {
            let leaves = self.nodes.iter().filter(|node| node.node_type.holds_text());
            let attributes = self.pool.attributes.iter().map(AttributeRecord::value);
            let starts_with_composing = |&value: &Value| {
                value.flags & (Flags::POOLED | Flags::FREE) == Flags::POOLED
                    && form_c::starts_with_composing(self.text(value))
            };
            let values = leaves.map(NodeRecord::value).chain(attributes);
            in_pool.add_composing_starts(values.filter(starts_with_composing).map(|it| it.span));
        }
        [Suspects::scan(source, 0..source.len(), settings), in_pool]
    }
}
