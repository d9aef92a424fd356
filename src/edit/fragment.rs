use std::fmt;

use rctree::NodeEdge;

use super::fragment_node::{FragmentAttribute, FragmentElement, FragmentNode};
use super::outer_prefixes::OuterPrefixes;
use crate::dom::{Attr, Document, Edge, Node, NodeType};
use crate::error::{DOMException, Error, ExceptionCode, NodeId};
use crate::resource::LSOutput;
use crate::save::LSSerializer;
use crate::text::XmlVersion;

type Handle = rctree::Node<FragmentNode>;

/// Nodes that belong to no document: a subtree that outlives its own, or one built from scratch.
///
/// It is changed through [`rctree`]'s handles, starting from [`root`](Self::root). To move a node,
/// `detach` it first: `rctree` panics if the node is still linked to its new parent or neighbour.
/// It also lets a node be put inside itself, and such a fragment cannot be inserted or written.
///
/// ```
/// use domls::{Document, Fragment, FragmentNode, rctree};
///
/// let clipboard = {
///     let doc = Document::parse(r#"<s xmlns:v="urn:parts"><v:bolt/></s>"#)?;
///     Fragment::copy_of(doc.document_element().unwrap().first_child().unwrap())?
/// };
/// let bolt = clipboard.root().first_child().unwrap();
/// bolt.append(rctree::Node::new(FragmentNode::Text("M4".into())));
///
/// let mut order = Document::parse("<order/>")?;
/// let root = order.document_element().unwrap().id();
/// let pasted = order.import_fragment(root, &clipboard)?;
/// order.append_child(root, pasted)?;
/// assert_eq!(order.to_string(), r#"<order><v:bolt xmlns:v="urn:parts">M4</v:bolt></order>"#);
/// # Ok::<(), domls::Error>(())
/// ```
pub struct Fragment {
    root: Handle,
    outer_prefixes: OuterPrefixes,
    version: XmlVersion,
}

impl Fragment {
    /// A fragment without nodes.
    pub fn new() -> Self {
        Self {
            root: Handle::new(FragmentNode::Group),
            outer_prefixes: OuterPrefixes::default(),
            version: XmlVersion::default(),
        }
    }

    /// A copy of a node and all that it holds. The DTD stays behind, so entity references are
    /// replaced by their expansions, where those are known, and default attributes are left out.
    ///
    /// # Errors
    /// `NOT_SUPPORTED_ERR` for an attribute, a doctype or a notation.
    pub fn copy_of<'doc>(node: impl Into<Node<'doc>>) -> Result<Self, DOMException> {
        let Node { document, slot: root } = node.into();
        let store = &document.store;
        if matches!(
            store.node_type(root),
            NodeType::Attribute | NodeType::DocumentType | NodeType::Notation
        ) {
            let message = "a fragment holds only what an element can";
            return Err(DOMException::new(ExceptionCode::NotSupported, message));
        }
        let outer_prefixes = OuterPrefixes::around(store, root);
        let fragment = Self { outer_prefixes, version: document.xml_version(), ..Self::new() };
        // The handle that takes the children of each open node, which may have no copy of its own.
        let mut open: Vec<Handle> = Vec::new();
        for edge in store.edges(root) {
            let Edge::Enter(slot) = edge else {
                open.pop();
                continue;
            };
            let mut holder = open.last().unwrap_or(&fragment.root).clone();
            if let Some(copy) = copy_one(Node::new(document, slot)).map(Handle::new) {
                holder.append(copy.clone());
                holder = copy;
            }
            open.push(holder);
        }
        Ok(fragment)
    }

    /// The [`FragmentNode::Group`] whose children are the fragment's top nodes.
    pub fn root(&self) -> rctree::Node<FragmentNode> {
        self.root.clone()
    }

    /// A node has one parent, so only a cycle through the root can be reached from the root.
    fn refuse_cycle(&self) -> Result<(), DOMException> {
        if self.root.descendants().skip(1).any(|node| node == self.root) {
            let message = "the fragment's root has been put inside itself; `detach` it";
            return Err(DOMException::new(ExceptionCode::HierarchyRequest, message));
        }
        Ok(())
    }

    /// A new document, and a document fragment in it with these nodes.
    fn staged(&self) -> Result<(Document, NodeId), DOMException> {
        let mut stage = Document::new();
        stage.set_xml_version(self.version);
        let nodes = stage.import_fragment(stage.id(), self)?;
        Ok((stage, nodes))
    }
}

/// `None` for a node that only stands for its children.
fn copy_one(node: Node<'_>) -> Option<FragmentNode> {
    let store = &node.document.store;
    let value = node.node_value().unwrap_or_default().to_owned();
    Some(match node.node_type() {
        NodeType::Element => {
            let attributes = node.attributes().filter(|it| it.specified()).map(copy_attribute);
            FragmentNode::Element(FragmentElement {
                attributes: attributes.collect(),
                ..FragmentElement::new(node.namespace_uri(), node.node_name())
            })
        }
        NodeType::Text => FragmentNode::Text(value),
        NodeType::CDATASection => FragmentNode::CDATASection(value),
        NodeType::Comment => FragmentNode::Comment(value),
        NodeType::ProcessingInstruction => {
            FragmentNode::ProcessingInstruction { target: node.node_name().to_owned(), data: value }
        }
        NodeType::EntityReference if !store.is_expanded(node.slot) => {
            FragmentNode::EntityReference(node.node_name().to_owned())
        }
        _ => return None,
    })
}

fn copy_attribute(attribute: Attr<'_>) -> FragmentAttribute {
    let value = attribute.value();
    let references = attribute.document.store.unread_references(attribute.slot);
    let unread = (!references.is_empty()).then(|| (value.to_owned(), references));
    let copy = FragmentAttribute::new(attribute.namespace_uri(), attribute.name(), value);
    FragmentAttribute { unread, ..copy }
}

impl Document {
    /// Takes a node out of the document, with its line, and frees it.
    ///
    /// # Errors
    /// Those of [`Fragment::copy_of`] and of [`free`](Self::free).
    pub fn cut_fragment(&mut self, node: NodeId) -> Result<Fragment, DOMException> {
        let fragment = Fragment::copy_of(self.node(node)?)?;
        self.remove_with_layout(node)?;
        self.free(node).map(|()| fragment)
    }

    /// Copies a fragment into a document fragment that is to go under `parent`. Insert that with
    /// any call, and then [`free`](Self::free) it.
    ///
    /// Names keep their namespaces. A prefix that is mentioned in a value, as in
    /// `xsi:type="t:money"` or, alone, in `mc:Ignorable="w14 wp14"`, is declared if it would not
    /// mean under `parent` what it meant before. The default namespace is declared only for names.
    ///
    /// # Errors
    /// If a name is not valid, a node has children that it cannot have, or the nodes form a cycle.
    ///
    /// # Panics
    /// If one of the fragment's nodes is mutably borrowed.
    pub fn import_fragment(
        &mut self,
        parent: NodeId,
        fragment: &Fragment,
    ) -> Result<NodeId, DOMException> {
        self.store.resolve(parent)?;
        fragment.refuse_cycle()?;
        let holder = self.create_document_fragment()?;
        match self.fill_fragment(holder, parent, fragment) {
            Ok(()) => Ok(holder),
            Err(refusal) => self.free(holder).and(Err(refusal)),
        }
    }

    fn fill_fragment(
        &mut self,
        holder: NodeId,
        destination: NodeId,
        fragment: &Fragment,
    ) -> Result<(), DOMException> {
        let mut open = vec![holder];
        for edge in fragment.root.traverse() {
            let (NodeEdge::Start(handle), Some(&parent)) = (edge, open.last()) else {
                open.pop();
                continue;
            };
            let Some(node) = self.create_from(&handle.borrow())? else {
                open.push(parent);
                continue;
            };
            self.append_child(parent, node).or_else(|refusal| self.free(node).and(Err(refusal)))?;
            if let FragmentNode::Element(element) = &*handle.borrow() {
                for attribute in &element.attributes {
                    self.add_from(node, attribute)?;
                }
                if parent == holder {
                    fragment.outer_prefixes.declare_mentioned(&handle, self, node, destination)?;
                }
            }
            open.push(node);
        }
        Ok(())
    }

    fn create_from(&mut self, node: &FragmentNode) -> Result<Option<NodeId>, DOMException> {
        match node {
            FragmentNode::Group => return Ok(None),
            FragmentNode::Element(FragmentElement { namespace: None, name, .. })
                if name.contains(':') =>
            {
                self.create_element(name)
            }
            FragmentNode::Element(element) => {
                self.create_element_ns(element.namespace.as_deref(), &element.name)
            }
            FragmentNode::Text(text) => self.create_text_node(text),
            FragmentNode::CDATASection(data) => self.create_cdata_section(data),
            FragmentNode::Comment(data) => self.create_comment(data),
            FragmentNode::ProcessingInstruction { target, data } => {
                self.create_processing_instruction(target, data)
            }
            FragmentNode::EntityReference(name) => self.create_entity_reference(name),
        }
        .map(Some)
    }

    fn add_from(&mut self, element: NodeId, from: &FragmentAttribute) -> Result<(), DOMException> {
        let FragmentAttribute { namespace, name, value, unread } = from;
        match namespace {
            Some(namespace) => self.set_attribute_ns(element, Some(namespace), name, value)?,
            None => self.set_attribute(element, name, value)?,
        }
        let Some((_, references)) = unread.as_ref().filter(|(taken, _)| taken == value) else {
            return Ok(());
        };
        let attribute = self.store.find_attribute(self.store.resolve(element)?, name);
        attribute
            .map_or(Ok(()), |attribute| self.store.add_unread_references(attribute, references))
    }
}

impl LSSerializer<'_> {
    /// Writes a fragment's nodes, as [`write`](Self::write) does a document fragment's.
    ///
    /// # Errors
    /// Those of [`Document::import_fragment`] and of `write`.
    pub fn write_fragment(
        &mut self,
        fragment: &Fragment,
        output: LSOutput<'_>,
    ) -> Result<bool, Error> {
        let (stage, nodes) = fragment.staged()?;
        Ok(self.write(stage.node(nodes)?, output)?)
    }
}

impl Default for Fragment {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Fragment {
    /// Copies the nodes, unlike cloning a handle.
    fn clone(&self) -> Self {
        let root = Handle::new(FragmentNode::Group);
        // `rctree`'s own deep copy recurses.
        let mut pending = vec![(self.root.clone(), root.clone())];
        while let Some((original, copy)) = pending.pop() {
            for child in original.children() {
                if child == self.root {
                    // The copy gets the cycle too, rather than pass for a sound fragment.
                    let link = Handle::new(FragmentNode::Group);
                    root.detach();
                    link.append(root.clone());
                    copy.append(link);
                    continue;
                }
                let child_copy = Handle::new(child.borrow().clone());
                copy.append(child_copy.clone());
                pending.push((child, child_copy));
            }
        }
        Self { root, outer_prefixes: self.outer_prefixes.clone(), version: self.version }
    }
}

impl fmt::Display for Fragment {
    /// As for [`Node`].
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown =
            self.staged().and_then(|(stage, nodes)| Ok(fmt::Display::fmt(&stage.node(nodes)?, f)));
        shown.unwrap_or_else(|refusal| write!(f, "[not writable as XML: {refusal}]"))
    }
}

impl fmt::Debug for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Fragment").field(&self.to_string()).finish()
    }
}
