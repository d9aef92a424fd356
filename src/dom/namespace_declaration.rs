//! Changing a namespace declaration together with the names that rely on it.

use super::document::Document;
use super::store::{Slot, Store};
use super::uncloned::Uncloned;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{XMLNS_NAMESPACE, chars};

impl Document {
    /// Sets `xmlns`, or `xmlns:prefix`, as a text editor would: the names in `element` that relied
    /// on the old meaning of the prefix move to `namespace`. Nodes keep their ids.
    ///
    /// ```
    /// let mut doc = domls::Document::parse("<svg><g/><note xmlns='urn:n'/></svg>")?;
    /// let svg = doc.document_element().unwrap().id();
    /// doc.set_namespace_declaration(svg, None, "urn:s")?;
    /// assert_eq!(doc.to_string(), r#"<svg xmlns="urn:s"><g/><note xmlns="urn:n"/></svg>"#);
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `NAMESPACE_ERR` if Namespaces in XML forbids the declaration, if a name would be left with
    /// an undeclared prefix, or if two attributes of an element would get the same name;
    /// `INVALID_CHARACTER_ERR` if the prefix is not a name. The tree is then as it was.
    pub fn set_namespace_declaration(
        &mut self,
        element: NodeId,
        prefix: Option<&str>,
        namespace: &str,
    ) -> Result<(), DOMException> {
        let slot = self.writable_element(element)?;
        let name = prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}"));
        self.namespaced_name(Some(XMLNS_NAMESPACE), &name)?;
        let prefix = prefix.unwrap_or_default();
        let moving = self.store.names_relying_on(slot, prefix);
        self.store
            .check_move(&moving, prefix, namespace)
            .map_err(|why| DOMException::new(ExceptionCode::Namespace, why))?;
        self.set_attribute_ns(element, Some(XMLNS_NAMESPACE), &name, namespace)?;
        self.tracked(|store, _| moving.iter().for_each(|&node| store.move_name(node, namespace)));
        // Lists of elements by namespace have not been told.
        self.caches = Uncloned::default();
        Ok(())
    }
}

impl Store {
    /// If the attribute `name` would declare the element's own prefix, that prefix.
    pub(super) fn own_prefix_in<'n>(
        &self,
        element: Slot,
        name: &'n str,
    ) -> Option<Option<&'n str>> {
        let prefix = match name.strip_prefix("xmlns")? {
            "" => None,
            rest => Some(rest.strip_prefix(':')?),
        };
        let (names, own) = (self.names(), self.name(element));
        let is_own = !names.record(own).level_1 && names.prefix(own) == prefix.unwrap_or_default();
        is_own.then_some(prefix)
    }

    /// The elements and attributes whose `prefix` means what it does at `top`.
    fn names_relying_on(&self, top: Slot, prefix: &str) -> Vec<Slot> {
        let names = self.names();
        let old = self.bindings(top).find(|&(bound, _)| bound == prefix).map_or("", |(_, old)| old);
        let has_prefix = |node: Slot| {
            !names.record(self.name(node)).level_1 && names.prefix(self.name(node)) == prefix
        };
        let relies = |&node: &Slot| has_prefix(node) && names.namespace(self.name(node)) == old;
        // A save gives an element in another namespace a declaration of its own.
        let hides = |element: Slot| {
            self.declarations_on(element).any(|(declared, _)| declared == prefix)
                || (has_prefix(element) && !relies(&element))
        };
        let mut found = Vec::new();
        let mut next = Some(top);
        while let Some(node) = next {
            if self.is_element(node) {
                if node != top && hides(node) {
                    next = self.following_subtree(node, top);
                    continue;
                }
                found.extend(Some(node).filter(relies));
                // The default namespace does not apply to attributes.
                if !prefix.is_empty() {
                    found.extend(self.attributes(node).filter(relies));
                }
            }
            next = self.following(node, top);
        }
        found
    }

    fn check_move(&self, moving: &[Slot], prefix: &str, namespace: &str) -> Result<(), String> {
        chars::check_namespace_declaration(prefix, namespace, self.properties.version)?;
        for &node in moving {
            let name = self.qualified_name(node);
            if namespace.is_empty() && !prefix.is_empty() {
                return Err(format!("`{name}` needs its prefix to have a namespace"));
            }
            let local = self.names().local(self.name(node));
            let rival = self
                .owner_element(node)
                .and_then(|element| self.find_attribute_ns(element, Some(namespace), local));
            if let Some(rival) = rival.filter(|&rival| rival != node) {
                let rival = self.qualified_name(rival);
                return Err(format!("`{name}` and `{rival}` would be the same attribute"));
            }
        }
        Ok(())
    }

    /// An attribute is not marked as edited, so that its value keeps its spelling.
    fn move_name(&mut self, node: Slot, namespace: &str) {
        let (old, namespace) = (self.name(node), self.pool.names.atom(namespace));
        let new = self.pool.names.with_namespace(old, namespace);
        if new != old {
            self.store_name(node, new);
            self.mark_context_changed();
            self.mark_edited(self.owner_element(node).unwrap_or(node));
        }
    }
}
