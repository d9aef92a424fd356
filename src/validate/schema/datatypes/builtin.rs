//! The built-in simple types (Part 2, section 3).

use std::sync::{Arc, LazyLock};

use super::datatype::{Bound, Count, Datatype, Limit, Role, Variety, WhiteSpace};
use super::primitive::{Primitive, is_language};
use crate::text::chars;

const PRIMITIVES: [(&str, Primitive); 20] = [
    ("anySimpleType", Primitive::Any),
    ("string", Primitive::String),
    ("boolean", Primitive::Boolean),
    ("decimal", Primitive::Decimal),
    ("float", Primitive::Float),
    ("double", Primitive::Double),
    ("duration", Primitive::Duration),
    ("dateTime", Primitive::DateTime),
    ("time", Primitive::Time),
    ("date", Primitive::Date),
    ("gYearMonth", Primitive::YearMonth),
    ("gYear", Primitive::Year),
    ("gMonthDay", Primitive::MonthDay),
    ("gDay", Primitive::Day),
    ("gMonth", Primitive::Month),
    ("hexBinary", Primitive::Hex),
    ("base64Binary", Primitive::Base64),
    ("anyURI", Primitive::Uri),
    ("QName", Primitive::QName),
    ("NOTATION", Primitive::Notation),
];

/// The name, the base, and the least and the greatest value, where there is one.
const INTEGERS: [[&str; 4]; 12] = [
    ["nonPositiveInteger", "integer", "", "0"],
    ["negativeInteger", "nonPositiveInteger", "", "-1"],
    ["long", "integer", "-9223372036854775808", "9223372036854775807"],
    ["int", "long", "-2147483648", "2147483647"],
    ["short", "int", "-32768", "32767"],
    ["byte", "short", "-128", "127"],
    ["nonNegativeInteger", "integer", "0", ""],
    ["positiveInteger", "nonNegativeInteger", "1", ""],
    ["unsignedLong", "nonNegativeInteger", "0", "18446744073709551615"],
    ["unsignedInt", "unsignedLong", "0", "4294967295"],
    ["unsignedShort", "unsignedInt", "0", "65535"],
    ["unsignedByte", "unsignedShort", "0", "255"],
];

/// Each type with the id of its base. The ids count from 1, since `anyType` has 0.
pub(crate) fn builtin_datatypes() -> &'static [(Arc<Datatype>, usize)] {
    static ALL: LazyLock<Table> = LazyLock::new(Table::build);
    &ALL.0
}

struct Table(Vec<(Arc<Datatype>, usize)>);

impl Table {
    fn build() -> Self {
        let mut table = Self(Vec::new());
        for (name, primitive) in PRIMITIVES {
            let base = usize::from(primitive != Primitive::Any);
            table.add(name, base, Datatype::new(0, Variety::Atomic(primitive)));
        }
        table.derive("normalizedString", "string", |it| it.white_space = WhiteSpace::Replace);
        table.derive("token", "normalizedString", |it| it.white_space = WhiteSpace::Collapse);
        table.derive("language", "token", |it| it.spelling = Some(is_language));
        table.derive("NMTOKEN", "token", |it| it.spelling = Some(chars::is_name_token));
        table.derive("Name", "token", |it| it.spelling = Some(chars::is_name));
        table.derive("NCName", "Name", |it| it.spelling = Some(chars::is_ncname));
        for (name, role) in [("ID", Role::Id), ("IDREF", Role::IdRef), ("ENTITY", Role::Entity)] {
            table.derive(name, "NCName", |it| it.role = Some(role));
        }
        for (name, item) in [("NMTOKENS", "NMTOKEN"), ("IDREFS", "IDREF"), ("ENTITIES", "ENTITY")] {
            let mut list = Datatype::new(0, Variety::List(table.get(item)));
            list.counts.push((Count::MinLength, 1));
            table.add(name, 1, list);
        }
        table.derive("integer", "decimal", |it| {
            it.spelling = Some(|text| !text.contains('.'));
            it.counts.push((Count::FractionDigits, 0));
            it.fixed.push("fractionDigits");
        });
        for [name, base, least, most] in INTEGERS {
            let limits = [(Bound::MinInclusive, least), (Bound::MaxInclusive, most)];
            let limit = |(bound, text)| Limit::new(bound, Primitive::Decimal, text);
            table.derive(name, base, |it| {
                it.limits = limits.into_iter().filter_map(limit).collect()
            });
        }
        table
    }

    fn get(&self, name: &str) -> Arc<Datatype> {
        let found = self.0.iter().find(|(datatype, _)| datatype.builtin == name);
        Arc::clone(&found.expect("a base comes before what derives from it").0)
    }

    fn add(&mut self, name: &'static str, base: usize, datatype: Datatype) {
        self.0.push((Arc::new(Datatype { id: self.0.len() + 1, builtin: name, ..datatype }), base));
    }

    fn derive(&mut self, name: &'static str, base: &str, restrict: impl FnOnce(&mut Datatype)) {
        let mut datatype = Datatype::clone(&self.get(base));
        restrict(&mut datatype);
        self.add(name, datatype.id, datatype);
    }
}
