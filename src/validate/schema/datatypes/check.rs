//! Checks a text against a simple type (Part 2, section 4.1.4).

use std::cmp::Ordering;
use std::sync::Arc;

use super::datatype::{Count, Datatype, Role, Variety};
use super::fault::{LONGEST_NAMESPACE, MEMBERS_TOLD, TRIES_PER_BYTE, ValueFault};
use super::pattern::Waste;
use super::primitive::{Atomic, Resolve};

/// The members of unions that may be tried however short the values are.
const FREE_TRIES: u64 = 2_000_000;

/// What the last check has found. Its buffers serve one value after another.
#[derive(Debug, Default)]
pub(crate) struct ValueCheck {
    /// If it was asked for, a text that two values have in common just if they are equal.
    pub(crate) key: String,
    /// The IDs, references and entity names in the value.
    pub(crate) roles: Vec<(Role, Box<str>)>,
    /// What matching patterns has cost in all checks.
    waste: Waste,
    /// The members of unions that all checks have tried, and how many the values have paid for.
    tries: u64,
    paid_tries: u64,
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
        self.paid_tries += TRIES_PER_BYTE * (text.len() as u64 + 1);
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
                    if matches!(value, Atomic::Name(namespace, _) if namespace.len() > LONGEST_NAMESPACE)
                    {
                        return Err(ValueFault::LongNamespace);
                    }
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
                actual = self.first_member(members, text, resolve, wants_key)?;
                normalized = actual.white_space.apply(text);
            }
        }
        for pattern in &datatype.patterns {
            match pattern.matches(&normalized, &mut self.waste) {
                Ok(true) => {}
                Ok(false) => return Err(ValueFault::Pattern(pattern)),
                Err(limit) => return Err(ValueFault::Unmatchable(pattern, limit)),
            }
        }
        match &datatype.enumeration {
            Some(allowed) if !allowed.keys.contains(&self.key[key_start..]) => {
                Err(ValueFault::Enumeration(&allowed.texts))
            }
            _ => Ok(actual),
        }
    }

    fn first_member<'d>(
        &mut self,
        members: &'d [Arc<Datatype>],
        text: &str,
        resolve: Resolve<'_>,
        wants_key: bool,
    ) -> Checked<'d> {
        let (key_len, roles_len) = (self.key.len(), self.roles.len());
        let mut faults = Vec::new();
        for member in members {
            self.tries += 1;
            if self.tries > FREE_TRIES + self.paid_tries {
                return Err(ValueFault::TooManyTries);
            }
            match self.check(member, text, resolve, wants_key) {
                Err(ValueFault::NoMember(inner)) => faults.extend(inner),
                Err(fault) if !fault.is_limit() => faults.push(fault),
                verdict => return verdict,
            }
            faults.truncate(MEMBERS_TOLD);
            self.key.truncate(key_len);
            self.roles.truncate(roles_len);
        }
        Err(ValueFault::NoMember(faults))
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
