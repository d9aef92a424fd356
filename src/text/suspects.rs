//! One scan over a long text, which spares most of its values a check of their own.

use std::ops::Range;

use super::form_c::{is_run_in_form_c, unsettled_runs};
use super::unicode::Normalization;

/// Where in a text a value may fail to be fully normalized.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suspects {
    /// All that lies outside it is suspect.
    scanned: Range<usize>,
    /// A bit for each granule of what was scanned, up to the last suspect one.
    bits: Vec<u64>,
}

const GRANULE: usize = 64;

impl Suspects {
    /// Scans a part of `text`. A value is taken to start after punctuation, as in markup.
    pub(crate) fn scan(text: &str, part: Range<usize>, settings: Normalization) -> Self {
        let text = &text[part.clone()];
        let may_start_value = |run: &Range<usize>| {
            !text[..run.start].ends_with(|c: char| !c.is_ascii() || c.is_ascii_alphanumeric())
        };
        let len = settings.first_unknown(text).and_then(|c| text.find(c)).unwrap_or(text.len());
        let mut suspects = Self { scanned: part.start..part.start + len, bits: Vec::new() };
        for run in unsettled_runs(&text[..len]) {
            if may_start_value(&run) || !is_run_in_form_c(text, &run) {
                run.for_each(|offset| suspects.add(part.start + offset));
            }
        }
        suspects
    }

    pub(crate) fn add(&mut self, offset: usize) {
        let granule = (offset - self.scanned.start) / GRANULE;
        self.bits.resize(self.bits.len().max(granule / 64 + 1), 0);
        self.bits[granule / 64] |= 1 << (granule % 64);
    }

    #[inline(always)]
    pub(crate) fn touch(&self, range: Range<usize>) -> bool {
        if range.start < self.scanned.start || range.end > self.scanned.end {
            return true;
        }
        let [first, last] = [range.start, range.end].map(|at| (at - self.scanned.start) / GRANULE);
        let mut wanted = u64::MAX << (first % 64);
        for index in first / 64..self.bits.len().min(last / 64 + 1) {
            if index == last / 64 {
                wanted &= u64::MAX >> (63 - last % 64);
            }
            if self.bits[index] & wanted != 0 {
                return true;
            }
            wanted = u64::MAX;
        }
        false
    }
}
