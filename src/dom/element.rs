//! Reading elements and attributes.

use std::iter::{FusedIterator, successors};

use super::document::Node;
use super::store::{Slot, Store};
use super::views::{Attr, Element};
use crate::text::Flags;

impl<'doc> Node<'doc> {
    /// The attributes of an element: those of the source in their order, then newer ones.
    /// Namespace declarations and the DTD's defaults are among them. Other nodes have none.
    #[inline]
    pub fn attributes(self) -> impl FusedIterator<Item = Attr<'doc>> + Clone {
        let store = self.store();
        successors(store.first_attribute(self.slot), |&slot| store.next_attribute(slot))
            .map(move |slot| Attr::of(self.at(slot)))
    }

    /// Whether it is an element with an attribute.
    #[doc(alias = "hasAttributes")]
    pub fn has_attributes(self) -> bool {
        self.store().first_attribute(self.slot).is_some()
    }

    /// The value of the attribute with this qualified name.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let bolt = doc.append_element(doc.id(), "bolt")?;
    /// doc.set_attribute(bolt, "size", "4")?;
    /// assert_eq!(doc.node(bolt)?.attribute("size"), Some("4"));
    /// assert_eq!(doc.node(bolt)?.attribute("thread"), None);
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'doc str> {
        self.attribute_node(name).map(Attr::value)
    }

    /// The value of the attribute with this namespace and local name.
    #[inline]
    pub fn attribute_ns(self, namespace: Option<&str>, local_name: &str) -> Option<&'doc str> {
        self.attribute_node_ns(namespace, local_name).map(Attr::value)
    }

    /// The attribute with this qualified name.
    #[doc(alias = "getAttributeNode")]
    #[inline]
    pub fn attribute_node(self, name: &str) -> Option<Attr<'doc>> {
        self.store().find_attribute(self.slot, name).map(|slot| Attr::of(self.at(slot)))
    }

    /// The attribute with this namespace and local name.
    #[doc(alias = "getAttributeNodeNS")]
    #[inline]
    pub fn attribute_node_ns(
        self,
        namespace: Option<&str>,
        local_name: &str,
    ) -> Option<Attr<'doc>> {
        let slot = self.store().find_attribute_ns(self.slot, namespace, local_name)?;
        Some(Attr::of(self.at(slot)))
    }
}

impl<'doc> Element<'doc> {
    /// The qualified name.
    #[doc(alias = "tagName")]
    #[inline]
    pub fn tag_name(self) -> &'doc str {
        self.store().qualified_name(self.slot)
    }

    /// Like [`attribute`](Node::attribute), with the empty string for an absent one.
    #[doc(alias = "getAttribute")]
    pub fn get_attribute(self, name: &str) -> &'doc str {
        self.attribute(name).unwrap_or_default()
    }

    /// Like [`attribute_ns`](Node::attribute_ns), with the empty string for an absent one.
    #[doc(alias = "getAttributeNS")]
    pub fn get_attribute_ns(self, namespace: Option<&str>, local_name: &str) -> &'doc str {
        self.attribute_ns(namespace, local_name).unwrap_or_default()
    }

    /// Whether it has an attribute with this qualified name, if only by default.
    #[doc(alias = "hasAttribute")]
    pub fn has_attribute(self, name: &str) -> bool {
        self.attribute_node(name).is_some()
    }

    /// Whether it has an attribute with this namespace and local name, if only by default.
    #[doc(alias = "hasAttributeNS")]
    pub fn has_attribute_ns(self, namespace: Option<&str>, local_name: &str) -> bool {
        self.attribute_node_ns(namespace, local_name).is_some()
    }
}

impl<'doc> Attr<'doc> {
    /// The qualified name.
    #[inline]
    pub fn name(self) -> &'doc str {
        self.store().qualified_name(self.slot)
    }

    /// The value, with references replaced.
    #[inline]
    pub fn value(self) -> &'doc str {
        self.store().value(self.slot)
    }

    /// False if the value is the DTD's default, and nobody has set it.
    pub fn specified(self) -> bool {
        !self.has_flag(Flags::DEFAULTED)
    }

    /// The element that it stands on.
    #[doc(alias = "ownerElement")]
    pub fn owner_element(self) -> Option<Element<'doc>> {
        self.store().owner_element(self.slot).map(|slot| Element::of(self.at(slot)))
    }

    /// Whether it identifies its element, by the DTD or by
    /// [`Document::set_id_attribute`](crate::Document::set_id_attribute).
    #[doc(alias = "isId")]
    pub fn is_id(self) -> bool {
        self.has_flag(Flags::ID)
    }

    /// Whether it is named `xmlns` or has that prefix.
    pub fn is_namespace_declaration(self) -> bool {
        self.store().names().record(self.store().name(self.slot)).is_declaration()
    }
}

impl Store {
    #[inline]
    pub(crate) fn find_attribute(&self, element: Slot, name: &str) -> Option<Slot> {
        self.attributes(element).find(|&slot| self.qualified_name(slot) == name)
    }

    #[inline]
    pub(crate) fn find_attribute_ns(
        &self,
        element: Slot,
        namespace: Option<&str>,
        local_name: &str,
    ) -> Option<Slot> {
        let expanded = (namespace.unwrap_or_default(), local_name);
        self.attributes(element).find(|&slot| self.expanded_name(slot) == expanded)
    }

    /// The namespace and the local name. A Level 1 name counts as a whole, in no namespace.
    #[inline]
    pub(super) fn expanded_name(&self, slot: Slot) -> (&str, &str) {
        match self.namespaced_name(slot) {
            Some(name) => (self.names().namespace(name), self.names().local(name)),
            None => ("", self.qualified_name(slot)),
        }
    }
}
