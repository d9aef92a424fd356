use super::subset::{CanonicalMethod, Subset};
use super::writer::write;
use crate::error::{DOMError, LSException};
use crate::query::PathNode;

/// Writes the canonical form of part of a document, as XML signatures need it.
///
/// ```
/// use domls::{CanonicalMethod, Canonicalizer, Document};
///
/// let doc = Document::parse("<order id='7' xmlns:s='urn:s'><line/><s:Signature/></order>")?;
/// let signature = doc.evaluate("//s:Signature")?;
/// let form = Canonicalizer::new(CanonicalMethod::Exclusive)
///     .write_subtrees(&[(&doc).into()], signature.nodes())?;
/// assert_eq!(form, r#"<order id="7"><line></line></order>"#);
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Canonicalizer {
    method: CanonicalMethod,
    keeps_comments: bool,
    inclusive_prefixes: Vec<String>,
}

impl Canonicalizer {
    /// It leaves out comments, as the methods do unless their name says otherwise.
    pub fn new(method: CanonicalMethod) -> Self {
        Self { method, keeps_comments: false, inclusive_prefixes: Vec::new() }
    }

    /// Whether to write the comments among the nodes.
    #[must_use]
    pub fn with_comments(self, keeps_comments: bool) -> Self {
        Self { keeps_comments, ..self }
    }

    /// The InclusiveNamespaces PrefixList of the exclusive method, such as `xs #default`.
    #[must_use]
    pub fn with_inclusive_prefixes(self, list: &str) -> Self {
        let prefixes =
            list.split_ascii_whitespace().map(|it| if it == "#default" { "" } else { it });
        Self { inclusive_prefixes: prefixes.map(str::to_owned).collect(), ..self }
    }

    /// The canonical form of just these nodes: an element does not bring its attributes, its
    /// namespace nodes or its children. The result need not be well-formed.
    ///
    /// # Errors
    /// If the nodes are of several trees or of XML 1.1, a namespace is a relative URI, an entity
    /// was not read, or the content cannot be written.
    pub fn write_node_set(&self, nodes: &[PathNode<'_>]) -> Result<String, LSException> {
        self.write(nodes, |subset| subset.add_nodes(nodes))
    }

    /// The canonical form of `roots` with all that they hold, less `dropped` with all that they hold.
    ///
    /// # Errors
    /// As [`write_node_set`](Self::write_node_set).
    pub fn write_subtrees(
        &self,
        roots: &[PathNode<'_>],
        dropped: &[PathNode<'_>],
    ) -> Result<String, LSException> {
        self.write(roots, |subset| {
            subset.set_subtrees(roots, true)?;
            subset.set_subtrees(dropped, false)
        })
    }

    fn write(
        &self,
        members: &[PathNode<'_>],
        choose: impl FnOnce(&mut Subset<'_>) -> Result<(), DOMError>,
    ) -> Result<String, LSException> {
        let Some(&first) = members.first() else { return Ok(String::new()) };
        let mut subset = Subset::empty(first);
        choose(&mut subset)
            .and_then(|()| {
                write(&subset, self.method, self.keeps_comments, &self.inclusive_prefixes)
            })
            .map_err(LSException::serialize)
    }
}
