use super::document::{Document, Node};
use super::store::{Slot, Store};
use super::views::DocumentType;
use crate::error::{DOMException, NodeId};

/// Attributes up to here are counted off each time, which is quicker than indexing them.
const FEW_ATTRIBUTES: usize = 16;

/// A live view of an element's attributes, or of a doctype's entities or notations, which are
/// read-only. Like a [`NodeList`](crate::NodeList), it borrows nothing between calls, and is empty
/// with another document or once its owner is freed.
///
/// ```
/// let mut doc = domls::Document::new();
/// let bolt = doc.append_element(doc.id(), "bolt")?;
/// let attributes = doc.node(bolt)?.attribute_map().unwrap();
/// doc.set_attribute(bolt, "size", "4")?;
/// assert_eq!(attributes.item(&doc, 0).unwrap().node_name(), "size");
/// # Ok::<(), domls::DOMException>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NamedNodeMap {
    owner: NodeId,
    members: Members,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Members {
    Attributes,
    Entities,
    Notations,
}

impl Node<'_> {
    /// The [`attributes`](Self::attributes) of an element as a live map; `None` for other nodes.
    #[doc(alias = "getAttributes")]
    pub fn attribute_map(self) -> Option<NamedNodeMap> {
        self.as_element().map(|_| NamedNodeMap { owner: self.id(), members: Members::Attributes })
    }
}

impl DocumentType<'_> {
    /// The [`entities`](Self::entities) as a map.
    #[doc(alias = "getEntities")]
    pub fn entity_map(self) -> NamedNodeMap {
        NamedNodeMap { owner: self.id(), members: Members::Entities }
    }

    /// The [`notations`](Self::notations) as a map.
    #[doc(alias = "getNotations")]
    pub fn notation_map(self) -> NamedNodeMap {
        NamedNodeMap { owner: self.id(), members: Members::Notations }
    }
}

impl NamedNodeMap {
    /// How many nodes it holds.
    pub fn length(self, document: &Document) -> usize {
        self.with_slots(document, <[Slot]>::len)
    }

    /// The node at `index`, from 0.
    pub fn item(self, document: &Document, index: usize) -> Option<Node<'_>> {
        let slot = self.with_slots(document, |slots| slots.get(index).copied())?;
        Some(Node::new(document, slot))
    }

    fn with_slots<R>(self, document: &Document, read: impl FnOnce(&[Slot]) -> R) -> R {
        let store = &document.store;
        let Ok(owner) = store.resolve(self.owner) else { return read(&[]) };
        match (self.members, store.doctype_data(owner)) {
            (Members::Entities, Some(data)) => read(&data.entities),
            (Members::Notations, Some(data)) => read(&data.notations),
            _ if store.attributes(owner).nth(FEW_ATTRIBUTES).is_some() => {
                read(document.cached().attributes(store, owner))
            }
            _ => {
                let mut few = [owner; FEW_ATTRIBUTES];
                let filled =
                    few.iter_mut().zip(store.attributes(owner)).map(|(to, slot)| *to = slot);
                let count = filled.count();
                read(&few[..count])
            }
        }
    }

    /// The node with this qualified name. Of several in different namespaces, it is the newest.
    #[doc(alias = "getNamedItem")]
    pub fn get_named_item<'doc>(self, document: &'doc Document, name: &str) -> Option<Node<'doc>> {
        let owner = document.store.resolve(self.owner).ok()?;
        self.find(&document.store, owner, name).map(|slot| Node::new(document, slot))
    }

    fn find(self, store: &Store, owner: Slot, name: &str) -> Option<Slot> {
        match (self.members, store.doctype_data(owner)) {
            (Members::Entities, Some(data)) => {
                data.entities.get(data.dtd.entities.position(name)?).copied()
            }
            (Members::Notations, Some(data)) => {
                data.notations.get(data.dtd.notations.position(name)?).copied()
            }
            _ => store.attributes(owner).filter(|&slot| store.qualified_name(slot) == name).last(),
        }
    }

    /// The attribute with this namespace and local name. Entities and notations have neither.
    #[doc(alias = "getNamedItemNS")]
    pub fn get_named_item_ns<'doc>(
        self,
        document: &'doc Document,
        namespace: Option<&str>,
        local_name: &str,
    ) -> Option<Node<'doc>> {
        document.node(self.owner).ok()?.attribute_node_ns(namespace, local_name).map(Node::from)
    }

    /// Does [`Document::set_attribute_node`] on the element.
    ///
    /// # Errors
    ///
    /// Those of that call.
    #[doc(alias = "setNamedItem")]
    pub fn set_named_item(
        self,
        document: &mut Document,
        node: NodeId,
    ) -> Result<Option<NodeId>, DOMException> {
        document.set_attribute_node(self.owner, node)
    }

    /// Does [`Document::set_attribute_node_ns`] on the element.
    ///
    /// # Errors
    ///
    /// Those of that call.
    #[doc(alias = "setNamedItemNS")]
    pub fn set_named_item_ns(
        self,
        document: &mut Document,
        node: NodeId,
    ) -> Result<Option<NodeId>, DOMException> {
        document.set_attribute_node_ns(self.owner, node)
    }

    /// Detaches the attribute with this qualified name, and returns it. A default that the DTD has
    /// for it takes its place.
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if there is none, `NO_MODIFICATION_ALLOWED_ERR` if the map is read-only.
    #[doc(alias = "removeNamedItem")]
    pub fn remove_named_item(
        self,
        document: &mut Document,
        name: &str,
    ) -> Result<NodeId, DOMException> {
        let found = self.get_named_item(document, name).map(Node::id);
        self.remove(document, found, name)
    }

    /// Like [`remove_named_item`](Self::remove_named_item), by namespace and local name.
    ///
    /// # Errors
    ///
    /// Those of `remove_named_item`.
    #[doc(alias = "removeNamedItemNS")]
    pub fn remove_named_item_ns(
        self,
        document: &mut Document,
        namespace: Option<&str>,
        local_name: &str,
    ) -> Result<NodeId, DOMException> {
        let found = self.get_named_item_ns(document, namespace, local_name).map(Node::id);
        self.remove(document, found, local_name)
    }

    fn remove(
        self,
        document: &mut Document,
        found: Option<NodeId>,
        name: &str,
    ) -> Result<NodeId, DOMException> {
        let element = document.writable_element(self.owner)?;
        let attribute = found.ok_or_else(|| document.no_attribute(element, name))?;
        document.remove_attribute_node(self.owner, attribute)
    }
}
