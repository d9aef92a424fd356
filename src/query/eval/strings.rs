//! The string functions of section 4.2. They count characters, and borrow where they can.

use std::borrow::Cow;
use std::ops::Range;

use crate::query::numbers::round;
use crate::text::chars;

fn part(text: Cow<'_, str>, range: Range<usize>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => text[range].into(),
        Cow::Owned(text) => text[range].to_owned().into(),
    }
}

pub(super) fn before<'t>(text: Cow<'t, str>, separator: &str) -> Cow<'t, str> {
    let end = text.find(separator).unwrap_or(0);
    part(text, 0..end)
}

pub(super) fn after<'t>(text: Cow<'t, str>, separator: &str) -> Cow<'t, str> {
    let range = text.find(separator).map_or(0..0, |at| at + separator.len()..text.len());
    part(text, range)
}

pub(super) fn substring(text: Cow<'_, str>, start: f64, length: Option<f64>) -> Cow<'_, str> {
    let first = round(start);
    let end = length.map_or(f64::INFINITY, |length| first + round(length));
    if first.is_nan() || end.is_nan() || end <= first {
        return Cow::default();
    }
    let offset = |position: f64| {
        let skipped = (position as usize).saturating_sub(1);
        text.char_indices().nth(skipped).map_or(text.len(), |(offset, _)| offset)
    };
    let range = offset(first)..offset(end);
    part(text, range)
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', '\r', '\n']).filter(|word| !word.is_empty())
}

pub(super) fn normalize_space(text: Cow<'_, str>) -> Cow<'_, str> {
    let mut may_be_space = false;
    let has_single_spaces = text.bytes().all(|byte| {
        let fits = !chars::is_space(byte) || (byte == b' ' && may_be_space);
        may_be_space = byte != b' ';
        fits
    });
    if has_single_spaces && may_be_space {
        return text;
    }
    let mut normalized = String::with_capacity(text.len());
    for word in words(&text) {
        if !normalized.is_empty() {
            normalized.push(' ');
        }
        normalized.push_str(word);
    }
    normalized.into()
}

pub(super) fn translate(text: &str, from: &str, to: &str) -> String {
    if from.is_ascii() && to.is_ascii() && to.len() >= from.len() {
        return translate_ascii(text, from, to);
    }
    let replacement = |character| match from.chars().position(|listed| listed == character) {
        Some(index) => to.chars().nth(index),
        None => Some(character),
    };
    text.chars().filter_map(replacement).collect()
}

/// Folding case is the usual use, and takes one look-up for each byte.
fn translate_ascii(text: &str, from: &str, to: &str) -> String {
    let mut table: [u8; 256] = const {
        let (mut unchanged, mut byte) = ([0; 256], 0);
        while byte < unchanged.len() {
            unchanged[byte] = byte as u8;
            byte += 1;
        }
        unchanged
    };
    // Backwards, since the first mention of a character decides.
    from.bytes().zip(to.bytes()).rev().for_each(|(old, new)| table[usize::from(old)] = new);
    let bytes = text.bytes().map(|byte| table[usize::from(byte)]).collect();
    // Only ASCII has changed, so this is still UTF-8.
    String::from_utf8(bytes).unwrap_or_default()
}
