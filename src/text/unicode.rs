//! Full normalization as XML 1.1 appendix B defines it: form C, and no construct that starts with
//! a composing character.

use unicode_normalization::char::is_public_assigned;

use super::form_c::{is_in_form_c, starts_with_composing, to_form_c};

use crate::error::{DOMError, ErrorKind, Outcome, Severity};

/// What a configuration asks to be done about character normalization.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Normalization {
    /// `normalize-characters`
    pub(crate) apply: bool,
    /// `check-character-normalization`
    pub(crate) check: bool,
    /// `ignore-unknown-character-denormalizations`
    pub(crate) ignore_unknown: bool,
}

impl Normalization {
    #[inline(always)]
    pub(crate) fn is_active(self) -> bool {
        self.apply | self.check
    }

    /// Gives `text` in form C if it is to change, and tells `report` what was found.
    pub(crate) fn process(
        self,
        text: &str,
        report: impl Fn(DOMError) -> Outcome,
    ) -> Result<Option<String>, DOMError> {
        if let Some(unknown) = self.first_unknown(text) {
            report(self.unknown_character(unknown))?;
        }
        if is_in_form_c(text) {
            Ok(None)
        } else if self.apply {
            let message = "text was changed to Unicode normalization form C; \
                turn `normalize-characters` off to keep it as it is";
            report(DOMError::warning("characters-normalized", message))?;
            Ok(Some(to_form_c(text)))
        } else {
            report(self.failure("text is not in Unicode normalization form C")).map(|()| None)
        }
    }

    /// The same, for character data or a name, which may not start with a composing character.
    pub(crate) fn process_text(
        self,
        text: &str,
        report: impl Fn(DOMError) -> Outcome,
    ) -> Result<Option<String>, DOMError> {
        let changed = self.process(text, &report)?;
        self.check_start(changed.as_deref().unwrap_or(text)).map_or(Ok(()), report)?;
        Ok(changed)
    }

    /// Only adding a base character would mend this fault, and that would be inventing data.
    pub(crate) fn check_start(self, text: &str) -> Option<DOMError> {
        let why = "text starts with a composing character, so it is not fully normalized";
        starts_with_composing(text).then(|| self.failure(why))
    }

    /// An error if the check was asked for, and otherwise a warning.
    pub(crate) fn failure(self, why: impl Into<String>) -> DOMError {
        let severity = if self.check { Severity::Error } else { Severity::Warning };
        DOMError::new(severity, ErrorKind::Content, "check-character-normalization-failure", why)
    }

    /// Whether `process_text` would neither change nor report anything.
    #[inline(never)]
    pub(crate) fn passes(self, text: &str) -> bool {
        self.first_unknown(text).is_none() && is_in_form_c(text) && !starts_with_composing(text)
    }

    /// The first character that the Unicode version in use does not assign, if that matters.
    #[inline]
    pub(super) fn first_unknown(self, text: &str) -> Option<char> {
        if self.ignore_unknown && !self.check {
            return None;
        }
        let is_private = |c| matches!(c, '\u{E000}'..='\u{F8FF}' | '\u{F0000}'..);
        text.chars().find(|&c| !c.is_ascii() && !is_public_assigned(c) && !is_private(c))
    }

    fn unknown_character(self, unknown: char) -> DOMError {
        const TYPE: &str = "unknown-character-denormalization";
        let message =
            format!("the normalization properties of U+{:04X} are not known", u32::from(unknown));
        if self.ignore_unknown {
            DOMError::warning(TYPE, message)
        } else {
            DOMError::fatal(ErrorKind::Content, TYPE, message)
        }
    }
}
