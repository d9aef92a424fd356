//! The white space inside a start tag, and the spellings that were asked for.

use std::ops::Range;

use super::line_starts::{LineStarts, count_line_ends};
use super::rewriter::Rewriter;
use crate::config::{EmptyElement, Quote};
use crate::text::{SourceAttribute, SourceAttributes, markup, scan};

/// A tag is measured as if it ended so.
const TAG_END: &str = "/>";

/// An element whose tag is to be rewritten.
pub(super) struct Tag {
    /// The whole element in the source.
    pub(super) element: Range<usize>,
    /// `None` among text, where lines stay as they are.
    pub(super) depth: Option<usize>,
}

impl Tag {
    /// Goes through the attributes, to wrap, indent and respell them.
    pub(super) fn rewrite(&self, out: &mut Rewriter<'_>, lines: &mut LineStarts<'_>) {
        let (source, style) = (out.source, lines.style);
        let wraps = self.is_too_wide(source, lines);
        let has_line_end = |space: &Range<usize>| count_line_ends(&source[space.clone()]) > 0;
        let mut attributes = SourceAttributes::new(source, self.element.start);
        let name = self.element.start + "<".len()..attributes.position();
        for attribute in attributes.by_ref() {
            let lead = attribute.lead..attribute.name.start;
            if wraps || has_line_end(&lead) {
                self.start_line(lead, out, lines);
            }
            if let Some(quote) = style.quote {
                let quoted = attribute.value.start - 1..attribute.end();
                out.replace(quoted, &requoted(source, &attribute, quote));
            }
        }
        let tail = markup::space_at(source, attributes.position());
        let has_own_line = has_line_end(&tail);
        if has_own_line {
            self.start_line(tail.clone(), out, lines);
        }
        if let Some(spelling) = style.empty_element
            && self.is_empty(source, attributes.tag_end())
        {
            let end = match spelling {
                EmptyElement::Compact => "/>".to_owned(),
                EmptyElement::Spaced => " />".to_owned(),
                EmptyElement::Expanded => format!("></{}>", &source[name]),
            };
            if has_own_line {
                out.replace(tail.end..self.element.end, end.trim_start());
            } else {
                out.replace(tail.start..self.element.end, &end);
            }
        }
    }

    /// Indents the lines that a tag of XML 1.0 has. It skips from one quote or line end to the
    /// next, which is several times as fast as going through the attributes.
    pub(super) fn indent_lines(&self, out: &mut Rewriter<'_>, lines: &mut LineStarts<'_>) {
        let source = out.source.as_bytes();
        let next_stop = |from| scan::find::<scan::SingleQuotedStop>(source, from);
        let mut position = self.element.start + "<".len();
        loop {
            let stop = next_stop(position);
            position = stop + 1;
            match source[stop] {
                b'>' => return,
                quote @ (b'"' | b'\'') => {
                    let mut closing = next_stop(position);
                    while source[closing] != quote {
                        closing = next_stop(closing + 1);
                    }
                    position = closing + 1;
                }
                b'\n' | b'\r' => {
                    let start = source[..stop].trim_ascii_end().len();
                    position = scan::find::<scan::NotSpace>(source, stop);
                    self.start_line(start..position, out, lines);
                }
                _ => {}
            }
        }
    }

    /// Replaces white space in the tag by the start of a line.
    #[inline(always)]
    fn start_line(&self, space: Range<usize>, out: &mut Rewriter<'_>, lines: &mut LineStarts<'_>) {
        let Some(depth) = self.depth else { return };
        match out.source.as_bytes()[space.end] {
            // White space around an equals sign belongs to the attribute's spelling.
            b'=' | b'"' | b'\'' => {}
            b'/' | b'>' => out.replace(space, lines.at(depth)),
            _ => out.replace(space.clone(), lines.replacing(out.old(space), depth + 1)),
        }
    }

    fn is_empty(&self, source: &str, tag_end: usize) -> bool {
        tag_end == self.element.end || source[tag_end..].starts_with("</")
    }

    /// Whether it has several attributes, and a line that would pass the width.
    fn is_too_wide(&self, source: &str, lines: &LineStarts<'_>) -> bool {
        let style = lines.style;
        let (Some(width), Some(depth)) = (style.line_width, self.depth) else { return false };
        let mut attributes = SourceAttributes::new(source, self.element.start);
        let mut tag = style.indent.repeat(depth);
        tag.push_str(&source[self.element.start..attributes.position()]);
        let mut count = 0;
        for attribute in attributes.by_ref() {
            count += 1;
            let lead = &source[attribute.lead..attribute.name.start];
            if count_line_ends(lead) > 0 {
                tag.extend(["\n", &style.indent.repeat(depth + 1)]);
            } else {
                tag.push_str(lead);
            }
            let opening = attribute.value.start - 1;
            tag.push_str(&source[attribute.name.start..opening]);
            match style.quote {
                Some(quote) => tag.push_str(&requoted(source, &attribute, quote)),
                None => tag.push_str(&source[opening..attribute.end()]),
            }
        }
        tag.push_str(TAG_END);
        count > 1 && tag.split(['\n', '\r']).any(|line| line.chars().count() > width)
    }
}

/// The value as it is spelled, between these quotes.
fn requoted(source: &str, attribute: &SourceAttribute, quote: Quote) -> String {
    let (quote, reference) =
        if quote == Quote::Single { ('\'', "&apos;") } else { ('"', "&quot;") };
    format!("{quote}{}{quote}", source[attribute.value.clone()].replace(quote, reference))
}
