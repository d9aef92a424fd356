//! Restricts a simple type by facets, and checks them against each other (Part 2, section 4.3).

use std::cmp::Ordering;
use std::sync::Arc;

use super::builder::Builder;
use super::site::{Site, Space};
use crate::error::ErrorKind;
use crate::validate::schema::components::TypeId;
use crate::validate::schema::datatypes::{
    Bound, Count, Datatype, Decimal, Enumeration, Limit, Pattern, PatternError, Primitive,
    ValueCheck, Variety, WhiteSpace,
};
use crate::validate::words::Quoted;

#[derive(Clone, Copy)]
enum Facet {
    Count(Count),
    Bound(Bound),
    WhiteSpace,
    Pattern,
    Enumeration,
}

impl Facet {
    fn of(tag: &str) -> Option<Self> {
        Some(match tag {
            "length" => Self::Count(Count::Length),
            "minLength" => Self::Count(Count::MinLength),
            "maxLength" => Self::Count(Count::MaxLength),
            "totalDigits" => Self::Count(Count::TotalDigits),
            "fractionDigits" => Self::Count(Count::FractionDigits),
            "minInclusive" => Self::Bound(Bound::MinInclusive),
            "minExclusive" => Self::Bound(Bound::MinExclusive),
            "maxInclusive" => Self::Bound(Bound::MaxInclusive),
            "maxExclusive" => Self::Bound(Bound::MaxExclusive),
            "whiteSpace" => Self::WhiteSpace,
            "pattern" => Self::Pattern,
            "enumeration" => Self::Enumeration,
            _ => return None,
        })
    }

    fn applies_to(self, datatype: &Datatype) -> bool {
        match (self, &datatype.variety) {
            (_, Variety::Atomic(Primitive::Any))
            | (Self::Enumeration, Variety::Atomic(Primitive::Boolean)) => false,
            (Self::Pattern | Self::Enumeration, _) => true,
            (_, Variety::Union(_)) => false,
            (Self::WhiteSpace, _) => true,
            (Self::Count(Count::TotalDigits | Count::FractionDigits), _) => {
                datatype.primitive() == Some(Primitive::Decimal)
            }
            (Self::Count(_), _) => datatype.primitive().is_none_or(Primitive::has_length),
            (Self::Bound(_), _) => datatype.primitive().is_some_and(Primitive::is_ordered),
        }
    }
}

/// Whether the facet has the value that it has in the base, or what is wrong with it.
type Applied = Result<bool, String>;

impl<'s> Builder<'s> {
    /// `base` with the facets among the children of `step`.
    pub(super) fn restrict(&mut self, id: TypeId, base: &Datatype, step: Site<'s>) -> Datatype {
        let mut datatype = Datatype { id, ..base.clone() };
        let mut patterns = Vec::new();
        let mut enumeration = Enumeration::default();
        let mut seen = Vec::new();
        for site in step.children() {
            let (tag, value) = (site.node.tag, site.get("value").unwrap_or_default());
            let Some(facet) = Facet::of(tag) else { continue };
            if !facet.applies_to(base) {
                self.fault(
                    site,
                    "cos-applicable-facets",
                    format!("`{tag}` does not apply to {}", self.shown_type(base.id)),
                );
                continue;
            }
            let applied = match facet {
                Facet::Pattern => {
                    patterns.extend(self.checked_pattern(site, value));
                    continue;
                }
                Facet::Enumeration => {
                    self.add_to_enumeration(site, base, &mut enumeration);
                    continue;
                }
                _ if seen.contains(&tag) => Err("is given twice".to_owned()),
                Facet::Count(count) => apply_count(&mut datatype, count, value.trim()),
                Facet::Bound(bound) => {
                    apply_bound(&mut datatype, base, bound, value.trim(), &mut self.values)
                }
                Facet::WhiteSpace => apply_white_space(&mut datatype, value.trim()),
            };
            seen.push(tag);
            match applied {
                Ok(false) if base.fixed.contains(&tag) => {
                    self.fault(site, "facet-fixed", format!("`{tag}` is fixed in the base type"))
                }
                Ok(_) if site.node.flag("fixed") == Some(true) => datatype.fixed.push(tag),
                Ok(_) => {}
                Err(why) => self.fault(site, "facet-valid-restriction", format!("`{tag}` {why}")),
            }
        }
        if !patterns.is_empty() {
            datatype.patterns.push(Arc::new(Pattern::any_of(&patterns, self.allowance.clone())));
        }
        if !enumeration.texts.is_empty() {
            datatype.enumeration = Some(Arc::new(enumeration));
        }
        if let Some(why) = contradiction(&datatype, base, &seen) {
            self.fault(step, "facets-consistent", why);
        }
        datatype
    }

    fn checked_pattern(&mut self, site: Site<'s>, text: &'s str) -> Option<&'s str> {
        match Pattern::check(text) {
            Ok(()) => return Some(text),
            Err(PatternError::Limit(what)) => self.limit(site, format!("{what} in a pattern")),
            Err(PatternError::Syntax(why)) => self.fault(
                site,
                "invalid-pattern",
                format!("{} is no pattern: {why}", Quoted(text)),
            ),
        }
        None
    }

    fn add_to_enumeration(
        &mut self,
        site: Site<'s>,
        base: &Datatype,
        enumeration: &mut Enumeration,
    ) {
        let text = site.get("value").unwrap_or_default();
        if let Err(fault) = self.values.run(base, text, &|it| site.node.namespace_of(it), true) {
            let error = fault.error(text, ErrorKind::Schema, "enumeration-valid-restriction");
            return self.errors.push(error.at(site.locate()));
        }
        if base.primitive() == Some(Primitive::Notation)
            && let Some(name) = self.expand(site, text.trim())
        {
            self.definition(site, Space::Notation, name);
        }
        enumeration.keys.insert(self.values.key.as_str().into());
        enumeration.texts.push(text.into());
    }
}

fn apply_count(datatype: &mut Datatype, count: Count, text: &str) -> Applied {
    let value = Decimal::parse_count(text).map(|it| it.to_count());
    let Some(value) = value.filter(|&value| value > 0 || count != Count::TotalDigits) else {
        return Err(format!("cannot be {}", Quoted(text)));
    };
    let inherited = datatype.count(count);
    match (count, inherited.map(|inherited| value.cmp(&inherited))) {
        (_, None | Some(Ordering::Equal)) | (Count::MinLength, Some(Ordering::Greater)) => {}
        (Count::MaxLength | Count::TotalDigits | Count::FractionDigits, Some(Ordering::Less)) => {}
        _ => {
            return Err(format!(
                "allows what the base type's {} does not",
                inherited.unwrap_or_default()
            ));
        }
    }
    datatype.counts.retain(|&(other, _)| other != count);
    datatype.counts.push((count, value));
    Ok(inherited == Some(value))
}

fn apply_white_space(datatype: &mut Datatype, text: &str) -> Applied {
    let value = match text {
        "preserve" => WhiteSpace::Preserve,
        "replace" => WhiteSpace::Replace,
        "collapse" => WhiteSpace::Collapse,
        _ => {
            return Err(format!(
                "cannot be {}; expected `preserve`, `replace` or `collapse`",
                Quoted(text)
            ));
        }
    };
    if value < datatype.white_space {
        return Err("keeps white space that the base type does not".to_owned());
    }
    Ok(std::mem::replace(&mut datatype.white_space, value) == value)
}

fn apply_bound(
    datatype: &mut Datatype,
    base: &Datatype,
    bound: Bound,
    text: &str,
    values: &mut ValueCheck,
) -> Applied {
    let limit = base.primitive().and_then(|primitive| Limit::new(bound, primitive, text));
    let is_same = |old: &Limit| {
        old.bound == bound
            && limit
                .as_ref()
                .is_some_and(|new| new.value.compare(&old.value) == Some(Ordering::Equal))
    };
    // An exclusive bound may be repeated, though it is no value of the base.
    let is_repeated = base.limits.iter().any(is_same);
    if !is_repeated && let Err(fault) = values.run(base, text, &|_| None, false) {
        return Err(format!("must be a value of the base type, but {}", fault.explain(text)));
    }
    datatype.limits.retain(|old| old.bound.is_lower() != bound.is_lower());
    datatype.limits.extend(limit);
    Ok(is_repeated)
}

/// `own` are the facets of the last step.
fn contradiction(datatype: &Datatype, base: &Datatype, own: &[&str]) -> Option<String> {
    for pair in [["minInclusive", "minExclusive"], ["maxInclusive", "maxExclusive"]] {
        if pair.iter().all(|facet| own.contains(facet)) {
            return Some(format!("`{}` cannot go with `{}`", pair[0], pair[1]));
        }
    }
    let is_new = |count| datatype.count(count) != base.count(count);
    if datatype.count(Count::Length).is_some()
        && (is_new(Count::MinLength) || is_new(Count::MaxLength))
    {
        return Some("`length` cannot go with `minLength` or `maxLength`".to_owned());
    }
    let ordered = [
        (Count::MinLength, Count::MaxLength, "`minLength` is greater than `maxLength`"),
        (Count::MinLength, Count::Length, "`minLength` is greater than `length`"),
        (Count::Length, Count::MaxLength, "`length` is greater than `maxLength`"),
        (
            Count::FractionDigits,
            Count::TotalDigits,
            "`fractionDigits` is greater than `totalDigits`",
        ),
    ];
    for (low, high, message) in ordered {
        if datatype.count(low).zip(datatype.count(high)).is_some_and(|(low, high)| low > high) {
            return Some(message.to_owned());
        }
    }
    let low = datatype.limits.iter().find(|limit| limit.bound.is_lower())?;
    let high = datatype.limits.iter().find(|limit| !limit.bound.is_lower())?;
    let is_empty = match low.value.compare(&high.value)? {
        Ordering::Equal => low.bound.is_inclusive() != high.bound.is_inclusive(),
        order => order.is_gt(),
    };
    is_empty
        .then(|| format!("no value lies between {} and {}", Quoted(&low.text), Quoted(&high.text)))
}
