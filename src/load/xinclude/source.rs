//! A tree that nodes are included from.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;

use super::directive::invalid_include;
use super::pointer::{Part, parts_of};
use crate::dom::{Document, Node, NodeType, Slot};
use crate::error::{DOMError, DOMLocator, ErrorKind};
use crate::text::Flags;

/// The nodes that a pointer finds, or the resource error that it finds none.
type Found = Result<Rc<[Slot]>, DOMError>;

pub(super) struct SourceTree {
    pub(super) document: Document,
    /// The document's own node, or the fragment that holds what `parse_with_context` read.
    pub(super) root: Slot,
    ids: OnceCell<HashMap<String, Slot>>,
    /// An explosion repeats a few pointers, and each could cost a walk over the tree.
    found: RefCell<HashMap<String, Found>>,
}

impl SourceTree {
    pub(super) fn new(document: Document, root: Slot) -> Self {
        Self { document, root, ids: OnceCell::new(), found: RefCell::default() }
    }

    pub(super) fn node(&self, slot: Slot) -> Node<'_> {
        Node::new(&self.document, slot)
    }

    /// A node from an entity has no place of its own, and takes that of an ancestor.
    pub(super) fn locate(&self, slot: Slot) -> DOMLocator {
        let mut lineage = self.document.store.lineage(slot);
        let place = lineage.find_map(|slot| self.node(slot).source_location());
        DOMLocator { related_node: None, ..place.unwrap_or_default() }
    }

    /// What a pointer finds; without one, the root.
    pub(super) fn find(&self, pointer: Option<&str>) -> Found {
        let Some(pointer) = pointer else { return Ok(Rc::new([self.root])) };
        let mut found = self.found.borrow_mut();
        found.entry(pointer.to_owned()).or_insert_with(|| self.evaluate(pointer)).clone()
    }

    fn evaluate(&self, pointer: &str) -> Found {
        let failure = |why: &str| {
            let message = format!("the pointer {pointer:?} {why}");
            DOMError::fatal(ErrorKind::Content, "unresolved-pointer", message)
        };
        let parts = parts_of(pointer)
            .ok_or_else(|| failure("is neither an ID nor a list of parts such as element(/1/2)"))?;
        let mut reason = String::new();
        for part in parts {
            let mut slots = Vec::new();
            match part {
                Part::Element { id, steps } => slots.extend(self.element(id.as_deref(), &steps)),
                // Section 4.2: XPath has no node for such a reference.
                Part::Path(_) if self.has_unread_entity() => {
                    reason = ": a path cannot be followed past an entity that was not read".into();
                }
                Part::Path(path) => {
                    slots.extend(path.select(self.node(self.root)).map(|it| it.slot))
                }
                Part::Unusable(why) => reason = format!(": {why}"),
            }
            if !slots.is_empty() {
                return Ok(slots.into());
            }
        }
        let name = self.document.store.source.name.as_deref().unwrap_or("the document");
        Err(failure(&format!("finds nothing in {name}{reason}")))
    }

    fn has_unread_entity(&self) -> bool {
        let store = &self.document.store;
        store.dtd().is_some()
            && store.subtree(self.root).any(|it| store.node_type(it) == NodeType::EntityReference)
    }

    fn element(&self, id: Option<&str>, steps: &[usize]) -> Option<Slot> {
        let start = match id {
            Some(id) => *self.ids.get_or_init(|| self.index_ids()).get(id)?,
            None => self.root,
        };
        let child = |parent, step: &usize| self.node(parent).child_elements().nth(step - 1);
        steps.iter().try_fold(start, |parent, step| Some(child(parent, step)?.slot))
    }

    /// Unlike `get_element_by_id`, a pointer also knows an `xml:id` that no DTD declares.
    fn index_ids(&self) -> HashMap<String, Slot> {
        let store = &self.document.store;
        let mut ids = HashMap::default();
        for element in store.subtree(self.root) {
            for attribute in store.attributes(element) {
                if store.flags(attribute).contains(Flags::ID)
                    || store.qualified_name(attribute) == "xml:id"
                {
                    ids.entry(store.value(attribute).trim_ascii().to_owned()).or_insert(element);
                }
            }
        }
        ids
    }

    /// The nodes that take the place of an include whose pointer found these (section 4.2).
    pub(super) fn items_for(&self, found: &[Slot]) -> Result<Vec<Slot>, DOMError> {
        let store = &self.document.store;
        let mut items = Vec::new();
        for &slot in found {
            if slot.is_attribute() {
                return Err(invalid_include("a pointer may not find an attribute"));
            } else if slot == self.root {
                let is_content = |&child: &Slot| store.node_type(child) != NodeType::DocumentType;
                items.extend(store.children(slot).filter(is_content));
            } else if store.is_text(slot) {
                // To XPath, a run of text and CDATA sections is one node.
                let siblings = std::iter::successors(Some(slot), |&it| store.next_sibling(it));
                items.extend(siblings.take_while(|&it| store.is_text(it)));
            } else {
                items.push(slot);
            }
        }
        Ok(items)
    }
}
