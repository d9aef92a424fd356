//! Inserting, replacing and removing children.

use super::document::Document;
use super::node_type::NodeType;
use super::store::{Slot, Store};
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{Flags, NONE, NameId};

impl Document {
    /// Makes `child` the last child of `parent`, taking it from where it was. Of a document
    /// fragment, the children are moved instead. Returns `child`.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let list = doc.append_element(doc.id(), "list")?;
    /// let note = doc.create_comment(" empty so far ")?;
    /// doc.append_child(list, note)?;
    /// assert_eq!(doc.node(note)?.parent_node().unwrap().id(), list);
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `HIERARCHY_REQUEST_ERR` if `parent` takes no child of that type, lies inside `child`, or is
    /// the document and would get a second root, a second doctype or a doctype after the root.
    /// `NO_MODIFICATION_ALLOWED_ERR` if the new or the old parent is read-only.
    #[doc(alias = "appendChild")]
    #[inline]
    pub fn append_child(&mut self, parent: NodeId, child: NodeId) -> Result<NodeId, DOMException> {
        self.append(parent, child).map(|()| child)
    }

    fn append(&mut self, parent: NodeId, child: NodeId) -> Result<(), DOMException> {
        self.insert(parent, child, None)
    }

    /// Like [`append_child`](Self::append_child), but puts `child` before `reference`, if given.
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if `reference` is not a child of `parent`, and those of `append_child`.
    #[doc(alias = "insertBefore")]
    pub fn insert_before(
        &mut self,
        parent: NodeId,
        child: NodeId,
        reference: impl Into<Option<NodeId>>,
    ) -> Result<NodeId, DOMException> {
        self.insert(parent, child, reference.into()).map(|()| child)
    }

    #[inline(always)]
    fn insert(
        &mut self,
        parent: NodeId,
        child: NodeId,
        reference: Option<NodeId>,
    ) -> Result<(), DOMException> {
        let parent = self.writable_parent(parent)?;
        let slot = self.store.resolve_mut(child)?;
        let before = reference.map(|reference| self.child_of(parent, reference)).transpose()?;
        self.place(parent, slot, before, None)
    }

    /// Puts `new` in the place of `old`, and returns `old`, which is detached.
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if `old` is not a child of `parent`, and those of
    /// [`append_child`](Self::append_child).
    #[doc(alias = "replaceChild")]
    pub fn replace_child(
        &mut self,
        parent: NodeId,
        new: NodeId,
        old: NodeId,
    ) -> Result<NodeId, DOMException> {
        let parent = self.writable_parent(parent)?;
        let new = self.store.resolve_mut(new)?;
        let replaced = self.child_of(parent, old).or_else(|not_found| {
            // A node that fits nowhere in this parent is the graver mistake.
            self.store.check_insertion(parent, new).and(Err(not_found))
        })?;
        self.place(parent, new, Some(replaced), Some(replaced))?;
        if new != replaced {
            self.unlink(replaced);
        }
        Ok(old)
    }

    /// Detaches `child` and returns it. It can be inserted again, and takes room until it is
    /// [freed](Self::free).
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if it is not a child of `parent`.
    #[doc(alias = "removeChild")]
    pub fn remove_child(&mut self, parent: NodeId, child: NodeId) -> Result<NodeId, DOMException> {
        let parent = self.store.resolve(parent)?;
        let slot = self.child_of(parent, child)?;
        self.store.check_writable(parent)?;
        self.unlink(slot);
        Ok(child)
    }

    /// Takes a node from its parent, or an attribute from its element, if it has one.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if what holds the node is read-only.
    pub fn detach(&mut self, node: NodeId) -> Result<(), DOMException> {
        let slot = self.store.resolve_mut(node)?;
        self.store.check_removable(slot)?;
        if slot.is_attribute() {
            return self.withdraw_attribute(slot);
        }
        self.unlink(slot);
        Ok(())
    }

    /// Replaces all children of an element or a fragment by one text node, or by none if `text`
    /// is empty. The old children are freed. Of a node that has a value, it sets the value; a
    /// document, a doctype and a notation are left alone.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if the node is read-only.
    pub fn set_text_content(&mut self, node: NodeId, text: &str) -> Result<(), DOMException> {
        use NodeType::{DocumentFragment, Element, Entity, EntityReference};
        let parent = self.store.resolve(node)?;
        if !matches!(
            self.store.node_type(parent),
            Element | DocumentFragment | Entity | EntityReference
        ) {
            return self.set_node_value(node, text);
        }
        self.store.check_writable(parent)?;
        let store = &self.store;
        let only_child =
            store.first_child(parent).filter(|&child| store.next_sibling(child).is_none());
        // Text that is right already keeps its spelling in the source.
        let is_right =
            |child| store.node_type(child) == NodeType::Text && store.value(child) == text;
        if !text.is_empty() && only_child.is_some_and(is_right) {
            return Ok(());
        }
        let new =
            (!text.is_empty()).then(|| self.store.create_leaf(NodeType::Text, NameId::NONE, text));
        let new = new.transpose()?;
        while let Some(child) = self.store.first_child(parent) {
            self.discard(child);
        }
        if let Some(new) = new {
            self.attach(parent, new, None);
        }
        Ok(())
    }

    #[inline(always)]
    fn writable_parent(&self, id: NodeId) -> Result<Slot, DOMException> {
        let slot = self.store.resolve(id)?;
        self.store.check_writable(slot).map(|()| slot)
    }

    fn child_of(&mut self, parent: Slot, child: NodeId) -> Result<Slot, DOMException> {
        let what = match self.store.resolve_mut(child) {
            Ok(slot) if self.store.parent(slot) == Some(parent) => return Ok(slot),
            Ok(slot) => self.store.describe(slot),
            Err(error) if error.code() == ExceptionCode::WrongDocument => {
                "a node of another document".to_owned()
            }
            Err(error) => return Err(error),
        };
        let message = format!("{what} is not a child of {}", self.store.describe(parent));
        Err(DOMException::new(ExceptionCode::NotFound, message))
    }

    /// Checks every rule, and moves `node` or a fragment's children under `parent`, before
    /// `before` or last. The caller removes `replaced` afterwards.
    #[inline(always)]
    pub(crate) fn place(
        &mut self,
        parent: Slot,
        node: Slot,
        before: Option<Slot>,
        replaced: Option<Slot>,
    ) -> Result<(), DOMException> {
        if self.store.is_loose_leaf_for(parent, node) {
            debug_assert!(self.store.check_insertion(parent, node).is_ok());
            self.attach(parent, node, before);
            return Ok(());
        }
        self.check_and_place(parent, node, before, replaced)
    }

    #[inline(never)]
    fn check_and_place(
        &mut self,
        parent: Slot,
        node: Slot,
        before: Option<Slot>,
        replaced: Option<Slot>,
    ) -> Result<(), DOMException> {
        self.store.check_insertion(parent, node)?;
        if parent == Slot::DOCUMENT {
            self.store.check_document_children(node, before, replaced)?;
        }
        self.store.make_children_explicit(parent)?;
        if self.store.node_type(node) == NodeType::DocumentFragment {
            while let Some(child) = self.store.first_child(node) {
                self.unlink(child);
                self.attach(parent, child, before);
                self.note_exposed(child);
            }
        } else if before != Some(node) {
            self.lift(node);
            self.attach(parent, node, before);
            self.note_exposed(node);
        }
        Ok(())
    }
}

fn misplaced(message: impl Into<std::borrow::Cow<'static, str>>) -> DOMException {
    DOMException::new(ExceptionCode::HierarchyRequest, message)
}

/// Core 1.1.1, the structure model.
#[inline]
fn takes_child(parent: NodeType, child: NodeType) -> bool {
    use NodeType::*;
    match parent {
        Document => matches!(child, Element | ProcessingInstruction | Comment | DocumentType),
        Attribute => matches!(child, Text | EntityReference),
        Element | DocumentFragment | Entity | EntityReference => {
            child.holds_text() || matches!(child, Element | EntityReference)
        }
        _ => false,
    }
}

impl Store {
    /// The nodes that inserting `node` inserts.
    #[inline]
    fn arrivals(&self, node: Slot) -> impl Iterator<Item = Slot> + Clone {
        let is_fragment = self.node_type(node) == NodeType::DocumentFragment;
        let first = if is_fragment { self.first_child(node) } else { Some(node) };
        std::iter::successors(
            first,
            move |&slot| if is_fragment { self.next_sibling(slot) } else { None },
        )
    }

    /// Whether `parent` is a writable element, and `node` is content with neither a parent nor
    /// children, as a new node is. No rule can refuse that.
    #[inline(always)]
    fn is_loose_leaf_for(&self, parent: Slot, node: Slot) -> bool {
        let (Some(holder), Some(leaf)) = (self.node(parent), self.node(node)) else { return false };
        let is_leaf = match leaf.node_type {
            NodeType::Element => leaf.first_child() == NONE && node != parent,
            node_type => node_type.holds_text(),
        };
        is_leaf
            && leaf.parent == NONE
            && holder.node_type == NodeType::Element
            && !holder.flags.contains(Flags::READ_ONLY)
    }

    pub(crate) fn check_insertion(&self, parent: Slot, node: Slot) -> Result<(), DOMException> {
        self.check_writable(parent)?;
        let parent_type = self.node_type(parent);
        let is_fragment = self.node_type(node) == NodeType::DocumentFragment;
        if is_fragment || !takes_child(parent_type, self.node_type(node)) {
            self.check_types(parent, node)?;
        }
        if parent == node || self.first_child(node).is_some() {
            self.check_not_inside(parent, node)?;
        }
        self.check_removable(node)
    }

    #[inline(never)]
    fn check_types(&self, parent: Slot, node: Slot) -> Result<(), DOMException> {
        let is_refused =
            |&child: &Slot| !takes_child(self.node_type(parent), self.node_type(child));
        let Some(child) = self.arrivals(node).find(is_refused) else { return Ok(()) };
        let (child, parent) = (self.describe(child), self.describe(parent));
        Err(misplaced(format!("{child} cannot be a child of {parent}")))
    }

    #[inline(never)]
    fn check_not_inside(&self, parent: Slot, node: Slot) -> Result<(), DOMException> {
        // An ancestor that far up has at least that many nodes below it, so the shorter of the two
        // walks settles it, and a chain is built in linear time from either end.
        if self.lineage(parent).zip(self.subtree(node)).any(|(ancestor, _)| ancestor == node) {
            return Err(misplaced(format!("{} cannot be put inside itself", self.describe(node))));
        }
        Ok(())
    }

    fn check_document_children(
        &self,
        node: Slot,
        before: Option<Slot>,
        replaced: Option<Slot>,
    ) -> Result<(), DOMException> {
        let matters = |&slot: &Slot| {
            matches!(self.node_type(slot), NodeType::Element | NodeType::DocumentType)
        };
        if !self.arrivals(node).any(|slot| matters(&slot)) {
            return Ok(());
        }
        let stays = |&slot: &Slot| slot != node && Some(slot) != replaced;
        let earlier = self.children(Slot::DOCUMENT).take_while(|&slot| Some(slot) != before);
        let later = std::iter::successors(before, |&slot| self.next_sibling(slot));
        let outcome = earlier.filter(stays).chain(self.arrivals(node)).chain(later.filter(stays));
        let mut previous = None;
        for node_type in outcome.filter(matters).map(|slot| self.node_type(slot)) {
            match (previous.replace(node_type), node_type) {
                (None, _) | (Some(NodeType::DocumentType), NodeType::Element) => {}
                (_, NodeType::Element) => {
                    return Err(misplaced("a document has only one root element"));
                }
                _ => {
                    return Err(misplaced(
                        "a document has at most one doctype, before its root element",
                    ));
                }
            }
        }
        Ok(())
    }
}
