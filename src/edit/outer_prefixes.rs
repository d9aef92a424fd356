//! Keeps the meaning of prefixes in values when a fragment leaves the elements that declare them.

use foldhash::HashSet;

use super::fragment_node::FragmentNode;
use crate::dom::{Document, Slot, Store};
use crate::error::{DOMException, NodeId};
use crate::text::{XMLNS_NAMESPACE, chars};

/// The prefixes that were in scope where a fragment was taken from, with their namespaces.
#[derive(Clone, Default)]
pub(super) struct OuterPrefixes(Vec<(String, String)>);

impl OuterPrefixes {
    pub(super) fn around(store: &Store, node: Slot) -> Self {
        let in_scope = store.parent(node).map(|parent| store.namespaces_in_scope(parent));
        let prefixed = in_scope.into_iter().flatten().filter(|(prefix, _)| !prefix.is_empty());
        Self(prefixed.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())).collect())
    }

    /// Declares on `copy` those that `original` mentions, unless `destination` has them too.
    pub(super) fn declare_mentioned(
        &self,
        original: &rctree::Node<FragmentNode>,
        document: &mut Document,
        copy: NodeId,
        destination: NodeId,
    ) -> Result<(), DOMException> {
        let unmentioned = self.unmentioned_in(original);
        for (prefix, namespace) in self.0.iter().filter(|it| !unmentioned.contains(&*it.0)) {
            let name = format!("xmlns:{prefix}");
            let is_bound =
                document.node(destination)?.lookup_namespace_uri(Some(prefix)) == Some(namespace);
            if !is_bound && document.node(copy)?.attribute(&name).is_none() {
                document.set_attribute_ns(copy, Some(XMLNS_NAMESPACE), &name, namespace)?;
            }
        }
        Ok(())
    }

    fn unmentioned_in(&self, top: &rctree::Node<FragmentNode>) -> HashSet<&str> {
        let mut unmentioned: HashSet<&str> = self.0.iter().map(|(prefix, _)| &**prefix).collect();
        for node in top.descendants() {
            if unmentioned.is_empty() {
                break;
            }
            for word in possible_prefixes(&node.borrow()) {
                unmentioned.remove(word);
            }
        }
        unmentioned
    }
}

/// Only its vocabulary knows what a value means. A word that is wrongly taken for a prefix costs a
/// needless declaration, and one that is missed breaks the document.
fn possible_prefixes(node: &FragmentNode) -> Vec<&str> {
    let mut words = Vec::new();
    match node {
        FragmentNode::Text(text) | FragmentNode::CDATASection(text) => {
            words.extend(before_colons(text));
        }
        FragmentNode::Element(element) => {
            // A name that has its namespace gets its declaration from the save.
            if element.namespace.is_none() {
                words.extend(before_colons(&element.name));
            }
            for attribute in &element.attributes {
                if attribute.namespace.is_none() {
                    words.extend(before_colons(&attribute.name));
                }
                words.extend(before_colons(&attribute.value));
                // Office, XSLT and XML Signature have attributes that list bare prefixes.
                words.extend(attribute.value.split_ascii_whitespace());
            }
        }
        _ => {}
    }
    words
}

/// The name before each colon, so also the `w` of `ancestor::w:p` and of `1 -w:size`.
fn before_colons(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(':').filter_map(|piece| {
        let word = piece.strip_suffix(':')?.rsplit(|c| !chars::is_name_char(c)).next()?;
        Some(word.trim_start_matches(|c| !chars::is_name_start(c)))
    })
}
