//! The white space that starts a line.

use super::style::Style;
use crate::text::{Piece, Short};

/// The line ends and the indentation that go before markup.
pub(super) struct LineStarts<'s> {
    pub(super) style: &'s Style,
    new_line: &'static str,
    /// As many line ends and then as much indentation as have been needed.
    text: String,
    line_ends_len: usize,
}

impl<'s> LineStarts<'s> {
    pub(super) fn new(style: &'s Style, new_line: &'static str) -> Self {
        Self { style, new_line, text: String::new(), line_ends_len: 0 }
    }

    /// What replaces the white space `old` before markup at `depth`, with the blank lines to keep.
    #[inline(always)]
    pub(super) fn replacing(&mut self, old: Piece<'_>, depth: usize) -> &str {
        if old.as_short().is_some_and(has_one_line_end_at_most) {
            return self.at(depth);
        }
        let blank_lines = count_line_ends(old.as_str()).saturating_sub(1);
        self.after_blank_lines(blank_lines.min(self.style.blank_lines), depth)
    }

    #[inline(always)]
    pub(super) fn at(&mut self, depth: usize) -> &str {
        self.after_blank_lines(0, depth)
    }

    #[inline(always)]
    fn after_blank_lines(&mut self, blank_lines: usize, depth: usize) -> &str {
        let before = (1 + blank_lines) * self.new_line.len();
        let after = depth * self.style.indent.len();
        if self.line_ends_len < before || self.text.len() < self.line_ends_len + after {
            self.grow(before, after);
        }
        &self.text[self.line_ends_len - before..self.line_ends_len + after]
    }

    #[cold]
    fn grow(&mut self, line_ends_len: usize, indentation_len: usize) {
        if self.line_ends_len < line_ends_len {
            self.text.insert_str(0, &self.new_line.repeat(line_ends_len / self.new_line.len()));
            self.line_ends_len += line_ends_len;
        }
        while self.text.len() < self.line_ends_len + indentation_len {
            self.text.push_str(&self.style.indent);
        }
    }
}

/// Whether only spaces and tabs follow the first byte or CR LF. `false` means that it takes counting.
#[inline(always)]
fn has_one_line_end_at_most(space: Short<'_>) -> bool {
    let rest = 1 + u8::from(space.window.starts_with(b"\r\n"))..space.len as u8;
    // With a fixed length and no branch, this compiles to a few vector instructions.
    let mut has_more = false;
    for (index, &byte) in space.window.iter().enumerate() {
        let is_in_rest = (index as u8 >= rest.start) & ((index as u8) < rest.end);
        has_more |= is_in_rest & (byte != b' ') & (byte != b'\t');
    }
    !has_more
}

/// Counts the line ends in white space.
#[inline]
pub(super) fn count_line_ends(space: &str) -> usize {
    let mut count = 0;
    let mut follows_return = false;
    for character in space.chars() {
        count += match character {
            ' ' | '\t' => 0,
            '\n' | '\u{85}' => usize::from(!follows_return),
            _ => 1,
        };
        follows_return = character == '\r';
    }
    count
}
