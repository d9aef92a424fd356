//! What the DTD adds to nodes that are made or moved after loading.

use super::document::{Document, Node};
use super::store::{Slot, Store};
use crate::error::DOMException;
use crate::event::{AttributeDeclaration, AttributeType, ElementType};
use crate::text::{Flags, NameId, XML_NAMESPACE, XMLNS_NAMESPACE, chars, is_qname};

impl Store {
    #[inline(always)]
    fn element_type(&self, element: Slot) -> Option<&ElementType> {
        self.dtd()?.elements.get(self.qualified_name(element))
    }

    #[inline(always)]
    pub(super) fn attribute_declaration(
        &self,
        element: Slot,
        attribute: Slot,
    ) -> Option<&AttributeDeclaration> {
        self.element_type(element)?.attributes.get(self.qualified_name(attribute))
    }

    #[inline(always)]
    pub(super) fn is_declared_id(&self, element: Slot, attribute: Slot) -> bool {
        self.attribute_declaration(element, attribute)
            .is_some_and(|declaration| declaration.value_type == AttributeType::Id)
    }

    /// Whether the DTD allows only elements in it.
    pub(crate) fn has_element_content(&self, element: Slot) -> bool {
        self.is_element(element)
            && self.element_type(element).is_some_and(ElementType::has_element_content)
    }

    /// Whether a text would be element content white space if it were loaded where it stands.
    pub(crate) fn is_element_content_whitespace(&self, text: Slot) -> bool {
        let is_element_content = |parent| self.has_element_content(parent);
        !self.flags(text).contains(Flags::HAS_REFERENCES)
            && chars::is_all_space(self.value(text))
            && self
                .lineage(text)
                .find(|&slot| self.is_element(slot))
                .is_some_and(is_element_content)
    }

    /// For a default that loading would no longer bring back, so that a save must write it.
    pub(crate) fn make_specified(&mut self, attribute: Slot) {
        if self.flags(attribute).contains(Flags::DEFAULTED) && !self.is_entity_base(attribute) {
            self.remove_flags(attribute, Flags::DEFAULTED);
            if !self.is_read_only(attribute) {
                self.mark_edited(attribute);
            }
        }
    }

    /// White space that has left element content is content like any other.
    #[inline(always)]
    pub(crate) fn review_whitespace(&mut self, text: Slot) {
        if self.flags(text).contains(Flags::ELEMENT_CONTENT_WHITESPACE)
            && !self.parent(text).is_some_and(|parent| self.has_element_content(parent))
        {
            self.remove_flags(text, Flags::ELEMENT_CONTENT_WHITESPACE);
        }
    }

    /// The name for an attribute of `element` that was given without a namespace. On an element
    /// made with namespaces, `xml` and `xmlns` have theirs.
    #[inline]
    pub(super) fn attribute_name_on(&mut self, element: Slot, name: &str) -> NameId {
        let namespace = match name.split_once(':') {
            _ if self.namespaced_name(element).is_none() => None,
            None if name == "xmlns" => Some(XMLNS_NAMESPACE),
            Some(("xml", _)) if is_qname(name) => Some(XML_NAMESPACE),
            Some(("xmlns", _)) if is_qname(name) => Some(XMLNS_NAMESPACE),
            _ => None,
        };
        match namespace {
            Some(namespace) => self.pool.names.namespaced(namespace, name),
            None => self.pool.names.level_1(name),
        }
    }
}

impl Document {
    /// Gives `element` the default attributes that it lacks.
    #[inline(always)]
    pub(crate) fn apply_defaults(&mut self, element: Slot) -> Result<(), DOMException> {
        if self.store.latest_doctype.is_none() { Ok(()) } else { self.add_defaults(element) }
    }

    #[inline(never)]
    fn add_defaults(&mut self, element: Slot) -> Result<(), DOMException> {
        let Some(dtd) = self.store.dtd().cloned() else { return Ok(()) };
        let Some(element_type) = dtd.elements.get(self.store.qualified_name(element)) else {
            return Ok(());
        };
        for (name, _) in element_type.defaults() {
            if self.store.find_attribute(element, name).is_none() {
                let name = self.default_name(element, element_type, name);
                self.add_default(element, name, self.store.attributes(element).last())?;
            }
        }
        Ok(())
    }

    fn default_name(&mut self, element: Slot, element_type: &ElementType, name: &str) -> NameId {
        let node = Node::new(self, element);
        if node.local_name().is_some() && !name.contains(':') && name != "xmlns" {
            return self.store.pool.names.namespaced("", name);
        }
        let takes_namespace = node.local_name().is_some() && is_qname(name);
        let bound = if takes_namespace { name.split_once(':') } else { None };
        let namespace = bound.and_then(|(prefix, _)| {
            let declaration = format!("xmlns:{prefix}");
            let local =
                node.attribute(&declaration).or_else(|| element_type.default_of(&declaration));
            local.or_else(|| node.lookup_namespace_uri(Some(prefix))).map(str::to_owned)
        });
        match namespace.filter(|namespace| !namespace.is_empty()) {
            Some(namespace) => self.store.pool.names.namespaced(&namespace, name),
            None => self.store.attribute_name_on(element, name),
        }
    }

    /// Puts the default for `name`, if there is one, on `element` after `after`.
    pub(super) fn add_default(
        &mut self,
        element: Slot,
        name: NameId,
        after: Option<Slot>,
    ) -> Result<(), DOMException> {
        let Some(dtd) = self.store.dtd().cloned() else { return Ok(()) };
        let declaration =
            dtd.attribute(self.store.qualified_name(element), self.store.names().qualified(name));
        let Some(default) = declaration.and_then(|declaration| declaration.default.as_ref()) else {
            return Ok(());
        };
        let attribute = self.tracked(|store, _| {
            let attribute = store.create_attribute(name, &default.text)?;
            store.insert_flags(
                attribute,
                Flags::DEFAULTED | (store.flags(element) & Flags::READ_ONLY),
            );
            store.add_unread_references(attribute, &default.unread).map(|()| attribute)
        })?;
        self.put_attribute(element, attribute, after);
        Ok(())
    }
}
