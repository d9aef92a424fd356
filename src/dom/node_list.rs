use std::iter::successors;
use std::sync::Arc;

use super::cache::Query;
use super::document::{Document, Node};
use super::store::Slot;
use crate::error::NodeId;

/// Children up to here are counted off each time, which is quicker than keeping a place.
const SHORT_LIST: usize = 16;

/// A live list of nodes: it shows the document as it is at each call, and borrows nothing between
/// calls. With another document, or once its root is freed, it is empty.
///
/// The document remembers the length and the last place, and keeps both through changes, so an
/// indexed loop takes linear time even if it inserts or removes as it goes.
///
/// ```
/// let mut doc = domls::Document::new();
/// let table = doc.append_element(doc.id(), "table")?;
/// let rows = doc.get_elements_by_tag_name("row");
/// doc.append_element(table, "row")?;
/// doc.append_element(table, "row")?;
/// assert_eq!(rows.length(&doc), 2);
///
/// while let Some(row) = rows.item(&doc, 0) {
///     doc.free(row.id())?;
/// }
/// assert_eq!(rows.length(&doc), 0);
/// # Ok::<(), domls::DOMException>(())
/// ```
#[derive(Clone, Debug)]
pub struct NodeList {
    root: NodeId,
    query: Query,
}

impl NodeList {
    /// How many nodes it holds.
    pub fn length(&self, document: &Document) -> usize {
        let store = &document.store;
        let Ok(root) = store.resolve(self.root) else { return 0 };
        if self.query == Query::Children
            && (root.is_attribute() || store.children(root).nth(SHORT_LIST).is_none())
        {
            return store.children(root).count();
        }
        document.cached().cursors.length(store, root, &self.query)
    }

    /// The node at `index`, from 0.
    pub fn item<'doc>(&self, document: &'doc Document, index: usize) -> Option<Node<'doc>> {
        let store = &document.store;
        let root = store.resolve(self.root).ok()?;
        let slot = if self.query == Query::Children && (root.is_attribute() || index < SHORT_LIST) {
            store.children(root).nth(index)
        } else {
            document.cached().cursors.item(store, root, &self.query, index)
        };
        slot.map(|slot| Node::new(document, slot))
    }

    /// The nodes that it holds now, in document order.
    pub fn iter<'doc>(
        &self,
        document: &'doc Document,
    ) -> impl Iterator<Item = Node<'doc>> + Clone + use<'doc> {
        let store = &document.store;
        let (walk, test) = (self.query.clone(), self.query.clone());
        let root = store.resolve(self.root).ok();
        let next = move |&slot: &Slot| walk.next(store, root?, slot);
        successors(root.and_then(|root| store.first_child(root)), next)
            .filter(move |&slot| test.matches(store, slot))
            .map(|slot| Node::new(document, slot))
    }
}

/// `*` stands for any name.
fn pattern(name: &str) -> Option<Arc<str>> {
    (name != "*").then(|| name.into())
}

impl Node<'_> {
    /// The [`children`](Self::children) as a live list.
    #[doc(alias = "childNodes")]
    pub fn child_nodes(self) -> NodeList {
        NodeList { root: self.id(), query: Query::Children }
    }

    /// A live list of the elements below this node with this qualified name; `*` matches all.
    #[doc(alias = "getElementsByTagName")]
    pub fn get_elements_by_tag_name(self, name: &str) -> NodeList {
        NodeList { root: self.id(), query: Query::TagName(pattern(name)) }
    }

    /// A live list of the elements below this node with this namespace and local name. For
    /// either, `*` matches all.
    #[doc(alias = "getElementsByTagNameNS")]
    pub fn get_elements_by_tag_name_ns(
        self,
        namespace: Option<&str>,
        local_name: &str,
    ) -> NodeList {
        let (namespace, local_name) = (pattern(namespace.unwrap_or_default()), pattern(local_name));
        NodeList { root: self.id(), query: Query::ExpandedName { namespace, local_name } }
    }
}

impl Document {
    /// [`Node::get_elements_by_tag_name`] for the whole document.
    #[doc(alias = "getElementsByTagName")]
    pub fn get_elements_by_tag_name(&self, name: &str) -> NodeList {
        self.as_node().get_elements_by_tag_name(name)
    }

    /// [`Node::get_elements_by_tag_name_ns`] for the whole document.
    #[doc(alias = "getElementsByTagNameNS")]
    pub fn get_elements_by_tag_name_ns(
        &self,
        namespace: Option<&str>,
        local_name: &str,
    ) -> NodeList {
        self.as_node().get_elements_by_tag_name_ns(namespace, local_name)
    }
}
