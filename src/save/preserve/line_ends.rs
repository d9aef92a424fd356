//! Finds how the lines at a place in the source end, so that a new line can end as its neighbour.

use std::ops::Range;

use crate::text::markup;

/// The line ends around one line. At either end of the source, one stands for both.
#[derive(Clone, Copy, Default)]
pub(super) struct Around {
    pub(super) above: Option<&'static str>,
    pub(super) own: Option<&'static str>,
}

pub(super) struct LineEnds<'a> {
    source: &'a str,
    /// The line that was asked about last, so that a long one is searched once.
    line: Range<usize>,
    around: Around,
}

impl<'a> LineEnds<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self { source, line: 0..0, around: Around::default() }
    }

    pub(super) fn at(&mut self, offset: usize) -> Around {
        if !self.line.contains(&offset) {
            let (before, after) = self.source.as_bytes().split_at(offset);
            let behind = memchr::memrchr2(b'\n', b'\r', before);
            let ahead = memchr::memchr2(b'\n', b'\r', after).map(|len| offset + len);
            self.line = behind.map_or(0, |at| at + 1)..ahead.unwrap_or(self.source.len()) + 1;
            let [above, own] = [behind, ahead].map(|at| self.line_end_with(at?));
            self.around = Around { above: above.or(own), own: own.or(above) };
        }
        self.around
    }

    /// The line end that the byte at `offset` is part of.
    fn line_end_with(&self, offset: usize) -> Option<&'static str> {
        let rest = &self.source[offset..];
        if rest.starts_with('\n') && self.source[..offset].ends_with('\r') {
            return Some("\r\n");
        }
        markup::first_line_end(rest)
    }
}
