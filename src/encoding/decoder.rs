//! From bytes to characters, never with a replacement.

use std::fmt;

use encoding_rs::DecoderResult;

use super::encoder::in_order;
use super::multi_byte::MultiByte;
use super::table::Table;
use super::{ByteOrder, Detected, Encoding, Evidence, Scheme};
use crate::error::{DOMError, ErrorKind};

/// How far before the current piece a malformed multi-byte sequence can start.
const LOOK_BACK: usize = 8;

/// The input given to `encoding_rs` at once, which bounds the room reserved for its output.
const CONVERSION_STEP: usize = 16 * 1024;

/// Bytes that are not a character.
#[derive(Debug)]
pub(crate) struct DecodeError {
    /// Where they start in the resource, a byte order mark included.
    pub(crate) byte_offset: u64,
    pub(crate) error: DOMError,
}

/// Decodes bytes that arrive in pieces, with the same result however they are cut.
pub(crate) struct Decoder {
    encoding: Encoding,
    evidence: Evidence,
    /// The offset in the resource of the first byte that has not been consumed.
    offset: u64,
    /// The start of a character that the last piece cut. A converter keeps that itself, and
    /// then this holds the bytes consumed last, to name them in an error.
    carried: Vec<u8>,
    converter: Option<encoding_rs::Decoder>,
}

/// How far a run of bytes was decoded, and the length of the malformed sequence there, if any.
/// Without one, what is left is the start of a character.
type Progress = (usize, Option<usize>);

impl Decoder {
    pub(crate) fn new(detected: &Detected) -> Self {
        Self {
            encoding: detected.encoding,
            evidence: detected.evidence,
            offset: detected.bom_len as u64,
            carried: Vec::new(),
            converter: None,
        }
    }

    /// Appends the text of `bytes`, which follow the byte order mark, to `out`.
    /// After an error `out` ends with the last character before the bad bytes.
    pub(crate) fn decode(
        &mut self,
        bytes: &[u8],
        last: bool,
        out: &mut String,
    ) -> Result<(), DecodeError> {
        match self.encoding.scheme {
            Scheme::Utf8 => self.resume(bytes, last, |run| utf8(run, out)),
            Scheme::Utf16 { order, .. } => self.resume(bytes, last, |run| utf16(run, order, out)),
            Scheme::Utf32 { order, .. } => self.resume(bytes, last, |run| utf32(run, order, out)),
            Scheme::Table(table) => self.resume(bytes, last, |run| by_table(run, table, out)),
            Scheme::MultiByte(kind) => self.convert(kind, bytes, last, out),
        }
    }

    /// Drives a stateless `decode_run` across the cuts between pieces.
    fn resume(
        &mut self,
        mut bytes: &[u8],
        last: bool,
        mut decode_run: impl FnMut(&[u8]) -> Progress,
    ) -> Result<(), DecodeError> {
        let mut carried = std::mem::take(&mut self.carried);
        while !carried.is_empty()
            && let Some((&next, rest)) = bytes.split_first()
        {
            carried.push(next);
            bytes = rest;
            let consumed = self.advance(&carried, decode_run(&carried))?;
            carried.drain(..consumed);
        }
        let consumed = self.advance(bytes, decode_run(bytes))?;
        carried.extend_from_slice(&bytes[consumed..]);
        if last && !carried.is_empty() {
            return Err(self.malformed(self.offset, &carried));
        }
        self.carried = carried;
        Ok(())
    }

    fn advance(&mut self, run: &[u8], (consumed, bad): Progress) -> Result<usize, DecodeError> {
        self.offset += consumed as u64;
        match bad {
            Some(len) => Err(self.malformed(self.offset, &run[consumed..consumed + len])),
            None => Ok(consumed),
        }
    }

    fn convert(
        &mut self,
        kind: MultiByte,
        mut bytes: &[u8],
        last: bool,
        out: &mut String,
    ) -> Result<(), DecodeError> {
        // A converter must not be used after its last piece or an error, so it is then dropped.
        let resumed = self.converter.take();
        let mut converter =
            resumed.unwrap_or_else(|| kind.converter().new_decoder_without_bom_handling());
        let mut text = String::with_capacity(3 * (bytes.len().min(CONVERSION_STEP) + LOOK_BACK));
        loop {
            let step = &bytes[..bytes.len().min(CONVERSION_STEP)];
            let ends = last && step.len() == bytes.len();
            text.clear();
            let (result, read) =
                converter.decode_to_string_without_replacement(step, &mut text, ends);
            out.push_str(&text);
            self.offset += read as u64;
            self.carried.extend_from_slice(&step[read.saturating_sub(LOOK_BACK)..read]);
            self.carried.drain(..self.carried.len().saturating_sub(LOOK_BACK));
            bytes = &bytes[read..];
            match result {
                // An escape sequence that the next one overrules. Only the web forbids that.
                DecoderResult::Malformed(3, 3) if kind == MultiByte::Iso2022Jp => {}
                DecoderResult::Malformed(len, read_after) => {
                    let back = usize::from(len + read_after).min(self.carried.len());
                    let from_there = &self.carried[self.carried.len() - back..];
                    let bad = &from_there[..back.min(len.into())];
                    return Err(self.malformed(self.offset - back as u64, bad));
                }
                DecoderResult::InputEmpty if bytes.is_empty() => break,
                _ => {}
            }
        }
        self.converter = (!last).then_some(converter);
        Ok(())
    }

    #[cold]
    fn malformed(&self, byte_offset: u64, bytes: &[u8]) -> DecodeError {
        let listed: Vec<_> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
        let subject = match listed.as_slice() {
            [byte] => format!("the byte {byte} is"),
            _ => format!("the bytes {} are", listed.join(" ")),
        };
        let likely = match self.encoding.scheme {
            Scheme::Utf8 => Some("windows-1252"),
            Scheme::Table(table) => table.superset(),
            _ => None,
        };
        let other = likely.unwrap_or("another encoding");
        let way_out = match self.evidence {
            Evidence::Default => format!(
                ", and no other encoding is declared; if the text is in {other}, \
                 declare that or override the input encoding"
            ),
            Evidence::Declaration => format!(
                ", the declared encoding; if the text is in {other}, \
                 correct the declaration or override the input encoding"
            ),
            Evidence::Override => format!(
                ", the encoding that was given for the input; if the text is in {other}, \
                 override the input encoding with that"
            ),
            Evidence::ByteOrderMark | Evidence::BytePattern => {
                ", which the first bytes show; the input is damaged, cut short or of mixed encodings"
                    .to_owned()
            }
        };
        let message = format!("{subject} not valid {}{way_out}", self.encoding.name);
        let error = DOMError::fatal(ErrorKind::Encoding, "invalid-byte-sequence", message);
        DecodeError { byte_offset, error }
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Decoder").field(&self.encoding.name).field(&self.offset).finish()
    }
}

fn utf8(bytes: &[u8], out: &mut String) -> Progress {
    match simdutf8::compat::from_utf8(bytes) {
        Ok(text) => {
            out.push_str(text);
            (bytes.len(), None)
        }
        Err(error) => {
            let valid = &bytes[..error.valid_up_to()];
            out.push_str(simdutf8::basic::from_utf8(valid).unwrap_or_default());
            (valid.len(), error.error_len())
        }
    }
}

fn utf16(bytes: &[u8], order: ByteOrder, out: &mut String) -> Progress {
    let (pairs, _) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| u16::from_be_bytes(in_order(pair, order)));
    out.reserve(pairs.len());
    let mut done = 0;
    for decoded in char::decode_utf16(units) {
        match decoded {
            Ok(character) => {
                out.push(character);
                done += character.len_utf16();
            }
            Err(lone) if lone.unpaired_surrogate() < 0xDC00 && done + 1 == pairs.len() => break,
            Err(_) => return (2 * done, Some(2)),
        }
    }
    (2 * done, None)
}

fn utf32(bytes: &[u8], order: ByteOrder, out: &mut String) -> Progress {
    let (units, _) = bytes.as_chunks();
    for (index, &unit) in units.iter().enumerate() {
        match char::from_u32(u32::from_be_bytes(in_order(unit, order))) {
            Some(character) => out.push(character),
            None => return (4 * index, Some(4)),
        }
    }
    (4 * units.len(), None)
}

fn by_table(bytes: &[u8], table: Table, out: &mut String) -> Progress {
    let (mapping, width) = (table.mapping(), table.width());
    out.reserve(bytes.len());
    let mut done = 0;
    while let Some(first) = bytes.get(done) {
        let rest = &bytes[done..];
        if first.is_ascii() {
            done += utf8(&rest[..encoding_rs::Encoding::ascii_valid_up_to(rest)], out).0;
            continue;
        }
        let Some(code) = rest.get(..width) else { break };
        let Some(character) = mapping.character(code) else { return (done, Some(width)) };
        out.push(character);
        done += width;
    }
    (done, None)
}
