//! Comparing two nodes, by content and by position.

use std::iter::successors;

use super::budget::Budget;
use super::node::Node;
use super::store::{Slot, Store};

bitflags::bitflags! {
    /// Where another node stands, seen from this one. The bits are the W3C constants, and none is
    /// set for the node itself.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct DocumentPosition: u16 {
        /// The two are in different trees.
        const DISCONNECTED = 0x01;
        /// The other comes first.
        const PRECEDING = 0x02;
        /// The other comes later.
        const FOLLOWING = 0x04;
        /// The other holds this one.
        const CONTAINS = 0x08;
        /// This one holds the other.
        const CONTAINED_BY = 0x10;
        /// The order means nothing in XML, as between attributes, but it is consistent.
        const IMPLEMENTATION_SPECIFIC = 0x20;
    }
}

impl DocumentPosition {
    fn ordered(other_follows: bool) -> Self {
        if other_follows { Self::FOLLOWING } else { Self::PRECEDING }
    }
}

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
        let position = std::ptr::eq(self.document, other.document)
            .then(|| self.store().position(self.slot, other.slot, &mut Budget(usize::MAX)));
        position.flatten().unwrap_or_else(|| disconnected(self.id().document < other.id().document))
    }
}

fn disconnected(other_follows: bool) -> DocumentPosition {
    DocumentPosition::DISCONNECTED
        | DocumentPosition::IMPLEMENTATION_SPECIFIC
        | DocumentPosition::ordered(other_follows)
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

impl Store {
    /// The parent, the element of an attribute, or the doctype of an entity or a notation.
    pub(super) fn container(&self, slot: Slot) -> Option<Slot> {
        self.parent(slot)
            .or_else(|| self.owner_element(slot))
            .or_else(|| self.declaring_doctype(slot))
    }

    /// Where `other` stands as seen from `this`, unless the budget runs out.
    pub(super) fn position(
        &self,
        this: Slot,
        other: Slot,
        budget: &mut Budget,
    ) -> Option<DocumentPosition> {
        if this == other {
            return Some(DocumentPosition::empty());
        }
        if let Some(parent) = self.parent(this).filter(|&parent| self.parent(other) == Some(parent))
        {
            return self.position_within(parent, this, other, budget);
        }
        let path = |slot| successors(Some(slot), |&slot| self.container(slot));
        let mut depth =
            |slot| path(slot).try_fold(0_usize, |depth, _| budget.step().map(|()| depth + 1));
        let (our_depth, their_depth) = (depth(this)?, depth(other)?);
        let ours = path(this).skip(our_depth.saturating_sub(their_depth));
        let theirs = path(other).skip(their_depth.saturating_sub(our_depth));
        Some(match ours.zip(theirs).take_while(|(a, b)| a != b).last() {
            None if our_depth < their_depth => {
                DocumentPosition::CONTAINED_BY | DocumentPosition::FOLLOWING
            }
            None => DocumentPosition::CONTAINS | DocumentPosition::PRECEDING,
            Some((ours, theirs)) => match self.container(ours) {
                Some(container) => self.position_within(container, ours, theirs, budget)?,
                None => disconnected(ours < theirs),
            },
        })
    }

    fn position_within(
        &self,
        container: Slot,
        this: Slot,
        other: Slot,
        budget: &mut Budget,
    ) -> Option<DocumentPosition> {
        let (our_type, their_type) = (self.node_type(this), self.node_type(other));
        Some(match (self.parent(this).is_some(), self.parent(other).is_some()) {
            (true, true) => {
                DocumentPosition::ordered(self.is_earlier_sibling(this, other, budget)?)
            }
            (false, false) if our_type == their_type => {
                let mut members = self.attributes(container).chain(self.declared_by(container));
                let first = members.find(|&slot| slot == this || slot == other);
                DocumentPosition::IMPLEMENTATION_SPECIFIC
                    | DocumentPosition::ordered(first == Some(this))
            }
            // Core 1.4: of two that are not children, the greater node type comes first.
            (false, false) => DocumentPosition::ordered(our_type > their_type),
            (_, other_is_child) => DocumentPosition::ordered(other_is_child),
        })
    }

    /// Searches both ways at once, so that near siblings and the ends of the list are quick.
    fn is_earlier_sibling(&self, this: Slot, other: Slot, budget: &mut Budget) -> Option<bool> {
        let (mut ahead, mut behind) = (this, this);
        loop {
            budget.step()?;
            match (self.next_sibling(ahead), self.previous_sibling(behind)) {
                (None, _) => return Some(false),
                (_, None) => return Some(true),
                (Some(next), _) if next == other => return Some(true),
                (_, Some(previous)) if previous == other => return Some(false),
                (Some(next), Some(previous)) => (ahead, behind) = (next, previous),
            }
        }
    }
}
