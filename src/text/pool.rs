//! The names, unescaped text and attributes that events refer to and a tree keeps.
//!
//! A tree takes over the pool that the tokenizer has filled, so building it copies nothing. Both
//! hold it in a box, since it changes hands each time a parser's filter looks at the tree.

use super::names::{NameId, NameTable};
use super::piece::Span;
use super::scan::{EscapedInText, EscapedInValue};
use super::{form_c, scan};

/// The absent link or source offset.
pub(crate) const NONE: u32 = u32::MAX;
/// The most bytes that a source, or a pool's text, can hold with 32-bit offsets.
pub(crate) const MAX_TEXT_LEN: usize = NONE as usize - 1;

bitflags::bitflags! {
    /// What is known of a node or an attribute, and of its value.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        /// The value lies in the pool's text, not in the source.
        const POOLED = 1;
        /// The value holds only XML 1.0 characters, and none that a writer escapes in text or,
        /// for an attribute, between double quotes.
        const PLAIN = 1 << 1;
        /// Its children differ from the source's in places that have not been listed.
        const REARRANGED = 1 << 2;
        /// Part of the doctype or of an entity's expansion.
        const READ_ONLY = 1 << 3;
        /// Its name, value or attributes differ from the source.
        const EDITED = 1 << 4;
        /// Its children, or something below them, differ from the source.
        const EDITED_BELOW = 1 << 5;
        /// It has left its place in the source, and so its namespace context.
        const MOVED = 1 << 6;
        /// The slot is on the free list.
        const FREE = 1 << 7;

        /// An attribute that the DTD supplied.
        const DEFAULTED = 1 << 8;
        /// An attribute that identifies its element.
        const ID = 1 << 9;
        /// An attribute whose children are nodes of their own, not just its value.
        const HAS_CHILDREN = 1 << 10;
        /// An attribute that its element's start tag in the source spells.
        const IN_SOURCE = 1 << 11;
        /// An attribute that lost spaces because its declared type is not CDATA.
        const COLLAPSED = 1 << 12;

        /// Text that is white space where the DTD allows only elements.
        const ELEMENT_CONTENT_WHITESPACE = 1 << 13;
        /// Text in which the source has a character reference.
        const HAS_REFERENCES = 1 << 14;
        /// Text that was an attribute's implicit child, and keeps that identity.
        const ALIASED = 1 << 15;

        // The next five share the bits of flags that their kind of node never has.
        /// An attribute that only holds the base URI of a replaced entity, and is never saved.
        const ENTITY_BASE = Self::REARRANGED.bits();
        /// An entity reference whose children, if it has any, are its whole expansion.
        const EXPANDED = Self::ID.bits();
        /// An element that was copied from an entity's text, which was read out of context.
        const UNBOUND = Self::COLLAPSED.bits();
        /// In an event from a tree, a value that lies in the text of the event's own pool.
        const TEMPORARY = Self::FREE.bits();
        /// In an event, an attribute that HTML writes without a value.
        const MINIMIZED = Self::MOVED.bits();

        /// The node's source is no longer all of it.
        const CHANGED = Self::EDITED.bits() | Self::EDITED_BELOW.bits();
        /// The flags that describe a value.
        const OF_VALUE = Self::POOLED.bits() | Self::TEMPORARY.bits() | Self::PLAIN.bits();
    }
}

/// A text, with the flags that say where it lies.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Value {
    pub(crate) span: Span,
    pub(crate) flags: Flags,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeRecord {
    /// The index of its element among the nodes.
    pub(crate) owner: u32,
    /// The index of the element's next attribute; in an event, its own key.
    pub(crate) next: u32,
    pub(crate) name: NameId,
    pub(crate) span: Span,
    pub(crate) flags: Flags,
}

impl AttributeRecord {
    /// `key` is the index at which the source has the attribute, or `NONE` if a stage added it.
    #[inline(always)]
    pub(crate) fn in_event(key: u32, name: NameId, Value { span, flags }: Value) -> Self {
        Self { owner: NONE, next: key, name, span, flags }
    }

    #[inline]
    pub(crate) fn key(&self) -> u32 {
        self.next
    }

    #[inline]
    pub(crate) fn value(&self) -> Value {
        Value { span: self.span, flags: self.flags }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    pub(crate) names: NameTable,
    /// Values that needed unescaping, came from an entity or were edited.
    pub(crate) text: String,
    pub(crate) attributes: Vec<AttributeRecord>,
    /// Some value in the text starts with a composing character, or once did.
    pub(crate) has_composing_start: bool,
}

impl Pool {
    /// A pool for the events of a tree with these names.
    pub(crate) fn with_names(names: NameTable) -> Self {
        let attributes = Vec::with_capacity(8);
        Self { names, text: String::new(), attributes, has_composing_start: false }
    }

    #[inline]
    pub(crate) fn resolve<'a>(&'a self, source: &'a str, value: Value) -> &'a str {
        let holder = if value.flags.contains(Flags::POOLED) { &self.text } else { source };
        &holder[value.span.range()]
    }

    /// Adds an attribute of a tag that is being read.
    #[inline(always)]
    pub(crate) fn push_attribute(&mut self, name: NameId, value: Value) {
        self.attributes.push(AttributeRecord::in_event(self.attributes.len() as u32, name, value));
    }

    /// Copies `text` in, or gives `None` if offsets would overflow.
    #[inline(always)]
    pub(crate) fn append(&mut self, text: &str) -> Option<Span> {
        let start = self.text.len();
        if start + text.len() > MAX_TEXT_LEN {
            return None;
        }
        self.text.push_str(text);
        if form_c::starts_with_composing(text) {
            self.has_composing_start = true;
        }
        Some(Span::new(start..start + text.len()))
    }

    /// The same, as a value with the flags that a look at it gives.
    #[inline(always)]
    pub(crate) fn add(&mut self, text: &str, kind: ValueKind) -> Option<Value> {
        Some(Value { span: self.append(text)?, flags: Flags::POOLED | kind.classify(text) })
    }

    /// Puts enough after the last value for it to be copied at a fixed length.
    #[inline(always)]
    pub(crate) fn pad(&mut self) {
        self.text.push_str("                                ");
    }

    /// The value that has been appended to the text since `start`.
    #[inline]
    pub(crate) fn value_from(&mut self, start: usize, kind: ValueKind) -> Value {
        self.has_composing_start |= form_c::starts_with_composing(&self.text[start..]);
        let flags = Flags::POOLED | kind.classify(&self.text[start..]);
        Value { span: Span::new(start..self.text.len()), flags }
    }
}

/// Where a value will be written, which decides what must be escaped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Text,
    Attribute,
}

impl ValueKind {
    /// `PLAIN`, if one scan shows that it holds for `text`.
    #[inline(always)]
    pub(crate) fn classify(self, text: &str) -> Flags {
        let is_escaped = match self {
            Self::Text => scan::contains::<EscapedInText>(text.as_bytes()),
            Self::Attribute => scan::contains::<EscapedInValue>(text.as_bytes()),
        };
        if is_escaped { Flags::empty() } else { Flags::PLAIN }
    }
}
