//! The buffer that markup is written to, and its way to the target.

use std::io::{self, Write};
use std::ops::Range;

use crate::dom::TreeContext;
use crate::encoding;
use crate::encoding::{Encoder, Encoding};
use crate::error::{DOMError, DOMLocator, ErrorKind, Outcome};
use crate::resource::Target;
use crate::text::{NameId, NameRecord, NameTable, Piece, Short, rarely};

/// How much is gathered before it goes to a stream.
pub(super) const FLUSH_SIZE: usize = 64 * 1024;
/// The same for a string: little enough to stay in the fastest cache.
const STRING_FLUSH_SIZE: usize = 12 * 1024;
/// Room for a short name, a short value and the punctuation around them.
const ROOM: usize = 2 * Short::WINDOW + 8;

pub(crate) struct Output<'o> {
    /// Its first `len` bytes are whole characters that the encoding has. The rest is room, so
    /// that a short piece can be copied at a fixed length.
    buffer: Vec<u8>,
    len: usize,
    /// The length from which the buffer is due to be flushed.
    flush_at: usize,
    /// The length from which a text is better sent as it is than copied.
    large_from: usize,
    target: Target<'o>,
    expected_len: usize,
    encoding: Encoding,
    pub(super) encoder: Encoder,
    /// Bytes on their way out; at first, the byte order mark.
    encoded: Vec<u8>,
    /// The last character that was flushed.
    flushed_last: Option<char>,
    /// If columns matter: an offset in the buffer and its column, from which to go on counting.
    known_column: Option<(usize, usize)>,
}

fn as_text(bytes: &[u8]) -> &str {
    simdutf8::basic::from_utf8(bytes).expect("only whole characters are written")
}

/// The column after `text`, which starts at `column`.
fn column_after(text: &[u8], column: usize) -> usize {
    match memchr::memrchr2(b'\n', b'\r', text) {
        Some(line_end) => as_text(&text[line_end + 1..]).chars().count(),
        None => column + as_text(text).chars().count(),
    }
}

impl<'o> Output<'o> {
    /// An output of about `expected_len` bytes.
    pub(crate) fn new(target: Target<'o>, encoding: Encoding, expected_len: usize) -> Self {
        let is_string = matches!(target, Target::Memory(_));
        let flush_at = if is_string { STRING_FLUSH_SIZE } else { FLUSH_SIZE };
        Self {
            buffer: vec![0; expected_len.min(flush_at + flush_at / 4) + ROOM],
            len: 0,
            flush_at,
            large_from: if is_string { flush_at / 6 } else { flush_at / 4 },
            target,
            expected_len,
            encoding,
            encoder: Encoder::new(encoding),
            encoded: Vec::new(),
            flushed_last: None,
            known_column: None,
        }
    }

    pub(crate) fn in_memory() -> Self {
        Self::new(Target::Memory(String::new()), Encoding::UTF_8, 0)
    }

    pub(crate) fn takes_bytes(&self) -> bool {
        matches!(self.target, Target::Bytes(_) | Target::Resource(..))
    }

    /// Call it before anything is flushed. Characters have no byte order, and get none.
    pub(crate) fn start_with_byte_order_mark(&mut self) {
        if self.takes_bytes() {
            self.encoded = self.encoding.byte_order_mark().to_vec();
        }
    }

    /// Keeps everything in the buffer, for `splice`.
    pub(crate) fn hold(&mut self) {
        self.flush_at = usize::MAX;
        self.large_from = usize::MAX;
    }

    /// Call it before anything is written, if `column` will be asked.
    pub(super) fn count_columns(&mut self) {
        self.known_column = Some((0, 0));
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, text: &str) {
        self.push_bytes(text.as_bytes());
    }

    #[inline(always)]
    pub(super) fn push_ascii(&mut self, byte: u8) {
        debug_assert!(byte.is_ascii());
        self.push_bytes(&[byte]);
    }

    #[inline(always)]
    fn push_bytes(&mut self, bytes: &[u8]) {
        let end = self.len + bytes.len();
        if end + ROOM > self.buffer.len() {
            self.grow(end);
        }
        self.buffer[self.len..end].copy_from_slice(bytes);
        self.len = end;
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        self.buffer.resize((len + ROOM).max(self.buffer.len() * 2).max(1024), 0);
    }

    /// The room from `start` on, which must not be past `len`.
    #[inline(always)]
    fn room(buffer: &mut [u8], start: usize) -> Option<&mut [u8; ROOM]> {
        buffer.get_mut(start..)?.first_chunk_mut()
    }

    #[inline(always)]
    pub(super) fn push_piece(&mut self, piece: Piece<'_>) {
        if !piece.as_short().is_some_and(|short| self.push_short(short)) {
            self.push_parts("", piece.as_str(), "");
        }
    }

    /// `false` if there is no room at hand, and nothing was written.
    #[inline(always)]
    pub(super) fn push_short(&mut self, text: Short<'_>) -> bool {
        let start = self.len;
        let Some(room) = Self::room(&mut self.buffer, start) else { return false };
        room[..Short::WINDOW].copy_from_slice(text.window);
        self.len = start + text.len;
        true
    }

    /// Writes `<` or `</`, a name and `>`.
    #[inline(always)]
    pub(super) fn push_tag(&mut self, opener: &'static str, cx: &TreeContext<'_>, name: NameId) {
        let (start, record) = (self.len, cx.name(name));
        if record.is_short()
            && let Some(room) = Self::room(&mut self.buffer, start)
        {
            let name = record.head();
            room[..opener.len()].copy_from_slice(opener.as_bytes());
            room[opener.len()..][..Short::WINDOW].copy_from_slice(name.window);
            room[opener.len() + name.len] = b'>';
            self.len = start + opener.len() + name.len + 1;
        } else {
            self.push_long_tag(opener, cx.names(), name);
        }
    }

    #[cold]
    fn push_long_tag(&mut self, start: &str, names: &NameTable, name: NameId) {
        self.push_parts(start, names.qualified(name), ">");
    }

    /// Adds an attribute to the tag that was written last. `false` if it is not short or there is
    /// no room at hand, and nothing was written.
    #[inline(always)]
    pub(super) fn add_to_tag(&mut self, name: &NameRecord, value: Piece<'_>) -> bool {
        let start = self.len.wrapping_sub(">".len());
        if !name.is_short() {
            rarely();
            return false;
        }
        let Some(room) = Self::room(&mut self.buffer, start) else {
            rarely();
            return false;
        };
        let name = name.head();
        room[0] = b' ';
        room[1..][..Short::WINDOW].copy_from_slice(name.window);
        let value_start = name.len + " =\"".len();
        room[value_start - 2..value_start].copy_from_slice(b"=\"");
        if let Some(value) = value.as_short() {
            room[value_start..][..Short::WINDOW].copy_from_slice(value.window);
            room[value_start + value.len..][..2].copy_from_slice(b"\">");
            self.len = start + value_start + value.len + 2;
        } else {
            self.len = start + value_start;
            rarely();
            self.push_long_value(value.as_str());
        }
        true
    }

    #[inline(never)]
    fn push_long_value(&mut self, value: &str) {
        self.push(value);
        self.push("\">");
    }

    #[cold]
    fn push_parts(&mut self, before: &str, text: &str, after: &str) {
        [before, text, after].into_iter().for_each(|part| self.push(part));
    }

    /// Turns the start tag that was written last into an empty-element tag.
    #[inline(always)]
    pub(super) fn end_empty_tag(&mut self) {
        let start = self.len.wrapping_sub(">".len());
        match Self::room(&mut self.buffer, start) {
            Some(room) => {
                room[..2].copy_from_slice(b"/>");
                self.len = start + 2;
            }
            None => {
                self.reopen_tag();
                self.push_parts("", "/>", "");
            }
        }
    }

    /// How much is in the buffer.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// What is in the buffer from `offset` on.
    pub(crate) fn since(&self, offset: usize) -> &str {
        as_text(&self.buffer[offset..self.len])
    }

    /// Takes back the `>` that was written last.
    #[inline(always)]
    pub(super) fn reopen_tag(&mut self) {
        self.len -= ">".len();
    }

    /// Takes back a part of the buffer, and gives it.
    pub(crate) fn retract(&mut self, range: Range<usize>) -> String {
        let text = as_text(&self.buffer[range.clone()]).to_owned();
        if let Some((offset, column)) = self.known_column
            && offset > range.start
        {
            // A line end that is taken back precedes markup whose column does not matter.
            let counted = as_text(&self.buffer[range.start..offset]).chars().count();
            self.known_column = Some((range.start, column.saturating_sub(counted)));
        }
        self.buffer.copy_within(range.end..self.len, range.start);
        self.len -= range.len();
        text
    }

    /// Forgets what is in the buffer.
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Whether all that has been written is still in the buffer.
    pub(crate) fn is_unflushed(&self) -> bool {
        self.flushed_last.is_none()
    }

    #[inline(always)]
    pub(super) fn is_due(&self) -> bool {
        self.len >= self.flush_at
    }

    /// Whether a text this long is better sent with `pass_through` than copied.
    #[inline(always)]
    pub(super) fn is_large(&self, len: usize) -> bool {
        len >= self.large_from
    }

    pub(crate) fn last_char(&self) -> Option<char> {
        let is_first_byte = |byte: &u8| !(0x80..0xC0).contains(byte);
        match self.buffer[..self.len].iter().rposition(is_first_byte) {
            Some(start) => self.since(start).chars().next(),
            None => self.flushed_last,
        }
    }

    /// The characters written since the last line end.
    pub(super) fn column(&mut self) -> usize {
        let Some((offset, column)) = &mut self.known_column else { return 0 };
        *column = column_after(&self.buffer[*offset..self.len], *column);
        *offset = self.len;
        *column
    }

    pub(super) fn flush(&mut self) -> Outcome {
        let column = self.column();
        self.known_column = self.known_column.map(|_| (0, column));
        self.flushed_last = self.last_char();
        let (buffer, len) = (std::mem::take(&mut self.buffer), std::mem::take(&mut self.len));
        let sent = if self.takes_bytes() && self.encoding.is_utf8() {
            self.send_bytes(&buffer[..len])
        } else {
            self.send(as_text(&buffer[..len]))
        };
        self.buffer = buffer;
        sent
    }

    /// Flushes, and sends `text` without buffering it.
    pub(super) fn pass_through(&mut self, text: &str) -> Outcome {
        self.flush()?;
        self.known_column =
            self.known_column.map(|(_, column)| (0, column_after(text.as_bytes(), column)));
        self.flushed_last = text.chars().next_back().or(self.flushed_last);
        self.send(text)
    }

    fn send(&mut self, mut text: &str) -> Outcome {
        match &mut self.target {
            Target::Memory(string) => {
                string.reserve(std::mem::take(&mut self.expected_len));
                string.push_str(text);
                return Ok(());
            }
            Target::Characters(characters) => {
                return characters
                    .write_str(text)
                    .map_err(|cause| self.failure(io::Error::other(cause)));
            }
            _ if self.encoding.is_utf8() => return self.send_bytes(text.as_bytes()),
            _ => {}
        }
        // In pieces, so that a large text needs no second copy of its size.
        while !text.is_empty() {
            let cut = (FLUSH_SIZE..text.len()).find(|&cut| text.is_char_boundary(cut));
            let (piece, rest) = text.split_at(cut.unwrap_or(text.len()));
            text = rest;
            self.encoder.encode(piece, &mut self.encoded).map_err(|c| self.unencodable(c))?;
            self.send_bytes(&[])?;
        }
        Ok(())
    }

    /// Writes what has been encoded, and then `bytes`.
    fn send_bytes(&mut self, bytes: &[u8]) -> Outcome {
        let stream: &mut dyn Write = match &mut self.target {
            Target::Bytes(stream) => stream,
            Target::Resource(destination, _) => destination,
            Target::Memory(_) | Target::Characters(_) => return Ok(()),
        };
        let written = stream.write_all(&self.encoded).and_then(|()| stream.write_all(bytes));
        self.encoded.clear();
        written.map_err(|cause| self.failure(cause))
    }

    /// Sends all that `hold` has kept in the buffer, using the source's own bytes for what was copied from it.
    /// `copies` pairs an offset in the buffer with a range of `source`, the decoded `raw`.
    pub(crate) fn splice(
        &mut self,
        raw: &[u8],
        source: &str,
        copies: &[(usize, Range<usize>)],
    ) -> Outcome {
        let buffer = as_text(&self.buffer[..std::mem::take(&mut self.len)]);
        let (mut pieces, mut done) = (Vec::new(), 0);
        for (offset, range) in copies {
            pieces.extend((done < *offset).then(|| encoding::Piece::New(&buffer[done..*offset])));
            pieces.push(encoding::Piece::Source(range.clone()));
            done = offset + range.len();
        }
        pieces.extend((done < buffer.len()).then(|| encoding::Piece::New(&buffer[done..])));
        encoding::splice(&mut self.encoder, raw, source, &pieces, &mut self.encoded)
            .map_err(|c| self.unencodable(c))?;
        self.send_bytes(&[])
    }

    /// Completes the output, and gives the text if it went to memory. A file or a web resource is
    /// only replaced if the output `is_whole`.
    pub(crate) fn finish(&mut self, is_whole: bool) -> Result<String, DOMError> {
        self.expected_len = 0;
        self.flush()?;
        self.encoder.finish(&mut self.encoded);
        self.send_bytes(&[])?;
        match std::mem::replace(&mut self.target, Target::Memory(String::new())) {
            Target::Memory(string) => return Ok(string),
            Target::Bytes(mut stream) => stream.flush().map_err(|cause| self.failure(cause))?,
            Target::Resource(destination, _) if is_whole => destination.commit()?,
            Target::Resource(..) | Target::Characters(_) => {}
        }
        Ok(String::new())
    }

    fn failure(&self, cause: io::Error) -> DOMError {
        let Target::Resource(_, address) = &self.target else {
            return DOMError::io("cannot write the output", cause);
        };
        let location = DOMLocator::default().in_resource(Some(&address.to_string()));
        DOMError::io(format_args!("cannot write {address}"), cause).at(location)
    }

    fn unencodable(&self, character: char) -> DOMError {
        let message = format!("{} has no U+{:04X}", self.encoding.name(), u32::from(character));
        DOMError::fatal(ErrorKind::Encoding, "wf-invalid-character", message)
    }
}
