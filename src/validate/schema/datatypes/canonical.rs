//! The canonical spelling of a value, in which a default is supplied (Part 1, section 3.3.5).

use super::check::ValueCheck;
use super::datatype::{Count, Datatype, Variety};
use super::primitive::{Atomic, Primitive, Resolve};

impl Datatype {
    /// `text` is valid. It is only normalized if the canonical spelling would not be, as under a pattern.
    pub(crate) fn canonical(&self, text: &str, resolve: Resolve<'_>) -> String {
        let mut check = ValueCheck::default();
        let actual = check.run(self, text, resolve, false).unwrap_or(self);
        let text = actual.white_space.apply(text);
        let canonical = match &actual.variety {
            Variety::List(item) => Some(
                text.split_terminator(' ')
                    .map(|it| item.canonical(it, resolve))
                    .collect::<Vec<_>>()
                    .join(" "),
            ),
            _ => actual.canonical_atom(&text),
        };
        canonical
            .filter(|it| check.run(self, it, resolve, false).is_ok())
            .unwrap_or_else(|| text.into())
    }

    /// `None` for the types whose values stay as they are spelled.
    fn canonical_atom(&self, text: &str) -> Option<String> {
        let primitive = self.primitive()?;
        Some(match (primitive.parse(text, &|_| None)?, primitive) {
            (Atomic::Boolean(value), _) => value.to_string(),
            (Atomic::Decimal(value), _) => {
                let sign = if value.is_negative { "-" } else { "" };
                let [whole, fraction] = [&*value.whole, &*value.fraction]
                    .map(|it| if it.is_empty() { "0" } else { it });
                match self.count(Count::FractionDigits) {
                    Some(0) => format!("{sign}{whole}"),
                    _ => format!("{sign}{whole}.{fraction}"),
                }
            }
            (Atomic::Float(value), _) => {
                let shortest = if primitive == Primitive::Float {
                    format!("{:E}", value as f32)
                } else {
                    format!("{value:E}")
                };
                let (mantissa, exponent) = shortest.split_once('E')?;
                format!("{mantissa}{}E{exponent}", if mantissa.contains('.') { "" } else { ".0" })
            }
            (Atomic::Moment(moment), Primitive::Time) => moment.canonical_time(),
            (Atomic::Moment(moment), Primitive::DateTime) => {
                format!("{}T{}", moment.canonical_date(), moment.canonical_time())
            }
            (_, Primitive::Hex) => text.to_ascii_uppercase(),
            _ => return None,
        })
    }
}
