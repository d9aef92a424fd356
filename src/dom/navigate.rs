//! From a node to its relatives.

use std::iter::{FusedIterator, successors};

use super::document::Node;
use super::node_type::NodeType;
use super::store::{Slot, Store};
use super::views::Element;

impl<'doc> Node<'doc> {
    /// The parent. An attribute has none: see [`Attr::owner_element`](crate::Attr::owner_element).
    #[doc(alias = "parentNode")]
    #[inline]
    pub fn parent_node(self) -> Option<Self> {
        self.store().parent(self.slot).map(|slot| self.at(slot))
    }

    /// The nearest ancestor that is an element, so that entity references are passed over.
    pub fn parent_element(self) -> Option<Element<'doc>> {
        self.ancestors().find_map(Node::as_element)
    }

    /// The first child.
    #[doc(alias = "firstChild")]
    #[inline]
    pub fn first_child(self) -> Option<Self> {
        self.store().first_child(self.slot).map(|slot| self.at(slot))
    }

    /// The last child.
    #[doc(alias = "lastChild")]
    #[inline]
    pub fn last_child(self) -> Option<Self> {
        self.store().last_child(self.slot).map(|slot| self.at(slot))
    }

    /// The parent's next child.
    #[doc(alias = "nextSibling")]
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        self.store().next_sibling(self.slot).map(|slot| self.at(slot))
    }

    /// The parent's previous child.
    #[doc(alias = "previousSibling")]
    #[inline]
    pub fn previous_sibling(self) -> Option<Self> {
        self.store().previous_sibling(self.slot).map(|slot| self.at(slot))
    }

    /// Whether it has a child.
    #[doc(alias = "hasChildNodes")]
    pub fn has_child_nodes(self) -> bool {
        self.first_child().is_some()
    }

    /// The children of every type, in order.
    #[inline]
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + FusedIterator + Clone {
        Children { ends: self.first_child().zip(self.last_child()) }
    }

    /// The elements among the children, and those that entity references among them stand for.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let list = doc.append_element(doc.id(), "list")?;
    /// doc.append_element(list, "a")?;
    /// doc.append_text(list, "and")?;
    /// doc.append_element(list, "b")?;
    ///
    /// let names: Vec<_> = doc.node(list)?.child_elements().map(|child| child.tag_name()).collect();
    /// assert_eq!(names, ["a", "b"]);
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    #[inline]
    pub fn child_elements(self) -> impl FusedIterator<Item = Element<'doc>> + Clone {
        self.store().expanded_children(self.slot).filter_map(move |slot| self.at(slot).as_element())
    }

    /// The first of the [`child_elements`](Self::child_elements) with this name, which is spelled
    /// as in the document, with its prefix if it has one.
    ///
    /// ```
    /// let doc = domls::Document::parse("<order><id>7</id> <total>9.50</total></order>")?;
    /// let id = doc.document_element().unwrap().child("id").unwrap();
    /// assert_eq!(id.text(), "7");
    /// assert_eq!(id.next_element_sibling().unwrap().text().parse(), Ok(9.5));
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn child(self, name: &str) -> Option<Element<'doc>> {
        self.child_elements().find(|child| child.tag_name() == name)
    }

    /// The next element with the same parent element. Like
    /// [`child_elements`](Self::child_elements), it sees through entity references.
    #[doc(alias = "nextElementSibling")]
    pub fn next_element_sibling(self) -> Option<Element<'doc>> {
        self.nearest_element(Self::next_sibling, Self::first_child)
    }

    /// The mirror of [`next_element_sibling`](Self::next_element_sibling).
    #[doc(alias = "previousElementSibling")]
    pub fn previous_element_sibling(self) -> Option<Element<'doc>> {
        self.nearest_element(Self::previous_sibling, Self::last_child)
    }

    /// Goes from sibling to sibling with `step`, and into entity references with `enter`.
    fn nearest_element(
        mut self,
        step: impl Fn(Self) -> Option<Self>,
        enter: impl Fn(Self) -> Option<Self>,
    ) -> Option<Element<'doc>> {
        let is_reference = |node: &Self| node.node_type() == NodeType::EntityReference;
        loop {
            let Some(sibling) = step(self) else {
                self = self.parent_node().filter(is_reference)?;
                continue;
            };
            self = sibling;
            while is_reference(&self)
                && let Some(inner) = enter(self)
            {
                self = inner;
            }
            if let Some(element) = self.as_element() {
                return Some(element);
            }
        }
    }

    /// The nodes below this one in document order, without attributes. An entity reference is
    /// followed by its expansion.
    #[inline]
    pub fn descendants(self) -> impl FusedIterator<Item = Self> + Clone {
        let store = self.store();
        successors(store.first_child(self.slot), move |&slot| store.following(slot, self.slot))
            .map(move |slot| self.at(slot))
    }

    /// The elements among the [`descendants`](Self::descendants).
    #[inline]
    pub fn descendant_elements(self) -> impl FusedIterator<Item = Element<'doc>> + Clone {
        self.descendants().filter_map(Node::as_element)
    }

    /// The parent, its parent, and so on.
    #[inline]
    pub fn ancestors(self) -> impl FusedIterator<Item = Self> + Clone {
        successors(self.parent_node(), |node| node.parent_node())
    }
}

#[derive(Clone)]
struct Children<'doc> {
    /// The first and the last child that have not been given out.
    ends: Option<(Node<'doc>, Node<'doc>)>,
}

impl<'doc> Iterator for Children<'doc> {
    type Item = Node<'doc>;

    #[inline]
    fn next(&mut self) -> Option<Node<'doc>> {
        let (first, last) = self.ends?;
        self.ends =
            if first.slot == last.slot { None } else { first.next_sibling().zip(Some(last)) };
        Some(first)
    }
}

impl DoubleEndedIterator for Children<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let (first, last) = self.ends?;
        self.ends =
            if first.slot == last.slot { None } else { Some(first).zip(last.previous_sibling()) };
        Some(last)
    }
}

impl FusedIterator for Children<'_> {}

impl Store {
    /// The children of `parent`, each entity reference followed by its own children.
    #[inline]
    pub(crate) fn expanded_children(
        &self,
        parent: Slot,
    ) -> impl FusedIterator<Item = Slot> + Clone {
        successors(self.first_child(parent), move |&slot| match self.node_type(slot) {
            NodeType::EntityReference => self.following(slot, parent),
            _ => self.following_subtree(slot, parent),
        })
    }

    /// `root`, its descendants, and the attributes of all these with their children.
    pub(crate) fn subtree_with_attributes(&self, root: Slot) -> impl Iterator<Item = Slot> {
        self.subtree(root).flat_map(|slot| {
            let attributes = self.attributes(slot).flat_map(|attribute| self.subtree(attribute));
            std::iter::once(slot).chain(attributes)
        })
    }
}
