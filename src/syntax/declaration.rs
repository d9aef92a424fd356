//! The XML declaration and the text declaration (productions 23 and 77).

use super::cursor::{Cursor, LineEnds};
use super::fault::Fault;
use crate::text::{XmlVersion, chars};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct XmlDeclaration {
    pub(crate) version: Option<XmlVersion>,
    pub(crate) encoding: Option<String>,
    pub(crate) standalone: Option<bool>,
    /// Where it ends in the text.
    pub(crate) len: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Declares {
    Document,
    Entity,
    /// Either form will do.
    Fragment,
}

impl XmlDeclaration {
    /// The declaration that starts a well-formed document.
    pub(crate) fn of(text: &str) -> Option<Self> {
        Self::read(text, Declares::Document).ok()?
    }

    /// Reads the declaration that starts `text`, if one does.
    pub(super) fn read(text: &str, declares: Declares) -> Result<Option<Self>, Fault> {
        // NEL and LS are not white space here, in any version.
        let mut cursor = Cursor { text, position: 0, line_ends: LineEnds::Normalized };
        if !cursor.eat("<?xml") || cursor.rest().starts_with(chars::is_name_char) {
            return Ok(None);
        }
        let version = pseudo_attribute(&mut cursor, "version", "`1.0` or `1.1`", parse_version)?;
        if version.is_none() && declares == Declares::Document {
            return Err(missing(cursor, "`version` in the XML declaration"));
        }
        let encoding =
            pseudo_attribute(&mut cursor, "encoding", "the name of an encoding", |label| {
                label.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| label.to_owned())
            })?;
        let standalone = match declares {
            Declares::Entity if encoding.is_none() => {
                return Err(missing(cursor, "`encoding` in the text declaration"));
            }
            Declares::Entity => None,
            _ => pseudo_attribute(&mut cursor, "standalone", "`yes` or `no`", |value| {
                ["yes", "no"].contains(&value).then_some(value == "yes")
            })?,
        };
        cursor.skip_space();
        if !cursor.eat("?>") {
            return Err(cursor.unexpected(match declares {
                Declares::Entity => "`?>` after the version and the encoding",
                _ => "`?>` after version, encoding and standalone, in that order and with spaces between",
            }));
        }
        Ok(Some(Self { version, encoding, standalone, len: cursor.position }))
    }
}

fn missing(mut cursor: Cursor<'_>, expected: &str) -> Fault {
    cursor.skip_space();
    cursor.unexpected(expected)
}

/// Section 2.8: any other 1.x is read as 1.0.
fn parse_version(value: &str) -> Option<XmlVersion> {
    let minor = value.strip_prefix("1.")?;
    let version = if minor == "1" { XmlVersion::V1_1 } else { XmlVersion::V1_0 };
    (!minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())).then_some(version)
}

fn pseudo_attribute<T>(
    cursor: &mut Cursor<'_>,
    name: &str,
    expected: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Fault> {
    let mut ahead = *cursor;
    if !ahead.skip_space() || !ahead.eat(name) {
        return Ok(None);
    }
    *cursor = ahead;
    cursor.skip_space();
    cursor.expect("=")?;
    cursor.skip_space();
    let quote = cursor.open_quote(expected)?;
    let rest = cursor.rest();
    let len = rest
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(byte))
        .count();
    let value = parse(&rest[..len]);
    let value = value
        .ok_or_else(|| Fault::syntax(cursor.position, format!("`{name}` must be {expected}")))?;
    cursor.position += len;
    cursor.expect(if quote == b'"' { "\"" } else { "'" })?;
    Ok(Some(value))
}
