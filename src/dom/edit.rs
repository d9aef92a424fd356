//! The steps that every change is made of. They check no rule of the DOM, and keep the caches and
//! the user data in step with the store.

use super::cache::Change;
use super::document::Document;
use super::node_type::NodeType;
use super::store::{Slot, Store};
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{Flags, NameId};

impl Store {
    /// Names the node for an error message.
    pub(super) fn describe(&self, slot: Slot) -> String {
        let noun = match self.node_type(slot) {
            NodeType::Text => return "text".to_owned(),
            NodeType::CDATASection => return "a CDATA section".to_owned(),
            NodeType::Comment => return "a comment".to_owned(),
            NodeType::Document => return "a document".to_owned(),
            NodeType::DocumentFragment => return "a document fragment".to_owned(),
            NodeType::Element => "element",
            NodeType::Attribute => "attribute",
            NodeType::EntityReference => "entity reference",
            NodeType::Entity => "entity",
            NodeType::ProcessingInstruction => "processing instruction",
            NodeType::DocumentType => "doctype",
            NodeType::Notation => "notation",
        };
        format!("the {noun} `{}`", self.qualified_name(slot))
    }

    #[inline(always)]
    pub(crate) fn check_writable(&self, slot: Slot) -> Result<(), DOMException> {
        if !self.is_read_only(slot) { Ok(()) } else { Err(self.read_only(slot)) }
    }

    #[cold]
    fn read_only(&self, slot: Slot) -> DOMException {
        let message = format!(
            "{} is read-only, like all that a doctype, an entity or an entity reference holds",
            self.describe(slot)
        );
        DOMException::new(ExceptionCode::NoModificationAllowed, message)
    }

    /// Checks that `slot` may be taken from its parent or its element, if it has one.
    #[inline(always)]
    pub(crate) fn check_removable(&self, slot: Slot) -> Result<(), DOMException> {
        let is_declared = matches!(self.node_type(slot), NodeType::Entity | NodeType::Notation);
        let container = if is_declared { self.container(slot) } else { self.holder(slot) };
        container.map_or(Ok(()), |container| self.check_writable(container))
    }

    #[cold]
    pub(super) fn wrong_type(&self, slot: Slot, expected: &str) -> DOMException {
        let message = format!("this call is for {expected}, not for {}", self.describe(slot));
        DOMException::new(ExceptionCode::InvalidAccess, message)
    }
}

impl Document {
    #[inline(always)]
    pub(super) fn writable_element(&self, id: NodeId) -> Result<Slot, DOMException> {
        let slot = self.store.resolve(id)?;
        self.store.check_writable(slot)?;
        if self.store.is_element(slot) {
            Ok(slot)
        } else {
            Err(self.store.wrong_type(slot, "an element"))
        }
    }

    /// Puts the detached `child` under `parent`, before `before` or last.
    #[inline(always)]
    pub(crate) fn attach(&mut self, parent: Slot, child: Slot, before: Option<Slot>) {
        self.tracked(
            #[inline(always)]
            |store, cached| {
                store.insert(parent, child, before);
                store.review_whitespace(child);
                cached.cursors.follow(store, child, Change::HasArrived);
                cached.ids.note_subtree(store, child);
                cached.ids.note_attribute(store, parent);
            },
        );
    }

    /// Takes `child` from its parent, if it has one.
    #[inline]
    pub(crate) fn unlink(&mut self, child: Slot) {
        if self.store.node_type(child) == NodeType::DocumentType
            && self.store.parent(child).is_some()
        {
            let all = (0..self.store.pool.attributes.len() as u32).map(Slot::attribute);
            self.tracked(|store, _| all.for_each(|attribute| store.make_specified(attribute)));
        }
        self.lift(child);
    }

    /// Takes `child` from its parent, if it has one, only to attach it again.
    #[inline(always)]
    pub(super) fn lift(&mut self, child: Slot) {
        if let Some(parent) = self.store.parent(child) {
            self.lift_from(parent, child);
        }
    }

    #[inline(never)]
    fn lift_from(&mut self, parent: Slot, child: Slot) {
        self.tracked(|store, cached| {
            cached.cursors.follow(store, child, Change::WillLeave);
            store.detach(child);
            cached.ids.note_attribute(store, parent);
        });
    }

    /// Takes a node from its parent, and frees it. An attribute must have left its element.
    pub(crate) fn discard(&mut self, root: Slot) {
        self.unlink(root);
        self.delete_user_data(root, true);
        self.tracked(|store, _| store.free(root));
    }

    /// The DTD's defaults were for the old name, so those that the node is or has become specified.
    pub(crate) fn write_name(&mut self, slot: Slot, name: NameId) {
        let is_linked = self.store.parent(slot).is_some();
        self.tracked(|store, cached| {
            if is_linked {
                cached.cursors.follow(store, slot, Change::WillLeave);
            }
            store.set_name(slot, name);
            let mut next =
                if slot.is_attribute() { Some(slot) } else { store.first_attribute(slot) };
            while let Some(attribute) = next {
                store.make_specified(attribute);
                next = if attribute == slot { None } else { store.next_attribute(attribute) };
            }
            if is_linked {
                cached.cursors.follow(store, slot, Change::HasArrived);
            }
        });
    }

    /// Sets the value of an attribute, or of a node that holds text.
    #[inline]
    pub(crate) fn write_value(&mut self, slot: Slot, text: &str) -> Result<(), DOMException> {
        self.release_exposed_children(slot)?;
        if self.store.flags(slot).contains(Flags::HAS_CHILDREN) {
            self.delete_user_data(slot, false);
        }
        self.tracked(|store, cached| {
            store.set_value(slot, text)?;
            cached.ids.note_attribute(store, store.parent(slot).unwrap_or(slot));
            Ok(())
        })
    }

    #[inline(always)]
    pub(crate) fn write_id_flag(&mut self, attribute: Slot, is_id: bool) {
        if is_id != self.store.flags(attribute).contains(Flags::ID) {
            self.tracked(|store, cached| {
                store.remove_flags(attribute, Flags::ID);
                store.insert_flags(attribute, if is_id { Flags::ID } else { Flags::empty() });
                cached.ids.note_attribute(store, attribute);
            });
        }
    }

    /// Lends the document an empty string that has kept its room from earlier uses.
    #[inline]
    pub(super) fn with_scratch<R>(&mut self, work: impl FnOnce(&mut Self, &mut String) -> R) -> R {
        const KEPT_ROOM: usize = 4096;
        let mut scratch = std::mem::take(&mut self.scratch);
        let result = work(self, &mut scratch);
        scratch.clear();
        scratch.shrink_to(KEPT_ROOM);
        self.scratch = scratch;
        result
    }
}
