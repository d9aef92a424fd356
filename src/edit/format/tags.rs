//! The white space inside a start tag, and the spellings that were asked for.

use std::ops::Range;

use super::line_starts::{LineStarts, count_line_ends};
use super::rewriter::Rewriter;
use crate::config::{EmptyElement, Quote};
use crate::text::{SourceAttribute, SourceAttributes, markup};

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
    pub(super) fn rewrite(&self, out: &mut Rewriter<'_>, lines: &mut LineStarts<'_>) {
        let (source, style) = (out.source, lines.style);
        let wraps = self.is_too_wide(source, lines);
        let mut attributes = SourceAttributes::new(source, self.element.start);
        let name = self.element.start + "<".len()..attributes.position();
        for attribute in attributes.by_ref() {
            let lead = attribute.lead..attribute.name.start;
            let old = &source[lead.clone()];
            if let Some(depth) = self.depth
                && (wraps || count_line_ends(old) > 0)
            {
                out.replace(lead, lines.replacing(old, depth + 1));
            }
            if let Some(quote) = style.quote {
                let quoted = attribute.value.start - 1..attribute.end();
                out.replace(quoted, &requoted(source, &attribute, quote));
            }
        }
        let tail = attributes.position();
        if let Some(spelling) = style.empty_element
            && self.is_empty(source, attributes.tag_end())
        {
            let end = match spelling {
                EmptyElement::Compact => "/>".to_owned(),
                EmptyElement::Spaced => " />".to_owned(),
                EmptyElement::Expanded => format!("></{}>", &source[name]),
            };
            return out.replace(tail..self.element.end, &end);
        }
        let space = markup::space_at(source, tail);
        if let Some(depth) = self.depth
            && count_line_ends(&source[space.clone()]) > 0
        {
            out.replace(space, lines.at(depth));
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
