//! Joins parts of the original bytes with new text, for encodings where a character has more
//! than one spelling and encoding the decoded source again would change untouched bytes.

use std::ops::Range;

use super::multi_byte::{ASCII, ESCAPE, ESCAPE_LEN};
use super::{Decoder, Detected, Encoder, Encoding, Evidence};

/// A part of a source-preserving output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece<'a> {
    /// A range of the decoded source.
    Source(Range<usize>),
    New(&'a str),
}

/// For ascending offsets in the text that `raw` decodes to, the offsets in `raw`.
/// An escape sequence counts as part of the character after it.
fn byte_offsets(encoding: Encoding, raw: &[u8], text_offsets: &[usize]) -> Vec<usize> {
    // A byte yields at most three of UTF-8, and may complete a character begun before it.
    let safe_step = |text_len: usize| (text_len.saturating_sub(4) / 3).clamp(1, 1 << 16);
    let mut decoder =
        Decoder::new(&Detected { encoding, bom_len: 0, evidence: Evidence::Override });
    let mut read = 0;
    let mut decoded = 0;
    let mut scratch = String::new();
    let locate = |&wanted: &usize| {
        while decoded < wanted && read < raw.len() {
            let end = raw.len().min(read + safe_step(wanted - decoded));
            scratch.clear();
            let is_valid = decoder.decode(&raw[read..end], false, &mut scratch).is_ok();
            read = if is_valid { end } else { raw.len() };
            decoded += scratch.len();
        }
        read
    };
    text_offsets.iter().map(locate).collect()
}

/// Appends `pieces` to `out`: the bytes of `raw` for ranges of its text `decoded`, in any order,
/// and new text encoded. Fails with a new character that the encoding lacks.
pub(crate) fn splice(
    encoder: &mut Encoder,
    raw: &[u8],
    decoded: &str,
    pieces: &[Piece<'_>],
    out: &mut Vec<u8>,
) -> Result<(), char> {
    let encoding = encoder.encoding();
    let mut cuts = Vec::new();
    for piece in pieces {
        if let Piece::Source(range) = piece {
            cuts.extend([range.start, range.end]);
        }
    }
    cuts.sort_unstable();
    cuts.dedup();
    let raw_cuts = byte_offsets(encoding, raw, &cuts);
    let raw_offset = |offset: usize| match offset == decoded.len() {
        true => raw.len(),
        false => raw_cuts[cuts.partition_point(|&cut| cut < offset)],
    };

    let mut joiner = Joiner::new(encoding, raw, out);
    let mut encoded = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Source(range) => joiner.copy(raw_offset(range.start)..raw_offset(range.end)),
            Piece::New(text) => {
                encoded.clear();
                encoder.encode(text, &mut encoded)?;
                encoder.finish(&mut encoded);
                joiner.append(&encoded, ASCII, ASCII);
            }
        }
    }
    if !matches!(pieces.last(), Some(Piece::Source(range)) if range.end == decoded.len()) {
        joiner.shift(ASCII);
    }
    Ok(())
}

/// Appends runs of bytes, each in the shift state that it was written for.
/// A stateless encoding stays in the initial state throughout.
struct Joiner<'a> {
    raw: &'a [u8],
    is_stateful: bool,
    /// The offsets of the escape sequences in `raw`.
    escapes: Vec<usize>,
    state: &'a [u8],
    ends_with_escape: bool,
    out: &'a mut Vec<u8>,
}

impl<'a> Joiner<'a> {
    fn new(encoding: Encoding, raw: &'a [u8], out: &'a mut Vec<u8>) -> Self {
        let is_stateful = encoding.is_stateful();
        let escapes =
            if is_stateful { memchr::memchr_iter(ESCAPE, raw).collect() } else { Vec::new() };
        Self { raw, is_stateful, escapes, state: ASCII, ends_with_escape: false, out }
    }

    fn copy(&mut self, range: Range<usize>) {
        let (before, after) = (self.state_at(range.start), self.state_at(range.end));
        self.append(&self.raw[range], before, after);
    }

    fn state_at(&self, offset: usize) -> &'a [u8] {
        let earlier = &self.escapes[..self.escapes.partition_point(|&at| at < offset)];
        earlier.last().and_then(|&at| self.raw.get(at..at + ESCAPE_LEN)).unwrap_or(ASCII)
    }

    fn append(&mut self, bytes: &[u8], state_before: &'a [u8], state_after: &'a [u8]) {
        match bytes {
            [] => return,
            [ESCAPE, ..] => self.drop_idle_escape(),
            _ => self.shift(state_before),
        }
        self.out.extend_from_slice(bytes);
        self.state = state_after;
        self.ends_with_escape = self.is_stateful && matches!(bytes, [.., ESCAPE, _, _]);
    }

    fn shift(&mut self, state: &'a [u8]) {
        if self.state != state {
            self.append(state, state, state);
        }
    }

    /// Two escape sequences in a row are malformed to a browser.
    fn drop_idle_escape(&mut self) {
        if self.ends_with_escape {
            self.out.truncate(self.out.len() - ESCAPE_LEN);
        }
    }
}
