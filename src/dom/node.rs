use std::fmt;
use std::hash::{Hash, Hasher};

use super::document::{Document, Node};
use super::node_type::NodeType;
use super::store::{Slot, Store};
use crate::error::NodeId;
use crate::text::{Flags, NameId};

impl<'doc> Node<'doc> {
    #[inline]
    pub(crate) fn new(document: &'doc Document, slot: Slot) -> Self {
        Self { document, slot }
    }

    #[inline]
    pub(super) fn store(self) -> &'doc Store {
        &self.document.store
    }

    /// Another node of the same document.
    #[inline]
    pub(super) fn at(self, slot: Slot) -> Self {
        Self::new(self.document, slot)
    }

    #[inline]
    pub(super) fn has_flag(self, flag: Flags) -> bool {
        self.store().flags(self.slot).contains(flag)
    }

    /// The id through which the document changes this node.
    #[inline]
    pub fn id(self) -> NodeId {
        self.document.note_exposed(self.slot);
        self.store().id(self.slot)
    }

    /// Which of the twelve types it is.
    #[doc(alias = "nodeType")]
    #[inline]
    pub fn node_type(self) -> NodeType {
        self.store().node_type(self.slot)
    }

    /// The qualified name, the target of a processing instruction, or one of `#text`,
    /// `#cdata-section`, `#comment`, `#document` and `#document-fragment`.
    #[doc(alias = "nodeName")]
    #[inline]
    pub fn node_name(self) -> &'doc str {
        match self.node_type() {
            NodeType::Text => "#text",
            NodeType::CDATASection => "#cdata-section",
            NodeType::Comment => "#comment",
            NodeType::Document => "#document",
            NodeType::DocumentFragment => "#document-fragment",
            _ => self.store().qualified_name(self.slot),
        }
    }

    /// The value of an attribute, or the data of text, a CDATA section, a comment or a processing
    /// instruction.
    #[doc(alias = "nodeValue")]
    #[inline]
    pub fn node_value(self) -> Option<&'doc str> {
        let has_value = self.slot.is_attribute() || self.node_type().holds_text();
        has_value.then(|| self.store().value(self.slot))
    }

    /// The name without its prefix, for an element or an attribute made with namespaces, and for
    /// an attribute without a prefix on such an element.
    #[doc(alias = "localName")]
    #[inline]
    pub fn local_name(self) -> Option<&'doc str> {
        let store = self.store();
        match store.namespaced_name(self.slot) {
            Some(name) => Some(store.names().local(name)),
            None => {
                store.namespaced_name(store.owner_element(self.slot)?)?;
                Some(store.qualified_name(self.slot)).filter(|name| !name.contains(':'))
            }
        }
    }

    /// The prefix of an element or an attribute made with namespaces.
    #[inline]
    pub fn prefix(self) -> Option<&'doc str> {
        non_empty(self.store().names().prefix(self.store().namespaced_name(self.slot)?))
    }

    /// The namespace of an element or an attribute. It is never the empty string.
    #[doc(alias = "namespaceURI")]
    #[inline]
    pub fn namespace_uri(self) -> Option<&'doc str> {
        non_empty(self.store().names().namespace(self.store().name(self.slot)))
    }

    /// The document that the node belongs to; `None` for the document's own node and for an
    /// [`UnownedDocumentType`](crate::UnownedDocumentType).
    #[doc(alias = "ownerDocument")]
    pub fn owner_document(self) -> Option<&'doc Document> {
        (self.slot != Slot::DOCUMENT && !self.document.is_placeholder).then_some(self.document)
    }

    /// Whether both are one node, as `==` tells.
    #[doc(alias = "isSameNode")]
    pub fn is_same_node<'other>(self, other: impl Into<Node<'other>>) -> bool {
        self == other.into()
    }

    /// Whether the node refuses changes: a doctype, an entity, a notation, an entity reference, or
    /// anything inside one. A reference can still be moved or removed as a whole.
    pub fn is_read_only(self) -> bool {
        self.store().is_read_only(self.slot)
    }
}

impl Store {
    #[inline]
    pub(crate) fn qualified_name(&self, slot: Slot) -> &str {
        self.names().qualified(self.name(slot))
    }

    /// The name, unless it was made without namespaces.
    #[inline]
    pub(super) fn namespaced_name(&self, slot: Slot) -> Option<NameId> {
        Some(self.name(slot)).filter(|&name| !self.names().record(name).level_1)
    }

    #[inline]
    pub(crate) fn is_element(&self, slot: Slot) -> bool {
        self.node_type(slot) == NodeType::Element
    }

    #[inline]
    pub(crate) fn is_read_only(&self, slot: Slot) -> bool {
        use NodeType::{DocumentType, Entity, EntityReference, Notation};
        self.flags(slot).contains(Flags::READ_ONLY)
            || matches!(self.node_type(slot), DocumentType | Entity | EntityReference | Notation)
    }
}

/// The DOM reads an empty prefix or namespace as none.
#[inline]
pub(super) fn non_empty(text: &str) -> Option<&str> {
    (!text.is_empty()).then_some(text)
}

impl<'doc> From<&'doc Document> for Node<'doc> {
    fn from(document: &'doc Document) -> Self {
        Self::new(document, Slot::DOCUMENT)
    }
}

impl<'doc> From<&Node<'doc>> for Node<'doc> {
    fn from(node: &Node<'doc>) -> Self {
        *node
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.slot == other.slot && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.store().id(self.slot).hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    /// Writes the type, the name and the start of the value, such as `Attribute(unit, "mm")`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_CHARS: usize = 40;
        let mut tuple = f.debug_tuple(&format!("{:?}", self.node_type()));
        if let Some(name) = non_empty(self.store().qualified_name(self.slot)) {
            tuple.field(&format_args!("{name}"));
        }
        if let Some(value) = self.node_value() {
            match value.char_indices().nth(SHOWN_CHARS) {
                Some((end, _)) => tuple.field(&format_args!("{:?}...", &value[..end])),
                None => tuple.field(&value),
            };
        }
        tuple.finish()
    }
}
