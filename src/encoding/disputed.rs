//! The characters whose bytes, as we write them, iconv or the JDK does not read as we do.
//!
//! `tools/encodings` makes the data: a name and a colon, then hexadecimal code points and ranges.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::Encoding;

type Ranges = Vec<RangeInclusive<u32>>;

/// Those of one encoding, in ascending order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Disputed(&'static [RangeInclusive<u32>]);

impl Disputed {
    pub(super) const NONE: Self = Self(&[]);

    pub(super) fn of(encoding: Encoding) -> Self {
        static ALL: LazyLock<Vec<(&str, Ranges)>> = LazyLock::new(|| {
            let entries = include_str!("disputed.txt").split("\n\n");
            let named = entries.filter_map(|entry| entry.split_once(':'));
            named.map(|(name, list)| (name, parse(list))).collect()
        });
        let found = ALL.iter().find(|(name, _)| *name == encoding.name);
        found.map_or(Self::NONE, |(_, ranges)| Self(ranges))
    }

    pub(super) fn contains(self, character: char) -> bool {
        let code = u32::from(character);
        let index = self.0.partition_point(|range| *range.end() < code);
        self.0.get(index).is_some_and(|range| range.contains(&code))
    }

    pub(super) fn has_ascii(self) -> bool {
        self.0.first().is_some_and(|range| *range.start() < 0x80)
    }
}

fn parse(list: &str) -> Ranges {
    let number = |digits| u32::from_str_radix(digits, 16).expect("the data is hexadecimal");
    let ends =
        list.split_ascii_whitespace().map(|item| item.split_once('-').unwrap_or((item, item)));
    ends.map(|(first, last)| number(first)..=number(last)).collect()
}
