use crate::dom::{Document, FilterAction, Node, Slot, WhatToShow};
use crate::error::{DOMError, NodeId};
use crate::text::rarely;

/// Decides, while a document loads, which nodes it keeps.
///
/// A closure `FnMut(Node) -> FilterAction` is a filter that is asked about each complete node.
/// It is never asked about the root element, attributes, the doctype or the insides of kept entity
/// references.
///
/// ```
/// use domls::{FilterAction, LSParser, Node};
///
/// let drop_drafts = |node: Node| match node.attribute("draft") {
///     Some(_) => FilterAction::Reject,
///     None => FilterAction::Accept,
/// };
/// let mut parser = LSParser::new();
/// parser.set_filter(drop_drafts);
/// let doc = parser.parse("<book><page/><page draft=''/></book>")?;
/// assert_eq!(doc.to_string(), "<book><page/></book>");
/// # Ok::<(), domls::LSException>(())
/// ```
pub trait LSParserFilter {
    /// Told of the root element, which cannot be left out, when it has its attributes.
    fn start_root(&mut self, root: &mut ParsedNode<'_>) {
        let _ = root;
    }

    /// Asked for each element when it has its attributes but no children yet, whatever
    /// [`what_to_show`](Self::what_to_show) says. What is rejected here is never built.
    #[doc(alias = "startElement")]
    fn start_element(&mut self, element: &mut ParsedNode<'_>) -> FilterAction {
        let _ = element;
        FilterAction::Accept
    }

    /// Asked for each node when it is complete.
    #[doc(alias = "acceptNode")]
    fn accept_node(&mut self, node: &mut ParsedNode<'_>) -> FilterAction;

    /// The types of node that [`accept_node`](Self::accept_node) is asked about.
    #[doc(alias = "whatToShow")]
    fn what_to_show(&self) -> WhatToShow {
        WhatToShow::ALL
    }

    /// What the library's own filters say before a load. No other crate can name its argument.
    #[doc(hidden)]
    fn questions(&self, _: Internal) -> Result<Questions, DOMError> {
        Ok(Questions::All)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Internal;

/// The methods of a filter that are worth calling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Questions {
    All,
    AcceptNodeOnly,
}

impl<F: FnMut(Node<'_>) -> FilterAction> LSParserFilter for F {
    fn accept_node(&mut self, node: &mut ParsedNode<'_>) -> FilterAction {
        self(node.node())
    }

    fn questions(&self, _: Internal) -> Result<Questions, DOMError> {
        Ok(Questions::AcceptNodeOnly)
    }
}

/// The node that an [`LSParserFilter`] is asked about, in the document that is being loaded.
#[derive(Debug)]
pub struct ParsedNode<'a> {
    document: &'a mut Document,
    slot: Slot,
    /// Once the document has been lent for changes: the node's id, and the parent that it had.
    lent: Option<(NodeId, Option<Slot>)>,
}

impl<'a> ParsedNode<'a> {
    #[inline(always)]
    pub(super) fn new(document: &'a mut Document, slot: Slot) -> Self {
        Self { document, slot, lent: None }
    }

    /// Whether the node has been moved or freed; `None` if the document was never lent for changes.
    #[inline(always)]
    pub(super) fn has_lost_place(&self) -> Option<bool> {
        let (id, parent) = self.lent.as_ref()?;
        rarely();
        let store = &self.document.store;
        Some(store.resolve(*id).is_err() || store.parent(self.slot) != *parent)
    }

    /// The node; the document's own, once the filter has freed it.
    #[inline]
    pub fn node(&self) -> Node<'_> {
        let resolve = |(id, _)| self.document.store.resolve(id).unwrap_or(Slot::DOCUMENT);
        Node::new(self.document, self.lent.map_or(self.slot, resolve))
    }

    /// The node's id.
    pub fn id(&self) -> NodeId {
        self.lent.map_or_else(|| self.document.store.id(self.slot), |(id, _)| id)
    }

    /// The document, to change this node and what it holds. If the node itself or an ancestor is
    /// moved or freed, the load fails.
    pub fn document_mut(&mut self) -> &mut Document {
        if self.lent.is_none() {
            self.lent = Some((self.id(), self.document.store.parent(self.slot)));
        }
        self.document
    }
}
