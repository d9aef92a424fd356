//! Production 43, `content`: the loop that most of a document goes through.

use super::cursor::Cursor;
use super::fault::Fault;
use super::input::Input;
use super::prolog::misplaced_declaration;
use super::tokenizer::{Expected, Phase, Tokenizer};
use crate::event::{Event, Expansion, Stage};
use crate::text::{Flags, XmlVersion, rarely};

impl<'h> Tokenizer<'h> {
    /// Reads the tokens of `text` that start before `limit`, or up to an entity or the root's end.
    pub(super) fn read_content<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        limit: usize,
        next: &mut N,
    ) -> Result<(), Fault> {
        let frame = self.cx.source.entities.frames.last();
        self.takes_spans = frame.is_none() && self.cx.source.version == XmlVersion::V1_0;
        let floor = frame.and_then(|frame| frame.balanced_at).unwrap_or(0);
        let bytes = text.as_bytes();
        let limit = limit.min(bytes.len());
        let mut position = self.cx.source.position;
        while position < limit && !next.wants_pause() {
            if bytes[position] != b'<' {
                match self.read_text(text, position, next)? {
                    end if end > position => position = end,
                    _ => return self.read_entity_reference(text, position, next),
                }
                // Going straight on to the markup that follows saves a round.
                if position >= limit || bytes[position] != b'<' || next.wants_pause() {
                    continue;
                }
            }
            position = match bytes.get(position + 1) {
                Some(b'/') => self.read_end_tag(text, position, floor, next)?,
                Some(b'!' | b'?') => {
                    rarely();
                    position = self.read_other_markup(text, position, next)?;
                    continue;
                }
                _ => self.read_start_tag(text, position, next)?,
            };
            if self.open.is_empty() && self.expected == Expected::Document {
                self.phase = Phase::Epilog;
                break;
            }
        }
        self.cx.source.position = position;
        Ok(())
    }

    /// Reads on in the innermost entity, and leaves it at its end.
    pub(super) fn read_entity_text<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        next: &mut N,
    ) -> Result<(), Fault> {
        let text = self.cx.source.shared_text();
        if self.cx.source.position < text.as_str().len() {
            return self.read_content(text.as_str(), usize::MAX, next);
        }
        if self.cx.source.entities.frames.last().and_then(|frame| frame.balanced_at)
            != Some(self.open.len())
        {
            return Err(self.unclosed_element("the entity"));
        }
        self.cx.source.leave();
        // An entity that is read out of context was not referred to.
        if self.expected != Expected::Entity || self.cx.source.is_in_entity() {
            let end = self.cx.source.position;
            self.send(next, Event::EndReference, end..end)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn read_entity_reference<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        start: usize,
        next: &mut N,
    ) -> Result<(), Fault> {
        let input = &mut self.cx.source;
        input.note_spelling(start);
        let mut cursor = input.cursor(text, start + "&".len());
        let name = cursor.plain_name("the name of an entity", input.namespaces)?;
        input.position = cursor.position + ";".len();
        let mut entity = input.general_entity(input.dtd.as_deref(), name, start)?;
        if let Some(declared) = &entity
            && !input.is_readable(declared, start)?
        {
            entity = None;
        }
        let name = self.cx.pool.names.level_1(name);
        let expansion = if entity.is_some() { Expansion::Follows } else { Expansion::Unknown };
        let event = Event::Reference { name, expansion };
        self.send(next, event, start..self.cx.source.position)?;
        match entity {
            Some(entity) => self.cx.source.enter(&entity, start, Some(self.open.len())),
            None => Ok(()),
        }
    }

    #[inline(never)]
    fn read_other_markup<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        text: &str,
        start: usize,
        next: &mut N,
    ) -> Result<usize, Fault> {
        // These may be cut short by the end of a stream's text, and are then read again.
        self.cx.source.position = start;
        let mut cursor = self.cx.source.cursor(text, start);
        if cursor.rest().starts_with("<!--") {
            return self.read_comment(cursor, next);
        }
        self.cx.source.note_spelling(start);
        if cursor.rest().starts_with("<?") {
            self.read_processing_instruction(cursor, next)
        } else if cursor.eat("<![CDATA[") {
            let data = cursor.until("]]>", "CDATA section", start)?;
            let value = self.cx.source.literal(&mut self.cx.pool, text, data)?;
            self.send(next, Event::CdataSection(value), start..cursor.position)?;
            Ok(cursor.position)
        } else {
            Err(misplaced_declaration(cursor))
        }
    }

    pub(super) fn read_comment<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        mut cursor: Cursor<'_>,
        next: &mut N,
    ) -> Result<usize, Fault> {
        let start = cursor.position;
        let value = self.cx.source.literal(&mut self.cx.pool, cursor.text, cursor.comment()?)?;
        if value.flags.contains(Flags::POOLED) {
            self.cx.source.note_spelling(start);
        }
        self.send(next, Event::Comment(value), start..cursor.position)?;
        Ok(cursor.position)
    }

    pub(super) fn read_processing_instruction<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        mut cursor: Cursor<'_>,
        next: &mut N,
    ) -> Result<usize, Fault> {
        let start = cursor.position;
        let (target, data) = cursor.processing_instruction(self.cx.source.namespaces)?;
        let target = self.cx.pool.names.level_1(target);
        let data = self.cx.source.literal(&mut self.cx.pool, cursor.text, data)?;
        self.send(next, Event::Instruction { target, data }, start..cursor.position)?;
        Ok(cursor.position)
    }
}
