//! The named classes of characters in patterns (Part 2, appendix F.1.1).

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::text::chars;

const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

pub(super) fn of_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(start, end)| ClassUnicodeRange::new(start, end)))
}

/// Reads a class in the syntax of the crate that has Unicode's tables.
fn from_tables(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(only) => {
            Some(of_ranges(str::from_utf8(&only.0).ok()?.chars().map(|c| (c, c))))
        }
        _ => None,
    }
}

fn of_name_characters(is_member: fn(char) -> bool) -> ClassUnicode {
    let mut ranges = vec![('\u{10000}', '\u{EFFFF}')];
    for c in ('\0'..='\u{FFFF}').filter(|&c| is_member(c)) {
        match ranges.last_mut() {
            Some((_, end)) if *end as u32 + 1 == c as u32 => *end = c,
            _ => ranges.push((c, c)),
        }
    }
    of_ranges(ranges)
}

/// The class of `\s`, `\i`, `\c`, `\d` or `\w`.
pub(super) fn of_escape(letter: char) -> Option<ClassUnicode> {
    static INITIAL: LazyLock<ClassUnicode> =
        LazyLock::new(|| of_name_characters(chars::is_name_start));
    static NAME: LazyLock<ClassUnicode> = LazyLock::new(|| of_name_characters(chars::is_name_char));
    static DIGIT: LazyLock<Option<ClassUnicode>> = LazyLock::new(|| from_tables(r"\p{Nd}"));
    static WORD: LazyLock<Option<ClassUnicode>> =
        LazyLock::new(|| from_tables(r"[^\p{P}\p{Z}\p{C}]"));
    match letter {
        's' => Some(of_ranges([' ', '\t', '\n', '\r'].map(|c| (c, c)))),
        'i' => Some(INITIAL.clone()),
        'c' => Some(NAME.clone()),
        'd' => DIGIT.clone(),
        'w' => WORD.clone(),
        _ => None,
    }
}

/// The class of `\p{name}`: a general category, or a block.
pub(super) fn of_property(name: &str) -> Option<ClassUnicode> {
    static BLOCKS: LazyLock<Vec<(String, char, char)>> = LazyLock::new(blocks);
    let Some(block) = name.strip_prefix("Is") else {
        CATEGORIES.split(' ').find(|&category| category == name)?;
        return from_tables(&format!(r"\p{{gc={name}}}"));
    };
    // XML Schema has the names of Unicode 3.1, and some have changed since.
    let present_names: &[&str] = match block {
        "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => {
            return Some(ClassUnicode::empty());
        }
        "Greek" => &["GreekandCoptic"],
        "CombiningMarksforSymbols" => &["CombiningDiacriticalMarksforSymbols"],
        "PrivateUse" => {
            &["PrivateUseArea", "SupplementaryPrivateUseArea-A", "SupplementaryPrivateUseArea-B"]
        }
        _ => &[block],
    };
    let found = BLOCKS.iter().filter(|(name, ..)| present_names.contains(&name.as_str()));
    Some(of_ranges(found.map(|&(_, start, end)| (start, end)))).filter(|it| !it.ranges().is_empty())
}

fn blocks() -> Vec<(String, char, char)> {
    let mut blocks = Vec::new();
    let mut next = 0;
    while next <= char::MAX as u32 {
        match char::from_u32(next).and_then(unicode_blocks::find_unicode_block) {
            Some(block) => {
                let ends = char::from_u32(block.start()).zip(char::from_u32(block.end()));
                blocks.extend(ends.map(|(start, end)| (block.name().replace(' ', ""), start, end)));
                next = block.end() + 1;
            }
            // A block starts at a multiple of 16.
            None => next += 16,
        }
    }
    blocks
}
