use std::fmt;

use super::node_id::NodeId;

/// Bytes of the line kept on each side of an error, since a whole file may be one line.
const EXCERPT_REACH: usize = 100;

/// A place in a source or in a tree. Whatever is not known is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DOMLocator {
    pub(crate) uri: Option<String>,
    pub(crate) position: Option<TextPosition>,
    pub(crate) byte_offset: Option<u64>,
    pub(crate) related_node: Option<NodeId>,
    pub(crate) excerpt: Option<(String, usize)>,
}

impl DOMLocator {
    /// Locates `offset` in `text`, which stands at `position`.
    pub(crate) fn with_excerpt(text: &str, position: TextPosition, offset: usize) -> Self {
        let offset = char_start(text, offset);
        let before = &text[char_start(text, offset.saturating_sub(EXCERPT_REACH))..offset];
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = &text[offset..char_start(text, offset + EXCERPT_REACH)];
        let after = after.split(['\n', '\r']).next().unwrap_or_default();
        Self {
            position: Some(position),
            excerpt: Some((format!("{before}{after}"), before.len())),
            ..Self::default()
        }
    }

    pub(crate) fn in_resource(mut self, uri: Option<&str>) -> Self {
        self.uri = uri.map(str::to_owned);
        self
    }

    /// The path or URI of the resource.
    pub fn uri(&self) -> Option<&str> {
        self.uri.as_deref()
    }

    /// The line, from 1. LF, CR and CR LF each end one.
    #[doc(alias = "lineNumber")]
    pub fn line(&self) -> Option<u64> {
        self.position.map(|position| position.line)
    }

    /// The column in characters, from 1.
    #[doc(alias = "columnNumber")]
    pub fn column(&self) -> Option<u64> {
        self.position.map(|position| position.column)
    }

    /// The offset in the resource's bytes, from 0, a byte order mark included.
    #[doc(alias = "byteOffset")]
    pub fn byte_offset(&self) -> Option<u64> {
        self.byte_offset
    }

    /// The node at this place.
    #[doc(alias = "relatedNode")]
    pub fn related_node(&self) -> Option<NodeId> {
        self.related_node
    }

    /// The source line, clipped if it is long, and the byte index of this place in it.
    pub fn excerpt(&self) -> Option<(&str, usize)> {
        self.excerpt.as_ref().map(|(line, index)| (line.as_str(), *index))
    }
}

impl fmt::Display for DOMLocator {
    /// Writes `uri:line:column`, or as much of it as is known.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.uri(), self.position) {
            (Some(uri), Some(at)) => write!(f, "{uri}:{}:{}", at.line, at.column),
            (None, Some(at)) => write!(f, "line {}, column {}", at.line, at.column),
            (Some(uri), None) => f.write_str(uri),
            (None, None) => f.write_str("unknown location"),
        }
    }
}

/// The nearest character boundary of `text` at or before `offset`.
fn char_start(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&index| text.is_char_boundary(index)).unwrap_or(0)
}

/// A line and a column that can be advanced over text, in pieces of any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextPosition {
    pub(crate) line: u64,
    pub(crate) column: u64,
    after_carriage_return: bool,
}

impl TextPosition {
    pub(crate) const START: Self = Self { line: 1, column: 1, after_carriage_return: false };

    /// The position that follows `text`, when `text` starts here.
    pub(crate) fn after(self, text: &str) -> Self {
        let bytes = text.as_bytes();
        let Some(&last) = bytes.last() else { return self };
        let line_feeds = memchr::memchr_iter(b'\n', bytes).count();
        let lone_returns = memchr::memchr_iter(b'\r', bytes)
            .filter(|&at| bytes.get(at + 1) != Some(&b'\n'))
            .count();
        let counted_before = usize::from(self.after_carriage_return && bytes[0] == b'\n');
        let (first_column, last_line) = match memchr::memrchr2(b'\n', b'\r', bytes) {
            Some(at) => (1, &text[at + 1..]),
            None => (self.column, text),
        };
        Self {
            line: self.line + (line_feeds + lone_returns - counted_before) as u64,
            column: first_column + last_line.chars().count() as u64,
            after_carriage_return: last == b'\r',
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_does_not_depend_on_how_the_text_is_cut() {
        let text = "a\r\nb\rc\n\r\nd\u{e9}";
        for cut in (0..=text.len()).filter(|&cut| text.is_char_boundary(cut)) {
            let end = TextPosition::START.after(&text[..cut]).after(&text[cut..]);
            assert_eq!((end.line, end.column), (5, 3), "cut at {cut}");
        }
    }
}
