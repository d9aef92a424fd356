//! `normalize-characters` and `check-character-normalization`, by XML 1.1 section 2.13.

use std::sync::Arc;

use foldhash::HashSet;

use super::dtd::{AttributeType, Dtd};
use super::events::{Event, Flow, StartTag, TextEvent};
use super::stage::{Answer, Context, Copied, Discard, Source, Stage, pass_on};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::text::{
    AttributeRecord, Flags, NameId, Normalization, Span, Value, ValueKind, chars, form_c, rarely,
};

/// The stage that brings names and values into form C, or checks that they are.
pub(crate) struct Normalize<P, N> {
    settings: Normalization,
    /// Texts that follow each other are normalized as one, so they wait here for the last.
    waiting: Vec<TextEvent<P>>,
    /// Which of them start an entity.
    entity_starts: Vec<usize>,
    /// The names in the doctype that has gone by which are not in form C. `None` while loading,
    /// where the Recommendation has them composed like any other.
    declared_names: Option<HashSet<String>>,

    pub(crate) next: N,
}

impl<P: Copy, N> Normalize<P, N> {
    pub(crate) fn for_saving(settings: Normalization, next: N) -> Self {
        Self { declared_names: Some(HashSet::default()), ..Self::for_loading(settings, next) }
    }

    pub(crate) fn for_loading(settings: Normalization, next: N) -> Self {
        let (waiting, entity_starts) = Default::default();
        Self { settings, waiting, entity_starts, declared_names: None, next }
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
        let is_sound = |piece: &TextEvent<P>| self.passes(cx, piece.value);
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
        let starts = self.entity_starts.iter().filter(|&&at| at > 0 && self.settings.check);
        for piece in starts.filter_map(|&at| pieces.get(at)) {
            if let Some(error) = self.settings.check_start(cx.text(piece.value)) {
                cx.report(error, piece.place)?;
            }
        }
        let run: String = pieces.iter().map(|piece| cx.text(piece.value)).collect();
        let faulty = pieces.iter().find(|piece| !self.passes(cx, piece.value));
        let place = faulty.unwrap_or(&pieces[0]).place;
        let Some(text) = self.settings.process_text(&run, |error| cx.report(error, place))? else {
            return Ok(());
        };
        pieces[0].value = changed(cx, &text)?;
        pieces.drain(1..).try_for_each(|it| self.next.other(cx, Event::LeftOut, it.place).map(drop))
    }

    /// Gives the value of a comment, an instruction or a CDATA section.
    fn data<S: Source<Place = P>>(
        &self,
        cx: &mut Context<S>,
        value: Value,
        event: Event<'_>,
        place: P,
    ) -> Result<Value, DOMError> {
        let (text, report) = (cx.text(value), |error| cx.report(error, place));
        let normalized = match event {
            Event::CdataSection(_) => self.settings.process_text(text, report)?,
            _ => self.settings.process(text, report)?,
        };
        normalized.map_or(Ok(value), |text| changed(cx, &text))
    }

    #[inline(always)]
    fn passes<S: Source<Place = P>>(&self, cx: &Context<S>, value: Value) -> bool {
        cx.source.is_known_normalized(value) || self.passes_alone(cx, value.span, value.flags)
    }

    #[inline(never)]
    fn passes_alone<S: Source<Place = P>>(
        &self,
        cx: &Context<S>,
        span: Span,
        flags: Flags,
    ) -> bool {
        let piece = cx.piece(Value { span, flags });
        piece.is_short_ascii() || self.settings.passes(piece.as_str())
    }

    #[inline(always)]
    fn passes_tag<S: Source<Place = P>>(&self, cx: &Context<S>, tag: &StartTag<P>) -> bool {
        for attribute in cx.attributes(tag) {
            if !self.passes(cx, attribute.value()) {
                return false;
            }
        }
        cx.names().is_ascii() || self.passes_names(cx, tag.name, cx.attributes(tag))
    }

    #[inline(never)]
    fn passes_names<S: Source<Place = P>>(
        &self,
        cx: &Context<S>,
        element: NameId,
        attributes: &[AttributeRecord],
    ) -> bool {
        let names = cx.names();
        let passes = |name| {
            self.settings.passes(names.qualified(name))
                && self.settings.passes(names.namespace(name))
        };
        passes(element) && attributes.iter().all(|attribute| passes(attribute.name))
    }

    /// Names and namespaces come before the fixup, since normalizing can make two of them one.
    #[inline(never)]
    fn normalize_tag<S: Source<Place = P>>(
        &self,
        cx: &mut Context<S>,
        tag: &mut StartTag<P>,
    ) -> Outcome {
        let element = tag.name;
        tag.name = self.name(cx, element, tag.place, None)?;
        tag.is_changed |= tag.name != element;
        for index in tag.first_attribute..cx.pool.attributes.len() {
            let attribute = cx.pool.attributes[index];
            let name = self.name(cx, attribute.name, tag.place, Some(&attribute))?;
            cx.set_name(index, name);
            tag.is_changed |= name != attribute.name;
            // The DTD does not know the new name, so a later save must write its defaults out.
            if self.declared_names.is_none() && (tag.name != element || name != attribute.name) {
                cx.pool.attributes[index].flags -= Flags::DEFAULTED;
            }
            if let Some(value) = self.attribute_value(cx, &attribute, element, tag.place)? {
                cx.set_value(index, &value)?;
                tag.is_changed = true;
            }
        }
        Ok(())
    }

    /// The new value, if it changes. The expansions of its references stay as they are.
    fn attribute_value<S: Source<Place = P>>(
        &self,
        cx: &mut Context<S>,
        attribute: &AttributeRecord,
        element: NameId,
        place: P,
    ) -> Result<Option<String>, DOMError> {
        let (value, name) = (cx.text(attribute.value()), cx.names().qualified(attribute.name));
        let report = |error: DOMError| {
            cx.report_in(
                error.noting(format_args!(" (in the attribute `{name}`)")),
                place,
                Some(attribute),
            )
        };
        let declared =
            cx.source.dtd().and_then(|dtd| dtd.attribute(cx.names().qualified(element), name));
        if declared.is_some_and(|declared| declared.value_type != AttributeType::Cdata) {
            value
                .split(' ')
                .filter_map(|token| self.settings.check_start(token))
                .try_for_each(report)?;
        }
        let mut references = cx.references_in(attribute).to_vec();
        let (mut normalized, mut start) = (String::new(), 0);
        for reference in references.iter_mut().map(Some).chain([None]) {
            let literal = &value[start..reference.as_ref().map_or(value.len(), |it| it.offset)];
            normalized
                .push_str(self.settings.process(literal, report)?.as_deref().unwrap_or(literal));
            if let Some(reference) = reference {
                start = reference.offset + reference.len;
                let expansion = &value[reference.offset..start];
                reference.offset = normalized.len();
                normalized.push_str(expansion);
            }
        }
        let is_changed = normalized != value;
        if !references.is_empty() {
            cx.references.insert(attribute.key(), references);
        }
        Ok(is_changed.then_some(normalized))
    }

    fn name<S: Source<Place = P>>(
        &self,
        cx: &mut Context<S>,
        mut name: NameId,
        place: P,
        attribute: Option<&AttributeRecord>,
    ) -> Result<NameId, DOMError> {
        let report = |error| cx.report_in(error, place, attribute);
        let qualified = self.spelling(cx.names().qualified(name), report)?;
        let namespace = self.settings.process(cx.names().namespace(name), report)?;
        if let Some(qualified) = qualified {
            name = cx.pool.names.respelled(name, &qualified);
        }
        if let Some(namespace) = namespace {
            let namespace = cx.pool.names.atom(&namespace);
            name = cx.pool.names.with_namespace(name, namespace);
        }
        Ok(name)
    }

    /// The new spelling of a name, if it changes.
    fn spelling(
        &self,
        name: &str,
        report: impl Fn(DOMError) -> Outcome,
    ) -> Result<Option<String>, DOMError> {
        // The DTD is written as it is, and must still apply to the name.
        if self.declared_names.as_ref().is_some_and(|declared| declared.contains(name)) {
            let why =
                format!("`{name}` is not in Unicode normalization form C, as the DTD declares it");
            return report(self.settings.failure(why)).map(|()| None);
        }
        match self.settings.process_text(name, &report)? {
            Some(changed) if !changed.split(':').all(chars::is_name) => {
                let message = format!(
                    "`{name}` is no longer a name once normalized; turn `normalize-characters` off"
                );
                let error_type = "wf-invalid-character-in-node-name";
                report(DOMError::error(ErrorKind::NotWellFormed, error_type, message))
                    .map(|()| None)
            }
            changed => Ok(changed),
        }
    }

    /// Checks what the DTD declares, and gives the doctype with its new name if that changes.
    fn doctype(
        &mut self,
        dtd: &Arc<Dtd>,
        report: impl Fn(DOMError) -> Outcome,
    ) -> Result<Arc<Dtd>, DOMError> {
        if self.settings.check {
            let texts = dtd.entities.iter().filter_map(|(_, entity)| entity.replacement.as_deref());
            let constructs = dtd.names_and_tokens().chain(texts);
            constructs.filter_map(|text| self.settings.check_start(text)).try_for_each(&report)?;
        }
        let Some(declared_names) = &mut self.declared_names else { return Ok(Arc::clone(dtd)) };
        declared_names.extend(
            dtd.names_and_tokens().filter(|name| !form_c::is_in_form_c(name)).map(str::to_owned),
        );
        Ok(match self.spelling(&dtd.name, report)? {
            Some(name) => Arc::new(Dtd { name, ..Dtd::clone(dtd) }),
            None => Arc::clone(dtd),
        })
    }
}

/// The value of a text that differs from the source's.
fn changed<S: Source>(cx: &mut Context<S>, text: &str) -> Result<Value, DOMError> {
    let value = cx.add_value(text, ValueKind::Text)?;
    Ok(Value { flags: value.flags | Flags::EDITED, ..value })
}

impl<S: Source, N: Stage<S>> Stage<S> for Normalize<S::Place, N> {
    pass_on!(S, self.next: wants_pause);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if self.settings.is_active() {
            rarely();
            self.flush(cx)?;
            if self.settings.check || !self.passes_tag(cx, tag) {
                tag.rarely(|tag| self.normalize_tag(cx, tag))?;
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
        if self.settings.is_active() {
            rarely();
            let must_wait = text.may_continue && cx.source.may_compose_across_texts();
            if must_wait || !self.waiting.is_empty() || !self.passes(cx, text.value) {
                rarely();
                self.waiting.push(text);
                return if must_wait { Ok(()) } else { self.send_waiting(cx, text.may_continue) };
            }
        }
        self.next.text(cx, text)
    }

    #[inline(never)]
    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let dtd;
        match event {
            _ if !self.settings.is_active() => return self.next.other(cx, event, place),
            Event::LeftOut => {}
            Event::Unwrapped if self.waiting.is_empty() => {}
            Event::Unwrapped => self.entity_starts.push(self.waiting.len()),
            _ => self.flush(cx)?,
        }
        let event = match event {
            Event::CdataSection(value) => Event::CdataSection(self.data(cx, value, event, place)?),
            Event::Comment(value) => Event::Comment(self.data(cx, value, event, place)?),
            Event::Instruction { target, data } => Event::Instruction {
                target: self.name(cx, target, place, None)?,
                data: self.data(cx, data, event, place)?,
            },
            Event::Doctype(read) => {
                dtd = self.doctype(read, |error| cx.report(error, place))?;
                Event::Doctype(&dtd)
            }
            event => event,
        };
        let flow = self.next.other(cx, event, place)?;
        // An entity that is only referred to cannot be changed, but it can be checked.
        if self.settings.check && flow == Flow::PassOver && matches!(event, Event::Reference { .. })
        {
            let settings = Normalization { apply: false, ..self.settings };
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
