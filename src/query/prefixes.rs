use std::collections::BTreeMap;

use crate::dom::{Node, Slot};
use crate::text::XML_NAMESPACE;

/// The namespaces that the prefixes in a path stand for. `xml` is always bound.
///
/// ```
/// use domls::{Document, Prefixes, XmlPath};
///
/// let doc = Document::parse(r#"<feed xmlns="urn:atom" xmlns:x="urn:x"><id x:n="1"/></feed>"#)?;
/// let prefixes = Prefixes::in_scope_at(&doc).with("atom", "urn:atom");
/// let path = XmlPath::with_prefixes("//atom:id/@x:n", &prefixes)?;
/// assert_eq!(path.select(&doc).count(), 1);
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prefixes(BTreeMap<String, String>);

impl Prefixes {
    /// No prefix but `xml`.
    pub fn new() -> Self {
        Self::default()
    }

    /// The prefixes that are declared at a node; for a document, on its root element.
    pub fn in_scope_at<'doc>(node: impl Into<Node<'doc>>) -> Self {
        let node = node.into();
        let store = &node.document.store;
        let root =
            if node.slot == Slot::DOCUMENT { node.document.document_element() } else { None };
        let holder = root.map(|root| root.slot).or_else(|| store.owner_element(node.slot));
        let bindings = store.namespaces_in_scope(holder.unwrap_or(node.slot));
        bindings.into_iter().filter(|(prefix, _)| !prefix.is_empty()).collect()
    }

    /// Binds a prefix, in place of what it stood for. The empty namespace unbinds it. The empty
    /// prefix has no effect on a path, where a name without a prefix is in no namespace.
    #[must_use]
    pub fn with(mut self, prefix: impl Into<String>, namespace: impl Into<String>) -> Self {
        self.extend([(prefix, namespace)]);
        self
    }

    /// The namespace that `prefix` stands for.
    pub fn get(&self, prefix: &str) -> Option<&str> {
        match prefix {
            "xml" => Some(XML_NAMESPACE),
            _ => self.0.get(prefix).map(String::as_str).filter(|namespace| !namespace.is_empty()),
        }
    }
}

impl<P: Into<String>, N: Into<String>> Extend<(P, N)> for Prefixes {
    fn extend<I: IntoIterator<Item = (P, N)>>(&mut self, bindings: I) {
        let owned = |(prefix, namespace): (P, N)| (prefix.into(), namespace.into());
        self.0.extend(bindings.into_iter().map(owned));
    }
}

impl<P: Into<String>, N: Into<String>> FromIterator<(P, N)> for Prefixes {
    fn from_iter<I: IntoIterator<Item = (P, N)>>(bindings: I) -> Self {
        let mut prefixes = Self::new();
        prefixes.extend(bindings);
        prefixes
    }
}
