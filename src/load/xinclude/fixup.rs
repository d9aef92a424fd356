//! What an included element needs in order to mean in its new place what it meant in its old one.

use foldhash::HashMap;
use url::Url;

use super::directive::NAMESPACE;
use crate::dom::{Document, Node, NodeType, Slot};
use crate::resource::resolve_uri;
use crate::text::{XML_NAMESPACE, XMLNS_NAMESPACE};

/// An attribute to set on the copy.
pub(super) struct Addition {
    pub(super) namespace: &'static str,
    pub(super) name: String,
    pub(super) value: String,
}

/// What the parent of an include passes on to its children.
pub(super) struct Surroundings {
    base_uri: Option<String>,
    language: String,
    /// `None` if `namespace-declarations` is off.
    namespaces: Option<HashMap<String, String>>,
}

impl Surroundings {
    pub(super) fn of(document: &Document, parent: Slot, keeps_declarations: bool) -> Self {
        let parent = Node::new(document, parent);
        let is_fragment = parent.node_type() == NodeType::DocumentFragment;
        let bindings = document.store.namespaces_in_scope(parent.slot).into_iter();
        let bindings = bindings.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned()));
        Self {
            base_uri: if is_fragment { document.as_node().base_uri() } else { parent.base_uri() },
            language: language_of(parent).to_owned(),
            namespaces: keeps_declarations.then(|| bindings.collect()),
        }
    }

    /// About how many bytes it took to find them.
    pub(super) fn cost(&self) -> usize {
        let bindings = self.namespaces.iter().flatten();
        let bindings: usize = bindings.map(|(prefix, uri)| prefix.len() + uri.len()).sum();
        bindings + self.language.len() + self.base_uri.as_ref().map_or(0, String::len)
    }

    pub(super) fn additions_for(&self, original: Node<'_>) -> Vec<Addition> {
        let mut additions = self.declarations_for(original);
        let mut add = |name: &str, value| {
            additions.push(Addition { namespace: XML_NAMESPACE, name: name.to_owned(), value });
        };
        if let Some(base) = self.base_for(original) {
            add("xml:base", base);
        }
        // Section 4.5.6.
        let language = language_of(original);
        if !language.eq_ignore_ascii_case(&self.language) {
            add("xml:lang", language.to_owned());
        }
        additions
    }

    /// Section 4.5.4. Values may use prefixes too, so all that were in scope stay so.
    fn declarations_for(&self, original: Node<'_>) -> Vec<Addition> {
        let Some(in_scope) = &self.namespaces else { return Vec::new() };
        let mut additions = Vec::new();
        for (prefix, uri) in original.document.store.namespaces_in_scope(original.slot) {
            if uri != NAMESPACE && in_scope.get(prefix).is_none_or(|bound| bound != uri) {
                let name =
                    if prefix.is_empty() { "xmlns".into() } else { format!("xmlns:{prefix}") };
                additions.push(Addition {
                    namespace: XMLNS_NAMESPACE,
                    name,
                    value: uri.to_owned(),
                });
            }
        }
        additions
    }

    /// Section 4.5.5. It is relative where it can be, so that the result names no place on this
    /// machine.
    fn base_for(&self, original: Node<'_>) -> Option<String> {
        let wanted = original.base_uri()?;
        let outer = self.base_uri.as_deref();
        let leads_there = |reference: &str| resolve_uri(reference, outer).as_ref() == Some(&wanted);
        let store = &original.document.store;
        let own = store.find_attribute(original.slot, "xml:base");
        let own = own.filter(|&attribute| !store.is_entity_base(attribute));
        if leads_there(own.map_or("", |attribute| store.value(attribute))) {
            return None;
        }
        let relative = outer
            .and_then(|outer| Url::parse(outer).ok()?.make_relative(&Url::parse(&wanted).ok()?))
            .filter(|relative| leads_there(relative));
        Some(relative.unwrap_or(wanted))
    }
}

/// Empty if it has none.
fn language_of(node: Node<'_>) -> &str {
    let mut lineage = std::iter::once(node).chain(node.ancestors());
    lineage.find_map(|node| node.attribute("xml:lang")).unwrap_or_default()
}
