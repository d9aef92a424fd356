//! Making and freeing nodes.

use std::sync::Arc;

use super::document::{Document, Node};
use super::naming::{check_name, check_qualified_name};
use super::node_type::NodeType;
use super::store::{Declaration, DoctypeData, Slot};
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::event::{Dtd, ExternalId};
use crate::text::{NameId, XML_NAMESPACE};

/// A new node has no parent until it is inserted. Its data may hold any character: saving reports
/// what XML cannot express.
impl Document {
    /// An element without namespaces (DOM Level 1), with the DTD's default attributes. It is saved
    /// as it is named; [`append_element`](Self::append_element) takes the parent's namespace.
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `name` is not an XML name.
    #[doc(alias = "createElement")]
    pub fn create_element(&mut self, name: &str) -> Result<NodeId, DOMException> {
        let name = self.level_1_name(name)?;
        self.new_element(name).map(|slot| self.store.id(slot))
    }

    /// An element in `namespace`, with the DTD's default attributes. Saving declares the namespace.
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `qualified_name` is not an XML name. `NAMESPACE_ERR` if it is
    /// not a qualified name, has a prefix but no namespace, or misuses `xml` or `xmlns`.
    #[doc(alias = "createElementNS")]
    #[inline]
    pub fn create_element_ns(
        &mut self,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<NodeId, DOMException> {
        self.new_element_ns(namespace, qualified_name).map(|slot| self.store.id(slot))
    }

    // An id that a call returns passes through memory, and reading it back stalls. So the calls
    // that build trees make their ids inline, and leave the work to functions such as this one.
    fn new_element_ns(
        &mut self,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<Slot, DOMException> {
        let name = self.namespaced_name(namespace, qualified_name)?;
        self.new_element(name)
    }

    /// Adds an element as the last child of `parent`, in the parent's namespace and with its
    /// prefix. A prefix in `name` is looked up at the parent instead.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let map = doc.create_element_ns(Some("urn:maps"), "m:map")?;
    /// let pin = doc.append_element(map, "pin")?;
    /// assert_eq!(doc.node(pin)?.node_name(), "m:pin");
    /// assert_eq!(doc.node(pin)?.namespace_uri(), Some("urn:maps"));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`create_element_ns`](Self::create_element_ns) and
    /// [`append_child`](Self::append_child).
    pub fn append_element(&mut self, parent: NodeId, name: &str) -> Result<NodeId, DOMException> {
        let parent = self.store.resolve(parent)?;
        let name = self.child_name(parent, name)?;
        let element = self.new_element(name)?;
        self.append_new(parent, element).map(|slot| self.store.id(slot))
    }

    /// Adds an element in `namespace` as the last child of `parent`. A save declares its prefix
    /// if nothing else has.
    ///
    /// # Errors
    ///
    /// Those of [`create_element_ns`](Self::create_element_ns) and
    /// [`append_child`](Self::append_child).
    pub fn append_element_ns(
        &mut self,
        parent: NodeId,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<NodeId, DOMException> {
        let parent = self.store.resolve(parent)?;
        let element = self.new_element_ns(namespace, qualified_name)?;
        self.append_new(parent, element).map(|slot| self.store.id(slot))
    }

    /// Adds a text node as the last child of `parent`.
    ///
    /// # Errors
    ///
    /// Those of [`append_child`](Self::append_child).
    #[inline]
    pub fn append_text(&mut self, parent: NodeId, data: &str) -> Result<NodeId, DOMException> {
        let parent = self.store.resolve(parent)?;
        self.append_new_text(parent, data).map(|slot| self.store.id(slot))
    }

    fn append_new_text(&mut self, parent: Slot, data: &str) -> Result<Slot, DOMException> {
        let text = self.store.create_leaf(NodeType::Text, NameId::NONE, data)?;
        self.append_new(parent, text)
    }

    #[inline(always)]
    fn append_new(&mut self, parent: Slot, child: Slot) -> Result<Slot, DOMException> {
        let appended = self.place(parent, child, None, None).inspect_err(|_| self.discard(child));
        appended.map(|()| child)
    }

    fn child_name(&mut self, parent: Slot, name: &str) -> Result<NameId, DOMException> {
        if self.store.is_element(parent) && self.store.namespaced_name(parent).is_none() {
            return self.level_1_name(name);
        }
        check_qualified_name(name)?;
        self.with_scratch(|document, text| {
            let parent = Node::new(document, parent);
            let (namespace, inherited_prefix) = match name.split_once(':') {
                Some(("xml", _)) => (Some(XML_NAMESPACE), None),
                Some((prefix, _)) => (parent.lookup_namespace_uri(Some(prefix)), None),
                None => (parent.namespace_uri(), parent.prefix()),
            };
            text.extend(namespace);
            let namespace_len = text.len();
            text.extend(
                inherited_prefix.into_iter().flat_map(|prefix| [prefix, ":"]).chain([name]),
            );
            let (namespace, qualified_name) = text.split_at(namespace_len);
            document.namespaced_name(Some(namespace), qualified_name)
        })
    }

    #[inline(always)]
    fn new_element(&mut self, name: NameId) -> Result<Slot, DOMException> {
        let element = self.store.create_container(NodeType::Element, name)?;
        self.apply_defaults(element).inspect_err(|_| self.discard(element))?;
        Ok(element)
    }

    /// An empty attribute without namespaces (DOM Level 1).
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `name` is not an XML name.
    #[doc(alias = "createAttribute")]
    pub fn create_attribute(&mut self, name: &str) -> Result<NodeId, DOMException> {
        let name = self.level_1_name(name)?;
        self.store.create_attribute(name, "").map(|slot| self.store.id(slot))
    }

    /// An empty attribute in `namespace`.
    ///
    /// # Errors
    ///
    /// Those of [`create_element_ns`](Self::create_element_ns).
    #[doc(alias = "createAttributeNS")]
    pub fn create_attribute_ns(
        &mut self,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<NodeId, DOMException> {
        let name = self.namespaced_name(namespace, qualified_name)?;
        self.store.create_attribute(name, "").map(|slot| self.store.id(slot))
    }

    /// A text node.
    ///
    /// # Errors
    ///
    /// `DOMSTRING_SIZE_ERR` if the document is full.
    #[doc(alias = "createTextNode")]
    pub fn create_text_node(&mut self, data: &str) -> Result<NodeId, DOMException> {
        self.new_leaf(NodeType::Text, NameId::NONE, data)
    }

    /// A CDATA section.
    ///
    /// # Errors
    ///
    /// `DOMSTRING_SIZE_ERR` if the document is full.
    #[doc(alias = "createCDATASection")]
    pub fn create_cdata_section(&mut self, data: &str) -> Result<NodeId, DOMException> {
        self.new_leaf(NodeType::CDATASection, NameId::NONE, data)
    }

    /// A comment.
    ///
    /// # Errors
    ///
    /// `DOMSTRING_SIZE_ERR` if the document is full.
    #[doc(alias = "createComment")]
    pub fn create_comment(&mut self, data: &str) -> Result<NodeId, DOMException> {
        self.new_leaf(NodeType::Comment, NameId::NONE, data)
    }

    /// A processing instruction.
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `target` is not an XML name.
    #[doc(alias = "createProcessingInstruction")]
    pub fn create_processing_instruction(
        &mut self,
        target: &str,
        data: &str,
    ) -> Result<NodeId, DOMException> {
        let target = self.level_1_name(target)?;
        self.new_leaf(NodeType::ProcessingInstruction, target, data)
    }

    fn new_leaf(
        &mut self,
        node_type: NodeType,
        name: NameId,
        data: &str,
    ) -> Result<NodeId, DOMException> {
        self.store.create_leaf(node_type, name, data).map(|slot| self.store.id(slot))
    }

    /// An empty document fragment.
    ///
    /// # Errors
    ///
    /// `DOMSTRING_SIZE_ERR` if the document is full.
    #[doc(alias = "createDocumentFragment")]
    pub fn create_document_fragment(&mut self) -> Result<NodeId, DOMException> {
        let fragment = self.store.create_container(NodeType::DocumentFragment, NameId::NONE)?;
        Ok(self.store.id(fragment))
    }

    /// A reference to the entity `name`, with read-only copies of the entity's children if the
    /// doctype declares it.
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `name` is not an XML name.
    #[doc(alias = "createEntityReference")]
    pub fn create_entity_reference(&mut self, name: &str) -> Result<NodeId, DOMException> {
        let name = self.level_1_name(name)?;
        let reference = self.store.create_container(NodeType::EntityReference, name)?;
        self.expand_reference(reference).inspect_err(|_| self.discard(reference))?;
        Ok(self.store.id(reference))
    }

    /// A doctype without declarations, to insert before the root element.
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `qualified_name` is not an XML name, `NAMESPACE_ERR` if it is
    /// not a qualified name.
    #[doc(alias = "createDocumentType")]
    pub fn create_document_type(
        &mut self,
        qualified_name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Result<NodeId, DOMException> {
        check_qualified_name(qualified_name)?;
        let name = self.store.pool.names.level_1(qualified_name);
        let slot = self.store.create_container(NodeType::DocumentType, name)?;
        let external_id = ExternalId {
            public_id: public_id.map(str::to_owned),
            system_id: system_id.map(str::to_owned),
        };
        let dtd = Arc::new(Dtd {
            name: qualified_name.to_owned(),
            has_unread_declarations: system_id.is_some(),
            external_id,
            ..Dtd::default()
        });
        let data = DoctypeData { dtd, entities: Vec::new(), notations: Vec::new() };
        self.store.declarations.insert(slot, Declaration::Doctype(data));
        Ok(self.store.id(slot))
    }

    fn level_1_name(&mut self, name: &str) -> Result<NameId, DOMException> {
        if let Some(known) = self.store.names().find_checked(None, name) {
            return Ok(known);
        }
        check_name(name)?;
        Ok(self.store.pool.names.level_1(name))
    }

    /// Takes a node from its parent or its element, if it has one, and frees it with all that it
    /// holds. Their room is used again, and their ids give `INVALID_STATE_ERR` from now on.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let draft = doc.append_element(doc.id(), "draft")?;
    /// doc.free(draft)?;
    /// assert!(doc.document_element().is_none() && doc.node(draft).is_err());
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if what holds the node is read-only, `NOT_SUPPORTED_ERR` for
    /// the document's own node.
    pub fn free(&mut self, node: NodeId) -> Result<(), DOMException> {
        let slot = self.store.resolve_mut(node)?;
        if slot == Slot::DOCUMENT {
            let message = "a document's own node is freed by dropping the document";
            return Err(DOMException::new(ExceptionCode::NotSupported, message));
        }
        self.detach(node)?;
        self.discard(slot);
        Ok(())
    }
}
