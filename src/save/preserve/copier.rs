//! Copies stretches of the source to the output.

use std::ops::Range;

use crate::dom::{Node, Slot};
use crate::error::Outcome;
use crate::save::emitter::{Output, Speller};
use crate::save::file_format::FileFormat;

/// An offset in the output, and the range of the source that was copied there.
type CopiedRange = (usize, Range<usize>);

pub(super) struct SourceCopier<'a> {
    pub(super) source: &'a str,
    /// Where the XML declaration ends.
    pub(super) prolog_start: usize,
    /// The DTD that the source was read under is the output's, so its references and defaults hold.
    pub(super) keeps_dtd: bool,
    /// The output's encoding may lack characters of the source.
    pub(super) checks_encoding: bool,
    /// For an encoding with two spellings: the source's bytes, and where each copy went.
    spliced: Option<(&'a [u8], Vec<CopiedRange>)>,
    /// Where the latest copy ended in the source.
    pub(super) position: usize,
    /// The source is a snippet's, whose line feeds stand for the output's line ends.
    is_snippet: bool,
}

impl<'a> SourceCopier<'a> {
    pub(super) fn new(
        root: Node<'a>,
        format: &FileFormat<'_>,
        keeps_dtd: bool,
        speller: &mut Speller<'_>,
    ) -> Self {
        let (store, encoding) = (&root.document.store, speller.settings().encoding);
        let is_same_encoding = format.has_encoding_of(speller);
        // Finding a subtree's bytes would take decoding all that precedes it.
        let raw = if is_same_encoding && root.slot == Slot::DOCUMENT {
            store.source_bytes.raw.as_deref()
        } else {
            None
        };
        if raw.is_some() {
            speller.out().hold();
        }
        Self {
            source: store.source.text(),
            prolog_start: format.declaration_len(),
            keeps_dtd,
            checks_encoding: !(encoding.is_unicode()
                || raw.is_some()
                || (is_same_encoding && encoding.has_one_spelling())),
            spliced: raw.map(|raw| (raw, Vec::new())),
            position: 0,
            is_snippet: false,
        }
    }

    /// A copier for the markup of one node as it was typed.
    pub(super) fn for_snippet<'t>(
        &self,
        typed: &'t str,
        speller: &Speller<'_>,
    ) -> SourceCopier<'t> {
        SourceCopier {
            source: typed,
            prolog_start: 0,
            keeps_dtd: self.keeps_dtd,
            checks_encoding: !speller.settings().encoding.is_unicode(),
            spliced: None,
            position: 0,
            is_snippet: true,
        }
    }

    /// Copies the markup of a node other than an element if that is right, and tells whether it did.
    pub(super) fn copy_leaf(&mut self, speller: &mut Speller<'_>, range: Range<usize>) -> bool {
        // Two texts that were apart in the source must not spell `]]>` together.
        let may_close_cdata = speller.out().last_char() == Some(']')
            && self.source[range.clone()].starts_with([']', '>']);
        let is_copied = !may_close_cdata && self.can_copy(speller, range.clone());
        if is_copied {
            self.copy(speller, range);
        }
        is_copied
    }

    pub(super) fn can_copy(&self, speller: &Speller<'_>, range: Range<usize>) -> bool {
        !self.checks_encoding || speller.find_unsafe(&self.source[range]).is_none()
    }

    pub(super) fn copy(&mut self, speller: &mut Speller<'_>, range: Range<usize>) {
        if self.is_snippet {
            return speller.lines(&self.source[range]);
        }
        self.position = range.end;
        if let Some((_, copies)) = &mut self.spliced {
            let offset = speller.out().len();
            match copies.last_mut() {
                Some((start, last)) if last.end == range.start && *start + last.len() == offset => {
                    last.end = range.end
                }
                _ => copies.push((offset, range.clone())),
            }
        }
        speller.raw_run(&self.source[range]);
    }

    /// Sends the buffered output, with the source's own bytes for all that was copied.
    pub(super) fn send_spliced(&mut self, out: &mut Output<'_>) -> Outcome {
        let Some((raw, mut copies)) = self.spliced.take() else { return Ok(()) };
        // The declaration is written before the copying starts; if it is the source's, it counts as copied.
        if out.since(0).starts_with(&self.source[..self.prolog_start])
            && let Some((offset, first)) = copies.first_mut()
            && (*offset, first.start) == (self.prolog_start, self.prolog_start)
        {
            *offset = 0;
            first.start = 0;
        }
        out.splice(raw, self.source, &copies)
    }
}
