//! A strict comparison of trees. Unlike `content`, it sees how the content is split into nodes.

use domls::{Document, Node};

/// A line for each node. Attributes are sorted, since their order has no meaning.
pub fn nodes(doc: &Document) -> Vec<String> {
    doc.as_node().descendants().map(describe).collect()
}

fn describe(node: Node<'_>) -> String {
    let depth = std::iter::successors(node.parent_node(), |above| above.parent_node()).count();
    let mut attributes: Vec<_> =
        node.attributes().map(|a| (a.name(), a.value(), a.specified())).collect();
    attributes.sort();
    let name = node.node_name();
    format!("{depth} {name} {:?} {:?} {attributes:?}", node.namespace_uri(), node.node_value())
}
