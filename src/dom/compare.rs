//! Comparing two nodes, by content and by position.

use super::budget::Budget;
use super::document::Node;
use super::position::{DocumentPosition, disconnected};
use super::store::Slot;

impl Node<'_> {
    /// Whether the two have the same type, names, value, attributes (in any order) and children.
    /// They may belong to different documents.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let root = doc.append_element(doc.id(), "root")?;
    /// let before = doc.clone();
    /// assert!(doc.is_equal_node(&before));
    /// doc.set_attribute(root, "changed", "yes")?;
    /// assert!(!doc.is_equal_node(&before));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    #[doc(alias = "isEqualNode")]
    pub fn is_equal_node<'other>(self, other: impl Into<Node<'other>>) -> bool {
        let mut pending = Vec::new();
        let mut next = Some((self, other.into()));
        while let Some((ours, theirs)) = next {
            // Equal sequences of nodes that agree on where children start and end are equal trees.
            let shape = |node: Node<'_>| (node.has_child_nodes(), node.next_sibling().is_some());
            let is_equal = ours.has_child_nodes() == theirs.has_child_nodes()
                && agree(ours, theirs, &mut pending)
                && (ours.descendants().zip(theirs.descendants()))
                    .all(|(a, b)| shape(a) == shape(b) && agree(a, b, &mut pending));
            if !is_equal {
                return false;
            }
            next = pending.pop();
        }
        true
    }

    /// Where `other` stands, seen from this node.
    #[doc(alias = "compareDocumentPosition")]
    pub fn compare_document_position<'other>(
        self,
        other: impl Into<Node<'other>>,
    ) -> DocumentPosition {
        let other = other.into();
        let position =
            std::ptr::eq(self.document, other.document).then(|| self.position_of(other.slot));
        position.flatten().unwrap_or_else(|| disconnected(self.id().document < other.id().document))
    }

    /// Nodes near each other need neither the index nor its lock.
    fn position_of(self, other: Slot) -> Option<DocumentPosition> {
        const NEAR: usize = 16;
        let store = self.store();
        let indexed =
            || self.document.cached().order.current(store).position(store, self.slot, other);
        store.position(self.slot, other, &mut Budget(NEAR)).or_else(indexed)
    }
}

type Pairs<'a> = Vec<(Node<'a>, Node<'a>)>;

/// Compares two nodes without their children. What hangs from them in other ways, and has
/// children itself, is left in `pending`.
fn agree<'a>(ours: Node<'a>, theirs: Node<'a>, pending: &mut Pairs<'a>) -> bool {
    if ours.node_type() != theirs.node_type() || label(ours) != label(theirs) {
        return false;
    }
    if let (Some(ours), Some(theirs)) = (ours.as_document_type(), theirs.as_document_type()) {
        return ours.public_id() == theirs.public_id()
            && ours.system_id() == theirs.system_id()
            && ours.internal_subset() == theirs.internal_subset()
            && pair_up(ours.entities(), theirs.entities(), pending)
            && pair_up(ours.notations(), theirs.notations(), pending);
    }
    pair_up(ours.attributes(), theirs.attributes(), pending)
}

/// The names and the value. The prefix follows from the names.
fn label(node: Node<'_>) -> (&str, Option<&str>, Option<&str>, Option<&str>) {
    (node.node_name(), node.local_name(), node.namespace_uri(), node.node_value())
}

/// Whether two unordered sets have the same labels.
fn pair_up<'a>(
    ours: impl Iterator<Item: Into<Node<'a>>> + Clone,
    theirs: impl Iterator<Item: Into<Node<'a>>> + Clone,
    pending: &mut Pairs<'a>,
) -> bool {
    let (ours, theirs) = (ours.map(Into::into), theirs.map(Into::into));
    let is_implied =
        |node: Node<'_>| node.first_child().is_none_or(|child| child.slot.is_implicit_text());
    let has_nodes_below = |&(a, b): &(Node<'_>, Node<'_>)| !(is_implied(a) && is_implied(b));
    if ours.clone().map(label).eq(theirs.clone().map(label)) {
        pending.extend(ours.zip(theirs).filter(has_nodes_below));
        return true;
    }
    let (mut ours, mut theirs): (Vec<_>, Vec<_>) = (ours.collect(), theirs.collect());
    ours.sort_by_key(|&node| label(node));
    theirs.sort_by_key(|&node| label(node));
    let is_equal = ours.iter().copied().map(label).eq(theirs.iter().copied().map(label));
    pending.extend(ours.into_iter().zip(theirs).filter(has_nodes_below));
    is_equal
}
