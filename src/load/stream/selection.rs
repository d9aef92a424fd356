//! Matching a path against the events of a stream.

use super::queue::{Item, Kind};
use super::view::View;
use super::xml_reader::XmlReader;
use crate::error::{DOMError, LSException};
use crate::query::{Matcher, Origins, Verdict, XmlPath};
use crate::text::NameId;

#[derive(Debug)]
pub(super) struct Selection {
    matcher: Matcher,
    name_epoch: u64,
    has_matched: bool,
    /// The path selects the document itself.
    pub(super) takes_document: bool,
}

impl Selection {
    pub(super) fn new(path: &XmlPath, reader: &mut XmlReader<'_>) -> Self {
        let mut matcher = Matcher::new(path);
        // An open element has started already, so it cannot be given whole.
        let takes_document = matcher.begin(Origins::Both) && reader.pull.depth() == 0;
        reader.hint = None;
        let name_epoch = reader.pull.cx().name_epoch;
        Self { matcher, name_epoch, has_matched: takes_document, takes_document }
    }

    /// The next event, and whether it matches.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        reader: &mut XmlReader<'_>,
    ) -> Result<Option<(Item, Verdict)>, DOMError> {
        let Some(item) = reader.pull.next()? else {
            reader.hint = if self.has_matched { None } else { self.matcher.hint() };
            return Ok(None);
        };
        let (view, matcher) = (reader.pull.view(), &mut self.matcher);
        let verdict = match item.kind {
            Kind::Start => {
                if self.name_epoch != reader.pull.cx().name_epoch {
                    self.name_epoch = reader.pull.cx().name_epoch;
                    matcher.forget_names();
                }
                matcher.start_element(view.names(), item.name, view.attributes(&item)).into()
            }
            Kind::End => {
                matcher.end_element();
                Verdict::Miss
            }
            Kind::Text => matcher.text(),
            Kind::Cdata if item.value.span.len > 0 => matcher.text(),
            Kind::Comment => matcher.comment().into(),
            Kind::ProcessingInstruction => {
                matcher.processing_instruction(view.names().qualified(item.name)).into()
            }
            Kind::Cdata | Kind::Doctype | Kind::UnreadReference => Verdict::Miss,
        };
        self.has_matched |= verdict != Verdict::Miss;
        Ok(Some((item, verdict)))
    }

    /// Calls `found` for each attribute that matches, if the last event, `item`, is a start tag.
    #[inline(always)]
    pub(super) fn each_attribute<'r>(
        &mut self,
        view: View<'r>,
        item: &Item,
        mut found: impl FnMut(NameId, &'r str),
    ) {
        if item.kind != Kind::Start || !self.matcher.tests_attributes() {
            return;
        }
        for attribute in view.records(item) {
            if self.matcher.attribute(view.names(), attribute.name) {
                self.has_matched = true;
                found(attribute.name, view.text(attribute.value()));
            }
        }
    }
}

impl XmlReader<'_> {
    /// Reads to the end, and counts what [`select`](Self::select) would give without building it.
    ///
    /// # Errors
    /// Those of [`next_event`](Self::next_event).
    pub fn count(&mut self, path: &XmlPath) -> Result<u64, LSException> {
        let mut selection = Selection::new(path, self);
        let mut count = u64::from(selection.takes_document);
        while let Some((item, verdict)) = selection.next(self).map_err(LSException::parse)? {
            count += u64::from(verdict == Verdict::Starts);
            selection.each_attribute(self.pull.view(), &item, |_, _| count += 1);
        }
        Ok(count)
    }
}
