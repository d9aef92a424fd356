//! Validates events against a DTD.

use super::attributes::TagValue;
use super::content::ContentItem;
use super::report::Site;
use super::validator::{Request, Validator};
use crate::config::DOMConfiguration;
use crate::dom::{Slot, TreeContext};
use crate::error::{DOMError, DOMLocator, Outcome};
use crate::event::{Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent};
use crate::text::{AttributeRecord, Flags, NONE, chars};
use crate::validate::unread::unread_in;

/// The validation of one document. It keeps no name, value or place from one event to the next,
/// so a stream may drop its text, clear its pool and renew its names.
#[derive(Debug)]
pub(crate) struct DtdValidator {
    /// Until the root element is known, whose name decides `validate-if-schema`.
    request: Option<Request>,
    validator: Option<Validator>,
    /// The root element is yet to come.
    expects_root: bool,
    is_subtree: bool,
}

impl DtdValidator {
    /// `None` unless `validate` or `validate-if-schema` is on.
    pub(crate) fn new(config: &DOMConfiguration<'_>) -> Option<Self> {
        let request = Some(Request::of(config)?);
        Some(Self { request, validator: None, expects_root: true, is_subtree: false })
    }

    /// The same, for the events of a tree. A subtree is exempt from the constraints on the root
    /// and on references to IDs. The namespace declarations added to it need not be declared.
    pub(crate) fn for_tree(
        config: &DOMConfiguration<'_>,
        cx: &TreeContext<'_>,
    ) -> Result<Option<Self>, DOMError> {
        let Some(request) = Request::of(config) else { return Ok(None) };
        let (document, store) = (cx.source.document, cx.source.store());
        let root = document.document_element().map(|root| root.tag_name());
        let root = root.or(store.dtd().map(|dtd| dtd.name.as_str())).unwrap_or_default();
        let place = store.doctype().map_or(cx.source.root, |(doctype, _)| doctype);
        let site = &At { cx, place, attributes: &[] };
        let mut validator = request.start(store.dtd(), root, cx.source.is_standalone, site)?;
        let is_subtree = cx.source.root != Slot::DOCUMENT;
        if let Some(validator) = &mut validator
            && is_subtree
        {
            validator.expect_subtree();
        }
        Ok(Some(Self { request: None, validator, expects_root: !is_subtree, is_subtree }))
    }
}

/// The event that is being validated.
struct At<'c, S: Source> {
    cx: &'c Context<S>,
    place: S::Place,
    attributes: &'c [AttributeRecord],
}

impl<S: Source> Site for At<'_, S> {
    fn locate(&self, attribute: Option<usize>) -> DOMLocator {
        let attribute = attribute.and_then(|ordinal| self.attributes.get(ordinal));
        self.cx.source.locate(&S::mark(self.cx, self.place, attribute))
    }

    fn report(&self, error: DOMError) -> Outcome {
        S::report(self.cx, error)
    }
}

impl<S: Source> Stage<S> for DtdValidator {
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        let cx = &*cx;
        let (name, records) = (cx.names().qualified(tag.name), cx.attributes(tag));
        let site = &At { cx, place: tag.place, attributes: records };
        if let Some(request) = self.request.take() {
            self.validator =
                request.start(cx.source.dtd(), name, cx.source.is_standalone(), site)?;
        }
        let Some(validator) = &mut self.validator else { return Ok(Flow::Enter) };
        if std::mem::take(&mut self.expects_root) {
            validator.check_root(name, site)?;
        }
        let attributes = records.iter().map(|record| TagValue {
            name: cx.names().qualified(record.name),
            value: cx.text(record.value()),
            flags: record.flags,
            is_partial: unread_in(cx, record).next().is_some(),
            needs_declaration: !self.is_subtree || record.key() != NONE,
        });
        validator.start_element(name, attributes, site)?;
        for (ordinal, record) in records.iter().enumerate() {
            // A default's references are reported once, at its declaration.
            if !record.flags.contains(Flags::DEFAULTED) {
                unread_in(cx, record)
                    .try_for_each(|it| validator.unread_entity(&it.name, Some(ordinal), site))?;
            }
        }
        Ok(Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        let Some(validator) = &mut self.validator else { return Ok(()) };
        validator.end_element(&At { cx, place, attributes: &[] })
    }

    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        let Some(validator) = &mut self.validator else { return Ok(()) };
        let (item, place) = match cx.text(text.value) {
            "" => return Ok(()),
            // The error points at the text itself, not at the line end before it.
            value if !chars::is_all_space(value) => {
                (ContentItem::Text, cx.source.after_space(text.place))
            }
            _ if S::has_character_reference(cx, text) => {
                (ContentItem::EscapedSpace, cx.source.after_space(text.place))
            }
            _ => (ContentItem::Space, text.place),
        };
        validator.item(item, &At { cx, place, attributes: &[] })
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let Some(validator) = &mut self.validator else { return Ok(Flow::Enter) };
        let site = &At { cx, place, attributes: &[] };
        match event {
            Event::CdataSection(_) => validator.item(ContentItem::CdataSection, site)?,
            Event::Comment(_) => validator.item(ContentItem::Comment, site)?,
            Event::Instruction { .. } => {
                validator.item(ContentItem::ProcessingInstruction, site)?
            }
            Event::Reference { name, expansion } => {
                let is_known = expansion != Expansion::Unknown;
                validator.item(ContentItem::EntityReference, site)?;
                if !is_known {
                    validator.unread_entity(cx.names().qualified(name), None, site)?;
                }
            }
            Event::End if self.expects_root => {
                site.report_invalid("wrong-root", "the document has no root element".to_owned())?
            }
            Event::End => validator.finish(site)?,
            Event::Doctype(_) | Event::EndReference | Event::LeftOut | Event::Unwrapped => {}
        }
        Ok(Flow::Enter)
    }
}
