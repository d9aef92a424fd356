//! Keeps what `write` leaves out from turning into a blank line that pretty-printing would keep.

use std::collections::HashSet;

use domls::{Document, Node, NodeId, NodeType, XmlPath};

use crate::failure::Failure;

pub struct LeftOut {
    pub dropped: Vec<XmlPath>,
    pub unwrapped: Vec<XmlPath>,
    pub has_comments: bool,
}

impl LeftOut {
    /// Where markup that is left out has a line to itself, removes the line end before it.
    pub fn close_up(&self, document: &mut Document) -> Result<(), Failure> {
        let mut dropped: Vec<_> =
            self.dropped.iter().flat_map(|it| it.select(&*document)).collect();
        if self.has_comments {
            let nodes = document.as_node().descendants();
            dropped.extend(nodes.filter(|node| node.node_type() == NodeType::Comment));
        }
        let mut blanks = HashSet::new();
        for node in dropped {
            blanks.extend(blank_above(node.previous_sibling(), node.next_sibling()));
        }
        for element in self.unwrapped.iter().flat_map(|path| path.select(&*document)) {
            let inside = element.first_child().or(element.next_sibling());
            blanks.extend(blank_above(element.previous_sibling(), inside));
            blanks.extend(blank_above(element.last_child(), element.next_sibling()));
        }
        for blank in blanks {
            let text = document.node(blank)?.text_content().unwrap_or_default().into_owned();
            let (above, _) = text.rsplit_once('\n').unwrap_or_default();
            // An entity's text cannot be changed, and is not laid out.
            let _ = document.set_text_content(blank, above);
        }
        Ok(())
    }
}

/// The white space before a piece of markup, if there is a line end on both sides of that.
fn blank_above(before: Option<Node<'_>>, after: Option<Node<'_>>) -> Option<NodeId> {
    let is_line_break = |node: Node<'_>| {
        let text = node.node_value().unwrap_or_default();
        node.node_type() == NodeType::Text && text.contains('\n') && text.trim_ascii().is_empty()
    };
    let (before, after) = (before?, after?);
    let mut ancestors = std::iter::successors(before.parent_node(), |node| node.parent_node());
    let is_layout = is_line_break(before)
        && is_line_break(after)
        && !ancestors.any(|ancestor| ancestor.attribute("xml:space") == Some("preserve"));
    is_layout.then(|| before.id())
}
