//! One scan over a long text, which spares most of its values a check of their own.

use std::ops::Range;

use super::form_c::{is_run_in_form_c, unsettled_runs};
use super::unicode::Normalization;

/// The stretches of a text in which a value may fail to be fully normalized, in their order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Suspects(Vec<Range<usize>>);

impl Suspects {
    /// Past this many, the rest of the text is taken for one, so that a look-up stays quick.
    const MOST: usize = 1024;

    /// Scans a part of some markup, and suspects all that lies outside it.
    pub(crate) fn in_markup(markup: &str, part: Range<usize>, settings: Normalization) -> Self {
        let text = &markup[part.clone()];
        let may_start_value = |run: &Range<usize>| {
            !text[..run.start].ends_with(|c: char| !c.is_ascii() || c.is_ascii_alphanumeric())
        };
        let is_suspect = |run: &Range<usize>| may_start_value(run) || !is_run_in_form_c(text, run);
        let mut end = settings.first_unknown(text).and_then(|c| text.find(c)).unwrap_or(text.len());
        let mut stretches = Vec::from_iter((part.start > 0).then_some(0..part.start));
        for run in unsettled_runs(&text[..end]).filter(is_suspect) {
            if stretches.len() == Self::MOST {
                end = run.start;
                break;
            }
            stretches.push(part.start + run.start..part.start + run.end);
        }
        stretches
            .extend((part.start + end < markup.len()).then_some(part.start + end..markup.len()));
        Self(stretches)
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub(crate) fn touch(&self, range: Range<usize>) -> bool {
        let first = self.0.partition_point(|stretch| stretch.end <= range.start);
        self.0.get(first).is_some_and(|stretch| stretch.start < range.end)
    }
}
