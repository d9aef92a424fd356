//! The choices that a formatter has.

use crate::config::{EmptyElement, Quote};

#[derive(Clone, Debug)]
pub(super) struct Style {
    pub(super) indent: String,
    pub(super) line_width: Option<usize>,
    pub(super) blank_lines: usize,
    /// `None` keeps the spelling of each value.
    pub(super) quote: Option<Quote>,
    /// `None` keeps the spelling of each element.
    pub(super) empty_element: Option<EmptyElement>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            indent: "  ".to_owned(),
            line_width: None,
            blank_lines: 1,
            quote: None,
            empty_element: None,
        }
    }
}

impl Style {
    /// Whether tags change even where white space does not.
    pub(super) fn respells(&self) -> bool {
        self.quote.is_some() || self.empty_element.is_some()
    }
}
