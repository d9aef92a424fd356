//! The parameters that decide which nodes a document has.

use std::sync::Arc;

use super::dtd::Dtd;
use super::events::{Event, Expansion, Flow, StartTag, TextEvent};
use super::stage::{Answer, Context, Copied, Source, Stage, pass_on};
use crate::config::{DOMConfiguration, parameter};
use crate::error::Outcome;
use crate::text::{AttributeRecord, Flags, rarely};

/// What becomes of the attributes that a DTD supplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defaults {
    Keep,
    /// A default that declares a namespace stays, since it will be in scope again on loading.
    Discard,
    /// They count as if the tag had them.
    Specify,
}

#[derive(Clone, Debug)]
pub(crate) struct ContentRules {
    pub(crate) keeps_comments: bool,
    pub(crate) keeps_cdata_sections: bool,
    pub(crate) keeps_entities: bool,
    /// Load and Save has a serializer write a reference without children whatever `entities` is.
    pub(crate) keeps_empty_references: bool,
    pub(crate) keeps_element_content_whitespace: bool,
    pub(crate) keeps_declarations: bool,
    pub(crate) keeps_doctype: bool,
    pub(crate) defaults: Defaults,
    /// The DTD that a parser of the output will apply. A declaration that overrides one of its
    /// defaults is kept even without `namespace-declarations`.
    pub(crate) output_dtd: Option<Arc<Dtd>>,
}

impl ContentRules {
    pub(crate) fn of(config: &DOMConfiguration<'_>) -> Self {
        let is_canonical = config.get(parameter::CANONICAL_FORM);
        Self {
            keeps_comments: config.get(parameter::COMMENTS),
            keeps_cdata_sections: config.get(parameter::CDATA_SECTIONS),
            keeps_entities: config.get(parameter::ENTITIES),
            keeps_empty_references: false,
            keeps_element_content_whitespace: config.get(parameter::ELEMENT_CONTENT_WHITESPACE),
            keeps_declarations: config.get(parameter::NAMESPACE_DECLARATIONS)
                || !config.get(parameter::NAMESPACES),
            keeps_doctype: !is_canonical && !config.get(parameter::OMIT_DOCTYPE),
            defaults: if is_canonical { Defaults::Specify } else { Defaults::Keep },
            output_dtd: None,
        }
    }

    pub(crate) fn before<N>(self, next: N) -> ApplyRules<N> {
        let mut unwanted_text = Flags::empty();
        unwanted_text
            .set(Flags::ELEMENT_CONTENT_WHITESPACE, !self.keeps_element_content_whitespace);
        ApplyRules {
            changes_attributes: self.defaults != Defaults::Keep || !self.keeps_declarations,
            // CDATA sections and references are only offered by a save that keeps them.
            allows_copies: self.keeps_comments
                && self.keeps_element_content_whitespace
                && self.keeps_declarations
                && self.defaults != Defaults::Specify,
            unwanted_text,
            rules: self,
            next,
        }
    }
}

/// The stage that applies the rules.
pub(crate) struct ApplyRules<N> {
    rules: ContentRules,
    changes_attributes: bool,
    allows_copies: bool,
    /// Text with one of these flags is left out.
    unwanted_text: Flags,
    pub(crate) next: N,
}

impl<N> ApplyRules<N> {
    pub(crate) fn rules(&self) -> &ContentRules {
        &self.rules
    }

    pub(crate) fn set_output_dtd(&mut self, dtd: Arc<Dtd>) {
        self.rules.output_dtd = Some(dtd);
    }

    #[inline(always)]
    fn may_change(&self, attributes: &[AttributeRecord]) -> bool {
        !self.rules.keeps_declarations
            || attributes.iter().any(|it| it.flags.contains(Flags::DEFAULTED))
    }

    #[inline(never)]
    fn apply_to_attributes<S: Source>(&self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) {
        let (rules, element, mut is_specifying) = (&self.rules, tag.name, false);
        cx.retain_attributes(tag, |cx, mut attribute| {
            let is_default = attribute.flags.contains(Flags::DEFAULTED);
            if !is_default && rules.keeps_declarations {
                return Some(attribute);
            }
            let names = cx.names();
            let is_kept = if names.record(attribute.name).is_declaration() {
                let (element, name) = (names.qualified(element), names.qualified(attribute.name));
                rules.keeps_declarations
                    || rules.output_dtd.as_ref().is_some_and(|dtd| dtd.has_default(element, name))
            } else {
                !is_default || rules.defaults != Defaults::Discard
            };
            if is_default && rules.defaults == Defaults::Specify {
                attribute.flags = (attribute.flags - Flags::DEFAULTED) | Flags::EDITED;
                is_specifying = true;
            }
            is_kept.then_some(attribute)
        });
        tag.is_changed |= is_specifying;
    }
}

impl<S: Source, N: Stage<S>> Stage<S> for ApplyRules<N> {
    pass_on!(S, self.next: end_element, wants_attributes, wants_pause);

    #[inline(always)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if self.changes_attributes && self.may_change(cx.attributes(tag)) {
            tag.rarely(|tag| self.apply_to_attributes(cx, tag));
        }
        // Only replacing a reference puts its content into a context.
        if tag.is_unbound && self.rules.keeps_entities {
            rarely();
            tag.is_unbound = false;
        }
        self.next.start_element(cx, tag)
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        if text.value.flags.intersects(self.unwanted_text) {
            rarely();
            return self.next.other(cx, Event::LeftOut, text.place).map(drop);
        }
        self.next.text(cx, text)
    }

    #[inline(never)]
    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let rules = &self.rules;
        let event = match event {
            Event::Comment(_) if !rules.keeps_comments => Event::LeftOut,
            Event::Doctype(_) if !rules.keeps_doctype => Event::LeftOut,
            Event::CdataSection(value) if !rules.keeps_cdata_sections && value.span.len > 0 => {
                self.next.text(cx, TextEvent { value, place, may_continue: true })?;
                return Ok(Flow::Enter);
            }
            Event::CdataSection(_) if !rules.keeps_cdata_sections => Event::Unwrapped,
            Event::Reference { expansion: Expansion::Empty, .. }
                if rules.keeps_empty_references =>
            {
                event
            }
            Event::Reference { expansion: Expansion::Follows | Expansion::Empty, .. }
                if !rules.keeps_entities =>
            {
                Event::Unwrapped
            }
            Event::EndReference if !rules.keeps_entities => return Ok(Flow::Enter),
            event => event,
        };
        self.next.other(cx, event, place)
    }

    #[inline(always)]
    fn copy(&mut self, cx: &mut Context<S>, markup: &str, place: S::Place) -> Copied<S::Place> {
        if self.allows_copies { self.next.copy(cx, markup, place) } else { Ok(None) }
    }
}
