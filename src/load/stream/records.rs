//! Each match of a stream as a value of its own.

use std::collections::VecDeque;
use std::iter::FusedIterator;

use super::capture::{Capture, copy_inner};
use super::queue::{Item, Kind};
use super::record::Record;
use super::selection::Selection;
use super::xml_reader::XmlReader;
use crate::dom::{Document, Slot};
use crate::error::{DOMError, LSException};
use crate::query::{Verdict, XmlPath};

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
    pub fn select(mut self, path: &XmlPath) -> Records<'a> {
        let selection = Selection::new(path, &mut self);
        Records {
            capture: Capture::new(self.max_nodes),
            captured_depth: selection.takes_document.then_some(0),
            reader: self,
            selection,
            open_text: None,
            waiting: VecDeque::new(),
            inner: VecDeque::new(),
            outer: None,
            has_ended: false,
        }
    }
}

/// The matches in a stream, from [`XmlReader::select`]. An error is the last item.
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Records<'a> {
    reader: XmlReader<'a>,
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
    has_ended: bool,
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

    fn next_record(&mut self) -> Result<Option<Record>, DOMError> {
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
            let Some((item, verdict)) = self.selection.next(&mut self.reader)? else {
                return Ok(self.captured_depth.is_some().then(|| Record::Document(self.finish())));
            };
            if verdict != Verdict::Miss || self.captured_depth.is_some() || self.open_text.is_some()
            {
                self.follow(&item, verdict)?;
                if self.captured_depth == Some(self.reader.pull.depth() + 1) {
                    return Ok(Some(Record::Element(self.finish())));
                }
            }
            let Self { reader, selection, captured_depth, waiting, inner, .. } = self;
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
    fn follow(&mut self, item: &Item, verdict: Verdict) -> Result<(), DOMError> {
        if !item.continues_text()
            && let Some(text) = self.open_text.take()
        {
            self.add(Record::Text(text));
        }
        let pull = &mut self.reader.pull;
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

    fn finish(&mut self) -> Document {
        self.captured_depth = None;
        let document = self.capture.finish(&self.reader.pull);
        let has_inner_elements = self.inner.iter().any(|inner| matches!(inner, Inner::Element(_)));
        self.outer = has_inner_elements.then(|| document.clone());
        document
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, LSException>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let outcome = self.next_record().map_err(LSException::parse).transpose();
        self.has_ended = !matches!(outcome, Some(Ok(_)));
        outcome
    }
}

impl FusedIterator for Records<'_> {}
