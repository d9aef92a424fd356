use crate::dom::{FilterAction, Node, WhatToShow};

/// Decides which nodes are written. It is asked in document order, after the parameters have been
/// applied, and never about the doctype, namespace declarations or discarded defaults.
///
/// A closure `FnMut(Node) -> FilterAction` is a filter that is asked about all other nodes,
/// attributes included. To read a filter of your own type after a save, lend it to
/// [`write_filtered`](crate::LSSerializer::write_filtered).
///
/// ```
/// use domls::{Document, FilterAction, LSSerializer, Node};
///
/// let doc = Document::parse("<user><name>Ada</name><password>x</password></user>")?;
/// let mut serializer = LSSerializer::lossless();
/// serializer.set_filter(|node: Node| match node.node_name() {
///     "password" => FilterAction::Reject,
///     _ => FilterAction::Accept,
/// });
/// assert!(serializer.write_to_string(&doc)?.ends_with("<user><name>Ada</name></user>"));
/// # Ok::<(), domls::LSException>(())
/// ```
pub trait LSSerializerFilter {
    /// Whether to write the node. An element is asked about before its attributes; the children
    /// of an entity reference only if the reference is skipped or `entities` is off.
    #[doc(alias = "acceptNode")]
    fn accept_node(&mut self, node: Node<'_>) -> FilterAction;

    /// The types of node to be asked about. The others are written.
    #[doc(alias = "whatToShow")]
    fn what_to_show(&self) -> WhatToShow {
        WhatToShow::ALL
    }
}

impl<F: FnMut(Node<'_>) -> FilterAction> LSSerializerFilter for F {
    fn accept_node(&mut self, node: Node<'_>) -> FilterAction {
        self(node)
    }
}
