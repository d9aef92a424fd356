//! From characters to bytes, never with a substitute.

use std::fmt;
use std::sync::Arc;

use encoding_rs::EncoderResult;

use super::spellings::Spellings;
use super::table::Table;
use super::{ByteOrder, Encoding, Scheme};

/// Encodes text that arrives in pieces. It writes no byte order mark.
pub(crate) struct Encoder {
    encoding: Encoding,
    converter: Option<encoding_rs::Encoder>,
    spellings: Option<Arc<Spellings>>,
}

impl Encoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        Self { encoding, converter: None, spellings: None }
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// From now on, writes each character as the source did.
    pub(crate) fn follow(&mut self, spellings: &Arc<Spellings>) {
        self.spellings = spellings.has_own_codes().then(|| Arc::clone(spellings));
    }

    /// Appends `text` to `out`, up to the first character that the encoding lacks.
    pub(crate) fn encode(&mut self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        let Some(spellings) = self.spellings.clone() else {
            return self.encode_as_usual(text, out);
        };
        let mut done = 0;
        for (at, character) in text.char_indices() {
            if let Some(code) = spellings.own_code(character) {
                self.encode_as_usual(&text[done..at], out)?;
                self.finish(out);
                out.extend_from_slice(code);
                done = at + character.len_utf8();
            }
        }
        self.encode_as_usual(&text[done..], out)
    }

    fn encode_as_usual(&mut self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        match self.encoding.scheme {
            Scheme::Utf8 => out.extend_from_slice(text.as_bytes()),
            Scheme::Utf16 { order, .. } => {
                out.reserve(2 * text.len());
                in_utf16(text, |units| match order {
                    ByteOrder::Big => out.extend(units.iter().flat_map(|unit| unit.to_be_bytes())),
                    ByteOrder::Little => {
                        out.extend(units.iter().flat_map(|unit| unit.to_le_bytes()))
                    }
                });
            }
            Scheme::Utf32 { order, .. } => {
                for character in text.chars() {
                    out.extend_from_slice(&in_order(u32::from(character).to_be_bytes(), order));
                }
            }
            Scheme::Table(table) => return encode_by_table(table, text, out),
            Scheme::MultiByte(kind) => {
                let converter =
                    self.converter.get_or_insert_with(|| kind.converter().new_encoder());
                let lacking = text.char_indices().find(|&(_, c)| !kind.can_encode(c));
                convert(converter, &text[..lacking.map_or(text.len(), |(at, _)| at)], false, out)?;
                return lacking.map_or(Ok(()), |(_, character)| Err(character));
            }
        }
        Ok(())
    }

    /// Returns to the initial shift state. The encoder can be used again.
    pub(crate) fn finish(&mut self, out: &mut Vec<u8>) {
        if let Some(mut converter) = self.converter.take() {
            // No text, so no character to refuse.
            let _ = convert(&mut converter, "", true, out);
        }
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Encoder").field(&self.encoding.name).finish()
    }
}

/// Gives `take` the code units of `text`, in pieces that stay in the fastest cache.
pub(crate) fn in_utf16(mut text: &str, mut take: impl FnMut(&[u16])) {
    let mut units = [0; 1024];
    while !text.is_empty() {
        let cut = (0..=units.len().min(text.len())).rfind(|&cut| text.is_char_boundary(cut));
        let (piece, rest) = text.split_at(cut.unwrap_or(text.len()));
        let len = if piece.is_ascii() {
            units.iter_mut().zip(piece.bytes()).for_each(|(unit, byte)| *unit = byte.into());
            piece.len()
        } else {
            encoding_rs::mem::convert_str_to_utf16(piece, &mut units)
        };
        take(&units[..len]);
        text = rest;
    }
}

/// Converts between big-endian and `order`.
pub(super) fn in_order<const N: usize>(mut bytes: [u8; N], order: ByteOrder) -> [u8; N] {
    if order == ByteOrder::Little {
        bytes.reverse();
    }
    bytes
}

fn encode_by_table(table: Table, mut text: &str, out: &mut Vec<u8>) -> Result<(), char> {
    let (mapping, unused_bytes) = (table.mapping(), 2 - table.width());
    loop {
        let (ascii, rest) =
            text.split_at(encoding_rs::Encoding::ascii_valid_up_to(text.as_bytes()));
        out.extend_from_slice(ascii.as_bytes());
        let Some(character) = rest.chars().next() else { return Ok(()) };
        let code = mapping.code(character).ok_or(character)?;
        out.extend_from_slice(&code.to_be_bytes()[unused_bytes..]);
        text = &rest[character.len_utf8()..];
    }
}

fn convert(
    converter: &mut encoding_rs::Encoder,
    mut text: &str,
    last: bool,
    out: &mut Vec<u8>,
) -> Result<(), char> {
    let mut buffer = [0; 1024];
    loop {
        let (result, read, written) =
            converter.encode_from_utf8_without_replacement(text, &mut buffer, last);
        out.extend_from_slice(&buffer[..written]);
        text = &text[read..];
        match result {
            EncoderResult::InputEmpty => return Ok(()),
            EncoderResult::OutputFull => {}
            EncoderResult::Unmappable(character) => return Err(character),
        }
    }
}
