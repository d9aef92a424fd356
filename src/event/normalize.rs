//! `normalize-characters` and `check-character-normalization`, by XML 1.1 section 2.13.

use super::events::{Event, Flow, StartTag, TextEvent};
use super::normalizer::{Normalizer, changed};
use super::stage::{Answer, Context, Copied, Discard, Source, Stage, pass_on};
use crate::error::Outcome;
use crate::text::{Flags, Normalization, Span, Value, rarely};

/// The stage that brings names and values into form C, or checks that they are.
pub(crate) struct Normalize<P, N> {
    normalizer: Normalizer,
    is_active: bool,
    /// Texts that follow each other are normalized as one, so they wait here for the last.
    waiting: Vec<TextEvent<P>>,
    /// Which of them start an entity.
    entity_starts: Vec<usize>,

    pub(crate) next: N,
}

impl<P: Copy, N> Normalize<P, N> {
    pub(crate) fn for_saving(settings: Normalization, next: N) -> Self {
        Self::new(Normalizer::for_saving(settings), next)
    }

    pub(crate) fn for_loading(settings: Normalization, next: N) -> Self {
        Self::new(Normalizer::for_loading(settings), next)
    }

    fn new(normalizer: Normalizer, next: N) -> Self {
        let is_active = normalizer.settings.is_active();
        Self { normalizer, is_active, waiting: Vec::new(), entity_starts: Vec::new(), next }
    }

    /// Whether text is waiting, whose values and places must stay good.
    pub(crate) fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    #[inline(always)]
    pub(crate) fn flush<S: Source<Place = P>>(&mut self, cx: &mut Context<S>) -> Outcome
    where
        N: Stage<S>,
    {
        if self.waiting.is_empty() {
            return Ok(());
        }
        rarely();
        self.send_waiting(cx, true)
    }

    /// It takes the event in parts, so that the usual loop need not put them together.
    #[inline(never)]
    fn hold_back(&mut self, span: Span, flags: Flags, place: P) {
        self.waiting.push(TextEvent { value: Value { span, flags }, place, may_continue: true });
    }

    /// Text that needs no change goes on in its pieces; otherwise the first takes all of it.
    #[inline(never)]
    fn send_waiting<S: Source<Place = P>>(
        &mut self,
        cx: &mut Context<S>,
        may_continue: bool,
    ) -> Outcome
    where
        N: Stage<S>,
    {
        let mut pieces = std::mem::take(&mut self.waiting);
        let is_sound = |piece: &TextEvent<P>| self.normalizer.passes(cx, piece.value);
        if !pieces.iter().all(is_sound) {
            self.normalize_run(cx, &mut pieces)?;
        }
        self.entity_starts.clear();
        for (index, &piece) in pieces.iter().enumerate() {
            let may_continue = may_continue || index + 1 < pieces.len();
            self.next.text(cx, TextEvent { may_continue, ..piece })?;
        }
        pieces.clear();
        self.waiting = pieces;
        Ok(())
    }

    #[cold]
    fn normalize_run<S: Source<Place = P>>(
        &mut self,
        cx: &mut Context<S>,
        pieces: &mut Vec<TextEvent<P>>,
    ) -> Outcome
    where
        N: Stage<S>,
    {
        let starts =
            self.entity_starts.iter().filter(|&&at| at > 0 && self.normalizer.settings.check);
        for piece in starts.filter_map(|&at| pieces.get(at)) {
            if let Some(error) = self.normalizer.settings.check_start(cx.text(piece.value)) {
                cx.report(error, piece.place)?;
            }
        }
        let run: String = pieces.iter().map(|piece| cx.text(piece.value)).collect();
        let faulty = pieces.iter().find(|piece| !self.normalizer.passes(cx, piece.value));
        let place = faulty.unwrap_or(&pieces[0]).place;
        let Some(text) =
            self.normalizer.settings.process_text(&run, |error| cx.report(error, place))?
        else {
            return Ok(());
        };
        pieces[0].value = changed(cx, &text)?;
        pieces.drain(1..).try_for_each(|it| self.next.other(cx, Event::LeftOut, it.place).map(drop))
    }
}

impl<S: Source, N: Stage<S>> Stage<S> for Normalize<S::Place, N> {
    pass_on!(S, self.next: wants_pause);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if self.is_active {
            rarely();
            self.flush(cx)?;
            if self.normalizer.settings.check || !self.normalizer.passes_tag(cx, tag) {
                tag.rarely(|tag| self.normalizer.normalize_tag(cx, tag))?;
            }
        }
        self.next.start_element(cx, tag)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        self.flush(cx)?;
        self.next.end_element(cx, place)
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        if self.is_active {
            rarely();
            let must_wait = text.may_continue && cx.source.may_compose_across_texts();
            if must_wait || !self.waiting.is_empty() || !self.normalizer.passes(cx, text.value) {
                rarely();
                self.hold_back(text.value.span, text.value.flags, text.place);
                return if must_wait { Ok(()) } else { self.send_waiting(cx, text.may_continue) };
            }
        }
        self.next.text(cx, text)
    }

    #[inline(never)]
    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let dtd;
        match event {
            _ if !self.is_active => return self.next.other(cx, event, place),
            Event::LeftOut => {}
            Event::Unwrapped if self.waiting.is_empty() => {}
            Event::Unwrapped => self.entity_starts.push(self.waiting.len()),
            _ => self.flush(cx)?,
        }
        let event = match event {
            Event::CdataSection(value) => {
                Event::CdataSection(self.normalizer.data(cx, value, event, place)?)
            }
            Event::Comment(value) => Event::Comment(self.normalizer.data(cx, value, event, place)?),
            Event::Instruction { target, data } => Event::Instruction {
                target: self.normalizer.name(cx, target, place, None)?,
                data: self.normalizer.data(cx, data, event, place)?,
            },
            Event::Doctype(read) => {
                dtd = self.normalizer.doctype(read, |error| cx.report(error, place))?;
                Event::Doctype(&dtd)
            }
            event => event,
        };
        let flow = self.next.other(cx, event, place)?;
        // An entity that is only referred to cannot be changed, but it can be checked.
        if self.normalizer.settings.check
            && flow == Flow::PassOver
            && matches!(event, Event::Reference { .. })
        {
            let settings = Normalization { apply: false, ..self.normalizer.settings };
            S::send_expansion(cx, place, &mut Normalize::for_loading(settings, Discard))?;
        }
        Ok(flow)
    }

    #[inline(always)]
    fn copy(&mut self, cx: &mut Context<S>, markup: &str, place: S::Place) -> Copied<S::Place> {
        // A source offers only what it knows to be normalized.
        self.flush(cx)?;
        self.next.copy(cx, markup, place)
    }
}
