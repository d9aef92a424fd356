//! The processing model of Canonical XML, section 2.3.

use std::borrow::Cow;

use super::attributes::attributes_to_write;
use super::namespaces::Namespaces;
use super::subset::{CanonicalMethod, Subset};
use crate::config::{DOMConfiguration, parameter};
use crate::dom::{NodeType, Slot, Tag};
use crate::encoding::Encoding;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::save::canonical::check_absolute;
use crate::save::emitter::{Output, OutputKind, Settings, Speller};
use crate::save::file_format::needs_composing;
use crate::text::form_c;

pub(super) fn write(
    subset: &Subset<'_>,
    method: CanonicalMethod,
    keeps_comments: bool,
    inclusive_prefixes: &[String],
) -> Result<String, DOMError> {
    check_entities(subset)?;
    let mut config = DOMConfiguration::lossless_serializer();
    config.set(parameter::CANONICAL_FORM, true).map_err(|refusal| {
        DOMError::fatal(ErrorKind::Unsupported, "no-canonical-form", refusal.message())
    })?;
    let version = subset.store.properties.version;
    let settings = Settings::new(&config, OutputKind::Content, version, Encoding::UTF_8, "\n")?;
    let is_exclusive = method == CanonicalMethod::Exclusive;
    let mut writer = Writer {
        subset,
        method,
        keeps_comments,
        namespaces: Namespaces::new(is_exclusive.then_some(inclusive_prefixes)),
        speller: Speller::new(Output::in_memory(), settings),
        open: Vec::new(),
        is_past_root: false,
        composes: needs_composing(subset.store),
    };
    for number in 0..subset.outline.len() {
        let slot = subset.outline.slots[number as usize];
        writer.visit(number, slot).map_err(|error| error.at(subset.store.locate(slot)))?;
    }
    writer.close_before(subset.outline.len());
    writer.speller.out().finish(true)
}

/// What an unread entity holds is not known, so neither is the form of the node around it.
fn check_entities(subset: &Subset<'_>) -> Outcome {
    let outline = &subset.outline;
    let in_element = outline.unread_references().find(|&(holder, _)| subset.has(holder));
    let in_text = || {
        let texts = (0..outline.len()).filter(|&it| outline.tags[it as usize] == Tag::TEXT);
        texts.filter(|&text| subset.has(text)).find_map(|text| outline.missing_from(text))
    };
    match in_element.map(|(_, reference)| reference).or_else(in_text) {
        Some(reference) => Err(unread(subset, reference)),
        None => Ok(()),
    }
}

fn unread(subset: &Subset<'_>, reference: Slot) -> DOMError {
    let name = subset.store.qualified_name(reference);
    let message = format!(
        "the canonical form needs the text of `&{name};`, which was not read; see `allow-local-files`"
    );
    DOMError::fatal(ErrorKind::Content, "no-canonical-form", message)
}

struct Writer<'a> {
    subset: &'a Subset<'a>,
    method: CanonicalMethod,
    keeps_comments: bool,
    namespaces: Namespaces<'a>,
    speller: Speller<'static>,
    /// The elements whose start tags have been written.
    open: Vec<u32>,
    is_past_root: bool,
    composes: bool,
}

/// Section 2.1: what came from a legacy encoding is written in normalization form C.
fn spelled(text: &str, composes: bool) -> Cow<'_, str> {
    if composes { form_c::to_form_c(text).into() } else { text.into() }
}

impl Writer<'_> {
    fn visit(&mut self, number: u32, slot: Slot) -> Outcome {
        let Subset { store, outline, .. } = self.subset;
        let tag = outline.tags[number as usize];
        let composes = self.composes;
        self.close_before(number);
        if tag.is(NodeType::Element) {
            self.is_past_root = true;
            self.start_element(number, slot)?;
        } else if !self.subset.has(number) {
            return Ok(());
        } else if tag == Tag::TEXT {
            let text: String = outline.pieces(number).map(|piece| store.value(piece)).collect();
            self.speller.text(&spelled(&text, composes));
        } else if tag.is(NodeType::Comment) && self.keeps_comments {
            self.on_its_line(slot, |speller| {
                speller.comment(&spelled(store.value(slot), composes))
            });
        } else if tag.is(NodeType::ProcessingInstruction) {
            let target = spelled(store.qualified_name(slot), composes);
            let data = spelled(store.value(slot), composes);
            self.on_its_line(slot, |speller| speller.processing_instruction(&target, &data));
        }
        self.speller.faults().take_error()
    }

    /// Outside the root element, a line end stands on the side towards it.
    fn on_its_line(&mut self, slot: Slot, spell: impl FnOnce(&mut Speller<'_>)) {
        let is_outside = self.subset.store.parent(slot) == Some(Slot::DOCUMENT);
        if is_outside && self.is_past_root {
            self.speller.new_line();
        }
        spell(&mut self.speller);
        if is_outside && !self.is_past_root {
            self.speller.new_line();
        }
    }

    /// The axes of an element are written even if the element is not.
    fn start_element(&mut self, element: u32, slot: Slot) -> Outcome {
        let (subset, speller) = (self.subset, &mut self.speller);
        let spelled = |text| spelled(text, self.composes);
        if subset.has(element) {
            speller.raw_all(["<", &spelled(subset.store.qualified_name(slot))]);
            self.open.push(element);
        }
        for (prefix, namespace) in self.namespaces.declarations(subset, element)? {
            check_absolute(namespace).map_or(Ok(()), Err)?;
            speller.raw_all([" xmlns", if prefix.is_empty() { "" } else { ":" }, &spelled(prefix)]);
            speller.quoted_value(&spelled(namespace), &[]);
        }
        for attribute in attributes_to_write(subset, element, self.method) {
            if let Some(reference) = subset.store.unread_reference_in(attribute.slot) {
                return Err(unread(subset, reference));
            }
            speller.raw_all([" ", &spelled(subset.store.qualified_name(attribute.slot))]);
            speller.quoted_value(&self::spelled(&attribute.value, self.composes), &[]);
        }
        if subset.has(element) {
            speller.raw(">");
        }
        Ok(())
    }

    fn close_before(&mut self, number: u32) {
        let Subset { store, outline, .. } = self.subset;
        while let Some(element) = self.open.pop_if(|open| outline.ends[*open as usize] <= number) {
            let name = store.qualified_name(outline.slots[element as usize]);
            self.speller.raw_all(["</", &spelled(name, self.composes), ">"]);
            self.namespaces.leave();
        }
    }
}
