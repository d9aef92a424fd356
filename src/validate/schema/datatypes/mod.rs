//! XML Schema Part 2: the built-in types, their facets, and the check of a value.

mod alphabet;
mod builtin;
mod canonical;
mod check;
mod classes;
mod datatype;
mod decimal;
mod fault;
mod pattern;
mod pattern_syntax;
mod primitive;
mod time;

pub(super) use builtin::builtin_datatypes;
pub(super) use check::ValueCheck;
pub(super) use datatype::{Bound, Count, Datatype, Enumeration, Limit, Role, Variety, WhiteSpace};
pub(super) use decimal::Decimal;
pub(super) use pattern::Pattern;
pub(super) use pattern_syntax::PatternError;
pub(super) use primitive::{Primitive, is_language, is_uri};
