//! Makes the changes in the tree that were noted while it was read.

use std::sync::Arc;

use crate::dom::{Document, NodeType, Slot};
use crate::error::DOMException;
use crate::text::{Flags, NameId, NameTable, form_c};

#[derive(Debug)]
pub(super) enum TreeChange {
    Discard(Slot),
    /// Replaces an entity reference by its children.
    Unwrap(Slot),
    MakeText(Slot),
    MarkWhitespace(Slot),
    Specify(Slot),
    SetName(Slot, NameId),
    SetValue(Slot, String),
    /// Splits a CDATA section wherever it holds `]]>`.
    Split(Slot),
    /// Gives an element these declarations before its own attributes.
    Declare(Slot, Vec<(NameId, String)>),
}

impl Document {
    /// Makes the changes. Their names are those of `names`.
    pub(super) fn apply_changes(
        &mut self,
        changes: Vec<TreeChange>,
        names: &NameTable,
    ) -> Result<(), DOMException> {
        // Removing the doctype comes last, since the entities are needed until then.
        let is_doctype = |change: &TreeChange| matches!(change, TreeChange::Discard(slot) if self.store.doctype_data(*slot).is_some());
        let (doctype, others): (Vec<_>, Vec<_>) = changes.into_iter().partition(is_doctype);
        others.into_iter().chain(doctype).try_for_each(|change| self.apply_change(change, names))
    }

    fn apply_change(&mut self, change: TreeChange, names: &NameTable) -> Result<(), DOMException> {
        match change {
            TreeChange::Discard(slot) => {
                if slot.is_attribute() {
                    self.take_attribute(slot);
                }
                self.discard(slot);
            }
            TreeChange::Unwrap(reference) => self.unwrap_reference(reference)?,
            TreeChange::MakeText(slot) => self.store.set_text_type(slot, NodeType::Text),
            TreeChange::MarkWhitespace(slot) => {
                self.store.insert_flags(slot, Flags::ELEMENT_CONTENT_WHITESPACE)
            }
            TreeChange::Specify(attribute) => self.store.make_specified(attribute),
            TreeChange::SetName(slot, name) => {
                let name = self.store.pool.names.import(names, name);
                self.write_name(slot, name);
            }
            // Setting the value as a whole would lose the references among the children.
            TreeChange::SetValue(slot, _)
                if !self.store.unread_references(slot).is_empty() && slot.is_attribute() =>
            {
                let store = &self.store;
                for text in store.children(slot).filter(|&it| store.is_text(it)).collect::<Vec<_>>()
                {
                    self.write_value(text, &form_c::to_form_c(self.store.value(text)))?;
                }
            }
            TreeChange::SetValue(slot, value) => self.write_value(slot, &value)?,
            TreeChange::Split(section) => self.split_section(section)?,
            TreeChange::Declare(element, declarations) => {
                let mut previous = None;
                for (name, namespace) in declarations {
                    let name = self.store.pool.names.import(names, name);
                    let declaration = self.store.create_attribute(name, &namespace)?;
                    self.put_attribute(element, declaration, previous.replace(declaration));
                }
            }
        }
        Ok(())
    }

    /// Puts the children of a reference in its place.
    pub(super) fn unwrap_reference(&mut self, reference: Slot) -> Result<(), DOMException> {
        let Some(parent) = self.store.parent(reference) else { return Ok(()) };
        let own_base = self.store.external_entity_uri(reference).map(Arc::from);
        let base = own_base.or_else(|| self.store.entity_bases.get(&reference).cloned());
        while let Some(child) = self.store.first_child(reference) {
            self.unlink(child);
            self.store.make_writable(child);
            match (self.store.node_type(child), &base) {
                // XML 3.3.3: white space in an entity's replacement text becomes a space.
                (NodeType::Text, _) if parent.is_attribute() => self.write_value(
                    child,
                    &self.store.value(child).replace(['\t', '\n', '\r'], " "),
                )?,
                (NodeType::Element, Some(base)) => self.store.keep_entity_base(child, base)?,
                // The inner reference is unwrapped next, and hands the base on.
                (NodeType::EntityReference, Some(base)) => {
                    _ = self.store.entity_bases.insert(child, Arc::clone(base))
                }
                _ => {}
            }
            self.attach(parent, child, Some(reference));
        }
        self.discard(reference);
        Ok(())
    }

    fn split_section(&mut self, section: Slot) -> Result<(), DOMException> {
        let text = self.store.value(section).to_owned();
        let after = self.store.next_sibling(section);
        let Some(parent) = self.store.parent(section) else { return Ok(()) };
        let cuts: Vec<_> =
            text.match_indices("]]>").map(|(at, _)| at + "]]".len()).chain([text.len()]).collect();
        for piece in cuts.windows(2).map(|ends| &text[ends[0]..ends[1]]) {
            let piece = self.store.create_leaf(NodeType::CDATASection, NameId::NONE, piece)?;
            self.attach(parent, piece, after);
        }
        self.write_value(section, &text[..cuts[0]])
    }
}
