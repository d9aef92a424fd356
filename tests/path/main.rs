//! Paths, their filters and identity constraints, through the public API.

mod canonical;
mod evaluate;
mod filters;
mod identity;
mod naive;
mod property;
mod select;
mod syntax;
mod unread;

use domls::{Document, Node, Prefixes, XmlPath};

/// A path in which `p` stands for `urn:p`.
fn path(text: &str) -> XmlPath {
    XmlPath::with_prefixes(text, &Prefixes::new().with("p", "urn:p")).unwrap()
}

/// The `n` attribute of each element, and the value of each other node.
fn labels<'doc>(nodes: impl Iterator<Item = Node<'doc>>) -> String {
    let label = |node: Node<'doc>| node.attribute("n").or(node.node_value());
    nodes.map(|node| label(node).unwrap_or(node.node_name())).collect::<Vec<_>>().join(" ")
}

fn selected(xml: &str, text: &str) -> String {
    labels(path(text).select(&Document::parse(xml).unwrap()))
}
