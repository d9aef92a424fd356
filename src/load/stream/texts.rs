//! The text of each match, without a tree.

use std::collections::VecDeque;
use std::ops::Range;

use super::pull::Pull;
use super::queue::{Item, Kind};
use super::records::Recorder;
use super::selection::Selection;
use super::xml_reader::XmlReader;
use crate::error::{DOMError, LSException};
use crate::query::{Verdict, XmlPath};

/// The end of a match that is still open.
const OPEN: usize = usize::MAX;

impl<'a> XmlReader<'a> {
    /// The text of each match of a path, as XPath's `string()` gives it: all the text in an
    /// element, or the value of another node. It builds no tree, and allocates nothing for a match.
    ///
    /// ```
    /// use domls::{XmlPath, XmlReader};
    ///
    /// let reader = XmlReader::new("<wiki><title>Salt &amp; <i>pepper</i></title></wiki>")?;
    /// let mut titles = reader.select_text(&XmlPath::new("//title")?);
    /// assert_eq!(titles.next_text()?, Some("Salt & pepper"));
    /// assert_eq!(titles.next_text()?, None);
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn select_text(mut self, path: &XmlPath) -> Texts<'a> {
        let selection = Selection::new(path, &mut self);
        let mut found = Found::default();
        if selection.takes_document {
            found.open(0);
        }
        let recorder = path.has_inner_predicates().then(|| Recorder::new(path, &mut self));
        Texts { reader: self, selection, found, recorder }
    }
}

/// The text of a stream's matches, from [`XmlReader::select_text`].
#[derive(Debug)]
#[must_use = "nothing is read without `next_text`"]
pub struct Texts<'a> {
    reader: XmlReader<'a>,
    selection: Selection,
    found: Found,
    /// Takes the selection's place if a predicate must see each element whole.
    recorder: Option<Recorder>,
}

impl<'a> Texts<'a> {
    /// The text of the next match in document order; `None` at the end of the document.
    /// An entity that was not read adds no text; in content, the handler is warned of that.
    ///
    /// # Errors
    /// Those of [`XmlReader::next_event`].
    pub fn next_text(&mut self) -> Result<Option<&str>, LSException> {
        if self.found.waiting.is_empty() {
            self.found.content.clear();
            self.found.values.clear();
        }
        self.read_match().map_err(LSException::parse)?;
        Ok(self.found.take_first())
    }

    /// The reader, for its progress and its [hint](XmlReader::hint).
    pub fn reader(&self) -> &XmlReader<'a> {
        &self.reader
    }

    fn read_match(&mut self) -> Result<(), DOMError> {
        let Self { reader, selection, found, recorder } = self;
        if let Some(recorder) = recorder {
            recorder.next_text(reader)?.iter().for_each(|text| found.add_value(text));
            return Ok(());
        }
        while found.waiting.front().is_none_or(|first| first.range.end == OPEN) {
            let Some((item, verdict)) = selection.next(reader)? else {
                found.close(0);
                break;
            };
            if verdict != Verdict::Miss || !found.open.is_empty() {
                found.follow(&mut reader.pull, &item, verdict)?;
            }
            selection.each_attribute(reader.pull.view(), &item, |_, value| found.add_value(value));
        }
        Ok(())
    }
}

#[derive(Debug)]
struct Match {
    is_content: bool,
    range: Range<usize>,
}

/// Matches that have not been given out. Those that nest share their text.
#[derive(Debug, Default)]
struct Found {
    /// The text of the elements and texts that match.
    content: String,
    /// The values of the attributes, comments and processing instructions that match.
    values: String,
    waiting: VecDeque<Match>,
    given_out: usize,
    /// The depth and the number of each match that is open. Text lies deeper than its parent.
    open: Vec<(usize, usize)>,
}

impl Found {
    #[inline]
    fn follow(
        &mut self,
        pull: &mut Pull<'_>,
        item: &Item,
        verdict: Verdict,
    ) -> Result<(), DOMError> {
        let (view, depth) = (pull.view(), pull.depth());
        if !item.continues_text() {
            self.close(depth + usize::from(item.kind != Kind::Start));
        }
        match (item.kind, verdict) {
            (Kind::Start, Verdict::Starts) => self.open(depth),
            (Kind::Text | Kind::Cdata, _) => {
                if verdict == Verdict::Starts {
                    self.open(depth + 1);
                }
                self.content.push_str(view.text(item.value));
            }
            (Kind::UnreadReference, _) => pull.warn_of_missing_text(item)?,
            (_, Verdict::Starts) => self.add_value(view.text(item.value)),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, depth: usize) {
        self.open.push((depth, self.given_out + self.waiting.len()));
        self.waiting.push_back(Match { is_content: true, range: self.content.len()..OPEN });
    }

    /// Ends the matches at `depth` and deeper.
    #[inline]
    fn close(&mut self, depth: usize) {
        while let Some((_, number)) = self.open.pop_if(|(at, _)| *at >= depth) {
            self.waiting[number - self.given_out].range.end = self.content.len();
        }
    }

    fn add_value(&mut self, value: &str) {
        let start = self.values.len();
        self.values.push_str(value);
        self.waiting.push_back(Match { is_content: false, range: start..self.values.len() });
    }

    fn take_first(&mut self) -> Option<&str> {
        let Match { is_content, range } = self.waiting.pop_front()?;
        self.given_out += 1;
        Some(&(if is_content { &self.content } else { &self.values })[range])
    }
}
