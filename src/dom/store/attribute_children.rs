//! The child nodes of attributes, which the DOM requires and few programs use.
//!
//! An attribute's value implies one text child that takes no storage. Only when the children are
//! changed, or one is an entity reference, do they become nodes; the value then follows them.

use super::arena::Store;
use super::record::{NodeRecord, Slot};
use crate::dom::node_type::NodeType;
use crate::error::DOMException;
use crate::event::ValueReference;
use crate::text::{Flags, NONE, NameId};

impl Store {
    pub(super) fn first_child_of_attribute(&self, slot: Slot) -> Option<Slot> {
        let record = self.attribute(slot);
        if slot.is_implicit_text() {
            None
        } else if record.flags.contains(Flags::HAS_CHILDREN) {
            Slot::link(*self.attribute_children.get(&slot)?)
        } else {
            (record.span.len > 0).then(|| slot.implicit_text())
        }
    }

    /// Gives an attribute real children, which inserting one needs. Other nodes are left alone.
    #[inline]
    pub(crate) fn make_children_explicit(&mut self, slot: Slot) -> Result<(), DOMException> {
        if slot.is_attribute() && !self.flags(slot).contains(Flags::HAS_CHILDREN) {
            match self.first_child(slot) {
                Some(text) => drop(self.make_text_explicit(text)?),
                None => self.start_children(slot),
            }
        }
        Ok(())
    }

    pub(super) fn make_text_explicit(&mut self, implicit_text: Slot) -> Result<Slot, DOMException> {
        let attribute = Slot::attribute(implicit_text.attribute_index() as u32);
        let value = self.value(attribute).to_owned();
        let text = self.create_leaf(NodeType::Text, NameId::NONE, &value)?;
        self.insert_flags(text, Flags::ALIASED | (self.flags(attribute) & Flags::READ_ONLY));
        self.identities.hand_over(implicit_text, text);
        self.start_children(attribute);
        self.link(attribute, text, None);
        Ok(text)
    }

    fn start_children(&mut self, attribute: Slot) {
        self.insert_flags(attribute, Flags::HAS_CHILDREN);
        self.attribute_children.insert(attribute, NONE);
    }

    /// Splits the value of a new attribute into text and references to unread entities.
    pub(crate) fn add_unread_references(
        &mut self,
        attribute: Slot,
        references: &[ValueReference],
    ) -> Result<(), DOMException> {
        if references.is_empty() {
            return Ok(());
        }
        let value = self.value(attribute).to_owned();
        let inherited = self.flags(attribute) & Flags::READ_ONLY;
        self.start_children(attribute);
        let mut start = 0;
        for reference in references.iter().map(Some).chain([None]) {
            let end = reference.map_or(value.len(), |reference| reference.offset);
            if start < end {
                let text = self.create_leaf(NodeType::Text, NameId::NONE, &value[start..end])?;
                self.insert_flags(text, inherited);
                self.link(attribute, text, None);
            }
            if let Some(reference) = reference {
                let name = self.pool.names.level_1(&reference.name);
                let record = NodeRecord::container(NodeType::EntityReference, name);
                let node = self.allocate(NodeRecord { flags: Flags::READ_ONLY, ..record })?;
                self.link(attribute, node, None);
            }
            start = end;
        }
        Ok(())
    }

    /// Whether a node is a reference whose expansion is not known.
    pub(crate) fn is_unread_reference(&self, slot: Slot) -> bool {
        self.node_type(slot) == NodeType::EntityReference && !self.is_expanded(slot)
    }

    /// The references in an attribute whose text its value lacks, since it is not known.
    pub(crate) fn unread_references(&self, attribute: Slot) -> Vec<ValueReference> {
        self.references_in(attribute, |_| false)
    }

    /// The same, with the children that `is_kept` as references too.
    pub(crate) fn references_in(
        &self,
        attribute: Slot,
        is_kept: impl Fn(Slot) -> bool,
    ) -> Vec<ValueReference> {
        let (mut references, mut offset) = (Vec::new(), 0);
        let name = |slot| self.qualified_name(slot).to_owned();
        for child in self.children(attribute) {
            let start = offset;
            for slot in self.subtree(child) {
                if self.is_text(slot) {
                    offset = self.value(attribute).len().min(offset + self.value(slot).len());
                } else if self.is_unread_reference(slot) {
                    references.push(ValueReference { offset, len: 0, name: name(slot) });
                }
            }
            if is_kept(child) {
                references.push(ValueReference {
                    offset: start,
                    len: offset - start,
                    name: name(child),
                });
            }
        }
        references
    }

    /// Makes an attribute's value the text of its children again.
    pub(super) fn refresh_value(&mut self, attribute: Slot) {
        let mut value = String::new();
        for slot in self.subtree(attribute).skip(1) {
            if !matches!(self.node_type(slot), NodeType::Text | NodeType::CDATASection) {
                continue;
            }
            if self.parent(slot) == Some(attribute) {
                value.push_str(self.value(slot));
            } else {
                // XML 3.3.3: white space in an entity's replacement text becomes a space.
                value.push_str(&self.value(slot).replace(['\t', '\n', '\r'], " "));
            }
        }
        // With the pool full the old value stays; writers go by the children, which are right.
        let _ = self.store_value(attribute, &value);
    }
}
