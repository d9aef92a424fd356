//! The white space that starts a line.

use super::style::Style;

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
    #[inline]
    pub(super) fn replacing(&mut self, old: &str, depth: usize) -> &str {
        let blank_lines = count_line_ends(old).saturating_sub(1).min(self.style.blank_lines);
        let before = (1 + blank_lines) * self.new_line.len();
        let after = depth * self.style.indent.len();
        while self.line_ends_len < before {
            self.text.insert_str(self.line_ends_len, &self.new_line.repeat(1 + blank_lines));
            self.line_ends_len += before;
        }
        while self.text.len() < self.line_ends_len + after {
            self.text.push_str(&self.style.indent);
        }
        &self.text[self.line_ends_len - before..self.line_ends_len + after]
    }

    #[inline]
    pub(super) fn at(&mut self, depth: usize) -> &str {
        self.replacing("", depth)
    }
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
