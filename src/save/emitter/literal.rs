//! Which characters can be written as themselves, in the output's encoding and version.

use std::sync::Arc;

use super::speller::Speller;
use crate::encoding::{Fit, Spellings};
use crate::error::DOMError;
use crate::text::scan::{self, EscapedOrNotAscii, NotLiteral};

/// From an offset, the next one of a character that needs a look, or the length.
type Search = fn(&[u8], usize) -> usize;

impl Speller<'_> {
    /// From now on, writes each character as the source did, which is in the output's encoding.
    pub(crate) fn follow(&mut self, spellings: &Arc<Spellings>) {
        self.repertoire.follow(spellings);
        self.out.encoder.follow(spellings);
    }

    #[inline]
    pub(super) fn fit(&self, character: char) -> Fit {
        if self.settings.allows_literal(character) {
            self.repertoire.fit(character)
        } else {
            Fit::Lacking
        }
    }

    /// The search for an output in which more than markup may need a reference.
    pub(super) fn careful_search(&self) -> Search {
        if !self.repertoire.disputes_ascii() {
            return scan::find::<EscapedOrNotAscii>;
        }
        |bytes, from| {
            let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b' ';
            from + bytes[from..].iter().take_while(is_plain).count()
        }
    }

    /// Where markup of the source has the first character that the encoding cannot be trusted with.
    pub(crate) fn find_unsafe(&self, markup: &str) -> Option<usize> {
        self.repertoire.find_unsafe(markup)
    }

    /// The first character that is to be a reference wherever one can stand.
    pub(crate) fn find_unwritable(&self, text: &str) -> Option<(usize, char)> {
        self.find_by_fit(text, |fit| fit != Fit::Safe)
    }

    /// The first character that only a reference can express.
    pub(crate) fn find_impossible(&self, text: &str) -> Option<(usize, char)> {
        self.find_by_fit(text, |fit| fit == Fit::Lacking)
    }

    #[inline]
    fn find_by_fit(&self, text: &str, is_wanted: impl Fn(Fit) -> bool) -> Option<(usize, char)> {
        let mut position = 0;
        loop {
            let at = if self.holds_all_but_ascii_specials() {
                scan::find::<NotLiteral>(text.as_bytes(), position)
            } else {
                self.careful_search()(text.as_bytes(), position)
            };
            let character = text[at..].chars().next()?;
            if is_wanted(self.fit(character)) {
                return Some((at, character));
            }
            position = at + character.len_utf8();
        }
    }

    /// The first character of a name that the encoding lacks. A disputed one is warned of.
    pub(super) fn find_lacking_in_name(&mut self, name: &str) -> Option<char> {
        if name.is_ascii() {
            return None;
        }
        self.warn_of_disputed(name, "a name");
        name.chars().find(|&character| self.repertoire.fit(character) == Fit::Lacking)
    }

    /// For `text` in a `construct` where no reference can stand.
    #[inline]
    pub(crate) fn warn_of_disputed(&mut self, text: &str, construct: &str) {
        if !self.settings.encoding.is_unicode()
            && let Some((_, character)) = self.find_by_fit(text, |fit| fit == Fit::Disputed)
        {
            let message = format!(
                "{construct} holds U+{:04X}, whose bytes in {} some readers refuse or take for \
                 another character; use an encoding such as UTF-8",
                u32::from(character),
                self.settings.encoding.name()
            );
            self.faults.push(DOMError::warning("disputed-character", message));
        }
    }
}
