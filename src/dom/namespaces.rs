//! The namespace lookups of Core, Appendix B.2 to B.4.

use foldhash::HashSet;

use super::document::Node;
use super::node::non_empty;
use super::store::Slot;
use super::views::Element;

impl<'doc> Node<'doc> {
    /// The namespace that `prefix` stands for here; with `None`, the default namespace. As the DOM
    /// has it, `xml` is found only where it is declared or names an element.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let root = doc.create_element_ns(Some("urn:kitchen"), "k:shelf")?;
    /// let jar = doc.append_element(root, "jar")?;
    /// assert_eq!(doc.node(jar)?.lookup_namespace_uri(Some("k")), Some("urn:kitchen"));
    /// assert_eq!(doc.node(jar)?.lookup_prefix("urn:kitchen"), Some("k"));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    #[doc(alias = "lookupNamespaceURI")]
    pub fn lookup_namespace_uri(self, prefix: Option<&str>) -> Option<&'doc str> {
        let prefix = prefix.map_or(Some(""), non_empty)?;
        let (_, namespace) =
            self.store().bindings(self.innermost()).find(|&(bound, _)| bound == prefix)?;
        non_empty(namespace)
    }

    /// A prefix that stands for `namespace` here. The default namespace has none.
    #[doc(alias = "lookupPrefix")]
    pub fn lookup_prefix(self, namespace: &str) -> Option<&'doc str> {
        let namespace = non_empty(namespace)?;
        let mut hidden = HashSet::default();
        let mut visible = self
            .store()
            .bindings(self.innermost())
            .filter(|&(prefix, _)| !prefix.is_empty() && hidden.insert(prefix));
        visible.find(|&(_, bound)| bound == namespace).map(|(prefix, _)| prefix)
    }

    /// Whether `namespace` is the default namespace here.
    #[doc(alias = "isDefaultNamespace")]
    pub fn is_default_namespace(self, namespace: Option<&str>) -> bool {
        let namespace = namespace.and_then(non_empty);
        let mut defaults = self.scope().filter_map(|element| match element.prefix() {
            None => Some(element.namespace_uri()),
            Some(_) => element.attribute("xmlns").map(non_empty),
        });
        // With nothing that declares one, the default is no namespace.
        self.scope().next().is_some() && defaults.next().flatten() == namespace
    }

    /// The elements whose names and declarations hold here, from the innermost.
    fn scope(self) -> impl Iterator<Item = Element<'doc>> {
        self.store().holders(self.innermost()).filter_map(move |slot| self.at(slot).as_element())
    }

    /// The node at which a lookup starts: for a document, its root element.
    fn innermost(self) -> Slot {
        if self.slot != Slot::DOCUMENT {
            return self.slot;
        }
        self.document.document_element().map_or(self.slot, |root| root.slot)
    }
}
