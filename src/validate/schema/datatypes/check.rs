//! Checks a text against a simple type (Part 2, section 4.1.4).

use std::cmp::Ordering;

use super::datatype::{Bound, Count, Datatype, Role, Variety};
use super::pattern::Pattern;
use super::primitive::{Atomic, Resolve};
use crate::validate::words::{Quoted, join, quote_some};

/// Why a text is not valid. It is put into words only if no other member of a union takes the text.
#[derive(Debug)]
pub(crate) enum ValueFault<'d> {
    Spelling(&'d Datatype),
    NoMember,
    Count(Count, u64),
    Limit(Bound, &'d str),
    Pattern(&'d Pattern),
    PatternTooLarge(&'d Pattern),
    Enumeration(&'d [Box<str>]),
    Item(Box<(String, ValueFault<'d>)>),
}

impl ValueFault<'_> {
    /// Whether the text could not be judged at all.
    fn is_limit(&self) -> bool {
        matches!(self, Self::PatternTooLarge(_))
            || matches!(self, Self::Item(item) if item.1.is_limit())
    }

    /// The specification's code, and a sentence about `text`.
    pub(crate) fn explain(&self, text: &str) -> (&'static str, String) {
        let (code, predicate) = match *self {
            Self::Item(ref item) => return item.1.explain(&item.0),
            Self::Spelling(datatype) => {
                let hint = if datatype.is_name() && text.contains(':') {
                    " with a declared prefix"
                } else {
                    ""
                };
                ("cvc-datatype-valid.1.2.1", format!("is not a valid `{}`{hint}", datatype.builtin))
            }
            Self::NoMember => {
                ("cvc-datatype-valid.1.2.3", "fits no member of the union".to_owned())
            }
            Self::Count(count, value) => {
                let (code, before, after) = match count {
                    Count::Length => ("cvc-length-valid", "a length of", ""),
                    Count::MinLength => ("cvc-minLength-valid", "a length of at least", ""),
                    Count::MaxLength => ("cvc-maxLength-valid", "a length of at most", ""),
                    Count::TotalDigits => ("cvc-totalDigits-valid", "at most", " digits"),
                    Count::FractionDigits => {
                        ("cvc-fractionDigits-valid", "at most", " digits after the point")
                    }
                };
                (code, format!("must have {before} {value}{after}"))
            }
            Self::Limit(bound, limit) => {
                let (code, words) = match bound {
                    Bound::MinInclusive => ("cvc-minInclusive-valid", "at least"),
                    Bound::MinExclusive => ("cvc-minExclusive-valid", "greater than"),
                    Bound::MaxInclusive => ("cvc-maxInclusive-valid", "at most"),
                    Bound::MaxExclusive => ("cvc-maxExclusive-valid", "less than"),
                };
                (code, format!("must be {words} {}", Quoted(limit)))
            }
            Self::Pattern(pattern) => {
                let hint = match pattern.text.starts_with('^') || pattern.text.ends_with('$') {
                    true => {
                        "; in a schema `^` and `$` are ordinary characters, and a pattern always matches the whole value"
                    }
                    false => "",
                };
                (
                    "cvc-pattern-valid",
                    format!("does not match the pattern {}{hint}", Quoted(&pattern.text)),
                )
            }
            Self::PatternTooLarge(pattern) => (
                "limit-exceeded",
                format!(
                    "cannot be checked: the pattern {} passes the limit on its compiled size",
                    Quoted(&pattern.text)
                ),
            ),
            Self::Enumeration(texts) => {
                let expected = join(&quote_some(texts.iter().map(|text| &**text)), "or");
                ("cvc-enumeration-valid", format!("is not allowed; expected {expected}"))
            }
        };
        (code, format!("{} {predicate}", Quoted(text)))
    }
}

/// What the last check has found. Its buffers serve one value after another.
#[derive(Debug, Default)]
pub(crate) struct ValueCheck {
    /// If it was asked for, a text that two values have in common just if they are equal.
    pub(crate) key: String,
    /// The IDs, references and entity names in the value.
    pub(crate) roles: Vec<(Role, Box<str>)>,
}

type Checked<'d> = Result<&'d Datatype, ValueFault<'d>>;

impl ValueCheck {
    /// Gives the type that took the text, which for a union is a member.
    pub(crate) fn run<'d>(
        &mut self,
        datatype: &'d Datatype,
        text: &str,
        resolve: Resolve<'_>,
        wants_key: bool,
    ) -> Checked<'d> {
        self.key.clear();
        self.roles.clear();
        self.check(datatype, text, resolve, wants_key)
    }

    fn check<'d>(
        &mut self,
        datatype: &'d Datatype,
        text: &str,
        resolve: Resolve<'_>,
        wants_key: bool,
    ) -> Checked<'d> {
        let mut normalized = datatype.white_space.apply(text);
        let wants_key = wants_key || datatype.enumeration.is_some();
        let key_start = self.key.len();
        let mut actual = datatype;
        match &datatype.variety {
            Variety::Atomic(primitive) => {
                let is_well_spelled = datatype.spelling.is_none_or(|fits| fits(&normalized));
                let value = match primitive.parse(&normalized, resolve) {
                    Some(value) if is_well_spelled => value,
                    _ => return Err(ValueFault::Spelling(datatype)),
                };
                check_measures(datatype, &value)?;
                if wants_key {
                    value.write_key(*primitive, &mut self.key);
                }
                if let Some(role) = datatype.role {
                    self.roles.push((role, (*normalized).into()));
                }
            }
            Variety::List(item_type) => {
                let mut length = 0;
                for item in normalized.split_terminator(' ') {
                    length += 1;
                    self.check(item_type, item, resolve, wants_key)
                        .map_err(|fault| ValueFault::Item(Box::new((item.to_owned(), fault))))?;
                    // XML has no character U+FFFE.
                    self.key.push('\u{FFFE}');
                }
                datatype
                    .counts
                    .iter()
                    .try_for_each(|&(count, value)| check_count(count, value, length))?;
            }
            Variety::Union(members) => {
                let roles = self.roles.len();
                let mut verdicts = members.iter().map(|member| {
                    self.key.truncate(key_start);
                    self.roles.truncate(roles);
                    self.check(member, text, resolve, wants_key)
                });
                let decides =
                    |verdict: &Checked<'d>| verdict.as_ref().err().is_none_or(ValueFault::is_limit);
                actual = verdicts.find(decides).unwrap_or(Err(ValueFault::NoMember))?;
                normalized = actual.white_space.apply(text);
            }
        }
        for pattern in &datatype.patterns {
            if !pattern.matches(&normalized).ok_or(ValueFault::PatternTooLarge(pattern))? {
                return Err(ValueFault::Pattern(pattern));
            }
        }
        match &datatype.enumeration {
            Some(allowed) if !allowed.keys.contains(&self.key[key_start..]) => {
                Err(ValueFault::Enumeration(&allowed.texts))
            }
            _ => Ok(actual),
        }
    }
}

fn check_measures<'d>(datatype: &'d Datatype, value: &Atomic<'_>) -> Result<(), ValueFault<'d>> {
    for &(count, limit) in &datatype.counts {
        let measure = match (count, value) {
            (Count::TotalDigits, Atomic::Decimal(it)) => Some(it.whole.len() + it.fraction.len()),
            (Count::FractionDigits, Atomic::Decimal(it)) => Some(it.fraction.len()),
            _ => value.length(),
        };
        measure.map_or(Ok(()), |measure| check_count(count, limit, measure as u64))?;
    }
    for limit in &datatype.limits {
        let holds = match value.compare(&limit.value) {
            Some(Ordering::Equal) => limit.bound.is_inclusive(),
            Some(order) => order.is_gt() == limit.bound.is_lower(),
            None => false,
        };
        if !holds {
            return Err(ValueFault::Limit(limit.bound, &limit.text));
        }
    }
    Ok(())
}

fn check_count<'d>(count: Count, limit: u64, measure: u64) -> Result<(), ValueFault<'d>> {
    let holds = match count {
        Count::Length => measure == limit,
        Count::MinLength => measure >= limit,
        _ => measure <= limit,
    };
    if holds { Ok(()) } else { Err(ValueFault::Count(count, limit)) }
}
