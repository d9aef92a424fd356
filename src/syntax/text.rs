//! Character data, with its character references and line ends.

use super::cursor::{LineEnds, Reference};
use super::fault::Fault;
use super::input::{Input, pooled_value};
use super::place::TextPlace;
use super::tokenizer::Tokenizer;
use crate::event::{Stage, TextEvent};
use crate::text::scan::{NotSpace, TextStop};
use crate::text::{Flags, Span, Value, ValueKind, chars, rarely, scan};

impl<'h> Tokenizer<'h> {
    /// Reads text up to markup or a reference to an entity, and gives its end.
    #[inline(always)]
    pub(super) fn read_text<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        start: usize,
        next: &mut N,
    ) -> Result<usize, Fault> {
        let bytes = text.as_bytes();
        let mut first = start;
        let mut end = scan::find::<TextStop>(bytes, start);
        if end == start && bytes[start..].starts_with(b"\r\n") {
            // Leaving out the CR normalizes the indentation of Windows files for free.
            rarely();
            first += 1;
            self.cx.source.note_spelling(start);
            end = scan::find::<TextStop>(bytes, first);
        }
        let is_before_tag =
            matches!(scan::window(bytes, end), Some(&[b'<', after]) if after != b'!');
        if !is_before_tag || !self.takes_spans {
            rarely();
            return self.read_unusual_text(text, start, next);
        }
        let mut value = Value { span: Span::new(first..end), flags: Flags::PLAIN };
        if self.in_element_content && scan::find::<NotSpace>(bytes, first) == end {
            value.flags |= Flags::ELEMENT_CONTENT_WHITESPACE;
        }
        let place = TextPlace::in_document(start..end);
        next.text(&mut self.cx, TextEvent { value, place, may_continue: false })?;
        Ok(end)
    }

    /// Text that needs unescaping, lies in an entity, or may go on after a comment or a section.
    #[inline(never)]
    fn read_unusual_text<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        start: usize,
        next: &mut N,
    ) -> Result<usize, Fault> {
        let (value, end) = self.unescape_text(text, start)?;
        if end > start {
            let may_continue =
                !matches!(text.as_bytes()[end..], [b'<', after, ..] if after != b'!');
            let place = self.cx.source.place(start..end);
            next.text(&mut self.cx, TextEvent { value, place, may_continue })?;
        }
        Ok(end)
    }

    #[inline(never)]
    fn unescape_text(&mut self, text: &str, start: usize) -> Result<(Value, usize), Fault> {
        let bytes = text.as_bytes();
        let first_stop = scan::find::<TextStop>(bytes, start);
        let is_plain = self.takes_spans && bytes.get(first_stop) == Some(&b'<');
        if !is_plain {
            self.cx.source.note_spelling(start);
            // Otherwise the first text would make the pool grow several times.
            self.cx.pool.text.reserve(256);
        }
        let mut cursor = self.cx.source.cursor(text, start);
        let (pool_start, mut copied, mut flags) = (self.cx.pool.text.len(), start, Flags::empty());
        // XML 1.0 has no line end to normalize before the first carriage return.
        let mut line_ends = if self.takes_spans { LineEnds::Normalized } else { cursor.line_ends };
        let end = loop {
            let at = scan::find::<TextStop>(bytes, cursor.position);
            cursor.position = at;
            match cursor.peek() {
                None | Some(b'<') => break at,
                Some(b'>') if text[start..at].ends_with("]]") => {
                    return Err(Fault::syntax(
                        at - 2,
                        "text may not contain `]]>`; write `]]&gt;`",
                    ));
                }
                Some(b'&') => {
                    let character = match cursor.reference(self.cx.source.version)? {
                        Reference::Character(character) => Some(character),
                        Reference::Entity(name) => chars::predefined_entity(name),
                    };
                    let Some(character) = character else { break at };
                    line_ends.append(&mut self.cx.pool.text, &text[copied..at], '\n');
                    self.cx.pool.text.push(character);
                    copied = cursor.position;
                    flags = Flags::HAS_REFERENCES;
                }
                Some(b'\r') => {
                    line_ends = cursor.line_ends;
                    cursor.position += 1;
                }
                Some(_) => cursor.position += 1,
            }
        };
        let mut value = if is_plain {
            Value { span: Span::new(start..end), flags: Flags::PLAIN }
        } else if copied == start {
            self.cx.source.literal(&mut self.cx.pool, text, start..end)?
        } else {
            line_ends.append(&mut self.cx.pool.text, &text[copied..end], '\n');
            pooled_value(&mut self.cx.pool, pool_start, ValueKind::Text, start)?
        };
        let is_space = || chars::is_all_space(self.cx.pool.resolve(text, value));
        flags.set(
            Flags::ELEMENT_CONTENT_WHITESPACE,
            self.in_element_content && flags.is_empty() && is_space(),
        );
        value.flags |= flags;
        Ok((value, end))
    }
}
