//! The primitive types, and their values.

use std::cmp::Ordering;
use std::fmt::Write;

use base64::Engine;

use super::decimal::{Decimal, is_digits};
use super::time::{Duration, Moment};
use crate::text::chars;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Primitive {
    /// `anySimpleType`
    Any,
    String,
    Boolean,
    Decimal,
    Float,
    Double,
    Duration,
    DateTime,
    Time,
    Date,
    YearMonth,
    Year,
    MonthDay,
    Day,
    Month,
    Hex,
    Base64,
    Uri,
    QName,
    Notation,
}

/// Gives the namespace of a prefix, or with the empty one the default namespace.
pub(crate) type Resolve<'a> = &'a dyn Fn(&str) -> Option<&'a str>;

#[derive(Clone, Debug)]
pub(crate) enum Atomic<'t> {
    Text(&'t str),
    Boolean(bool),
    Decimal(Decimal<'t>),
    Float(f64),
    Duration(Duration),
    Moment(Moment),
    Bytes(Vec<u8>),
    /// A namespace and a local name.
    Name(&'t str, &'t str),
}

impl Primitive {
    pub(crate) fn is_ordered(self) -> bool {
        !self.has_length() && !matches!(self, Self::Any | Self::Boolean)
    }

    pub(crate) fn has_length(self) -> bool {
        matches!(
            self,
            Self::String | Self::Hex | Self::Base64 | Self::Uri | Self::QName | Self::Notation
        )
    }

    /// Reads a text whose white space has been normalized.
    #[inline]
    pub(crate) fn parse<'t, 'r: 't>(
        self,
        text: &'t str,
        resolve: Resolve<'r>,
    ) -> Option<Atomic<'t>> {
        let moment = |layout| Moment::parse(text, layout).map(Atomic::Moment);
        match self {
            Self::Any | Self::String => Some(Atomic::Text(text)),
            Self::Boolean => match text {
                "true" | "1" => Some(Atomic::Boolean(true)),
                "false" | "0" => Some(Atomic::Boolean(false)),
                _ => None,
            },
            Self::Decimal => Decimal::parse(text).map(Atomic::Decimal),
            Self::Float if is_float(text) => {
                text.parse::<f32>().ok().map(|it| Atomic::Float(it.into()))
            }
            Self::Double if is_float(text) => text.parse().ok().map(Atomic::Float),
            Self::Float | Self::Double => None,
            Self::Duration => Duration::parse(text).map(Atomic::Duration),
            Self::DateTime => moment("Y-M-DTh:m:s"),
            Self::Time => moment("h:m:s"),
            Self::Date => moment("Y-M-D"),
            Self::YearMonth => moment("Y-M"),
            Self::Year => moment("Y"),
            Self::MonthDay => moment("--M-D"),
            Self::Day => moment("---D"),
            Self::Month => moment("--M"),
            Self::Hex => {
                text.as_bytes().chunks(2).map(hex_byte).collect::<Option<_>>().map(Atomic::Bytes)
            }
            Self::Base64 => {
                let engine = base64::engine::general_purpose::STANDARD;
                engine.decode(text.replace(' ', "")).ok().map(Atomic::Bytes)
            }
            Self::Uri => is_uri(text).then_some(Atomic::Text(text)),
            Self::QName | Self::Notation if chars::is_qname(text) => match text.split_once(':') {
                // That prefix only declares others.
                Some(("xmlns", _)) => None,
                Some((prefix, local)) => Some(Atomic::Name(resolve(prefix)?, local)),
                None => Some(Atomic::Name(resolve("").unwrap_or_default(), text)),
            },
            Self::QName | Self::Notation => None,
        }
    }
}

fn hex_byte(pair: &[u8]) -> Option<u8> {
    let digit = |index| char::from(*pair.get(index)?).to_digit(16);
    Some((digit(0)? * 16 + digit(1)?) as u8)
}

fn is_float(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    matches!(text, "INF" | "-INF" | "NaN")
        || (Decimal::parse(mantissa).is_some() && !exponent.is_empty() && is_digits(exponent))
}

/// Whether it is a URI reference once XLink's escaping has been applied to it.
pub(crate) fn is_uri(text: &str) -> bool {
    let bytes = text.as_bytes();
    let is_scheme_byte = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    if let Some(end) = bytes.iter().position(|byte| matches!(byte, b':' | b'/' | b'?' | b'#'))
        && bytes[end] == b':'
        && !(bytes[0].is_ascii_alphabetic()
            && bytes[..end].iter().all(is_scheme_byte)
            && end + 1 < bytes.len())
    {
        return false;
    }
    let mut has_fragment = false;
    memchr::memchr2_iter(b'%', b'#', bytes).all(|at| match bytes[at] {
        b'%' => hex_byte(&bytes[at + 1..]).is_some(),
        _ => !std::mem::replace(&mut has_fragment, true),
    })
}

pub(crate) fn is_language(text: &str) -> bool {
    text.as_bytes().split(|&byte| byte == b'-').enumerate().all(|(index, part)| {
        let fits = |byte: &u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.iter().all(fits)
    })
}

impl Atomic<'_> {
    /// Appends a text that two values have in common just if they are equal.
    pub(super) fn write_key(&self, primitive: Primitive, key: &mut String) {
        let space = if primitive == Primitive::Any { Primitive::String } else { primitive };
        key.push(char::from(b'A' + space as u8));
        match self {
            Self::Text(text) => key.push_str(text),
            Self::Boolean(value) => key.push(if *value { '1' } else { '0' }),
            Self::Decimal(Decimal { is_negative, whole, fraction }) => {
                key.extend([if *is_negative { "-" } else { "" }, whole, ".", fraction]);
            }
            // Adding zero makes a negative zero positive.
            Self::Float(value) => _ = write!(key, "{:e}", value + 0.0),
            Self::Duration(it) => _ = write!(key, "{} {:?}", it.months, it.seconds),
            Self::Moment(it) => _ = write!(key, "{} {:?}", it.has_zone, it.seconds),
            Self::Bytes(bytes) => {
                base64::engine::general_purpose::STANDARD.encode_string(bytes, key)
            }
            Self::Name(namespace, local) => key.extend([*local, " ", *namespace]),
        }
    }

    /// What the length facets measure. They always hold for a name.
    pub(super) fn length(&self) -> Option<usize> {
        match self {
            Self::Text(text) => Some(text.chars().count()),
            Self::Bytes(bytes) => Some(bytes.len()),
            _ => None,
        }
    }

    pub(crate) fn compare(&self, other: &Atomic<'_>) -> Option<Ordering> {
        match (self, other) {
            (Self::Decimal(a), Atomic::Decimal(b)) => Some(a.compare(b)),
            (Self::Float(a), Atomic::Float(b)) if a.is_nan() && b.is_nan() => Some(Ordering::Equal),
            (Self::Float(a), Atomic::Float(b)) => a.partial_cmp(b),
            (Self::Duration(a), Atomic::Duration(b)) => a.compare(*b),
            (Self::Moment(a), Atomic::Moment(b)) => a.compare(*b),
            _ => None,
        }
    }

    /// A copy to keep, if its type is ordered.
    pub(super) fn into_ordered(self) -> Option<Atomic<'static>> {
        match self {
            Self::Decimal(value) => Some(Atomic::Decimal(value.into_owned())),
            Self::Float(value) => Some(Atomic::Float(value)),
            Self::Duration(value) => Some(Atomic::Duration(value)),
            Self::Moment(value) => Some(Atomic::Moment(value)),
            _ => None,
        }
    }
}
