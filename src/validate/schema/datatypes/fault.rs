//! Why a text is not a value of a type.

use super::datatype::{Bound, Count, Datatype};
use super::pattern::{Pattern, PatternLimit};
use crate::error::{DOMError, ErrorKind};
use crate::validate::words::{Quoted, join, quote_some};

/// The most members of a union whose faults are told.
pub(super) const MEMBERS_TOLD: usize = 4;

/// Each key of a `QName` holds a copy of its namespace.
pub(super) const LONGEST_NAMESPACE: usize = 1024;
/// How many members of unions may be tried for each byte of the values.
pub(super) const TRIES_PER_BYTE: u64 = 256;

/// It is put into words only if no other member of a union takes the text.
#[derive(Debug)]
pub(crate) enum ValueFault<'d> {
    Spelling(&'d Datatype),
    /// With the faults that the first members have found.
    NoMember(Vec<Self>),
    Count(Count, u64),
    Limit(Bound, &'d str),
    Pattern(&'d Pattern),
    Unmatchable(&'d Pattern, PatternLimit),
    LongNamespace,
    TooManyTries,
    Enumeration(&'d [Box<str>]),
    Item(Box<(String, Self)>),
}

impl ValueFault<'_> {
    /// Whether the text could not be judged at all.
    pub(super) fn is_limit(&self) -> bool {
        matches!(self, Self::Unmatchable(..) | Self::LongNamespace | Self::TooManyTries)
            || matches!(self, Self::Item(item) if item.1.is_limit())
    }

    /// The error about `text`, which has this kind and code unless a limit was passed.
    #[cold]
    pub(crate) fn error(&self, text: &str, kind: ErrorKind, code: &'static str) -> DOMError {
        let message = self.explain(text);
        if self.is_limit() {
            DOMError::limit(message)
        } else {
            DOMError::error(kind, code, message)
        }
    }

    /// The specification's code for it in an instance.
    pub(crate) fn code(&self) -> &'static str {
        match self {
            Self::Item(item) => item.1.code(),
            Self::Spelling(_) | Self::LongNamespace => "cvc-datatype-valid.1.2.1",
            Self::NoMember(_) | Self::TooManyTries => "cvc-datatype-valid.1.2.3",
            Self::Count(Count::Length, _) => "cvc-length-valid",
            Self::Count(Count::MinLength, _) => "cvc-minLength-valid",
            Self::Count(Count::MaxLength, _) => "cvc-maxLength-valid",
            Self::Count(Count::TotalDigits, _) => "cvc-totalDigits-valid",
            Self::Count(Count::FractionDigits, _) => "cvc-fractionDigits-valid",
            Self::Limit(Bound::MinInclusive, _) => "cvc-minInclusive-valid",
            Self::Limit(Bound::MinExclusive, _) => "cvc-minExclusive-valid",
            Self::Limit(Bound::MaxInclusive, _) => "cvc-maxInclusive-valid",
            Self::Limit(Bound::MaxExclusive, _) => "cvc-maxExclusive-valid",
            Self::Pattern(_) | Self::Unmatchable(..) => "cvc-pattern-valid",
            Self::Enumeration(_) => "cvc-enumeration-valid",
        }
    }

    /// A sentence about `text`.
    pub(crate) fn explain(&self, text: &str) -> String {
        match self {
            Self::Item(item) => item.1.explain(&item.0),
            _ => format!("{} {}", Quoted(text), self.predicate(text)),
        }
    }

    fn predicate(&self, text: &str) -> String {
        match *self {
            Self::Item(ref item) => {
                format!("has the item {}, which {}", Quoted(&item.0), item.1.predicate(&item.0))
            }
            Self::Spelling(datatype) if datatype.is_name() && text.contains(':') => {
                format!("is not a valid `{}` with a declared prefix", datatype.builtin)
            }
            Self::Spelling(datatype) => format!("is not a valid `{}`", datatype.builtin),
            Self::NoMember(ref faults) => {
                let reasons = faults.iter().map(|fault| match fault {
                    Self::Enumeration(texts) => format!("; it is not {}", one_of(texts)),
                    _ => format!("; it {}", fault.predicate(text)),
                });
                format!("fits no member of the union{}", reasons.collect::<String>())
            }
            Self::Count(count, value) => match count {
                Count::Length => format!("must have a length of {value}"),
                Count::MinLength => format!("must have a length of at least {value}"),
                Count::MaxLength => format!("must have a length of at most {value}"),
                Count::TotalDigits => format!("must have at most {value} digits"),
                Count::FractionDigits => {
                    format!("must have at most {value} digits after the point")
                }
            },
            Self::Limit(bound, limit) => {
                let words = match bound {
                    Bound::MinInclusive => "at least",
                    Bound::MinExclusive => "greater than",
                    Bound::MaxInclusive => "at most",
                    Bound::MaxExclusive => "less than",
                };
                format!("must be {words} {}", Quoted(limit))
            }
            Self::Pattern(pattern) => {
                const HINT: &str = "; in a schema `^` and `$` are ordinary characters, \
                                    and a pattern always matches the whole value";
                let hint = if pattern.seems_anchored() { HINT } else { "" };
                format!("does not match the pattern {}{hint}", Quoted(&pattern.text))
            }
            Self::Unmatchable(pattern, limit) => format!(
                "cannot be checked: the pattern {} passes the limit of {}",
                Quoted(&pattern.text),
                limit.in_words()
            ),
            Self::LongNamespace => format!(
                "cannot be compared: its namespace passes the limit of {LONGEST_NAMESPACE} bytes"
            ),
            Self::TooManyTries => format!(
                "cannot be checked: unions pass the limit of {TRIES_PER_BYTE} members tried for each byte"
            ),
            Self::Enumeration(texts) => format!("is not allowed; expected {}", one_of(texts)),
        }
    }
}

fn one_of(texts: &[Box<str>]) -> String {
    join(&quote_some(texts.iter().map(|text| &**text)), "or")
}
