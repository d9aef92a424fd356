//! Decodes a whole input as it is read, so that its bytes need no memory of their own.

use std::io::{self, BufReader, Read, Write};

use crate::encoding::{self, DecodeError, Decoder, Detected};
use crate::text::XmlVersion;

/// Small enough that validating, copying and checking find the bytes in the cache.
const DECODING_STEP: usize = 16 * 1024;
const READING_STEP: usize = 64 * 1024;

/// Reads enough to tell the encoding. Also gives the reader back, unless it has ended.
pub(super) fn read_head<R: Read>(mut reader: R) -> io::Result<(Vec<u8>, Option<R>)> {
    let mut head = Vec::with_capacity(DECODING_STEP);
    loop {
        // Each try looks at the head from its start, so the head doubles from one to the next.
        let wanted = head.len().max(DECODING_STEP);
        if reader.by_ref().take(wanted as u64).read_to_end(&mut head)? < wanted {
            return Ok((head, None));
        } else if encoding::head_is_complete(&head) {
            return Ok((head, Some(reader)));
        }
    }
}

/// The text of the bytes that have followed the byte order mark so far.
pub(super) struct Decoding {
    decoder: Decoder,
    pub(super) text: String,
    /// How much of the text is known to hold only characters of XML 1.0.
    pub(super) legal_len: usize,
    /// The bytes, if the text alone does not tell them.
    pub(super) raw: Option<Vec<u8>>,
    /// Why the text ends early.
    pub(super) failure: Option<DecodeError>,
}

impl Decoding {
    pub(super) fn new(detected: &Detected, expected_len: u64) -> Self {
        let mut text = String::new();
        // A server can announce any size, so failing to reserve it is not yet an error.
        let _ = text.try_reserve_exact(usize::try_from(expected_len).unwrap_or(0));
        let raw = (!detected.encoding.has_one_spelling()).then(Vec::new);
        Self { decoder: Decoder::new(detected), text, legal_len: 0, raw, failure: None }
    }

    pub(super) fn push(&mut self, bytes: &[u8]) {
        if let Some(raw) = &mut self.raw {
            raw.extend_from_slice(bytes);
        }
        bytes.chunks(DECODING_STEP).for_each(|piece| self.decode(piece, false));
    }

    pub(super) fn push_all(&mut self, reader: impl Read) -> io::Result<()> {
        io::copy(&mut BufReader::with_capacity(READING_STEP, reader), self).map(drop)
    }

    pub(super) fn finish(&mut self) {
        self.decode(&[], true);
        self.text.shrink_to_fit();
    }

    fn decode(&mut self, piece: &[u8], is_last: bool) {
        if self.failure.is_some() {
            return;
        }
        let start = self.text.len();
        self.failure = self.decoder.decode(piece, is_last, &mut self.text).err();
        if self.failure.is_none() && self.legal_len == start {
            let illegal = XmlVersion::V1_0.find_illegal(&self.text, start);
            self.legal_len = illegal.map_or(self.text.len(), |(at, _)| at);
        }
    }
}

impl Write for Decoding {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.push(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
