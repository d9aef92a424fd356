//! An encoding, and what it can write.

use super::multi_byte::MultiByte;
use super::table::Table;

/// A character encoding that can be both read and written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    pub(super) name: &'static str,
    pub(super) scheme: Scheme,
}

/// How characters become bytes. `marked`: the name leaves the byte order to a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    Utf8,
    Utf16 { order: ByteOrder, marked: bool },
    Utf32 { order: ByteOrder, marked: bool },
    Table(Table),
    MultiByte(MultiByte),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Big,
    Little,
}

impl Encoding {
    pub(crate) const UTF_8: Self = Self { name: "UTF-8", scheme: Scheme::Utf8 };
    pub(crate) const UTF_16: Self = Self::utf16("UTF-16", ByteOrder::Big, true);
    pub(crate) const UTF_16BE: Self = Self::utf16("UTF-16BE", ByteOrder::Big, false);
    pub(crate) const UTF_16LE: Self = Self::utf16("UTF-16LE", ByteOrder::Little, false);
    pub(super) const UTF_32: Self = Self::utf32("UTF-32", ByteOrder::Big, true);
    /// UTF-32 under the one name that the JDK reads, which it does only without a mark.
    pub(super) const UCS_4: Self = Self::utf32("ISO-10646-UCS-4", ByteOrder::Big, true);
    pub(super) const UTF_32BE: Self = Self::utf32("UTF-32BE", ByteOrder::Big, false);
    pub(super) const UTF_32LE: Self = Self::utf32("UTF-32LE", ByteOrder::Little, false);

    pub(super) const fn utf16(name: &'static str, order: ByteOrder, marked: bool) -> Self {
        Self { name, scheme: Scheme::Utf16 { order, marked } }
    }

    pub(super) const fn utf32(name: &'static str, order: ByteOrder, marked: bool) -> Self {
        Self { name, scheme: Scheme::Utf32 { order, marked } }
    }

    /// The name to declare.
    pub(crate) fn name(self) -> &'static str {
        self.name
    }

    pub(crate) fn is_utf8(self) -> bool {
        matches!(self.scheme, Scheme::Utf8)
    }

    pub(crate) fn is_utf16(self) -> bool {
        matches!(self.scheme, Scheme::Utf16 { .. })
    }

    /// Whether it is UTF-8, UTF-16 or UTF-32, and so has every character.
    pub(crate) fn is_unicode(self) -> bool {
        !matches!(self.scheme, Scheme::Table(_) | Scheme::MultiByte(_))
    }

    /// Whether an entity in this encoding must declare it (XML 4.3.3).
    pub(crate) fn needs_declaration(self) -> bool {
        !matches!(self.scheme, Scheme::Utf8 | Scheme::Utf16 { marked: true, .. })
    }

    /// U+FEFF in this encoding's byte order; empty for a legacy encoding.
    pub(crate) fn byte_order_mark(self) -> &'static [u8] {
        match self.scheme {
            Scheme::Utf8 => b"\xEF\xBB\xBF",
            Scheme::Utf16 { order: ByteOrder::Big, .. } => b"\xFE\xFF",
            Scheme::Utf16 { order: ByteOrder::Little, .. } => b"\xFF\xFE",
            Scheme::Utf32 { order: ByteOrder::Big, .. } => b"\0\0\xFE\xFF",
            Scheme::Utf32 { order: ByteOrder::Little, .. } => b"\xFF\xFE\0\0",
            Scheme::Table(_) | Scheme::MultiByte(_) => b"",
        }
    }

    pub(crate) fn requires_byte_order_mark(self) -> bool {
        matches!(
            self.scheme,
            Scheme::Utf16 { marked: true, .. } | Scheme::Utf32 { marked: true, .. }
        ) && self.name != Self::UCS_4.name
    }

    /// Whether `character` can be written so that it reads back as itself.
    pub(crate) fn can_encode(self, character: char) -> bool {
        match self.scheme {
            Scheme::Table(table) => {
                character.is_ascii() || table.mapping().code(character).is_some()
            }
            Scheme::MultiByte(multi_byte) => multi_byte.can_encode(character),
            _ => true,
        }
    }

    /// Whether decoding and then encoding gives the same bytes, for all valid input.
    pub(crate) fn has_one_spelling(self) -> bool {
        match self.scheme {
            Scheme::Table(table) => table.mapping().writes_all_it_reads(),
            Scheme::MultiByte(_) => false,
            _ => true,
        }
    }

    /// Whether the meaning of a byte depends on escape sequences before it.
    pub(crate) fn is_stateful(self) -> bool {
        self.scheme == Scheme::MultiByte(MultiByte::Iso2022Jp)
    }

    /// The number of bytes that `text` takes, in its usual spelling and without a mark.
    pub(crate) fn encoded_len(self, text: &str) -> u64 {
        let len = match self.scheme {
            Scheme::Utf8 => text.len(),
            Scheme::Utf16 { .. } => 2 * text.encode_utf16().count(),
            Scheme::Utf32 { .. } => 4 * text.chars().count(),
            Scheme::Table(table) => {
                text.chars().map(|c| if c.is_ascii() { 1 } else { table.width() }).sum()
            }
            Scheme::MultiByte(multi_byte) => multi_byte.encoded_len(text),
        };
        len as u64
    }
}
