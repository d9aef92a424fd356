//! What the HTML writer remembers between events.

use std::ops::Range;

use super::language::ParserState;
use crate::html::{Folded, Traits};

/// An open element as an HTML parser sees it, or the place outside all elements.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HtmlFrame {
    /// Empty, like `traits`, unless it is an HTML element.
    pub(super) name: Folded,
    pub(super) traits: Traits,
    pub(super) parser: ParserState,
    pub(super) flow: LineFlow,
    /// The namespace for the elements that the writer adds to it.
    pub(super) namespace: &'static str,
    pub(super) has_content: bool,
    pub(super) is_written: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LineFlow {
    /// It is a block on a line of its own, so its children may get lines too.
    pub(super) is_indented: bool,
    pub(super) preserves_space: bool,
    pub(super) has_lines: bool,
    pub(super) last: Last,
}

/// What an element's content so far ends with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Last {
    #[default]
    Nothing,
    Block,
    Inline,
    Text,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Charset {
    /// `charset-meta` is off.
    Off,
    Wanted,
    /// Ours stands at this place in the output.
    Offered(Range<usize>),
    Declared,
}

/// An end tag that waits for the next event.
#[derive(Debug, Default)]
pub(super) struct OwedEndTag {
    /// With the line break before it; empty if none is owed.
    pub(super) markup: String,
    pub(super) name: Folded,
}

/// What has been written of the innermost raw-text element, whose text may come in pieces.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RawText {
    /// The last bytes, in lower case.
    pub(super) recent: [u8; 16],
    /// After `<!--` and before `-->`, where `<script` would disable the end tag.
    pub(super) is_escaped: bool,
    pub(super) ends_in_comment_opener: bool,
    pub(super) guard: Guard,
}

/// Whether XHTML wraps the element's text in a CDATA section, whose markers it hides in comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Guard {
    #[default]
    None,
    Wanted,
    Open,
}
