use std::ops::Range;
use std::sync::Arc;

use crate::dom::node_type::NodeType;
use crate::encoding::{Encoding, SourceStudy};
use crate::event::{Dtd, EntityDeclaration, NotationDeclaration};
use crate::text::{Flags, NONE, NameId, Span, Value, XmlVersion};

/// Where a node lives: among the nodes, among the attributes, or nowhere, as the text child that
/// an attribute's value implies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(pub(crate) u32);

impl Slot {
    pub(crate) const DOCUMENT: Self = Self(0);
    /// The place of an event that comes from no node.
    pub(crate) const NOWHERE: Self = Self(NONE);
    /// The most nodes, and the most attributes, that the two tag bits leave room for.
    pub(crate) const CAPACITY: usize = Self::IMPLICIT_TEXT as usize - 1;

    const ATTRIBUTE: u32 = 1 << 31;
    const IMPLICIT_TEXT: u32 = 1 << 30;
    const TAG: u32 = Self::ATTRIBUTE | Self::IMPLICIT_TEXT;

    #[inline]
    pub(crate) fn link(raw: u32) -> Option<Self> {
        (raw != NONE).then_some(Self(raw))
    }

    #[inline]
    pub(crate) fn attribute(index: u32) -> Self {
        Self(index | Self::ATTRIBUTE)
    }

    #[inline]
    pub(crate) fn attribute_link(index: u32) -> Option<Self> {
        (index != NONE).then(|| Self::attribute(index))
    }

    pub(super) fn implicit_text(self) -> Self {
        Self(self.0 | Self::TAG)
    }

    #[inline]
    pub(crate) fn is_attribute(self) -> bool {
        self.0 & Self::TAG == Self::ATTRIBUTE
    }

    #[inline]
    pub(crate) fn is_implicit_text(self) -> bool {
        self.0 & Self::TAG == Self::TAG
    }

    #[inline]
    pub(crate) fn attribute_index(self) -> usize {
        (self.0 & !Self::TAG) as usize
    }
}

/// Any node but an attribute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeRecord {
    pub(crate) parent: u32,
    pub(crate) next: u32,
    /// The previous sibling; from the first child, the last.
    pub(crate) previous: u32,
    pub(crate) name: NameId,
    /// The first child and the first attribute, or the start and the length of the text.
    pub(crate) content: [u32; 2],
    /// Where its markup starts in the source, or `NONE`.
    pub(crate) source_start: u32,
    pub(crate) source_end: u32,
    pub(crate) flags: Flags,
    pub(crate) node_type: NodeType,
    /// An element whose source, content included, is just what a save would write by default.
    pub(crate) is_plainly_spelled: bool,
}

impl NodeRecord {
    /// Forgets its parent and its siblings.
    #[inline]
    pub(super) fn clear_links(&mut self) {
        self.parent = NONE;
        self.next = NONE;
        self.previous = NONE;
    }

    /// A detached node without children or source.
    #[inline]
    pub(crate) fn container(node_type: NodeType, name: NameId) -> Self {
        Self {
            parent: NONE,
            next: NONE,
            previous: NONE,
            name,
            content: [NONE; 2],
            source_start: NONE,
            source_end: NONE,
            flags: Flags::empty(),
            node_type,
            is_plainly_spelled: false,
        }
    }

    /// A detached node that holds text.
    #[inline]
    pub(crate) fn leaf(node_type: NodeType, name: NameId, value: Value) -> Self {
        let content = [value.span.start, value.span.len];
        Self { content, flags: value.flags, ..Self::container(node_type, name) }
    }

    #[inline]
    pub(crate) fn first_child(&self) -> u32 {
        self.content[0]
    }

    #[inline]
    pub(crate) fn first_attribute(&self) -> u32 {
        self.content[1]
    }

    #[inline]
    pub(crate) fn value(&self) -> Value {
        Value { span: Span { start: self.content[0], len: self.content[1] }, flags: self.flags }
    }

    #[inline]
    pub(crate) fn source_range(&self) -> Option<Range<usize>> {
        (self.source_start != NONE).then_some(self.source_start as usize..self.source_end as usize)
    }
}

/// What the XML declaration and the input said about the document.
#[derive(Clone, Debug, Default)]
pub(crate) struct Properties {
    pub(crate) version: XmlVersion,
    /// `None` if the declaration does not say.
    pub(crate) standalone: Option<bool>,
    /// The label in the declaration.
    pub(crate) xml_encoding: Option<String>,
    /// The encoding that the bytes were read in; `None` for a string or a new document.
    pub(crate) input_encoding: Option<Encoding>,
    pub(crate) document_uri: Option<String>,
    /// Includes were replaced on loading, so the tree is not what its source says.
    pub(crate) has_inclusions: bool,
}

/// What the decoded source does not tell about its bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceBytes {
    pub(crate) has_byte_order_mark: bool,
    /// The bytes, kept only if the encoding has two spellings for some character.
    pub(crate) raw: Option<Arc<[u8]>>,
    pub(crate) study: SourceStudy,
}

#[derive(Clone, Debug)]
pub(crate) enum Declaration {
    Doctype(DoctypeData),
    Entity(EntityData),
    Notation(Arc<NotationDeclaration>),
}

#[derive(Clone, Debug)]
pub(crate) struct DoctypeData {
    pub(crate) dtd: Arc<Dtd>,
    /// The entity nodes, in the order of `dtd.entities`.
    pub(crate) entities: Vec<Slot>,
    /// The notation nodes, in the order of `dtd.notations`.
    pub(crate) notations: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub(crate) struct EntityData {
    pub(crate) declaration: Arc<EntityDeclaration>,
    /// The node's children are the entity's whole expansion.
    pub(crate) is_expanded: bool,
    /// For an external entity that was read: its text declaration, encoding and URI.
    pub(crate) input: Option<Box<Properties>>,
    /// The text declaration names a version.
    pub(crate) declares_version: bool,
}

#[cfg(test)]
mod tests {
    use super::NodeRecord;
    use crate::text::AttributeRecord;

    #[test]
    fn records_stay_small() {
        assert_eq!(size_of::<NodeRecord>(), 36);
        assert_eq!(size_of::<AttributeRecord>(), 24);
    }
}
