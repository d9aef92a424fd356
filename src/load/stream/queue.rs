//! The end of a chain that lines events up, so that the tokenizer runs over many at a time.

use std::sync::Arc;

use crate::error::Outcome;
use crate::event::{Answer, Context, Dtd, Event, Expansion, Flow, Stage, StartTag, TextEvent};
use crate::syntax::{Input, TextPlace};
use crate::text::{Flags, NameId, Pool, Span, Value};

/// Unescaped and expanded text past which the tokenizer pauses.
pub(super) const MAX_WAITING_TEXT: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Doctype,
    Start,
    End,
    Text,
    Cdata,
    Comment,
    ProcessingInstruction,
    UnreadReference,
}

/// One event.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) kind: Kind,
    pub(super) name: NameId,
    /// For a start tag, the span is that of its attributes in the pool.
    pub(super) value: Value,
    pub(super) place: TextPlace,
}

impl Item {
    /// Whether text before it and text after it are one node in XPath.
    #[inline(always)]
    pub(super) fn continues_text(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Cdata | Kind::UnreadReference)
    }

    /// Makes it an event again, for a validator that comes after the queue.
    pub(super) fn send<'h>(
        &self,
        cx: &mut Context<Input<'h>>,
        next: &mut impl Stage<Input<'h>>,
    ) -> Outcome {
        let Self { name, value, place, .. } = *self;
        let event = match self.kind {
            Kind::Start => {
                let first = cx.pool.attributes.len();
                cx.pool.attributes.extend_from_within(value.span.range());
                let answer = next.start_element(cx, &mut StartTag::new(name, first, place));
                cx.pool.attributes.truncate(first);
                return answer.map(drop);
            }
            Kind::End => return next.end_element(cx, place),
            Kind::Text => return next.text(cx, TextEvent { value, place, may_continue: true }),
            Kind::Doctype => return Ok(()),
            Kind::Cdata => Event::CdataSection(value),
            Kind::Comment => Event::Comment(value),
            Kind::ProcessingInstruction => Event::Instruction { target: name, data: value },
            Kind::UnreadReference => Event::Reference { name, expansion: Expansion::Unknown },
        };
        next.other(cx, event, place).map(drop)
    }
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    pub(super) items: Vec<Item>,
    /// The tokenizer pauses once there are this many items.
    pub(super) wanted: usize,
    pub(super) dtd: Option<Arc<Dtd>>,
}

impl Queue {
    /// Entities and defaults can make a few tokens long.
    #[inline(always)]
    fn pause_if_full(&mut self, pool: &Pool) {
        if pool.text.len() > MAX_WAITING_TEXT {
            self.wanted = 0;
        }
    }
}

impl<'h> Stage<Input<'h>> for Queue {
    #[inline(always)]
    fn wants_pause(&self) -> bool {
        self.items.len() >= self.wanted
    }

    #[inline(always)]
    fn start_element(
        &mut self,
        cx: &mut Context<Input<'h>>,
        tag: &mut StartTag<TextPlace>,
    ) -> Answer {
        let span = Span::new(tag.first_attribute..cx.pool.attributes.len());
        let value = Value { span, flags: Flags::empty() };
        self.items.push(Item { kind: Kind::Start, name: tag.name, value, place: tag.place });
        self.pause_if_full(&cx.pool);
        Ok(Flow::Enter)
    }

    /// The name is filled in on delivery.
    #[inline(always)]
    fn end_element(&mut self, _: &mut Context<Input<'h>>, place: TextPlace) -> Outcome {
        self.items.push(Item {
            kind: Kind::End,
            name: NameId::NONE,
            value: Value::default(),
            place,
        });
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, _: &mut Context<Input<'h>>, text: TextEvent<TextPlace>) -> Outcome {
        self.items.push(Item {
            kind: Kind::Text,
            name: NameId::NONE,
            value: text.value,
            place: text.place,
        });
        Ok(())
    }

    fn other(&mut self, cx: &mut Context<Input<'h>>, event: Event<'_>, place: TextPlace) -> Answer {
        self.pause_if_full(&cx.pool);
        let (kind, name, value) = match event {
            Event::Doctype(dtd) => {
                self.dtd = Some(Arc::clone(dtd));
                (Kind::Doctype, NameId::NONE, Value::default())
            }
            Event::CdataSection(value) => (Kind::Cdata, NameId::NONE, value),
            Event::Comment(value) => (Kind::Comment, NameId::NONE, value),
            Event::Instruction { target, data } => (Kind::ProcessingInstruction, target, data),
            Event::Reference { name, .. } => (Kind::UnreadReference, name, Value::default()),
            Event::EndReference | Event::LeftOut | Event::Unwrapped | Event::End => {
                return Ok(Flow::Enter);
            }
        };
        self.items.push(Item { kind, name, value, place });
        Ok(Flow::Enter)
    }
}
