//! Unicode normalization form C. Nearly all text is in it, so the test is what must be quick.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::OnceLock;

use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

use super::rarely::rarely;
use super::scan::{self, BLOCK, MayNotBeNormalized};

pub(crate) fn to_form_c(text: &str) -> String {
    text.nfc().collect()
}

#[inline(always)]
pub(crate) fn starts_with_composing(text: &str) -> bool {
    /// The first byte of U+0300, the first such character.
    const LOWEST_LEAD: u8 = 0xCC;
    text.as_bytes().first().is_some_and(|&lead| lead >= LOWEST_LEAD) && is_first_composing(text)
}

#[inline(never)]
fn is_first_composing(text: &str) -> bool {
    let is_composing =
        |c| canonical_combining_class(c) != 0 || quick_check(c) == IsNormalized::Maybe;
    text.chars().next().is_some_and(|c| !is_stable(c) && is_composing(c))
}

#[inline]
pub(crate) fn is_in_form_c(text: &str) -> bool {
    unsettled_runs(text).all(|run| is_run_in_form_c(text, &run))
}

pub(super) fn is_run_in_form_c(text: &str, run: &Range<usize>) -> bool {
    // A stable character can be composed with what follows it, but shields what precedes it.
    let start = text[..run.start].rfind(is_stable).unwrap_or(0);
    is_nfc(&text[start..run.end])
}

/// The runs of characters that are not stable, but for those that a glance at the letter before
/// them shows to be harmless.
#[inline]
pub(super) fn unsettled_runs(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    std::iter::from_fn(move || next_unsettled_run(text, from).inspect(|run| from = run.end))
}

#[inline]
fn next_unsettled_run(text: &str, mut from: usize) -> Option<Range<usize>> {
    loop {
        from = scan::find::<MayNotBeNormalized>(text.as_bytes(), from);
        if from == text.len() {
            return None;
        }
        // Where one such character stands, a phrase of them usually does.
        from += settled_len(&text.as_bytes()[from..]);
        from = scan::find::<MayNotBeNormalized>(text.as_bytes(), from);
        match text[from..].chars().next()? {
            c if is_stable(c) => from += c.len_utf8(),
            _ => return Some(from..text[from..].find(is_stable).map_or(text.len(), |n| from + n)),
        }
    }
}

/// The bytes whose characters are found together.
const STRIDE: usize = 4 * BLOCK;

/// How many bytes at least are plainly in form C. The count may end inside a character.
///
/// It goes by a mask of the characters that need a look, since a loop over bytes would take a
/// wrong branch at each end of a word.
#[inline(never)]
fn settled_len(bytes: &[u8]) -> usize {
    let (mut page, mut classes) = (0, classes_in(0));
    let (mut previous, mut previous_end) = (Class::UNSETTLED, 0);
    let mut padded = [0; STRIDE + 2];
    for start in (0..bytes.len()).step_by(STRIDE) {
        let window = match scan::window(bytes, start) {
            Some(window) => window,
            None => {
                let rest = &bytes[start..];
                padded.fill(0);
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let blocks = window.as_chunks().0.iter().rev();
        let mut leads = blocks.fold(0, |later: u64, block| {
            later << BLOCK | u64::from(scan::hits::<MayNotBeNormalized>(block))
        });
        if leads == 0 {
            return start;
        }
        while leads != 0 {
            let at = leads.trailing_zeros() as usize;
            leads &= leads - 1;
            let [first, second, third] = [0, 1, 2].map(|index| usize::from(window[at + index]));
            let has_third = first >= 0xE0;
            let of_two = (first & 0x1F) << 6 | second & 0x3F;
            let code = if has_third { of_two << 6 | third & 0x3F } else { of_two };
            if code / PAGE != page {
                rarely();
                if first >= 0xF0 {
                    return start + at;
                }
                page = code / PAGE;
                classes = classes_in(page);
            }
            let class = classes[code % PAGE];
            let is_adjacent = start + at == previous_end;
            if !class.may_follow(select_unpredictable(is_adjacent, previous, Class::UNSETTLED)) {
                return start + at;
            }
            previous = class;
            previous_end = start + at + 2 + usize::from(has_third);
        }
    }
    bytes.len()
}

/// Whether `c` is in form C after any character, and is never reordered (UAX #15, section 9.1).
#[inline]
fn is_stable(c: char) -> bool {
    let code = c as usize;
    let class =
        if code < CACHED_CODES { classes_in(code / PAGE)[code % PAGE] } else { Class::of(c, &[]) };
    class.may_follow(Class::UNSETTLED)
}

fn quick_check(c: char) -> IsNormalized {
    is_nfc_quick([c].into_iter())
}

/// The characters whose classes are worked out together. A script of India fills one page.
const PAGE: usize = 128;
/// The first three planes, which have the emoji and the rarer ideographs.
const CACHED_CODES: usize = 0x3_0000;

/// The classes of the characters in a page, worked out when they are first needed.
#[inline]
fn classes_in(page: usize) -> &'static [Class; PAGE] {
    const COUNT: usize = CACHED_CODES / PAGE;
    static PAGES: [OnceLock<Box<[Class; PAGE]>>; COUNT] = [const { OnceLock::new() }; COUNT];
    PAGES[page].get_or_init(|| {
        let character = |index| char::from_u32((page * PAGE + index) as u32);
        let signs: Vec<char> = (0..PAGE).filter_map(character).filter(|&c| is_sign(c)).collect();
        let class_at = |index| character(index).map_or(Class::UNSETTLED, |c| Class::of(c, &signs));
        Box::new(std::array::from_fn(class_at))
    })
}

/// Whether `c` is a sign of a script of India that composes, which it does only within its page.
fn is_sign(c: char) -> bool {
    ('\u{900}'..'\u{E00}').contains(&c) && quick_check(c) == IsNormalized::Maybe
}

/// What a character needs of the one before it to be in form C, and what it offers the next.
#[derive(Clone, Copy, Debug)]
struct Class {
    needs: u8,
    offers: u8,
}

impl Class {
    /// A stable character, which any one mark that never composes may follow.
    const STABLE: u8 = 1;
    /// A stable character that no sign composes with.
    const INERT: u8 = 2;
    /// Only the full check can tell.
    const UNSETTLED: Self = Self { needs: u8::MAX, offers: 0 };

    fn of(c: char, signs: &[char]) -> Self {
        let mut is_composite = false;
        decompose_canonical(c, |part| is_composite |= part != c);
        let takes_sign = is_composite || signs.iter().any(|&sign| compose(c, sign).is_some());
        match (quick_check(c), canonical_combining_class(c)) {
            (IsNormalized::Yes, 0) if takes_sign => Self { needs: 0, offers: Self::STABLE },
            (IsNormalized::Yes, 0) => Self { needs: 0, offers: Self::INERT },
            (IsNormalized::Yes, _) => Self { needs: Self::STABLE, offers: 0 },
            (_, 0) if is_sign(c) && !takes_sign => {
                Self { needs: Self::INERT, offers: Self::STABLE }
            }
            _ if is_sign(c) => Self { needs: Self::INERT, offers: 0 },
            _ => Self::UNSETTLED,
        }
    }

    #[inline(always)]
    fn may_follow(self, previous: Self) -> bool {
        self.needs <= previous.offers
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
    fn signs_compose_only_within_their_page() {
        for sign in ('\0'..'\u{1000}').filter(|&c| is_sign(c)) {
            let mut bases = ('\0'..='\u{FFFF}').filter(|&base| compose(base, sign).is_some());
            assert!(bases.all(|base| base as usize / PAGE == sign as usize / PAGE), "{sign:?}");
        }
    }

    #[test]
    fn the_shortcut_agrees_with_the_full_check() {
        let alphabet: Vec<char> =
            "ae \u{e9}\u{301}\u{323}\u{438}\u{306}\u{212B}\u{1100}\u{1161}\u{AC00}\u{11A8}\u{9C7}\u{9BE}\u{E01}\u{E38}\u{94D}\u{316}\u{3099}\u{304B}\u{1F600}\u{2F800}\u{E0100}\u{4E00}\u{1D15E}\u{995}\u{9BC}\u{928}\u{929}\u{93C}\u{921}\u{CC6}\u{CC2}\u{CCA}\u{CD5}\u{DD9}\u{DCF}\u{DCA}"
                .chars()
                .collect();
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..30_000 {
            let text: String =
                (0..random.usize(..6)).filter_map(|_| random.choice(&alphabet)).collect();
            // Letters before it move it across the end of a stride.
            let text =
                "\u{915}".repeat(random.usize(..24)) + &"a".repeat(random.usize(..3)) + &text;
            assert_eq!(is_in_form_c(&text), is_nfc(&text), "{text:?}");
        }
    }
}
