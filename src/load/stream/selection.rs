//! Matching a path against the events of a stream.

use super::pull::Pull;
use super::queue::{Item, Kind};
use super::view::View;
use super::xml_reader::XmlReader;
use crate::error::DOMError;
use crate::query::{Matcher, Origins, Verdict, XmlPath, from_root_advice};
use crate::text::{Flags, NameId};

#[derive(Debug)]
pub(super) struct Selection {
    matcher: Matcher,
    /// For the hint: the relative path once more, started at the root element, while nothing matches.
    from_root: Option<Box<Matcher>>,
    matches_from_root: bool,
    name_epoch: u64,
    has_matched: bool,
    /// The path selects the document itself.
    pub(super) takes_document: bool,
}

impl Selection {
    /// A path that cannot stream ends the reading.
    pub(super) fn new(path: &XmlPath, reader: &mut XmlReader<'_>) -> Self {
        if let Some(obstacle) = path.streaming_obstacle() {
            reader.pull.stop(obstacle.to_refusal());
        }
        let (mut matcher, is_at_document) = (Matcher::new(path), reader.pull.depth() == 0);
        // An open element has started already, so it cannot be given whole.
        let takes_document = matcher.begin(Origins::Both) && is_at_document;
        reader.hint = None;
        let may_mean_root = is_at_document && path.has_relative_branch();
        Self {
            matcher,
            from_root: may_mean_root.then(|| Box::new(Matcher::new(path))),
            matches_from_root: false,
            name_epoch: reader.pull.cx().name_epoch,
            has_matched: takes_document,
            takes_document,
        }
    }

    /// The next event, and whether it matches.
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        reader: &mut XmlReader<'_>,
    ) -> Result<Option<(Item, Verdict)>, DOMError> {
        let Some(item) = reader.pull.next()? else {
            reader.hint = self.hint();
            return Ok(None);
        };
        let (pull, view) = (&reader.pull, reader.pull.view());
        if item.kind == Kind::Start && self.name_epoch != pull.cx().name_epoch {
            self.name_epoch = pull.cx().name_epoch;
            self.matcher.forget_names();
            self.from_root.iter_mut().for_each(|matcher| matcher.forget_names());
        }
        let verdict = show(&mut self.matcher, view, &item);
        self.has_matched |= verdict != Verdict::Miss;
        if self.from_root.is_some() {
            self.try_from_root(pull, &item);
        }
        if item.kind == Kind::Start
            && (self.matcher.has_met_unknown || self.matcher.tests_attributes())
            && view.records(&item).iter().any(|it| it.flags.contains(Flags::HAS_CHILDREN))
        {
            self.warn_of_unknown_values(&mut reader.pull, &item)?;
        }
        Ok(Some((item, verdict)))
    }

    fn hint(&self) -> Option<String> {
        match (self.has_matched, self.matches_from_root) {
            (true, _) => None,
            (false, true) => Some(from_root_advice()),
            (false, false) => self.matcher.hint().or_else(|| self.from_root.as_ref()?.hint()),
        }
    }

    #[inline(never)]
    fn try_from_root(&mut self, pull: &Pull<'_>, item: &Item) {
        let (Some(matcher), view) = (&mut self.from_root, pull.view()) else { return };
        if item.kind == Kind::Start && pull.depth() == 1 {
            matcher.begin(Origins::Relative);
        } else {
            self.matches_from_root |= show(matcher, view, item) != Verdict::Miss;
        }
        if item.kind == Kind::Start && matcher.tests_attributes() {
            let mut attributes = view.records(item).iter();
            self.matches_from_root |= attributes.any(|it| matcher.attribute(view.names(), it.name));
        }
        if self.has_matched || self.matches_from_root {
            self.from_root = None;
        }
    }

    /// For a start tag in which an attribute with an unread entity may be compared or selected.
    #[cold]
    fn warn_of_unknown_values(
        &mut self,
        pull: &mut Pull<'_>,
        start: &Item,
    ) -> Result<(), DOMError> {
        let (view, was_compared) = (pull.view(), std::mem::take(&mut self.matcher.has_met_unknown));
        let attributes = view.records(start).iter();
        let used =
            attributes.filter(|it| was_compared || self.matcher.attribute(view.names(), it.name));
        let references = used.flat_map(|attribute| pull.cx().references_in(attribute));
        let warnings: Vec<_> =
            references.map(|it| DOMError::unread_entity(&it.name).at(view.locate(start))).collect();
        warnings.into_iter().try_for_each(|warning| pull.report(warning))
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

#[inline(always)]
fn show(matcher: &mut Matcher, view: View<'_>, item: &Item) -> Verdict {
    match item.kind {
        Kind::Start => {
            // In a stream, only a reference to an unread entity gives an attribute children.
            let attributes = view.records(item).iter().map(|it| {
                (it.name, (!it.flags.contains(Flags::HAS_CHILDREN)).then(|| view.text(it.value())))
            });
            matcher.start_element(view.names(), item.name, attributes).into()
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
    }
}
