//! Text and attribute values, where a reference can stand for any character.

use std::fmt::Display;

use super::speller::Speller;
use crate::config::{InvalidCharacters, OutputMethod};
use crate::encoding::Fit;
use crate::error::DOMError;
use crate::event::ValueReference;
use crate::html;
use crate::text::scan::{Escaped, EscapedInText};
use crate::text::{XmlVersion, scan};

impl Speller<'_> {
    pub(crate) fn text(&mut self, text: &str) {
        if !self.holds_all_but_ascii_specials() {
            self.escape(text, None, self.careful_search());
        } else if self.settings.new_line == "\n" {
            self.escape(text, None, scan::find::<EscapedInText>);
        } else {
            self.escape(text, None, scan::find::<Escaped>);
        }
    }

    /// Writes `="value"`.
    #[inline]
    pub(crate) fn quoted_value(&mut self, value: &str, references: &[ValueReference]) {
        let quote = self.settings.quote;
        self.raw_char('=');
        self.raw_char(quote);
        self.attribute_value(value, references, quote);
        self.raw_char(quote);
    }

    /// Writes what stands between two `quote`s.
    pub(crate) fn attribute_value(
        &mut self,
        value: &str,
        references: &[ValueReference],
        quote: char,
    ) {
        let mut start = 0;
        for reference in references {
            self.value_piece(&value[start..reference.offset], quote);
            self.entity_reference(&reference.name);
            start = reference.offset + reference.len;
        }
        self.value_piece(&value[start..], quote);
    }

    fn value_piece(&mut self, piece: &str, quote: char) {
        if self.holds_all_but_ascii_specials() {
            self.escape(piece, Some(quote), scan::find::<Escaped>);
        } else {
            self.escape(piece, Some(quote), self.careful_search());
        }
    }

    /// Whether every character outside ASCII that XML allows can be written as itself.
    #[inline]
    pub(crate) fn holds_all_but_ascii_specials(&self) -> bool {
        self.settings.version == XmlVersion::V1_0 && self.settings.encoding.is_unicode()
    }

    /// `quote` is `None` in text. `find` gives the next offset of what may need escaping.
    #[inline]
    fn escape(&mut self, text: &str, quote: Option<char>, find: impl Fn(&[u8], usize) -> usize) {
        let mut position = 0;
        loop {
            let stop = find(text.as_bytes(), position);
            // A tag stays in the buffer, where the printer may yet wrap it.
            match quote {
                Some(_) => self.raw(&text[position..stop]),
                None => self.raw_run(&text[position..stop]),
            }
            let Some(character) = text[stop..].chars().next() else { return };
            position = stop + character.len_utf8();
            match (character, quote) {
                ('&', _) => self.raw("&amp;"),
                ('<', _) => self.raw("&lt;"),
                ('>', None) => self.raw("&gt;"),
                ('>', Some(_)) if !self.settings.is_canonical => self.raw("&gt;"),
                ('"', Some('"')) => self.raw("&quot;"),
                ('\'', Some('\'')) if !self.settings.is_html_like() => self.raw("&apos;"),
                ('\'', Some('\'')) => self.character_reference(character),
                ('\n', None) => self.new_line(),
                ('\t' | '\n', Some(_)) => self.character_reference(character),
                _ => self.character(character),
            }
            if quote.is_none() {
                self.flush_if_due();
            }
        }
    }

    /// Writes a character that is not markup: as itself if that is safe, else as a reference.
    pub(crate) fn character(&mut self, character: char) {
        match self.admit(character) {
            Some(character) if self.fit(character) == Fit::Safe => self.raw_char(character),
            Some(character) if self.settings.is_html_like() => self.reference_in_html(character),
            Some(character) => self.character_reference(character),
            None => {}
        }
    }

    fn reference_in_html(&mut self, character: char) {
        let is_named = self.settings.method == OutputMethod::Html;
        // HTML 13.2.5.80 takes these numbers for the bytes of windows-1252.
        let is_remapped = matches!(character, '\u{80}'..='\u{9F}')
            && !matches!(character, '\u{81}' | '\u{8D}' | '\u{8F}' | '\u{90}' | '\u{9D}');
        if is_remapped {
            match self.refuse(character, "has no reference in HTML") {
                Some(char::REPLACEMENT_CHARACTER) => self.character(char::REPLACEMENT_CHARACTER),
                Some(character) => self.character_reference(character),
                None => {}
            }
        } else if is_named
            && let Some(name) = html::entity_name(character)
            && self.settings.knows_html_entity(name)
        {
            self.entity_reference(name);
        } else {
            self.character_reference(character);
        }
    }

    pub(crate) fn character_reference(&mut self, character: char) {
        let code = u32::from(character);
        self.raw("&#x");
        for place in (0..=(code | 1).ilog2() / 4).rev() {
            let digit = (code >> (4 * place) & 0xF) as usize;
            self.raw(&"0123456789ABCDEF"[digit..=digit]);
        }
        self.raw(";");
    }

    /// What to write for a character, by `invalid-characters` if XML does not allow it.
    #[inline]
    pub(crate) fn admit(&mut self, character: char) -> Option<char> {
        if self.settings.version.allows(character) {
            Some(character)
        } else {
            self.refuse(
                character,
                format_args!("is not allowed in XML {}", { self.settings.version }),
            )
        }
    }

    #[cold]
    fn refuse(&mut self, character: char, why: impl Display) -> Option<char> {
        let fault = format!("the character U+{:04X} {why}", u32::from(character));
        let (outcome, written) = match self.settings.invalid_characters {
            InvalidCharacters::Replace => ("replaced by U+FFFD", Some(char::REPLACEMENT_CHARACTER)),
            InvalidCharacters::Drop => ("left out", None),
            InvalidCharacters::Error => {
                let message =
                    format!("{fault}; remove it, or set `invalid-characters` to replace or drop");
                return (!self.faults.ill_formed("wf-invalid-character", message))
                    .then_some(character);
            }
        };
        self.faults
            .push(DOMError::warning("wf-invalid-character", format!("{fault}, and was {outcome}")));
        written
    }
}
