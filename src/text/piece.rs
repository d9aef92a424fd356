//! Most names and values are short. Seen with the bytes that happen to follow them, they can be
//! tested or copied at a fixed length, with a few vector instructions and no loop.

use std::ops::Range;

use super::{chars, scan};

/// A stretch of the source or of a pool's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Span {
    #[inline]
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, len: range.end.wrapping_sub(range.start) as u32 }
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// A span with the text that holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<'t> {
    holder: &'t str,
    span: Span,
}

impl<'t> Piece<'t> {
    #[inline(always)]
    pub(crate) fn new(holder: &'t str, span: Span) -> Self {
        Self { holder, span }
    }

    #[inline(always)]
    pub(crate) fn as_str(self) -> &'t str {
        &self.holder[self.span.range()]
    }

    /// `None` if it is long, or too near the end of its holder.
    #[inline(always)]
    pub(crate) fn as_short(self) -> Option<Short<'t>> {
        let start = self.span.start as usize;
        let window = self.holder.as_bytes().get(start..start + Short::WINDOW)?;
        Short::new(window.first_chunk()?, self.span.len as usize)
    }

    #[inline(always)]
    pub(crate) fn is_all_space(self) -> bool {
        match self.as_short() {
            Some(short) => scan::run_len::<scan::OtherThanSpace>(short.window) >= short.len,
            None => chars::is_all_space(self.as_str()),
        }
    }

    /// `false` may also mean that there is no quick way to tell.
    #[inline(always)]
    pub(crate) fn is_short_ascii(self) -> bool {
        self.as_short().is_some_and(|short| scan::is_ascii(short.window))
    }
}

/// The first `len` bytes of a window, which are whole characters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Short<'t> {
    pub(crate) window: &'t [u8; Short::WINDOW],
    pub(crate) len: usize,
}

impl<'t> Short<'t> {
    pub(crate) const WINDOW: usize = 32;

    #[inline(always)]
    pub(super) fn new(window: &'t [u8; Short::WINDOW], len: usize) -> Option<Self> {
        (len <= Self::WINDOW).then_some(Self { window, len })
    }
}
