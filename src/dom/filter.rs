//! What the filters of parsers and serializers have in common.

use super::node_type::NodeType;

/// A filter's answer for one node. The discriminants are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FilterAction {
    /// Keep the node.
    #[doc(alias = "FILTER_ACCEPT")]
    Accept = 1,
    /// Leave out the node and all that it holds.
    #[doc(alias = "FILTER_REJECT")]
    Reject = 2,
    /// Leave out the node, and put its children in its place.
    #[doc(alias = "FILTER_SKIP")]
    Skip = 3,
    /// End the work early.
    #[doc(alias = "FILTER_INTERRUPT")]
    Interrupt = 4,
}

bitflags::bitflags! {
    /// The types of node that a filter is asked about. The bits are the W3C constants.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct WhatToShow: u32 {
        /// Elements.
        const ELEMENT = 0x1;
        /// Attributes; only a serializer shows them.
        const ATTRIBUTE = 0x2;
        /// Text.
        const TEXT = 0x4;
        /// CDATA sections.
        const CDATA_SECTION = 0x8;
        /// Entity references.
        const ENTITY_REFERENCE = 0x10;
        /// Processing instructions.
        const PROCESSING_INSTRUCTION = 0x40;
        /// Comments.
        const COMMENT = 0x80;
        /// Every node that a filter can be asked about.
        const ALL = !0;
    }
}

impl WhatToShow {
    #[inline]
    pub(crate) fn shows(self, node_type: NodeType) -> bool {
        self.bits() >> (node_type as u32 - 1) & 1 == 1
    }
}
