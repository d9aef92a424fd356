//! One scan over a long text, which spares most of its values a check of their own.

use std::cell::Cell;
use std::ops::Range;

use super::form_c::{is_run_in_form_c, unsettled_runs};
use super::piece::Span;
use super::rarely::rarely;
use super::unicode::Normalization;

/// Where in a text a value may fail to be fully normalized.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suspects {
    /// All that lies outside it is suspect.
    scanned: Range<usize>,
    /// The offsets of suspect characters, in their order.
    offsets: Vec<u32>,
    /// Some text may start with a composing character.
    pub(crate) has_composing_start: bool,
    /// The last stretch that was found clear. The next value is usually in it too.
    clear: Cell<(usize, usize)>,
}

impl Suspects {
    /// Scans a part of `whole`. A value is taken to start after punctuation, as in markup.
    pub(crate) fn scan(whole: &str, part: Range<usize>, settings: Normalization) -> Self {
        let text = &whole[part.clone()];
        let len = settings.first_unknown(text).and_then(|c| text.find(c)).unwrap_or(text.len());
        let mut suspects = Self {
            scanned: part.start..part.start + len,
            has_composing_start: len < whole.len(),
            ..Self::default()
        };
        for run in unsettled_runs(&text[..len]) {
            let is_in_word = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric();
            let may_start_value = !text[..run.start].ends_with(is_in_word);
            if may_start_value || !is_run_in_form_c(text, &run) {
                // Only an attribute's value starts after a quote, and nothing comes before that.
                suspects.has_composing_start |=
                    may_start_value && !text[..run.start].ends_with(['"', '\'']);
                let offsets = text[run.clone()].char_indices().map(|(at, _)| run.start + at);
                suspects.offsets.extend(offsets.map(|at| (part.start + at) as u32));
            }
        }
        suspects
    }

    /// Adds values that start with a composing character.
    pub(crate) fn add_composing_starts(&mut self, values: impl Iterator<Item = Span>) {
        let earlier = self.offsets.len();
        values.for_each(|span| self.offsets.push(span.start));
        self.has_composing_start |= self.offsets.len() > earlier;
        self.offsets.sort_unstable();
    }

    #[inline(always)]
    pub(crate) fn touch(&self, range: Range<usize>) -> bool {
        let (start, end) = self.clear.get();
        if start <= range.start && range.end <= end {
            return false;
        }
        rarely();
        self.look_up(range.start, range.end)
    }

    #[inline(never)]
    fn look_up(&self, start: usize, end: usize) -> bool {
        let next = self.offsets.partition_point(|&offset| (offset as usize) < start);
        let before = self.offsets[..next].last().map(|&offset| offset as usize + 1);
        let after = self.offsets.get(next).map_or(usize::MAX, |&offset| offset as usize);
        let clear = before.unwrap_or(self.scanned.start)..after.min(self.scanned.end);
        self.clear.set((clear.start, clear.end));
        start < clear.start || end > clear.end
    }
}
