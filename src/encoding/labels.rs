//! The names of encodings.
//!
//! `encoding_rs` resolves labels by the web's rules, where `US-ASCII` and `ISO-8859-1` mean
//! windows-1252. In XML a name means what IANA says, so the table is our own.

use super::multi_byte;
use super::table::Table;
use super::{Encoding, Scheme};
use crate::error::{DOMError, ErrorKind};

const UNICODE: [(Encoding, &str); 8] = [
    (Encoding::UTF_8, "csUTF8 unicode-1-1-utf-8"),
    (Encoding::UTF_16, "csUTF16 ISO-10646-UCS-2 UCS-2 csUnicode unicode"),
    (Encoding::UTF_16BE, "csUTF16BE"),
    (Encoding::UTF_16LE, "csUTF16LE"),
    (Encoding::UTF_32, "csUTF32"),
    (Encoding::UCS_4, "UCS-4 csUCS4"),
    (Encoding::UTF_32BE, "csUTF32BE UCS-4BE"),
    (Encoding::UTF_32LE, "csUTF32LE UCS-4LE"),
];

impl Encoding {
    /// The encoding with this IANA name or alias, in any letter case.
    pub(crate) fn for_label(label: &str) -> Result<Self, DOMError> {
        find(label).ok_or_else(|| {
            let message = format!(
                "the encoding {label:?} is not supported; \
                 use an IANA name such as UTF-8, UTF-16, ISO-8859-1, windows-1252 or Shift_JIS"
            );
            DOMError::fatal(ErrorKind::Encoding, "unsupported-encoding", message)
        })
    }

    /// The same encoding under a name that HTML parsers know, if it has one.
    pub(crate) fn for_browsers(self) -> Option<Self> {
        let known = encoding_rs::Encoding::for_label_no_replacement(self.name.as_bytes());
        let web = match self.scheme {
            _ if known.is_some() => return Some(self),
            Scheme::MultiByte(multi_byte::MultiByte::Cp949) => return find("windows-949"),
            Scheme::MultiByte(kind) => kind.converter(),
            Scheme::Table(table) => table.origin()?,
            _ => return None,
        };
        find(web.name())
    }
}

/// Every encoding, with its aliases separated by spaces.
pub(super) fn all() -> impl Iterator<Item = (Encoding, &'static str)> {
    let tables = Table::all().map(|table| (table.name(), Scheme::Table(table), table.aliases()));
    let multi_byte = multi_byte::NAMED
        .iter()
        .map(|&(name, kind, aliases)| (name, Scheme::MultiByte(kind), aliases));
    let legacy = tables
        .chain(multi_byte)
        .map(|(name, scheme, aliases)| (Encoding { name, scheme }, aliases));
    UNICODE.iter().copied().chain(legacy)
}

fn find(label: &str) -> Option<Encoding> {
    if label.eq_ignore_ascii_case("UTF-8") {
        return Some(Encoding::UTF_8);
    }
    let matches = |name| significant(name).eq(significant(label));
    all()
        .find(|(encoding, aliases)| {
            matches(encoding.name) || aliases.split_ascii_whitespace().any(matches)
        })
        .map(|(encoding, _)| encoding)
}

/// People write `utf8`, `ISO8859_1` and `shift-jis`, so hyphens and underscores do not count.
fn significant(label: &str) -> impl Iterator<Item = u8> {
    label.bytes().filter(|byte| !matches!(byte, b'-' | b'_')).map(|byte| byte.to_ascii_lowercase())
}
