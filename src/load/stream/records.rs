//! Each match of a stream as a value of its own.

use std::collections::VecDeque;
use std::iter::FusedIterator;

use super::capture::{Capture, copy_inner};
use super::pull::Pull;
use super::queue::{Item, Kind};
use super::record::Record;
use super::selection::Selection;
use super::xml_reader::XmlReader;
use crate::dom::{Document, Node, NodeType, Slot};
use crate::error::{DOMError, LSException};
use crate::query::{PathNode, Verdict, XmlPath};

impl<'a> XmlReader<'a> {
    /// Each match of a path in document order, as soon as it is complete. Matches inside a match
    /// follow it. Memory is bounded by the largest match.
    ///
    /// The path starts from the document. If events have been read, the element that is open
    /// takes the document's place, and only what is left of it can match.
    ///
    /// ```
    /// use domls::{XmlPath, XmlReader};
    ///
    /// let dump = r#"<wiki xmlns:x="urn:x"><page x:id="1">Tea</page><page x:id="2">Jam</page></wiki>"#;
    /// for page in XmlReader::new(dump)?.select(&XmlPath::new("/wiki/page[2]")?) {
    ///     assert_eq!(page?.to_string(), r#"<page xmlns:x="urn:x" x:id="2">Jam</page>"#);
    /// }
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// A path that [cannot stream](XmlPath::streaming_obstacle) gives an error as the only item.
    pub fn select(mut self, path: &XmlPath) -> Records<'a> {
        let recorder = Recorder::new(path, &mut self);
        Records { reader: self, recorder, has_ended: false }
    }

    /// Reads to the end, and counts what [`select`](Self::select) would give. It builds only the
    /// elements that a predicate looks into.
    ///
    /// # Errors
    /// Those of [`next_event`](Self::next_event), or if the path cannot stream.
    pub fn count(&mut self, path: &XmlPath) -> Result<u64, LSException> {
        if path.has_inner_predicates() {
            let (mut recorder, mut count) = (Recorder::new(path, self), 0);
            while recorder.next(self).map_err(LSException::parse)?.is_some() {
                count += 1;
            }
            return Ok(count);
        }
        let mut selection = Selection::new(path, self);
        let mut count = u64::from(selection.takes_document);
        while let Some((item, verdict)) = selection.next(self).map_err(LSException::parse)? {
            count += u64::from(verdict == Verdict::Starts);
            selection.each_attribute(self.pull.view(), &item, |_, _| count += 1);
        }
        Ok(count)
    }
}

/// The matches in a stream, from [`XmlReader::select`]. An error is the last item.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Records<'a> {
    reader: XmlReader<'a>,
    recorder: Recorder,
    has_ended: bool,
}

/// Builds the matches of a reader.
#[derive(Debug)]
pub(super) struct Recorder {
    path: XmlPath,
    selection: Selection,
    capture: Capture,
    /// The depth of the element whose tree is being built.
    captured_depth: Option<usize>,
    open_text: Option<String>,
    /// Complete matches outside that element, which precede it.
    waiting: VecDeque<Record>,
    /// The matches inside it.
    inner: VecDeque<Inner>,
    /// A copy of its tree, while elements in it are yet to be given out.
    outer: Option<Document>,
}

#[derive(Debug)]
enum Inner {
    Element(Slot),
    Other(Box<Record>),
}

impl<'a> Records<'a> {
    /// The reader, for its progress and its [hint](XmlReader::hint).
    pub fn reader(&self) -> &XmlReader<'a> {
        &self.reader
    }
}

impl Recorder {
    pub(super) fn new(path: &XmlPath, reader: &mut XmlReader<'_>) -> Self {
        let selection = Selection::new(path, reader);
        Self {
            path: path.clone(),
            capture: Capture::new(reader.max_nodes),
            captured_depth: selection.takes_document.then_some(0),
            selection,
            open_text: None,
            waiting: VecDeque::new(),
            inner: VecDeque::new(),
            outer: None,
        }
    }

    /// The next record that passes the predicates which look inside it.
    fn next(&mut self, reader: &mut XmlReader<'_>) -> Result<Option<Record>, DOMError> {
        while let Some(record) = self.next_candidate(reader)? {
            let Some(element) = record.element() else { return Ok(Some(record)) };
            let (passes, unread) = self.path.passes_inner_predicates(element.into());
            warn_of_unread(reader, element.into(), unread)?;
            if passes {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }

    /// The text of the next match, for a path that selects only elements.
    pub(super) fn next_text(
        &mut self,
        reader: &mut XmlReader<'_>,
    ) -> Result<Option<String>, DOMError> {
        let record = self.next(reader)?;
        let Some(element) = record.as_ref().and_then(Record::element) else { return Ok(None) };
        let store = &element.as_node().document.store;
        let is_reference = |&slot: &Slot| store.node_type(slot) == NodeType::EntityReference;
        warn_of_unread(reader, element.into(), store.subtree(element.slot).filter(is_reference))?;
        Ok(Some(PathNode::from(element).string().into_owned()))
    }

    fn next_candidate(&mut self, reader: &mut XmlReader<'_>) -> Result<Option<Record>, DOMError> {
        if self.captured_depth.is_none() {
            match (self.inner.pop_front(), &self.outer) {
                (Some(Inner::Other(record)), _) => return Ok(Some(*record)),
                (Some(Inner::Element(element)), Some(outer)) => {
                    return copy_inner(outer, element).map(|inner| Some(Record::Element(inner)));
                }
                _ => self.outer = None,
            }
        }
        while self.waiting.is_empty() {
            let Some((item, verdict)) = self.selection.next(reader)? else {
                return Ok(self
                    .captured_depth
                    .is_some()
                    .then(|| Record::Document(self.finish(&reader.pull))));
            };
            if verdict != Verdict::Miss || self.captured_depth.is_some() || self.open_text.is_some()
            {
                self.follow(&mut reader.pull, &item, verdict)?;
                if self.captured_depth == Some(reader.pull.depth() + 1) {
                    return Ok(Some(Record::Element(self.finish(&reader.pull))));
                }
            }
            let Self { selection, captured_depth, waiting, inner, .. } = self;
            let names = reader.pull.view().names();
            selection.each_attribute(reader.pull.view(), &item, |name, value| {
                let namespace = Some(names.namespace(name)).filter(|uri| !uri.is_empty());
                let record = Record::Attribute {
                    name: names.qualified(name).to_owned(),
                    namespace: namespace.map(str::to_owned),
                    value: value.to_owned(),
                };
                match captured_depth {
                    Some(_) => inner.push_back(Inner::Other(Box::new(record))),
                    None => waiting.push_back(record),
                }
            });
        }
        Ok(self.waiting.pop_front())
    }

    #[inline]
    fn follow(
        &mut self,
        pull: &mut Pull<'_>,
        item: &Item,
        verdict: Verdict,
    ) -> Result<(), DOMError> {
        if !item.continues_text()
            && let Some(text) = self.open_text.take()
        {
            self.add(Record::Text(text));
        }
        let is_matching_element = item.kind == Kind::Start && verdict == Verdict::Starts;
        if self.captured_depth.is_some() || is_matching_element {
            let slot = self.capture.add(pull, item).map_err(|error| pull.stop(error))?;
            match self.captured_depth {
                None => self.captured_depth = Some(pull.depth()),
                Some(_) if is_matching_element => self.inner.push_back(Inner::Element(slot)),
                Some(_) => {}
            }
        }
        if item.kind == Kind::UnreadReference && self.open_text.is_some() {
            return pull.warn_of_missing_text(item);
        } else if verdict == Verdict::Miss || is_matching_element {
            return Ok(());
        }
        let (names, text) = (pull.view().names(), pull.view().text(item.value));
        let record = match item.kind {
            Kind::Comment => Record::Comment(text.to_owned()),
            Kind::ProcessingInstruction => {
                let target = names.qualified(item.name).to_owned();
                Record::ProcessingInstruction { target, data: text.to_owned() }
            }
            _ => {
                self.open_text.get_or_insert_default().push_str(text);
                return Ok(());
            }
        };
        self.add(record);
        Ok(())
    }

    fn add(&mut self, record: Record) {
        match self.captured_depth {
            Some(_) => self.inner.push_back(Inner::Other(Box::new(record))),
            None => self.waiting.push_back(record),
        }
    }

    fn finish(&mut self, pull: &Pull<'_>) -> Document {
        self.captured_depth = None;
        let document = self.capture.finish(pull);
        let has_inner_elements = self.inner.iter().any(|inner| matches!(inner, Inner::Element(_)));
        self.outer = has_inner_elements.then(|| document.clone());
        document
    }
}

/// A record has no places of its own, so the warnings point to its end.
fn warn_of_unread(
    reader: &mut XmlReader<'_>,
    record: Node<'_>,
    references: impl IntoIterator<Item = Slot>,
) -> Result<(), DOMError> {
    references.into_iter().try_for_each(|reference| {
        let warning = DOMError::unread_entity(record.document.store.qualified_name(reference));
        reader.pull.report(warning.at(reader.location().unwrap_or_default()))
    })
}

impl Iterator for Records<'_> {
    type Item = Result<Record, LSException>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let outcome = self.recorder.next(&mut self.reader).map_err(LSException::parse).transpose();
        self.has_ended = !matches!(outcome, Some(Ok(_)));
        outcome
    }
}

impl FusedIterator for Records<'_> {}
