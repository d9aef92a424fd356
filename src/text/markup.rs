//! Finds the parts of markup that is known to be well-formed.
//!
//! A tree records only where a tag starts; what little needs more reads the tag again.

use std::ops::Range;

/// One attribute as the source spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceAttribute {
    /// Where the white space before it starts.
    pub(crate) lead: usize,
    pub(crate) name: Range<usize>,
    /// Between the quotes.
    pub(crate) value: Range<usize>,
}

impl SourceAttribute {
    /// The attribute that has this value.
    pub(crate) fn around(text: &str, value: Range<usize>) -> Self {
        let through_name =
            text[..value.start - 1].trim_end_matches(|c| c == '=' || is_markup_space(c));
        let before_name = through_name.trim_end_matches(|c| !is_markup_space(c));
        let lead = before_name.trim_end_matches(is_markup_space).len();
        Self { lead, name: before_name.len()..through_name.len(), value }
    }

    /// Just after the closing quote.
    pub(crate) fn end(&self) -> usize {
        self.value.end + 1
    }
}

/// White space in markup. NEL and LS can only stand there in XML 1.1, which takes them for it.
pub(crate) fn is_markup_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r' | '\u{85}' | '\u{2028}')
}

/// The attributes of a start tag, in their order.
#[derive(Clone, Debug)]
pub(crate) struct SourceAttributes<'t> {
    text: &'t str,
    position: usize,
}

impl<'t> SourceAttributes<'t> {
    /// For the tag whose `<` stands at `tag`.
    pub(crate) fn new(text: &'t str, tag: usize) -> Self {
        let mut attributes = Self { text, position: tag + 1 };
        attributes.position = attributes.name_end(tag + 1);
        attributes
    }

    /// The end of the element's name, or of the attribute given last.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Just after the `>`, once all attributes have been given.
    pub(crate) fn tag_end(&self) -> usize {
        self.seek(self.position, |c| c == '>') + 1
    }

    fn seek(&self, from: usize, stop: impl Fn(char) -> bool) -> usize {
        self.text
            .get(from..)
            .and_then(|rest| rest.find(stop))
            .map_or(self.text.len(), |len| from + len)
    }

    fn name_end(&self, start: usize) -> usize {
        self.seek(start, |c| is_markup_space(c) || matches!(c, '=' | '/' | '>'))
    }
}

impl Iterator for SourceAttributes<'_> {
    type Item = SourceAttribute;

    fn next(&mut self) -> Option<SourceAttribute> {
        let lead = self.position;
        let start = self.seek(lead, |c| !is_markup_space(c));
        let name = Some(start..self.name_end(start)).filter(|name| !name.is_empty())?;
        let opening = self.seek(name.end, |c| c == '"' || c == '\'');
        let (quote, rest) = self.text.as_bytes()[opening..].split_first()?;
        let value = opening + 1..opening + 1 + memchr::memchr(*quote, rest)?;
        self.position = value.end + 1;
        Some(SourceAttribute { lead, name, value })
    }
}

/// The name in the end tag of the element at `element`; `None` for an empty-element tag.
pub(crate) fn end_tag_name(text: &str, element: Range<usize>) -> Option<Range<usize>> {
    let tag = element.start
        + memchr::memrchr(b'<', &text.as_bytes()[element.clone()]).filter(|&at| at > 0)?;
    let name = text[tag + "</".len()..element.end - ">".len()].trim_end_matches(is_markup_space);
    Some(tag + "</".len()..tag + "</".len() + name.len())
}

/// The white space that starts at `offset`, outside the root element.
pub(crate) fn space_at(text: &str, offset: usize) -> Range<usize> {
    offset..text.len() - text[offset..].trim_start_matches(is_markup_space).len()
}

/// How the first line ends.
pub(crate) fn first_line_end(text: &str) -> Option<&'static str> {
    let rest = &text[memchr::memchr2(b'\n', b'\r', text.as_bytes())?..];
    ["\r\n", "\n", "\r"].into_iter().find(|&end| rest.starts_with(end))
}
