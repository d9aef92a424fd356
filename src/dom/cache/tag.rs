//! A node's type and expanded name as one integer, so that any node test is one comparison.

use crate::dom::node_type::NodeType;
use crate::dom::store::{Slot, Store};
use crate::text::{Atom, NameTable};

const TYPE_SHIFT: u32 = 60;
const NAMESPACE_SHIFT: u32 = 32;
const TYPE_BITS: u64 = u64::MAX << TYPE_SHIFT;
const LOCAL_NAME_BITS: u64 = u32::MAX as u64;
const NAMESPACE_BITS: u64 = !(TYPE_BITS | LOCAL_NAME_BITS);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(u64);

impl Tag {
    pub(crate) const ROOT: Self = Self::unnamed(NodeType::Document);
    pub(crate) const TEXT: Self = Self::unnamed(NodeType::Text);

    const fn unnamed(node_type: NodeType) -> Self {
        Self((node_type as u64) << TYPE_SHIFT)
    }

    /// A name that was made without namespaces is in none, unless its prefix is `xml`.
    #[inline]
    pub(crate) fn of(store: &Store, slot: Slot) -> Self {
        let node_type = match store.node_type(slot) {
            NodeType::CDATASection => NodeType::Text,
            other => other,
        };
        let record = store.names().record(store.name(slot));
        let (namespace, local) = match record.prefix {
            Atom::XML => (Atom::XML_NAMESPACE, record.local),
            _ if record.level_1 => (Atom::EMPTY, record.qualified),
            _ => (record.namespace, record.local),
        };
        let name = (namespace.index() as u64) << NAMESPACE_SHIFT | local.index() as u64;
        Self(Self::unnamed(node_type).0 | name)
    }

    #[inline]
    pub(crate) fn is(self, node_type: NodeType) -> bool {
        self.0 >> TYPE_SHIFT == node_type as u64
    }

    #[inline]
    pub(crate) fn is_attribute(self) -> bool {
        self.is(NodeType::Attribute)
    }

    /// Whether it is of a type that can have children.
    #[inline]
    pub(crate) fn has_children(self) -> bool {
        self.is(NodeType::Element) || self == Self::ROOT
    }

    /// The index of the local name's atom; 0 without a name.
    #[inline]
    pub(super) fn local_name(self) -> usize {
        (self.0 & LOCAL_NAME_BITS) as usize
    }
}

/// A node test, for the names of one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TagTest {
    compared: u64,
    wanted: u64,
}

impl TagTest {
    pub(crate) const ANY: Self = Self { compared: 0, wanted: 0 };
    pub(crate) const NOTHING: Self = Self { compared: 0, wanted: 1 };

    /// `None` stands for any. A name that the document lacks gives `NOTHING`.
    pub(crate) fn new(
        names: &NameTable,
        node_type: NodeType,
        namespace: Option<&str>,
        local: Option<&str>,
    ) -> Self {
        let mut test = Self { compared: TYPE_BITS, wanted: Tag::unnamed(node_type).0 };
        let parts = [(local, LOCAL_NAME_BITS, 0), (namespace, NAMESPACE_BITS, NAMESPACE_SHIFT)];
        for (text, bits, shift) in parts {
            let Some(text) = text else { continue };
            let atom = if text.is_empty() { Some(Atom::EMPTY) } else { names.find_atom(text) };
            let Some(atom) = atom else { return Self::NOTHING };
            test.compared |= bits;
            test.wanted |= (atom.index() as u64) << shift;
        }
        test
    }

    #[inline(always)]
    pub(crate) fn admits(self, tag: Tag) -> bool {
        tag.0 & self.compared == self.wanted
    }

    #[inline]
    pub(super) fn local_name(self) -> Option<usize> {
        (self.compared & LOCAL_NAME_BITS != 0).then(|| Tag(self.wanted).local_name())
    }
}
