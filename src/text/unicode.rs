//! Full normalization as XML 1.1 appendix B defines it: form C, and no construct that starts with
//! a composing character.

use std::ops::Range;
use std::sync::OnceLock;

use unicode_normalization::char::{canonical_combining_class, is_public_assigned};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

use super::piece::Piece;
use super::scan;
use super::scan::MayNotBeNormalized;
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
        self.apply || self.check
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

    /// The same, without a call for a short piece of ASCII.
    #[inline(always)]
    pub(crate) fn passes_text(self, piece: Piece<'_>) -> bool {
        piece.window().is_some_and(scan::is_ascii) || self.passes(piece.as_str())
    }

    /// Where in finished markup the first construct may lie that does not pass.
    #[inline]
    pub(crate) fn first_suspect(self, markup: &str) -> Option<usize> {
        let may_start_construct = |run: &Range<usize>| {
            !markup[..run.start].ends_with(|c: char| !c.is_ascii() || c.is_ascii_alphanumeric())
        };
        let mut runs = unstable_runs(markup);
        let unstable = runs.find(|run| may_start_construct(run) || !is_run_in_form_c(markup, run));
        let unstable = unstable.map(|run| run.start);
        let before = &markup[..unstable.unwrap_or(markup.len())];
        self.first_unknown(before).and_then(|unknown| before.find(unknown)).or(unstable)
    }

    /// The first character that the Unicode version in use does not assign, if that matters.
    #[inline]
    fn first_unknown(self, text: &str) -> Option<char> {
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

pub(crate) fn to_form_c(text: &str) -> String {
    text.nfc().collect()
}

#[inline]
fn starts_with_composing(text: &str) -> bool {
    let is_composing = |c| {
        canonical_combining_class(c) != 0 || is_nfc_quick([c].into_iter()) == IsNormalized::Maybe
    };
    text.chars().next().is_some_and(|c| !is_stable(c) && is_composing(c))
}

#[inline]
pub(crate) fn is_in_form_c(text: &str) -> bool {
    unstable_runs(text).all(|run| is_run_in_form_c(text, &run))
}

fn is_run_in_form_c(text: &str, run: &Range<usize>) -> bool {
    let mut characters = text[run.clone()].chars();
    let is_lone_mark = characters.next().is_some_and(|c| Block::has(c, |block| block.unchanged))
        && characters.next().is_none();
    // A stable character can be composed with what follows it, but shields what precedes it.
    let base = || text[..run.start].chars().next_back().map_or(0, char::len_utf8);
    is_lone_mark || is_nfc(&text[run.start - base()..run.end])
}

#[inline]
fn unstable_runs(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    std::iter::from_fn(move || next_unstable_run(text, from).inspect(|run| from = run.end))
}

#[inline]
fn next_unstable_run(text: &str, mut from: usize) -> Option<Range<usize>> {
    loop {
        from = scan::find::<MayNotBeNormalized>(text.as_bytes(), from);
        if from == text.len() {
            return None;
        }
        // Where one such character stands, a word of them usually does.
        from += stable_word_len(&text.as_bytes()[from..]);
        match text[from..].chars().next()? {
            c if is_stable(c) => from += c.len_utf8(),
            _ => {
                return Some(
                    from..text[from..].find(is_stable).map_or(text.len(), |len| from + len),
                );
            }
        }
    }
}

/// The length of the stable characters of two and three bytes that start `bytes`. The last byte of
/// such a character is its place in a block, and those before it tell the block.
#[inline]
fn stable_word_len(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    loop {
        let (block, last, after) = match *rest {
            [first @ 0xE0..=0xEF, second, last, ref after @ ..] => {
                (usize::from(first & 0x0F) << 6 | usize::from(second & 0x3F), last, after)
            }
            [first @ 0xC2..=0xDF, last, ref after @ ..] => (usize::from(first & 0x1F), last, after),
            _ => break,
        };
        if Block::at(block).stable >> (last & 0x3F) & 1 == 0 {
            break;
        }
        rest = after;
    }
    bytes.len() - rest.len()
}

/// Whether `c` is in form C after any character, and is never reordered (UAX #15, section 9.1).
#[inline]
fn is_stable(c: char) -> bool {
    Block::has(c, |block| block.stable)
}

/// A bit for each of 64 consecutive characters.
#[derive(Clone, Copy, Debug, Default)]
struct Block {
    /// Form C neither replaces nor composes them.
    unchanged: u64,
    /// Nor does it reorder them.
    stable: u64,
}

impl Block {
    /// The first three planes, which have the emoji and the rarer ideographs.
    const CACHED_CODES: u32 = 0x3_0000;

    #[inline]
    fn has(c: char, property: impl Fn(Self) -> u64) -> bool {
        let code = u32::from(c);
        let block = if code < Self::CACHED_CODES {
            Self::at(code as usize / 64)
        } else {
            Self::of(code..code + 1)
        };
        property(block) >> (code % 64) & 1 == 1
    }

    /// A cached block, worked out when it is first needed.
    #[inline]
    fn at(index: usize) -> Self {
        const COUNT: usize = Block::CACHED_CODES as usize / 64;
        static BLOCKS: [OnceLock<Block>; COUNT] = [const { OnceLock::new() }; COUNT];
        let first = index as u32 * 64;
        *BLOCKS[index].get_or_init(|| Self::of(first..first + 64))
    }

    fn of(codes: Range<u32>) -> Self {
        let mut block = Self::default();
        for c in codes
            .filter_map(char::from_u32)
            .filter(|&c| is_nfc_quick([c].into_iter()) == IsNormalized::Yes)
        {
            let bit = 1 << (u32::from(c) % 64);
            block.unchanged |= bit;
            block.stable |= if canonical_combining_class(c) == 0 { bit } else { 0 };
        }
        block
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scan_passes_over_stable_characters_only() {
        for c in ('\0'..='\u{FFFF}').filter(|&c| !is_stable(c)) {
            let text = c.to_string();
            assert_eq!(scan::find::<MayNotBeNormalized>(text.as_bytes(), 0), 0, "{c:?}");
        }
    }

    #[test]
    fn the_shortcut_agrees_with_the_full_check() {
        let alphabet: Vec<char> =
            "ae \u{e9}\u{301}\u{323}\u{438}\u{306}\u{212B}\u{1100}\u{1161}\u{AC00}\u{11A8}\u{9C7}\u{9BE}\u{E01}\u{E38}\u{94D}\u{316}\u{3099}\u{304B}\u{1F600}\u{2F800}\u{E0100}\u{4E00}\u{1D15E}"
                .chars()
                .collect();
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..6)).filter_map(|_| random.choice(&alphabet)).collect();
            assert_eq!(is_in_form_c(&text), is_nfc(&text), "{text:?}");
        }
    }
}
