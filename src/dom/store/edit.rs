//! The primitive changes. Slots given here come from `resolve_mut`, so none is implicit text.

use super::arena::Store;
use super::record::{NodeRecord, Slot};
use crate::dom::node_type::NodeType;
use crate::error::{DOMError, DOMException, ExceptionCode};
use crate::text::{AttributeRecord, Flags, NONE, NameId, Value, ValueKind, chars};

#[cold]
fn too_large() -> DOMException {
    let message = "a document holds at most 4 GiB of edited text and 2^30 nodes";
    DOMException::new(ExceptionCode::DomstringSize, message)
}

impl Store {
    /// A detached node of a type that does not hold text, and is not an attribute.
    #[inline(always)]
    pub(crate) fn create_container(
        &mut self,
        node_type: NodeType,
        name: NameId,
    ) -> Result<Slot, DOMException> {
        self.allocate(NodeRecord::container(node_type, name))
    }

    /// A detached text, CDATA section, comment or processing instruction.
    #[inline(always)]
    pub(crate) fn create_leaf(
        &mut self,
        node_type: NodeType,
        name: NameId,
        text: &str,
    ) -> Result<Slot, DOMException> {
        let value = self.pool.add(text, ValueKind::Text).ok_or_else(too_large)?;
        self.allocate(NodeRecord::leaf(node_type, name, value))
    }

    #[inline(always)]
    pub(crate) fn create_attribute(
        &mut self,
        name: NameId,
        text: &str,
    ) -> Result<Slot, DOMException> {
        let Value { span, flags } =
            self.pool.add(text, ValueKind::Attribute).ok_or_else(too_large)?;
        let record = AttributeRecord { owner: NONE, next: NONE, name, span, flags };
        let attributes = &mut self.pool.attributes;
        place(attributes, &mut self.free_attributes, record, |free| free.next).map(Slot::attribute)
    }

    #[inline(always)]
    pub(crate) fn allocate(&mut self, record: NodeRecord) -> Result<Slot, DOMException> {
        place(&mut self.nodes, &mut self.free_nodes, record, |free| free.next).map(Slot)
    }

    /// Puts the detached `child` under `parent`, before `before` or last. An attribute needs
    /// `make_children_explicit` first.
    #[inline(always)]
    pub(crate) fn insert(&mut self, parent: Slot, child: Slot, before: Option<Slot>) {
        self.link(parent, child, before);
        // Without a source, there is nothing that the children could differ from.
        if self.source.text().is_empty() && !parent.is_attribute() {
            return;
        }
        self.mark_moved(child);
        self.mark_break(parent, self.previous_sibling(child));
    }

    /// Takes a node from its parent, if it has one.
    pub(crate) fn detach(&mut self, child: Slot) {
        let NodeRecord { parent, next, previous, .. } = *self.node_mut(child);
        let Some(parent) = Slot::link(parent) else { return };
        let first = *self.first_child_link(parent);
        if first == child.0 {
            *self.first_child_link(parent) = next;
        } else {
            self.node_mut(Slot(previous)).next = next;
        }
        self.node_mut(Slot(if next == NONE { first } else { next })).previous = previous;
        self.node_mut(child).clear_links();
        self.mark_moved(child);
        self.mark_break(parent, (first != child.0).then_some(Slot(previous)));
    }

    /// Links `child` in without counting it as an edit.
    #[inline(always)]
    pub(crate) fn link(&mut self, parent: Slot, child: Slot, before: Option<Slot>) {
        let first = *self.first_child_link(parent);
        let mut previous = child.0;
        if first != NONE {
            let follower = self.node_mut(before.unwrap_or(Slot(first)));
            previous = std::mem::replace(&mut follower.previous, child.0);
        }
        if first == NONE || before == Some(Slot(first)) {
            *self.first_child_link(parent) = child.0;
        } else {
            self.node_mut(Slot(previous)).next = child.0;
        }
        let node = self.node_mut(child);
        node.parent = parent.0;
        node.previous = previous;
        node.next = before.map_or(NONE, |slot| slot.0);
        if node.node_type == NodeType::DocumentType {
            self.latest_doctype = Some(child);
        }
        self.revision += 1;
    }

    /// Puts the ownerless `attribute` on `element`, right after `after` or first.
    #[inline(always)]
    pub(crate) fn insert_attribute(&mut self, element: Slot, attribute: Slot, after: Option<Slot>) {
        let link = self.attribute_link(element, after);
        let next = std::mem::replace(link, attribute.attribute_index() as u32);
        let record = self.attribute_mut(attribute);
        record.owner = element.0;
        record.next = next;
        self.mark_attributes_changed(element, attribute);
    }

    /// Takes an attribute from its element, and gives the one that stood before it.
    pub(crate) fn detach_attribute(&mut self, attribute: Slot) -> Option<Slot> {
        let element = self.owner_element(attribute)?;
        let previous = self.attributes(element).take_while(|&slot| slot != attribute).last();
        self.detach_attribute_after(attribute, previous);
        previous
    }

    /// The same, for a caller that knows which attribute stands before it.
    pub(crate) fn detach_attribute_after(&mut self, attribute: Slot, previous: Option<Slot>) {
        let Some(element) = self.owner_element(attribute) else { return };
        let record = self.attribute_mut(attribute);
        let next = std::mem::replace(&mut record.next, NONE);
        record.owner = NONE;
        record.flags -= Flags::IN_SOURCE;
        *self.attribute_link(element, previous) = next;
        self.mark_attributes_changed(element, attribute);
    }

    /// Sets the text of a node that holds text, or of an attribute, which becomes specified and
    /// loses its children.
    pub(crate) fn set_value(&mut self, slot: Slot, text: &str) -> Result<(), DOMException> {
        let has_children = self.flags(slot).contains(Flags::HAS_CHILDREN);
        if has_children {
            let replacement = self.create_leaf(NodeType::Text, NameId::NONE, text)?;
            self.replace_attribute_children(slot, replacement);
        } else if self.value(slot) != text || self.flags(slot).contains(Flags::DEFAULTED) {
            self.store_value(slot, text)?;
            self.remove_flags(slot, Flags::DEFAULTED | Flags::COLLAPSED | Flags::HAS_REFERENCES);
            if !chars::is_all_space(text) {
                self.remove_flags(slot, Flags::ELEMENT_CONTENT_WHITESPACE);
            }
            self.mark_edited(slot);
        }
        Ok(())
    }

    fn replace_attribute_children(&mut self, attribute: Slot, replacement: Slot) {
        // Unlinked in one go, since each `detach` would compute the value anew.
        let mut next = std::mem::replace(self.first_child_link(attribute), NONE);
        while let Some(child) = Slot::link(next) {
            let node = self.node_mut(child);
            next = node.next;
            node.clear_links();
            self.free(child);
        }
        self.insert(attribute, replacement, None);
    }

    /// Sets a text without counting it as an edit.
    pub(crate) fn store_value(&mut self, slot: Slot, text: &str) -> Result<(), DOMException> {
        let context = if slot.is_attribute() { ValueKind::Attribute } else { ValueKind::Text };
        let value = self.pool.add(text, context).ok_or_else(too_large)?;
        self.release_text(self.stored_value(slot));
        if slot.is_attribute() {
            self.attribute_mut(slot).span = value.span;
        } else {
            self.node_mut(slot).content = [value.span.start, value.span.len];
        }
        self.remove_flags(slot, Flags::OF_VALUE);
        self.insert_flags(slot, value.flags);
        self.reclaim_text();
        Ok(())
    }

    pub(crate) fn set_name(&mut self, slot: Slot, name: NameId) {
        self.mark_context_changed();
        self.store_name(slot, name);
        self.mark_edited(slot);
    }

    /// Sets a name without counting it as an edit.
    pub(crate) fn store_name(&mut self, slot: Slot, name: NameId) {
        if slot.is_attribute() {
            self.attribute_mut(slot).name = name;
        } else {
            self.node_mut(slot).name = name;
        }
    }

    /// Turns a CDATA section into text, or the reverse.
    pub(crate) fn set_text_type(&mut self, slot: Slot, node_type: NodeType) {
        let node = self.node_mut(slot);
        node.node_type = node_type;
        node.source_start = NONE;
        self.mark_edited(slot);
        self.parent(slot).into_iter().for_each(|parent| self.children_changed(parent));
    }

    /// Sets flags that change no markup, such as `ID` and `READ_ONLY`.
    #[inline(always)]
    pub(crate) fn insert_flags(&mut self, slot: Slot, flags: Flags) {
        self.flags_mut(slot).insert(flags);
    }

    pub(crate) fn remove_flags(&mut self, slot: Slot, flags: Flags) {
        self.flags_mut(slot).remove(flags);
    }

    /// Puts the children of a node right before it. They become writable if they were not.
    pub(crate) fn move_children_out(&mut self, slot: Slot) {
        let Some(parent) = self.parent(slot) else { return };
        while let Some(child) = self.first_child(slot) {
            self.detach(child);
            if self.is_read_only(slot) {
                self.make_writable(child);
            }
            self.insert(parent, child, Some(slot));
        }
    }

    /// Makes what has left an entity reference writable, but for the references in it.
    pub(crate) fn make_writable(&mut self, root: Slot) {
        let mut pending = vec![root];
        while let Some(slot) = pending.pop() {
            if self.node_type(slot) != NodeType::EntityReference && !slot.is_implicit_text() {
                self.remove_flags(slot, Flags::READ_ONLY);
                pending.extend(self.children(slot).chain(self.attributes(slot)));
            }
        }
    }

    #[inline(always)]
    fn flags_mut(&mut self, slot: Slot) -> &mut Flags {
        self.revision += 1;
        if slot.is_attribute() {
            &mut self.attribute_mut(slot).flags
        } else {
            &mut self.node_mut(slot).flags
        }
    }

    #[inline(always)]
    pub(super) fn node_mut(&mut self, slot: Slot) -> &mut NodeRecord {
        &mut self.nodes[slot.0 as usize]
    }

    #[inline(always)]
    pub(super) fn attribute_mut(&mut self, slot: Slot) -> &mut AttributeRecord {
        &mut self.pool.attributes[slot.attribute_index()]
    }

    #[inline(always)]
    fn first_child_link(&mut self, parent: Slot) -> &mut u32 {
        if parent.is_attribute() {
            self.attribute_children.entry(parent).or_insert(NONE)
        } else {
            &mut self.node_mut(parent).content[0]
        }
    }

    #[inline(always)]
    fn attribute_link(&mut self, element: Slot, after: Option<Slot>) -> &mut u32 {
        match after {
            Some(previous) => &mut self.attribute_mut(previous).next,
            None => &mut self.node_mut(element).content[1],
        }
    }
}

/// Stores `record` in the first free slot of `records`, or in a new one.
#[inline(always)]
fn place<T>(
    records: &mut Vec<T>,
    first_free: &mut u32,
    record: T,
    next_free: impl Fn(&T) -> u32,
) -> Result<u32, DOMException> {
    if let Some(free) = records.get_mut(*first_free as usize) {
        let index = std::mem::replace(first_free, next_free(free));
        *free = record;
        Ok(index)
    } else if records.len() < Slot::CAPACITY {
        records.push(record);
        Ok(records.len() as u32 - 1)
    } else {
        Err(too_large())
    }
}

/// The only way for the store to refuse a change that a stage makes is to be full.
pub(crate) fn store_is_full(refusal: DOMException) -> DOMError {
    DOMError::limit(format!("the tree passes a limit: {}", refusal.message()))
}
