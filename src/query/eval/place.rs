use crate::dom::{Document, Node, Outline, Slot};
use crate::query::value::PathNode;

/// A node by its number in an outline. Places compare in document order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(u64);

impl Place {
    pub(crate) const ROOT: Self = Self(0);
    /// The element that an outline was made of.
    pub(crate) const TOP_ELEMENT: Self = Self(1 << 32);

    #[inline(always)]
    pub(crate) fn at(number: u32) -> Self {
        Self(u64::from(number) << 32)
    }

    /// A namespace node lies between its element and the first attribute. They count from 1.
    pub(crate) fn with_namespace(self, namespace: u32) -> Self {
        Self(self.0 | u64::from(namespace))
    }

    /// For a namespace node, that of its element.
    #[inline(always)]
    pub(crate) fn number(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.number() as usize
    }

    /// The index of a namespace node among those of its element.
    #[inline(always)]
    pub(crate) fn namespace_index(self) -> Option<usize> {
        (self.0 as u32 as usize).checked_sub(1)
    }

    pub(crate) fn of(outline: &Outline, node: PathNode<'_>) -> Option<Self> {
        Some(Self::at(outline.number_of(node.node.slot)?).with_namespace(node.namespace))
    }

    /// `None` for the root above a detached element.
    #[inline]
    pub(crate) fn node<'d>(
        self,
        outline: &Outline,
        document: &'d Document,
    ) -> Option<PathNode<'d>> {
        let slot = outline.slots[self.index()];
        let node = PathNode { node: Node::new(document, slot), namespace: self.0 as u32 };
        (slot != Slot::NOWHERE).then_some(node)
    }
}

/// Puts places in document order, each once.
pub(super) fn put_in_order(places: &mut Vec<Place>) {
    if !places.is_sorted_by(|one, next| one < next) {
        // This sort merges the runs that are in order already, and they are usually long.
        places.sort();
        places.dedup();
    }
}
