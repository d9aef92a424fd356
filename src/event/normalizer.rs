//! Normalizes and checks one name, value or tag at a time.

use std::sync::Arc;

use foldhash::HashSet;

use super::dtd::{AttributeType, Dtd};
use super::events::{Event, StartTag};
use super::stage::{Context, Source};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::text::{
    AttributeRecord, Flags, NameId, Normalization, Span, Value, ValueKind, chars, form_c,
};

/// The part of the stage `Normalize` that all chains share, since it knows no next stage.
pub(super) struct Normalizer {
    pub(super) settings: Normalization,
    /// The names in the doctype that has gone by which are not in form C. `None` while loading,
    /// where the Recommendation has them composed like any other.
    declared_names: Option<HashSet<String>>,
}

impl Normalizer {
    pub(super) fn for_saving(settings: Normalization) -> Self {
        Self { settings, declared_names: Some(HashSet::default()) }
    }

    pub(super) fn for_loading(settings: Normalization) -> Self {
        Self { settings, declared_names: None }
    }

    /// Gives the value of a comment, an instruction or a CDATA section.
    pub(super) fn data<S: Source>(
        &self,
        cx: &mut Context<S>,
        value: Value,
        event: Event<'_>,
        place: S::Place,
    ) -> Result<Value, DOMError> {
        let (text, report) = (cx.text(value), |error| cx.report(error, place));
        let normalized = match event {
            Event::CdataSection(_) => self.settings.process_text(text, report)?,
            _ => self.settings.process(text, report)?,
        };
        normalized.map_or(Ok(value), |text| changed(cx, &text))
    }

    #[inline(always)]
    pub(super) fn passes<S: Source>(&self, cx: &Context<S>, value: Value) -> bool {
        cx.source.is_known_normalized(value) || self.passes_alone(cx, value.span, value.flags)
    }

    #[inline(never)]
    fn passes_alone<S: Source>(&self, cx: &Context<S>, span: Span, flags: Flags) -> bool {
        let piece = cx.piece(Value { span, flags });
        piece.is_short_ascii() || self.settings.passes(piece.as_str())
    }

    #[inline(always)]
    pub(super) fn passes_tag<S: Source>(&self, cx: &Context<S>, tag: &StartTag<S::Place>) -> bool {
        for attribute in cx.attributes(tag) {
            if !self.passes(cx, attribute.value()) {
                return false;
            }
        }
        cx.names().is_ascii() || self.passes_names(cx, tag.name, cx.attributes(tag))
    }

    #[inline(never)]
    fn passes_names<S: Source>(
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
    pub(super) fn normalize_tag<S: Source>(
        &self,
        cx: &mut Context<S>,
        tag: &mut StartTag<S::Place>,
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
    fn attribute_value<S: Source>(
        &self,
        cx: &mut Context<S>,
        attribute: &AttributeRecord,
        element: NameId,
        place: S::Place,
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

    pub(super) fn name<S: Source>(
        &self,
        cx: &mut Context<S>,
        mut name: NameId,
        place: S::Place,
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
    pub(super) fn doctype(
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
pub(super) fn changed<S: Source>(cx: &mut Context<S>, text: &str) -> Result<Value, DOMError> {
    let value = cx.add_value(text, ValueKind::Text)?;
    Ok(Value { flags: value.flags | Flags::EDITED, ..value })
}
