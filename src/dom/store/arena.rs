use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::changes::Changes;
use super::identity::Identities;
use super::record::{
    Declaration, DoctypeData, EntityData, NodeRecord, Properties, Slot, SourceBytes,
};
use crate::dom::node_type::NodeType;
use crate::dom::type_table::TypeTable;
use crate::error::{DOMException, NodeId};
use crate::event::Dtd;
use crate::resource::Resource;
use crate::text::{AttributeRecord, Flags, NONE, NameId, NameTable, Pool, Value};

const SMALL_DOCUMENT_NODES: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Store {
    pub(crate) nodes: Vec<NodeRecord>,
    pub(crate) pool: Box<Pool>,
    /// The decoded text that the document was loaded from; empty if it was built in code.
    pub(crate) source: Arc<Resource>,
    pub(crate) source_bytes: SourceBytes,
    pub(crate) properties: Properties,
    /// What the doctype, entity and notation nodes stand for.
    pub(crate) declarations: HashMap<Slot, Declaration>,
    /// The doctype that was last made a child of the document, which it may no longer be.
    pub(crate) latest_doctype: Option<Slot>,
    pub(crate) changes: Changes,
    /// The base URIs of the elements that stood at the top of a replaced external entity.
    pub(crate) entity_bases: HashMap<Slot, Arc<str>>,
    /// The spellings of the nodes that came from snippets. The id tells if the slot was reused.
    pub(super) typed: HashMap<Slot, (NodeId, Box<str>)>,
    /// Set if it has been validated against a schema.
    pub(crate) types: Option<Box<TypeTable>>,
    /// The tokenizer is still writing to the pool, so its text must not move.
    pub(crate) is_loading: bool,
    /// The first child of each attribute that `HAS_CHILDREN`.
    pub(super) attribute_children: HashMap<Slot, u32>,
    pub(super) identities: Identities,
    pub(super) free_nodes: u32,
    pub(super) free_attributes: u32,
    /// Bytes of the pool's text that no node uses any more.
    pub(super) dead_text: usize,
    pub(super) revision: u64,
}

impl Default for Store {
    /// A store that holds only the document node.
    fn default() -> Self {
        let mut store = Self::with_source(Arc::default(), SMALL_DOCUMENT_NODES);
        store.pool.names = NameTable::recycled();
        // Growing from nothing would cost a small document a tenth of its time.
        store.pool.attributes.reserve(SMALL_DOCUMENT_NODES / 2);
        store.pool.text.reserve(8 * SMALL_DOCUMENT_NODES);
        store
    }
}

impl Store {
    pub(crate) fn with_source(source: Arc<Resource>, expected_nodes: usize) -> Self {
        let mut nodes = Vec::with_capacity(1 + expected_nodes);
        nodes.push(NodeRecord::container(NodeType::Document, NameId::NONE));
        Self {
            nodes,
            pool: Box::default(),
            source,
            source_bytes: SourceBytes::default(),
            properties: Properties::default(),
            declarations: HashMap::default(),
            latest_doctype: None,
            changes: Changes::default(),
            entity_bases: HashMap::default(),
            typed: HashMap::default(),
            types: None,
            is_loading: false,
            attribute_children: HashMap::default(),
            identities: Identities::default(),
            free_nodes: NONE,
            free_attributes: NONE,
            dead_text: 0,
            revision: 0,
        }
    }

    /// Grows with every change, so that a cache can tell that it is stale.
    #[inline]
    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    #[inline]
    pub(crate) fn names(&self) -> &NameTable {
        &self.pool.names
    }

    #[inline(always)]
    pub(crate) fn id(&self, slot: Slot) -> NodeId {
        self.identities.id(slot, self.flags(slot).contains(Flags::ALIASED))
    }

    /// The slot to read `id` from.
    #[inline(always)]
    pub(crate) fn resolve(&self, id: NodeId) -> Result<Slot, DOMException> {
        let is_implicit = |text| !self.attribute(text).flags.contains(Flags::HAS_CHILDREN);
        self.identities.resolve(id, is_implicit)
    }

    /// The slot to change `id` through: an attribute's implicit text becomes a node first.
    #[inline(always)]
    pub(crate) fn resolve_mut(&mut self, id: NodeId) -> Result<Slot, DOMException> {
        let slot = self.resolve(id)?;
        if slot.is_implicit_text() { self.make_text_explicit(slot) } else { Ok(slot) }
    }

    /// The record of a node that is neither an attribute nor an attribute's implicit text.
    #[inline(always)]
    pub(crate) fn node(&self, slot: Slot) -> Option<&NodeRecord> {
        self.nodes.get(slot.0 as usize)
    }

    /// The record of an attribute, or of the attribute whose implicit text `slot` is.
    #[inline]
    pub(super) fn attribute(&self, slot: Slot) -> &AttributeRecord {
        &self.pool.attributes[slot.attribute_index()]
    }

    #[inline(always)]
    pub(crate) fn node_type(&self, slot: Slot) -> NodeType {
        match self.node(slot) {
            Some(node) => node.node_type,
            None if slot.is_implicit_text() => NodeType::Text,
            None => NodeType::Attribute,
        }
    }

    #[inline(always)]
    pub(crate) fn flags(&self, slot: Slot) -> Flags {
        match self.node(slot) {
            Some(node) => node.flags,
            None if slot.is_implicit_text() => {
                self.attribute(slot).flags & (Flags::OF_VALUE | Flags::READ_ONLY)
            }
            None => self.attribute(slot).flags,
        }
    }

    /// `NameId::NONE` for text, comments, documents and fragments.
    #[inline]
    pub(crate) fn name(&self, slot: Slot) -> NameId {
        match self.node(slot) {
            Some(node) => node.name,
            None if slot.is_implicit_text() => NameId::NONE,
            None => self.attribute(slot).name,
        }
    }

    /// The text of an attribute or of a node that holds text; empty for the others.
    #[inline]
    pub(crate) fn value(&self, slot: Slot) -> &str {
        self.text(self.stored_value(slot))
    }

    #[inline]
    pub(crate) fn stored_value(&self, slot: Slot) -> Value {
        match self.node(slot) {
            Some(node) if node.node_type.holds_text() => node.value(),
            Some(_) => Value::default(),
            None => self.attribute(slot).value(),
        }
    }

    #[inline]
    pub(crate) fn text(&self, value: Value) -> &str {
        self.pool.resolve(self.source.text(), value)
    }

    /// Where the markup of a node other than an attribute stands in the source.
    #[inline]
    pub(crate) fn source_range(&self, slot: Slot) -> Option<Range<usize>> {
        self.node(slot)?.source_range()
    }

    /// `None` for an attribute, an entity and a notation, as in the DOM.
    #[inline(always)]
    pub(crate) fn parent(&self, slot: Slot) -> Option<Slot> {
        match self.node(slot) {
            Some(node) => Slot::link(node.parent),
            None => slot.is_implicit_text().then(|| Slot::attribute(slot.attribute_index() as u32)),
        }
    }

    #[inline(always)]
    pub(crate) fn first_child(&self, slot: Slot) -> Option<Slot> {
        match self.node(slot) {
            Some(node) if node.node_type.holds_text() => None,
            Some(node) => Slot::link(node.first_child()),
            None => self.first_child_of_attribute(slot),
        }
    }

    /// Whether an element is empty, or has one text for all of its content.
    #[inline(always)]
    pub(crate) fn holds_only_text(&self, element: Slot) -> bool {
        let child = self.node(element).and_then(|it| self.node(Slot(it.first_child())));
        child.is_none_or(|child| child.node_type == NodeType::Text && child.next == NONE)
    }

    #[inline]
    pub(crate) fn last_child(&self, slot: Slot) -> Option<Slot> {
        let first = self.first_child(slot)?;
        Some(self.node(first).map_or(first, |node| Slot(node.previous)))
    }

    #[inline]
    pub(crate) fn next_sibling(&self, slot: Slot) -> Option<Slot> {
        Slot::link(self.node(slot)?.next)
    }

    #[inline]
    pub(crate) fn previous_sibling(&self, slot: Slot) -> Option<Slot> {
        let previous = Slot::link(self.node(slot)?.previous)?;
        // The first child links back to the last, which links on to nothing.
        (self.node(previous)?.next != NONE).then_some(previous)
    }

    pub(crate) fn children(&self, slot: Slot) -> impl Iterator<Item = Slot> + Clone + '_ {
        std::iter::successors(self.first_child(slot), |&child| self.next_sibling(child))
    }

    #[inline(always)]
    pub(crate) fn first_attribute(&self, element: Slot) -> Option<Slot> {
        let node = self.node(element).filter(|node| node.node_type == NodeType::Element)?;
        Slot::attribute_link(node.first_attribute())
    }

    #[inline(always)]
    pub(crate) fn next_attribute(&self, attribute: Slot) -> Option<Slot> {
        Slot::attribute_link(self.attribute(attribute).next)
    }

    #[inline]
    pub(crate) fn attributes(&self, element: Slot) -> impl Iterator<Item = Slot> + Clone + '_ {
        std::iter::successors(self.first_attribute(element), |&slot| self.next_attribute(slot))
    }

    #[inline]
    pub(crate) fn owner_element(&self, attribute: Slot) -> Option<Slot> {
        attribute.is_attribute().then(|| Slot::link(self.attribute(attribute).owner))?
    }

    /// Whether the element itself says `xml:space="preserve"`; `None` if it has no `xml:space`.
    #[inline]
    pub(crate) fn preserves_space(&self, element: Slot) -> Option<bool> {
        let is_space = |&slot: &Slot| self.qualified_name(slot) == "xml:space";
        self.attributes(element).find(is_space).map(|space| self.value(space) == "preserve")
    }

    /// The doctype that is a child of the document.
    #[inline(always)]
    pub(crate) fn doctype(&self) -> Option<(Slot, &DoctypeData)> {
        let slot = self.latest_doctype.filter(|&slot| self.parent(slot) == Some(Slot::DOCUMENT))?;
        Some((slot, self.doctype_data(slot)?))
    }

    pub(crate) fn doctype_data(&self, slot: Slot) -> Option<&DoctypeData> {
        match self.declarations.get(&slot)? {
            Declaration::Doctype(data) => Some(data),
            _ => None,
        }
    }

    pub(crate) fn entity_data(&self, slot: Slot) -> Option<&EntityData> {
        match self.declarations.get(&slot)? {
            Declaration::Entity(data) => Some(data),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn dtd(&self) -> Option<&Arc<Dtd>> {
        self.doctype().map(|(_, data)| &data.dtd)
    }

    /// Whether a reference's children, of which there may be none, are its whole expansion.
    pub(crate) fn is_expanded(&self, reference: Slot) -> bool {
        let is_empty = |entity| {
            self.first_child(entity).is_none()
                && self.entity_data(entity).is_some_and(|data| data.is_expanded)
        };
        self.flags(reference).contains(Flags::EXPANDED)
            || self.first_child(reference).is_some()
            || self.entity(self.qualified_name(reference)).is_some_and(is_empty)
    }

    /// The entity node that a reference of this name stands for.
    pub(crate) fn entity(&self, name: &str) -> Option<Slot> {
        let (_, data) = self.doctype()?;
        data.entities.get(data.dtd.entities.position(name)?).copied()
    }
}
