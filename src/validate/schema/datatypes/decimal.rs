//! Decimal numbers of any length, which are only ever compared.

use std::borrow::Cow;
use std::cmp::Ordering;

/// The digits have no leading and no trailing zeros, and zero is not negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decimal<'t> {
    pub(crate) is_negative: bool,
    pub(crate) whole: Cow<'t, str>,
    pub(crate) fraction: Cow<'t, str>,
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'t> Decimal<'t> {
    pub(crate) fn parse(text: &'t str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, rest) =
            unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let fraction = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
        if whole.len() + fraction.len() == 0 || !is_digits(fraction) {
            return None;
        }
        let whole = whole.trim_start_matches('0');
        let fraction = fraction.trim_end_matches('0');
        let is_negative = text.starts_with('-') && whole.len() + fraction.len() > 0;
        Some(Self { is_negative, whole: whole.into(), fraction: fraction.into() })
    }

    /// Reads a `nonNegativeInteger`.
    pub(crate) fn parse_count(text: &'t str) -> Option<Self> {
        Self::parse(text).filter(|number| !number.is_negative && !text.contains('.'))
    }

    /// The whole part, or a number that no input can reach. `u64::MAX` is left for "unbounded".
    pub(crate) fn to_count(&self) -> u64 {
        const UNREACHABLE: u64 = u64::MAX - 1;
        if self.whole.is_empty() {
            return 0;
        }
        self.whole.parse().unwrap_or(UNREACHABLE).min(UNREACHABLE)
    }

    pub(super) fn into_owned(self) -> Decimal<'static> {
        Decimal {
            is_negative: self.is_negative,
            whole: self.whole.into_owned().into(),
            fraction: self.fraction.into_owned().into(),
        }
    }

    pub(crate) fn compare(&self, other: &Decimal<'_>) -> Ordering {
        if self.is_negative != other.is_negative {
            return other.is_negative.cmp(&self.is_negative);
        }
        let by_size = self.whole.len().cmp(&other.whole.len());
        let by_size = by_size
            .then_with(|| self.whole.cmp(&other.whole))
            .then_with(|| self.fraction.cmp(&other.fraction));
        if self.is_negative { by_size.reverse() } else { by_size }
    }
}
