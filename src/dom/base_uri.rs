//! Base URIs, by XML Base and Core's mapping of the Infoset (Appendix C).

use std::sync::Arc;

use super::document::Node;
use super::node_type::NodeType;
use super::store::{Declaration, Slot, Store};
use crate::error::{DOMError, DOMException};
use crate::resource::resolve_uri;
use crate::text::{Flags, XML_NAMESPACE};

impl Node<'_> {
    /// The absolute URI that relative ones at this node start from, by `xml:base`, the external
    /// entity that holds it, or the document's URI. For an entity, a reference to it and a
    /// notation it is that of the declaration. Attributes, character data, doctypes and fragments
    /// have none.
    #[doc(alias = "baseURI")]
    pub fn base_uri(self) -> Option<String> {
        let store = self.store();
        let declared = match self.node_type() {
            NodeType::Document | NodeType::Element | NodeType::ProcessingInstruction => {
                return store.base_of_content(self.slot);
            }
            // A copy is declared nowhere.
            NodeType::Entity | NodeType::Notation => {
                store.declaring_doctype(self.slot).map(|_| self.slot)
            }
            NodeType::EntityReference => store.entity(self.node_name()),
            _ => return None,
        };
        let base = declared.and_then(|slot| match store.declarations.get(&slot)? {
            Declaration::Entity(data) => data.declaration.base_uri.as_deref(),
            Declaration::Notation(notation) => notation.base_uri.as_deref(),
            Declaration::Doctype(_) => None,
        });
        absolute(base.or(store.properties.document_uri.as_deref())?)
    }
}

/// A document's URI may be a path.
fn absolute(uri: &str) -> Option<String> {
    resolve_uri("", Some(uri)).or_else(|| resolve_uri(uri, None))
}

impl Store {
    /// Core 1.3.4: an element that has left an external entity keeps its base URI. Its `xml:base`
    /// shows that, unless it has one of its own.
    pub(crate) fn keep_entity_base(
        &mut self,
        element: Slot,
        uri: &Arc<str>,
    ) -> Result<(), DOMException> {
        self.entity_bases.insert(element, Arc::clone(uri));
        if self.find_attribute(element, "xml:base").is_none() {
            let name = self.pool.names.namespaced(XML_NAMESPACE, "xml:base");
            let attribute = self.create_attribute(name, uri)?;
            self.insert_flags(attribute, Flags::DEFAULTED | Flags::ENTITY_BASE);
            self.insert_attribute(element, attribute, self.attributes(element).last());
        }
        Ok(())
    }

    /// Whether `keep_entity_base` added the attribute, and nobody has set it since.
    pub(crate) fn is_entity_base(&self, attribute: Slot) -> bool {
        self.flags(attribute).contains(Flags::DEFAULTED | Flags::ENTITY_BASE)
    }

    fn base_of_content(&self, slot: Slot) -> Option<String> {
        let mut references = Vec::new();
        let mut outermost = self.properties.document_uri.as_deref();
        for slot in self.lineage(slot) {
            if let Some(uri) = self.external_entity_uri(slot) {
                outermost = Some(uri);
                break;
            }
            references.extend(self.find_attribute(slot, "xml:base").map(|base| self.value(base)));
            if let Some(uri) = self.entity_bases.get(&slot) {
                outermost = Some(uri);
                break;
            }
        }
        let resolve = |base: Option<String>, reference| resolve_uri(reference, base.as_deref());
        references.into_iter().rev().fold(outermost.and_then(absolute), resolve)
    }

    /// Where the children of an external entity, or of a reference to one, were read from.
    pub(crate) fn external_entity_uri(&self, slot: Slot) -> Option<&str> {
        let entity = match self.node_type(slot) {
            NodeType::Entity => slot,
            NodeType::EntityReference => self.entity(self.qualified_name(slot))?,
            _ => return None,
        };
        self.entity_data(entity)?.input.as_ref()?.document_uri.as_deref()
    }
}

/// The warning for an instruction at the top of an external entity that is replaced.
pub(crate) fn instruction_loses_base() -> DOMError {
    let message = "a processing instruction loses its entity's base URI when `entities` is off";
    DOMError::warning("pi-base-uri-not-preserved", message)
}
