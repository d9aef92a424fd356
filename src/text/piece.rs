use std::ops::Range;

use super::{chars, scan};

/// A stretch of a longer text. Knowing what follows it lets a short piece be tested or copied at
/// a fixed length, with a few vector instructions and no loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<'t> {
    holder: &'t str,
    start: usize,
    len: usize,
}

impl<'t> Piece<'t> {
    /// The most bytes that a short piece has.
    pub(crate) const SHORT: usize = 32;

    #[inline(always)]
    pub(crate) fn new(holder: &'t str, range: Range<usize>) -> Self {
        Self { holder, start: range.start, len: range.end.wrapping_sub(range.start) }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn as_str(self) -> &'t str {
        &self.holder[self.start..self.start + self.len]
    }

    #[inline(always)]
    pub(crate) fn is_all_space(self) -> bool {
        match self.window() {
            Some(window) => scan::leading_space_len(window) >= self.len,
            None => chars::is_all_space(self.as_str()),
        }
    }

    /// `false` may also mean that there is no quick way to tell.
    #[inline(always)]
    pub(crate) fn is_short_ascii(self) -> bool {
        self.window().is_some_and(scan::is_ascii)
    }

    /// The first eight bytes as a number that sorts as they do, with zeros for those that it lacks.
    #[inline(always)]
    pub(crate) fn leading_bytes(self) -> u64 {
        let bytes = self.holder.as_bytes();
        let word = scan::window(bytes, self.start).copied().unwrap_or_else(|| {
            std::array::from_fn(|at| bytes.get(self.start + at).copied().unwrap_or(0))
        });
        u64::from_be_bytes(word) & !u64::MAX.unbounded_shr(8 * self.len.min(8) as u32)
    }

    /// A short piece, with the bytes that happen to follow it.
    #[inline(always)]
    pub(crate) fn window(self) -> Option<&'t [u8; Piece::SHORT]> {
        if self.len > Self::SHORT {
            return None;
        }
        scan::window(self.holder.as_bytes(), self.start)
    }
}
