//! The character classes and name productions of XML 1.0 (fifth edition) and 1.1.

use std::fmt;

use super::scan;
use super::scan::{IllegalIn10, IllegalIn11};

/// The namespace that the prefix `xml` is bound to.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
/// The namespace of the attributes that declare namespaces.
pub const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// The version of XML that a document follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum XmlVersion {
    /// XML 1.0, fifth edition.
    #[default]
    V1_0,
    /// XML 1.1.
    V1_1,
}

impl XmlVersion {
    /// The version as a declaration spells it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::V1_0 => "1.0",
            Self::V1_1 => "1.1",
        }
    }

    /// Production 2, `Char`: whether a document can hold `c`, at least as a reference.
    pub(crate) fn allows(self, c: char) -> bool {
        match c {
            '\0' | '\u{FFFE}' | '\u{FFFF}' => false,
            '\t' | '\n' | '\r' | ' '.. => true,
            _ => self == Self::V1_1,
        }
    }

    /// Whether `c` may stand as itself: a `Char` that is not XML 1.1's `RestrictedChar`.
    pub(crate) fn allows_literal(self, c: char) -> bool {
        match c {
            '\u{7F}'..='\u{84}' | '\u{86}'..='\u{9F}' => self == Self::V1_0,
            _ => Self::V1_0.allows(c),
        }
    }

    /// The first character from `from` on that may not stand literally in a document.
    pub(crate) fn find_illegal(self, text: &str, mut from: usize) -> Option<(usize, char)> {
        loop {
            let at = match self {
                Self::V1_0 => scan::find::<IllegalIn10>(text.as_bytes(), from),
                Self::V1_1 => scan::find::<IllegalIn11>(text.as_bytes(), from),
            };
            let character = text[at..].chars().next()?;
            if !self.allows_literal(character) {
                return Some((at, character));
            }
            from = at + character.len_utf8();
        }
    }

    /// Whether a parser turns a literal `c` into a line feed (section 2.11).
    pub(crate) fn normalizes_to_line_feed(self, c: char) -> bool {
        c == '\r' || (self == Self::V1_1 && matches!(c, '\u{85}' | '\u{2028}'))
    }
}

impl fmt::Display for XmlVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Production 3, `S`.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

pub(crate) fn is_all_space(text: &str) -> bool {
    text.bytes().all(is_space)
}

/// Whether an attribute type other than CDATA would take spaces out of `value` (section 3.3.3).
pub(crate) fn has_spare_spaces(value: &str) -> bool {
    value.starts_with(' ') || value.ends_with(' ') || value.contains("  ")
}

/// Production 4, `NameStartChar`.
#[inline]
pub(crate) const fn is_name_start(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | '_' | ':'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

/// Production 4a, `NameChar`.
#[inline]
pub(crate) const fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// The length in bytes of the run of name characters that starts `text`.
pub(crate) fn name_token_len(text: &str) -> usize {
    const IN_ASCII_NAME: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = is_name_char(byte as char);
            byte += 1;
        }
        table
    };
    let ascii = text.bytes().take_while(|&byte| IN_ASCII_NAME[usize::from(byte)]).count();
    ascii + text[ascii..].find(|c| !is_name_char(c)).unwrap_or(text.len() - ascii)
}

/// Production 7, `Nmtoken`.
pub(crate) fn is_name_token(text: &str) -> bool {
    !text.is_empty() && name_token_len(text) == text.len()
}

/// Production 5, `Name`.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && is_name_token(text)
}

/// `NCName` of Namespaces in XML: a name without a colon.
pub(crate) fn is_ncname(text: &str) -> bool {
    is_name(text) && !text.contains(':')
}

/// `QName` of Namespaces in XML.
pub(crate) fn is_qname(text: &str) -> bool {
    is_name(text) && has_qname_colons(text)
}

/// Whether a `Name` is a `QName` too.
pub(crate) fn has_qname_colons(name: &str) -> bool {
    let colon = |text: &str| text.bytes().position(|byte| byte == b':');
    colon(name).is_none_or(|at| {
        at > 0 && name[at + 1..].starts_with(is_name_start) && colon(&name[at + 1..]).is_none()
    })
}

/// Production 13, `PubidChar`.
pub(crate) fn is_public_id_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c)
}

/// The character of one of the five entities that need no declaration (section 4.6).
pub(crate) fn predefined_entity(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "apos" => Some('\''),
        "quot" => Some('"'),
        _ => None,
    }
}

/// Checks a declaration of `prefix`, empty for the default namespace, against Namespaces in XML.
pub(crate) fn check_namespace_declaration(
    prefix: &str,
    namespace: &str,
    version: XmlVersion,
) -> Result<(), String> {
    if prefix == "xmlns" || namespace == XMLNS_NAMESPACE {
        Err(format!(
            "neither the prefix `xmlns` nor the namespace {XMLNS_NAMESPACE} may be declared"
        ))
    } else if (prefix == "xml") != (namespace == XML_NAMESPACE) {
        Err(format!("the prefix `xml` and the namespace {XML_NAMESPACE} belong only to each other"))
    } else if namespace.is_empty() && !prefix.is_empty() && version == XmlVersion::V1_0 {
        Err(format!("the namespace of the prefix `{prefix}` is empty, which only XML 1.1 allows"))
    } else {
        Ok(())
    }
}

/// Whether an attribute of this name declares a namespace.
pub(crate) fn is_declaration(name: &str) -> bool {
    name == "xmlns" || name.starts_with("xmlns:")
}

pub(crate) fn check_namespace_of(name: &str, namespace: &str) -> Result<(), String> {
    let prefix = name.split_once(':').map(|(prefix, _)| prefix);
    let is_declaration = is_declaration(name);
    Err(match prefix {
        _ if is_declaration && namespace != XMLNS_NAMESPACE => {
            format!("`{name}` must be in the namespace {XMLNS_NAMESPACE}")
        }
        _ if !is_declaration && namespace == XMLNS_NAMESPACE => {
            format!("`{name}` cannot be in {XMLNS_NAMESPACE}, which is only for `xmlns`")
        }
        Some("xml") if namespace != XML_NAMESPACE => {
            format!("`{name}` must be in the namespace {XML_NAMESPACE}")
        }
        Some(prefix) if namespace.is_empty() => {
            format!("the prefix `{prefix}` of `{name}` has no namespace")
        }
        _ => return Ok(()),
    })
}
