//! Tags that are written in the source's spelling, with just their edits.

use std::ops::Range;

use foldhash::HashMap;

use super::copier::SourceCopier;
use crate::dom::{Slot, TreeContext};
use crate::event::StartTag;
use crate::save::emitter::Speller;
use crate::syntax::Rereader;
use crate::text::{AttributeRecord, Flags, NONE, SourceAttribute, SourceAttributes, chars, markup};

/// A start tag in the source.
struct SourceTag<'s> {
    source: &'s str,
    name: Range<usize>,
    attributes: Vec<SourceAttribute>,
    /// From the last attribute through the `>`.
    tail: Range<usize>,
    /// The attributes by name, made only if one is not where it was.
    places: Option<HashMap<&'s str, usize>>,
    /// The attribute that was looked up last, whose layout a new one follows.
    latest: Option<usize>,
}

impl<'s> SourceTag<'s> {
    fn read(source: &'s str, start: usize) -> Self {
        let mut found = SourceAttributes::new(source, start);
        let name = start + 1..found.position();
        let attributes = found.by_ref().collect();
        let tail = found.position()..found.tag_end();
        Self { source, name, attributes, tail, places: None, latest: None }
    }

    fn is_empty_element_tag(&self) -> bool {
        self.source[self.tail.clone()].ends_with("/>")
    }

    fn name_of(&self, attribute: &SourceAttribute) -> &'s str {
        &self.source[attribute.name.clone()]
    }

    fn find(&mut self, name: &str) -> Option<SourceAttribute> {
        let next = self.latest.map_or(0, |latest| latest + 1);
        if self.attributes.get(next).is_some_and(|attribute| self.name_of(attribute) == name) {
            self.latest = Some(next);
        } else {
            let (source, all) = (self.source, self.attributes.iter().enumerate());
            let places = self.places.get_or_insert_with(|| {
                all.map(|(place, found)| (&source[found.name.clone()], place)).collect()
            });
            self.latest = Some(*places.get(name)?);
        }
        self.attributes.get(self.latest?).cloned()
    }

    /// The attribute that stood next, if the element has none of its name now: it was renamed.
    fn take_vacated(&mut self, is_present: impl Fn(&str) -> bool) -> Option<SourceAttribute> {
        let next = self.latest.map_or(0, |latest| latest + 1);
        let vacated = self
            .attributes
            .get(next)
            .filter(|attribute| !is_present(self.name_of(attribute)))?
            .clone();
        self.latest = Some(next);
        Some(vacated)
    }

    /// What goes before the name of a new attribute, and between its name and its value.
    fn layout(&self, quote: char) -> (&'s str, &'s str) {
        let Some(last) = self.attributes.len().checked_sub(1) else {
            return (" ", if quote == '"' { "=\"" } else { "='" });
        };
        // The first attribute often shares the name's line, so the second tells more.
        let neighbour = &self.attributes[self.latest.unwrap_or(0).max(1).min(last)];
        (
            &self.source[neighbour.lead..neighbour.name.start],
            &self.source[neighbour.name.end..neighbour.value.start],
        )
    }
}

impl SourceCopier<'_> {
    /// Writes the tag that the source has at `start`, with its edits. Tells whether its content has
    /// the declarations and the defaults that it was read with.
    pub(super) fn write_start_tag(
        &mut self,
        cx: &TreeContext<'_>,
        tag: &StartTag<Slot>,
        start: usize,
        speller: &mut Speller<'_>,
    ) -> bool {
        let (mut old, name) = (SourceTag::read(self.source, start), cx.names().qualified(tag.name));
        // Under the same DTD and name, the same types and defaults apply.
        let is_declared_alike = self.keeps_dtd && name == &self.source[old.name.clone()];
        self.copy(speller, start..old.name.start);
        self.write_name(speller, name, old.name.clone());
        // The declarations that the fixup has put first go last, where they move nothing.
        let is_added =
            |it: &&AttributeRecord| it.key() == NONE && !it.flags.contains(Flags::DEFAULTED);
        let (added, own) =
            cx.attributes(tag).split_at(cx.attributes(tag).iter().take_while(is_added).count());
        let (mut kept_declarations, mut keeps_context) = (0, is_declared_alike);
        for attribute in own.iter().chain(added) {
            let flags = attribute.flags;
            if is_declared_alike && flags.contains(Flags::DEFAULTED) && attribute.key() != NONE {
                continue;
            }
            let is_unedited = flags & (Flags::IN_SOURCE | Flags::EDITED) == Flags::IN_SOURCE
                && (is_declared_alike || !flags.contains(Flags::COLLAPSED));
            let is_kept =
                self.write_attribute(cx, (tag.place, &mut old), attribute, is_unedited, speller);
            if cx.names().record(attribute.name).is_declaration() {
                kept_declarations += usize::from(is_kept);
                keeps_context &= is_kept;
            }
        }
        if old.is_empty_element_tag() && cx.source.store().first_child(tag.place).is_some() {
            speller.raw(">");
        } else {
            self.copy(speller, old.tail.clone());
        }
        let old_declarations =
            old.attributes.iter().filter(|it| chars::is_declaration(old.name_of(it)));
        keeps_context && kept_declarations == old_declarations.count()
    }

    pub(super) fn write_end_tag(
        &mut self,
        cx: &TreeContext<'_>,
        (element, range): (Slot, Range<usize>),
        name: &str,
        speller: &mut Speller<'_>,
    ) {
        let store = cx.source.store();
        if let Some(old) = markup::end_tag_name(self.source, range.clone()) {
            self.copy(speller, old.start - "</".len()..old.start);
            self.write_name(speller, name, old.clone());
            self.copy(speller, old.end..range.end);
        } else if store.first_child(element).is_some() {
            speller.raw_all(["</", name, ">"]);
        }
    }

    /// Writes one attribute, and tells whether it is just as the source has it. If it
    /// `is_unedited`, the source's spelling of an attribute of its name still gives its value.
    fn write_attribute(
        &mut self,
        cx: &TreeContext<'_>,
        (element, tag): (Slot, &mut SourceTag<'_>),
        attribute: &AttributeRecord,
        is_unedited: bool,
        speller: &mut Speller<'_>,
    ) -> bool {
        let name = cx.names().qualified(attribute.name);
        let old = tag.find(name);
        if let Some(old) = &old
            && is_unedited
            && self.can_copy(speller, old.lead..old.end())
            && (self.keeps_dtd || !has_entity_reference(&self.source[old.value.clone()]))
        {
            self.copy(speller, old.lead..old.end());
            return true;
        }
        let is_present = |name: &str| cx.source.store().find_attribute(element, name).is_some();
        let vacated = if old.is_none() { tag.take_vacated(is_present) } else { None };
        let (lead, equals) = match old.as_ref().or(vacated.as_ref()) {
            Some(old) => (
                &self.source[old.lead..old.name.start],
                &self.source[old.name.end..old.value.start],
            ),
            None => tag.layout(speller.settings().quote),
        };
        let quote = if equals.ends_with('"') { '"' } else { '\'' };
        speller.raw(lead);
        speller.name(name);
        speller.raw(equals);
        let (value, references) = (cx.text(attribute.value()), cx.references_in(attribute));
        match vacated.map(|old| old.value.start..old.end()) {
            // Only its name is new.
            Some(old) if references.is_empty() && self.spells(old.clone(), value, speller) => {
                self.copy(speller, old)
            }
            _ => {
                speller.attribute_value(value, references, quote);
                speller.raw_char(quote);
            }
        }
        false
    }

    /// Whether the source's `range`, a value with its closing quote, can be written for `value`.
    fn spells(&mut self, range: Range<usize>, value: &str, speller: &mut Speller<'_>) -> bool {
        let version = speller.settings().version;
        let rereader = Rereader { version, is_standalone: false, namespaces: false };
        rereader.attribute_value(&self.source[range.clone()]).is_some_and(|old| old == value)
            && self.can_copy(speller, range)
    }

    /// Writes an element's name, where the source has the range `old`.
    fn write_name(&mut self, speller: &mut Speller<'_>, name: &str, old: Range<usize>) {
        if name == &self.source[old.clone()] && self.can_copy(speller, old.clone()) {
            self.copy(speller, old);
        } else {
            speller.name(name);
        }
    }
}

fn has_entity_reference(value: &str) -> bool {
    let mut names = value.split('&').skip(1).filter_map(|rest| rest.split(';').next());
    names.any(|name| !name.starts_with('#') && chars::predefined_entity(name).is_none())
}
