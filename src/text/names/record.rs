//! The numbers that stand for strings and names.

use crate::text::chars::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::text::piece::Short;

/// An interned string: a prefix, a namespace, a local name or a qualified name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom(pub(super) u32);

impl Atom {
    /// The empty string: no prefix, or no namespace.
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const XML: Self = Self(1);
    pub(crate) const XMLNS: Self = Self(2);
    pub(crate) const XML_NAMESPACE: Self = Self(3);
    pub(crate) const XMLNS_NAMESPACE: Self = Self(4);
    pub(super) const PRESET: [&'static str; 5] =
        ["", "xml", "xmlns", XML_NAMESPACE, XMLNS_NAMESPACE];

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An interned qualified name with its namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameId(pub(super) u32);

impl NameId {
    /// The empty name, held by nodes that have none.
    pub(crate) const NONE: Self = Self(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The parts of an interned name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NameRecord {
    pub(crate) qualified: Atom,
    /// What stands before the colon. A Level 1 name has it too, for a save to check.
    pub(crate) prefix: Atom,
    pub(crate) local: Atom,
    pub(crate) namespace: Atom,
    /// Shared by all names with the same namespace and local name.
    pub(crate) expanded: NameId,
    /// Made without namespaces: the DOM gives it no prefix and no local name.
    pub(crate) level_1: bool,
    /// It is a declaration, or has a colon but no namespace. Either way, comparing its namespace
    /// with that of its prefix does not tell whether it can be written.
    pub(crate) is_irregular: bool,
    /// As an attribute it needs no declaration: it has no namespace, or the prefix `xml`.
    pub(crate) is_self_contained: bool,
    /// Any colon in it stands between a prefix and a local name.
    pub(crate) is_qualified: bool,
    /// Namespaces in XML allows it in its namespace. Entities and expanded names bring in others.
    pub(super) fits_namespace: bool,
    /// The start of the qualified name, filled up with zeros, and its length if that is all of it.
    pub(super) head: [u8; Short::WINDOW],
    pub(super) head_len: u8,
    /// Where the qualified name starts and ends in the text of its layer.
    pub(super) start: usize,
    pub(super) end: usize,
}

impl NameRecord {
    /// Whether an attribute of this name declares a namespace.
    #[inline]
    pub(crate) fn is_declaration(&self) -> bool {
        self.prefix == Atom::XMLNS || self.qualified == Atom::XMLNS
    }

    /// The prefix that an attribute of this name declares; empty for the default namespace.
    #[inline]
    pub(crate) fn declared_prefix(&self) -> Option<Atom> {
        match self.prefix {
            Atom::XMLNS => Some(self.local),
            _ => (self.qualified == Atom::XMLNS).then_some(Atom::EMPTY),
        }
    }

    /// Whether `head` is all of the qualified name.
    #[inline(always)]
    pub(crate) fn is_short(&self) -> bool {
        usize::from(self.head_len) <= Short::WINDOW
    }

    /// The qualified name, if it `is_short`.
    #[inline(always)]
    pub(crate) fn head(&self) -> Short<'_> {
        Short { window: &self.head, len: self.head_len.into() }
    }

    /// The first eight bytes of the qualified name, as a number that sorts as they do.
    #[inline(always)]
    pub(crate) fn leading_bytes(&self) -> u64 {
        self.head.first_chunk().map_or(0, |&bytes| u64::from_be_bytes(bytes))
    }

    pub(super) fn key(&self) -> NameKey {
        NameKey { qualified: self.qualified, namespace: self.namespace, level_1: self.level_1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NameKey {
    pub(super) qualified: Atom,
    pub(super) namespace: Atom,
    pub(super) level_1: bool,
}

/// How many atoms and names a table has.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NameCount {
    pub(super) atoms: usize,
    pub(super) names: usize,
}
