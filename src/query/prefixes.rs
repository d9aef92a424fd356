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
#[derive(Clone, Debug, Default, Eq)]
pub struct Prefixes {
    bound: BTreeMap<String, String>,
    /// The namespace of element names without a prefix.
    default: Option<String>,
    /// The default namespace where the prefixes were found, which has no effect by itself.
    declared_default: Option<String>,
}

impl PartialEq for Prefixes {
    fn eq(&self, other: &Self) -> bool {
        self.bound == other.bound && self.default == other.default
    }
}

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
        Self::declared(store.namespaces_in_scope(holder.unwrap_or(node.slot)))
    }

    /// The prefixes that an element declares, among which the empty one is its default namespace.
    pub(crate) fn declared<'t>(bindings: impl IntoIterator<Item = (&'t str, &'t str)>) -> Self {
        let mut prefixes: Self = bindings.into_iter().collect();
        prefixes.declared_default = prefixes.bound.remove("");
        prefixes
    }

    /// Those of the root element, and any others that are in scope at `node`.
    pub(super) fn for_text_at(node: Node<'_>) -> Self {
        let mut prefixes = Self::in_scope_at(node);
        prefixes.extend(Self::in_scope_at(node.document).bound);
        prefixes
    }

    /// Puts element names without a prefix in `namespace`. Those of attributes stay in none.
    #[must_use]
    pub fn with_default_namespace(self, namespace: impl Into<String>) -> Self {
        Self { default: Some(namespace.into()), ..self }
    }

    /// Puts element names without a prefix in the default namespace of the place that these
    /// prefixes were taken from.
    ///
    /// ```
    /// use domls::{Document, Prefixes, XmlPath};
    ///
    /// let doc = Document::parse(r#"<project xmlns="urn:pom"><version/></project>"#)?;
    /// let prefixes = Prefixes::in_scope_at(&doc).with_declared_default();
    /// assert_eq!(XmlPath::with_prefixes("/project/version", &prefixes)?.select(&doc).count(), 1);
    /// # Ok::<(), domls::Error>(())
    /// ```
    #[must_use]
    pub fn with_declared_default(self) -> Self {
        Self { default: self.declared_default.clone(), ..self }
    }

    pub(super) fn default_namespace(&self) -> Option<&str> {
        self.default.as_deref()
    }

    /// Binds a prefix, in place of what it stood for. The empty namespace unbinds it. The empty
    /// prefix has no effect on a path; see [`with_default_namespace`](Self::with_default_namespace).
    #[must_use]
    pub fn with(mut self, prefix: impl Into<String>, namespace: impl Into<String>) -> Self {
        self.extend([(prefix, namespace)]);
        self
    }

    /// The namespace that `prefix` stands for.
    pub fn get(&self, prefix: &str) -> Option<&str> {
        match prefix {
            "xml" => Some(XML_NAMESPACE),
            _ => {
                self.bound.get(prefix).map(String::as_str).filter(|namespace| !namespace.is_empty())
            }
        }
    }
}

impl<P: Into<String>, N: Into<String>> Extend<(P, N)> for Prefixes {
    fn extend<I: IntoIterator<Item = (P, N)>>(&mut self, bindings: I) {
        let owned = |(prefix, namespace): (P, N)| (prefix.into(), namespace.into());
        self.bound.extend(bindings.into_iter().map(owned));
    }
}

impl<P: Into<String>, N: Into<String>> FromIterator<(P, N)> for Prefixes {
    fn from_iter<I: IntoIterator<Item = (P, N)>>(bindings: I) -> Self {
        let mut prefixes = Self::new();
        prefixes.extend(bindings);
        prefixes
    }
}
