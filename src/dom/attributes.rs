//! Setting and removing attributes, and IDs.

use super::document::{Document, Node};
use super::naming::check_name;
use super::store::Slot;
use super::views::Element;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{Flags, NameId};

impl Document {
    /// Sets the attribute with this qualified name. An existing one keeps its place and its id; a
    /// new one comes last. The value is plain text, which saving escapes.
    ///
    /// On an element made with namespaces, a new attribute without a prefix is in no namespace,
    /// and `xml:` and `xmlns` have theirs. Any other prefix is saved as it is, so it must be
    /// declared; [`set_attribute_ns`](Self::set_attribute_ns) sees to that. A declaration of the
    /// element's own prefix, such as `xmlns` if it has none, is set by
    /// [`set_namespace_declaration`](Self::set_namespace_declaration), with that call's errors.
    ///
    /// # Errors
    ///
    /// `INVALID_CHARACTER_ERR` if `name` is not an XML name.
    #[doc(alias = "setAttribute")]
    pub fn set_attribute(
        &mut self,
        element: NodeId,
        name: &str,
        value: &str,
    ) -> Result<(), DOMException> {
        let element = self.writable_element(element)?;
        if name.starts_with("xmlns")
            && let Some(prefix) = self.store.own_prefix_in(element, name)
        {
            return self.set_namespace_declaration(self.store.id(element), prefix, value);
        }
        if let Some(attribute) = self.store.find_attribute(element, name) {
            return self.write_value(attribute, value);
        }
        check_name(name)?;
        let name = self.store.attribute_name_on(element, name);
        self.add_attribute(element, name, value)
    }

    /// Sets the attribute with this namespace and local name. An existing one keeps its place and
    /// its id, and takes the prefix of `qualified_name`. Saving declares the namespace.
    ///
    /// ```
    /// const XLINK: Option<&str> = Some("http://www.w3.org/1999/xlink");
    /// let mut doc = domls::Document::new();
    /// let link = doc.append_element(doc.id(), "a")?;
    /// doc.set_attribute_ns(link, XLINK, "xlink:href", "#top")?;
    /// assert_eq!(doc.node(link)?.attribute_ns(XLINK, "href"), Some("#top"));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`create_element_ns`](Self::create_element_ns).
    #[doc(alias = "setAttributeNS")]
    pub fn set_attribute_ns(
        &mut self,
        element: NodeId,
        namespace: Option<&str>,
        qualified_name: &str,
        value: &str,
    ) -> Result<(), DOMException> {
        let element = self.writable_element(element)?;
        let name = self.namespaced_name(namespace, qualified_name)?;
        let mut last = None;
        let attributes = self.store.attributes(element).inspect(|&it| last = Some(it));
        let Some(attribute) = self.namesake_among(attributes, name) else {
            return self.add_attribute_after(element, last, name, value);
        };
        self.write_value(attribute, value)?;
        if self.store.name(attribute) != name {
            self.write_name(attribute, name);
        }
        Ok(())
    }

    /// The attribute that one named `name` replaces: that with its namespace and local name, or
    /// else one made without namespaces that is spelled the same.
    #[inline(always)]
    fn namesake_among(&self, attributes: impl Iterator<Item = Slot>, name: NameId) -> Option<Slot> {
        let (store, names) = (&self.store, self.store.names());
        let (wanted, mut by_spelling) = (names.record(name), None);
        for attribute in attributes {
            let record = names.record(store.name(attribute));
            if !wanted.level_1 && record.expanded == wanted.expanded {
                return Some(attribute);
            } else if (wanted.level_1 || record.level_1) && record.qualified == wanted.qualified {
                by_spelling.get_or_insert(attribute);
            }
        }
        by_spelling
    }

    /// Removes and frees the attribute with this qualified name, if there is one. A default that
    /// the DTD has for it takes its place.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if the element is read-only.
    #[doc(alias = "removeAttribute")]
    pub fn remove_attribute(&mut self, element: NodeId, name: &str) -> Result<(), DOMException> {
        let element = self.writable_element(element)?;
        self.store.find_attribute(element, name).map_or(Ok(()), |slot| self.delete_attribute(slot))
    }

    /// Like [`remove_attribute`](Self::remove_attribute), by namespace and local name.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if the element is read-only.
    #[doc(alias = "removeAttributeNS")]
    pub fn remove_attribute_ns(
        &mut self,
        element: NodeId,
        namespace: Option<&str>,
        local_name: &str,
    ) -> Result<(), DOMException> {
        let element = self.writable_element(element)?;
        let attribute = self.store.find_attribute_ns(element, namespace, local_name);
        attribute.map_or(Ok(()), |slot| self.delete_attribute(slot))
    }

    /// Puts `attribute` on `element`. It takes the place of one with the same qualified name,
    /// which is returned, detached.
    ///
    /// # Errors
    ///
    /// `INUSE_ATTRIBUTE_ERR` if it stands on another element, `HIERARCHY_REQUEST_ERR` if it is not
    /// an attribute.
    #[doc(alias = "setAttributeNode")]
    pub fn set_attribute_node(
        &mut self,
        element: NodeId,
        attribute: NodeId,
    ) -> Result<Option<NodeId>, DOMException> {
        self.swap_in(element, attribute, |document, element, name| {
            document.store.find_attribute(element, document.store.names().qualified(name))
        })
    }

    /// Like [`set_attribute_node`](Self::set_attribute_node), by namespace and local name.
    ///
    /// # Errors
    ///
    /// Those of `set_attribute_node`.
    #[doc(alias = "setAttributeNodeNS")]
    pub fn set_attribute_node_ns(
        &mut self,
        element: NodeId,
        attribute: NodeId,
    ) -> Result<Option<NodeId>, DOMException> {
        self.swap_in(element, attribute, |document, element, name| {
            document.namesake_among(document.store.attributes(element), name)
        })
    }

    fn swap_in(
        &mut self,
        element: NodeId,
        id: NodeId,
        find_rival: impl FnOnce(&Self, Slot, NameId) -> Option<Slot>,
    ) -> Result<Option<NodeId>, DOMException> {
        let element = self.writable_element(element)?;
        let attribute = self.store.resolve(id)?;
        let refuse = |code, why| {
            Err(DOMException::new(code, format!("{} {why}", self.store.describe(attribute))))
        };
        match self.store.owner_element(attribute) {
            Some(owner) if owner == element => return Ok(Some(id)),
            Some(_) => {
                return refuse(
                    ExceptionCode::InuseAttribute,
                    "stands on another element; clone or remove it first",
                );
            }
            None if !attribute.is_attribute() => {
                return refuse(ExceptionCode::HierarchyRequest, "is not an attribute");
            }
            None => {}
        }
        let rival = find_rival(self, element, self.store.name(attribute));
        let after = match rival {
            Some(rival) => self.take_attribute(rival),
            None => self.store.attributes(element).last(),
        };
        self.put_attribute(element, attribute, after);
        Ok(rival.map(|rival| self.store.id(rival)))
    }

    /// Detaches `attribute` from `element` and returns it. A default that the DTD has for it takes
    /// its place.
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if it is not an attribute of `element`.
    #[doc(alias = "removeAttributeNode")]
    pub fn remove_attribute_node(
        &mut self,
        element: NodeId,
        attribute: NodeId,
    ) -> Result<NodeId, DOMException> {
        let slot = self.attribute_of(self.writable_element(element)?, attribute)?;
        self.withdraw_attribute(slot).map(|()| attribute)
    }

    /// The element of the tree that has an [ID attribute](crate::Attr::is_id) with this value. If
    /// several have, it is one of them.
    #[doc(alias = "getElementById")]
    pub fn get_element_by_id(&self, id: &str) -> Option<Element<'_>> {
        let slot = self.cached().ids.element(&self.store, id)?;
        Some(Element::of(Node::new(self, slot)))
    }

    /// Makes the attribute with this qualified name an ID, or not, while it stands on `element`.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let part = doc.append_element(doc.id(), "part")?;
    /// doc.set_attribute(part, "key", "p7")?;
    /// doc.set_id_attribute(part, "key", true)?;
    /// assert_eq!(doc.get_element_by_id("p7").unwrap().id(), part);
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if there is no such attribute.
    #[doc(alias = "setIdAttribute")]
    pub fn set_id_attribute(
        &mut self,
        element: NodeId,
        name: &str,
        is_id: bool,
    ) -> Result<(), DOMException> {
        let element = self.writable_element(element)?;
        let attribute = self.store.find_attribute(element, name);
        self.write_id_flag(attribute.ok_or_else(|| self.no_attribute(element, name))?, is_id);
        Ok(())
    }

    /// Like [`set_id_attribute`](Self::set_id_attribute), by namespace and local name.
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if there is no such attribute.
    #[doc(alias = "setIdAttributeNS")]
    pub fn set_id_attribute_ns(
        &mut self,
        element: NodeId,
        namespace: Option<&str>,
        local_name: &str,
        is_id: bool,
    ) -> Result<(), DOMException> {
        let element = self.writable_element(element)?;
        let attribute = self.store.find_attribute_ns(element, namespace, local_name);
        self.write_id_flag(attribute.ok_or_else(|| self.no_attribute(element, local_name))?, is_id);
        Ok(())
    }

    /// Like [`set_id_attribute`](Self::set_id_attribute), by the attribute's id.
    ///
    /// # Errors
    ///
    /// `NOT_FOUND_ERR` if it is not an attribute of `element`.
    #[doc(alias = "setIdAttributeNode")]
    pub fn set_id_attribute_node(
        &mut self,
        element: NodeId,
        attribute: NodeId,
        is_id: bool,
    ) -> Result<(), DOMException> {
        let attribute = self.attribute_of(self.writable_element(element)?, attribute)?;
        self.write_id_flag(attribute, is_id);
        Ok(())
    }

    fn attribute_of(&self, element: Slot, attribute: NodeId) -> Result<Slot, DOMException> {
        let slot = self.store.resolve(attribute)?;
        if self.store.owner_element(slot) == Some(element) {
            return Ok(slot);
        }
        let message = format!(
            "{} does not stand on {}",
            self.store.describe(slot),
            self.store.describe(element)
        );
        Err(DOMException::new(ExceptionCode::NotFound, message))
    }

    pub(super) fn no_attribute(&self, element: Slot, name: &str) -> DOMException {
        let message = format!("{} has no attribute `{name}`", self.store.describe(element));
        DOMException::new(ExceptionCode::NotFound, message)
    }

    #[inline(always)]
    pub(crate) fn add_attribute(
        &mut self,
        element: Slot,
        name: NameId,
        value: &str,
    ) -> Result<(), DOMException> {
        self.add_attribute_after(element, self.store.attributes(element).last(), name, value)
    }

    #[inline(always)]
    fn add_attribute_after(
        &mut self,
        element: Slot,
        after: Option<Slot>,
        name: NameId,
        value: &str,
    ) -> Result<(), DOMException> {
        let attribute = self.store.create_attribute(name, value)?;
        self.put_attribute(element, attribute, after);
        Ok(())
    }

    /// Puts the ownerless `attribute` on `element`, right after `after` or first.
    #[inline(always)]
    pub(crate) fn put_attribute(&mut self, element: Slot, attribute: Slot, after: Option<Slot>) {
        self.tracked(
            #[inline(always)]
            |store, _| store.insert_attribute(element, attribute, after),
        );
        self.write_id_flag(attribute, self.store.is_declared_id(element, attribute));
    }

    /// Takes an attribute from its element, and gives the one that stood before it.
    pub(crate) fn take_attribute(&mut self, attribute: Slot) -> Option<Slot> {
        self.tracked(|store, _| {
            store.remove_flags(attribute, Flags::DEFAULTED | Flags::ID);
            store.detach_attribute(attribute)
        })
    }

    /// Takes an attribute from its element, if it has one, and lets the default return.
    pub(super) fn withdraw_attribute(&mut self, attribute: Slot) -> Result<(), DOMException> {
        let Some(element) = self.store.owner_element(attribute) else { return Ok(()) };
        let after = self.take_attribute(attribute);
        self.restore_default(element, self.store.name(attribute), after)
    }

    pub(super) fn restore_default(
        &mut self,
        element: Slot,
        name: NameId,
        after: Option<Slot>,
    ) -> Result<(), DOMException> {
        match self.store.find_attribute(element, self.store.names().qualified(name)) {
            Some(_) => Ok(()),
            None => self.add_default(element, name, after),
        }
    }

    fn delete_attribute(&mut self, attribute: Slot) -> Result<(), DOMException> {
        self.withdraw_attribute(attribute)?;
        self.discard(attribute);
        Ok(())
    }
}
