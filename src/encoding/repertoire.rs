//! Which characters one output can trust its encoding with.

use std::sync::Arc;

use super::disputed::Disputed;
use super::spellings::Spellings;
use super::{Encoding, Scheme};

/// Who must be able to read an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Readers {
    XmlParsers,
    Browsers,
    Both,
}

/// How well a character can be written as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    /// All readers agree on its bytes, or the source spelled it so.
    Safe,
    /// We read its bytes back, but another reader refuses them or reads another character.
    Disputed,
    Lacking,
}

#[derive(Debug)]
pub(crate) struct Repertoire {
    encoding: Encoding,
    is_for_browsers: bool,
    disputed: Disputed,
    source: Option<Arc<Spellings>>,
}

impl Repertoire {
    #[inline]
    pub(crate) fn new(encoding: Encoding, readers: Readers) -> Self {
        let disputed = if encoding.is_unicode() || readers == Readers::Browsers {
            Disputed::NONE
        } else {
            Disputed::of(encoding)
        };
        Self { encoding, is_for_browsers: readers != Readers::XmlParsers, disputed, source: None }
    }

    /// Admits all that the source has, which is in the same encoding.
    pub(crate) fn follow(&mut self, spellings: &Arc<Spellings>) {
        // The source's codes may put two escape sequences in a row, which a browser refuses.
        if !(self.is_for_browsers && self.encoding.is_stateful()) {
            self.source = Some(Arc::clone(spellings));
        }
    }

    #[inline]
    pub(crate) fn fit(&self, character: char) -> Fit {
        if self.encoding.is_unicode() { Fit::Safe } else { self.legacy_fit(character) }
    }

    fn legacy_fit(&self, character: char) -> Fit {
        let is_in_source = || self.source.as_ref().is_some_and(|source| source.has(character));
        if !self.encoding.can_encode(character) {
            return if is_in_source() { Fit::Safe } else { Fit::Lacking };
        }
        // The source was XML, so it vouches for nothing in a browser.
        let is_misread = self.is_for_browsers
            && matches!(self.encoding.scheme, Scheme::Table(it) if it.is_misread_by_browsers(character));
        if is_misread || (self.disputed.contains(character) && !is_in_source()) {
            Fit::Disputed
        } else {
            Fit::Safe
        }
    }

    /// Whether even ASCII needs a look, as the backslash does in Shift_JIS.
    pub(crate) fn disputes_ascii(&self) -> bool {
        self.disputed.has_ascii()
    }

    /// Where the first character stands that is not safe.
    pub(crate) fn find_unsafe(&self, text: &str) -> Option<usize> {
        let start = if self.disputes_ascii() {
            0
        } else {
            encoding_rs::Encoding::ascii_valid_up_to(text.as_bytes())
        };
        let is_unsafe = |c: char| !c.is_ascii_alphanumeric() && self.fit(c) != Fit::Safe;
        text[start..].find(is_unsafe).map(|offset| start + offset)
    }
}
