//! Pretty-printing: where white space may be replaced, and by what.

use super::output::{FLUSH_SIZE, Output};
use super::settings::Settings;
use super::speller::Speller;
use crate::config::{DOMConfiguration, parameter};
use crate::event::Layout;
use crate::text::{Piece, Short, Span, chars, rarely};

#[derive(Clone, Copy, Debug)]
struct Level {
    layout: Layout,
    has_markup: bool,
    /// How many levels the lines in it are indented.
    depth: u32,
}

impl Level {
    fn is_indented(self) -> bool {
        matches!(self.layout, Layout::Elements | Layout::Unknown)
    }
}

#[derive(Debug)]
pub(super) struct Printer {
    /// A line end, and as much indentation as has been needed, with room after it.
    line_start: String,
    new_line_len: usize,
    indent: String,
    line_width: usize,
    wraps_text: bool,
    blank_lines: usize,
    innermost: Level,
    /// Empty outside the root.
    outer: Vec<Level>,
    /// White space that may turn out to be layout.
    pending_space: String,
}

impl Printer {
    pub(super) fn new(
        config: &DOMConfiguration<'_>,
        settings: &Settings,
        out: &mut Output<'_>,
    ) -> Self {
        let number = |key| usize::try_from(config.get::<u64>(key)).unwrap_or(usize::MAX);
        let line_width =
            Some(number(parameter::LINE_WIDTH)).filter(|&width| width > 0).unwrap_or(usize::MAX);
        if line_width < usize::MAX {
            out.count_columns();
        }
        Self {
            line_start: String::with_capacity(4 * Short::WINDOW) + settings.new_line,
            new_line_len: settings.new_line.len(),
            indent: config.get(parameter::INDENT).to_owned(),
            line_width,
            wraps_text: config.get(parameter::WRAP_TEXT) && line_width < usize::MAX,
            blank_lines: number(parameter::BLANK_LINES),
            innermost: Level { layout: Layout::Elements, has_markup: false, depth: 0 },
            outer: Vec::with_capacity(16),
            pending_space: String::new(),
        }
    }

    pub(super) fn wraps_lines(&self) -> bool {
        self.line_width < usize::MAX
    }

    /// Whether the children of the innermost element each get a line.
    #[inline(always)]
    fn is_indenting(&self) -> bool {
        self.innermost.is_indented()
    }

    /// Whether all text in the innermost element is layout, of which nothing is kept.
    #[inline(always)]
    pub(super) fn drops_text(&self) -> bool {
        self.blank_lines == 0 && self.innermost.layout == Layout::Elements
    }

    /// Whether text in the innermost element may be held back or wrapped.
    #[inline(always)]
    pub(super) fn may_change_text(&self) -> bool {
        self.wraps_text || self.is_indenting()
    }

    /// Holds white space back if it may be layout, and tells whether it did.
    pub(super) fn hold(&mut self, text: &str) -> bool {
        // A stream that sends white space without end must not fill memory.
        let has_room = self.pending_space.len() < FLUSH_SIZE;
        let is_certain = self.innermost.layout == Layout::Elements;
        let is_layout =
            self.is_indenting() && (has_room || is_certain) && chars::is_all_space(text);
        if is_layout && has_room {
            self.pending_space.push_str(text);
        }
        is_layout
    }

    /// Before text, a CDATA section or a reference, which shows that white space matters here.
    pub(super) fn before_text(&mut self, speller: &mut Speller<'_>) {
        if self.is_indenting() && !self.outer.is_empty() {
            self.innermost.layout = Layout::Mixed;
            speller.text(&self.pending_space);
        }
        self.pending_space.clear();
    }

    /// Takes white space in the innermost element for layout again, after `before_text`.
    pub(super) fn resume(&mut self) {
        if self.innermost.layout == Layout::Mixed {
            self.innermost.layout = Layout::Unknown;
        }
    }

    /// Before an element, a comment or a processing instruction inside an element.
    #[inline(always)]
    pub(super) fn before_markup(&mut self, speller: &mut Speller<'_>) {
        let follows_markup = std::mem::replace(&mut self.innermost.has_markup, true);
        if self.is_indenting() && !self.outer.is_empty() {
            if !self.pending_space.is_empty() {
                rarely();
                if follows_markup {
                    self.keep_blank_lines(speller);
                }
                self.pending_space.clear();
            }
            self.break_line(speller, self.innermost.depth);
        }
    }

    /// Writes as many of the blank lines in the pending white space as are wanted.
    pub(super) fn keep_blank_lines(&mut self, speller: &mut Speller<'_>) {
        let blank_lines = self.pending_space.matches('\n').count().saturating_sub(1);
        (0..blank_lines.min(self.blank_lines)).for_each(|_| speller.new_line());
        self.pending_space.clear();
    }

    /// After a start tag, which stands in the buffer from `start` on.
    #[inline(always)]
    pub(super) fn enter(&mut self, speller: &mut Speller<'_>, start: usize, layout: Layout) {
        let outer = self.innermost.depth;
        let has_own_line = self.is_indenting();
        if has_own_line && self.wraps_lines() {
            rarely();
            self.wrap_tag(speller, start, outer + 1);
        }
        let layout = match self.innermost.layout {
            Layout::Preserved => Layout::Preserved,
            Layout::Mixed if layout != Layout::Preserved => Layout::Mixed,
            _ => layout,
        };
        let level = Level { layout, has_markup: false, depth: outer + u32::from(has_own_line) };
        self.outer.push(std::mem::replace(&mut self.innermost, level));
    }

    /// Gives each of several attributes its own line if the tag is too long.
    #[inline(never)]
    fn wrap_tag(&mut self, speller: &mut Speller<'_>, start: usize, depth: u32) {
        // The tag may yet get a slash.
        if speller.out.column() + "/".len() <= self.line_width {
            return;
        }
        let tag = speller.out.retract(start..speller.out.len());
        // A value has no quote of its own kind, so a space between values starts an attribute.
        let (quote, mut is_in_value) = (speller.settings.quote, false);
        let is_gap = |c| {
            is_in_value ^= c == quote;
            c == ' ' && !is_in_value
        };
        let parts: Vec<&str> = tag.split(is_gap).collect();
        let [name, attributes @ ..] = &parts[..] else { return };
        if attributes.len() < 2 {
            return speller.raw(&tag);
        }
        speller.raw(name);
        for attribute in attributes {
            self.break_line(speller, depth);
            speller.raw(attribute);
        }
    }

    /// Before an end tag. Tells whether it wrote white space that turned out to be content.
    #[inline(always)]
    pub(super) fn leave(&mut self, speller: &mut Speller<'_>) -> bool {
        let Some(outer) = self.outer.pop() else { return false };
        let level = std::mem::replace(&mut self.innermost, outer);
        let has_own_line = level.has_markup && level.is_indented();
        if has_own_line {
            self.break_line(speller, level.depth - 1);
        }
        if self.pending_space.is_empty() {
            return false;
        }
        rarely();
        let is_content = level.layout == Layout::Unknown;
        if is_content && !has_own_line {
            speller.text(&self.pending_space);
        }
        self.pending_space.clear();
        is_content
    }

    /// Writes text, filling lines with its words if that was asked for.
    pub(super) fn text(&mut self, speller: &mut Speller<'_>, text: &str) {
        let level = self.innermost;
        if !self.wraps_text || level.layout != Layout::Mixed || chars::is_all_space(text) {
            return speller.text(text);
        }
        let is_space = |c| matches!(c, ' ' | '\t' | '\n');
        let mut rest = text;
        while !rest.is_empty() {
            let word_start = rest.find(|c| !is_space(c)).unwrap_or(rest.len());
            let word_end =
                rest[word_start..].find(is_space).map_or(rest.len(), |len| word_start + len);
            let word = &rest[word_start..word_end];
            if word_start > 0
                && speller.out.column() + 1 + word.chars().count().max(1) > self.line_width
            {
                self.break_line(speller, level.depth);
            } else if word_start > 0 {
                speller.raw(" ");
            }
            speller.text(word);
            rest = &rest[word_end..];
        }
    }

    #[inline(always)]
    fn break_line(&mut self, speller: &mut Speller<'_>, depth: u32) {
        let len = self.new_line_len + depth as usize * self.indent.len();
        if self.line_start.len() < len + Short::WINDOW {
            self.extend_line_start(len + Short::WINDOW);
        }
        speller.out.push_piece(Piece::new(&self.line_start, Span::new(0..len)));
    }

    #[cold]
    fn extend_line_start(&mut self, len: usize) {
        let piece = if self.indent.is_empty() { " " } else { &self.indent };
        // A little more, so that the next few levels need no call.
        self.line_start.push_str(&piece.repeat(len / piece.len() + 1));
    }
}
