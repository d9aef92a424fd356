//! The names of encodings.
//!
//! `encoding_rs` resolves labels by the web's rules, where `US-ASCII` and `ISO-8859-1` mean
//! windows-1252. In XML a name means what IANA says, so the table is our own.

use super::multi_byte::MultiByte;
use super::table::Table;
use super::{Encoding, Scheme};
use crate::error::{DOMError, ErrorKind};

const UNICODE: [(Encoding, &str); 7] = [
    (Encoding::UTF_8, "csUTF8 unicode-1-1-utf-8"),
    (Encoding::UTF_16, "csUTF16 ISO-10646-UCS-2 UCS-2 csUnicode unicode"),
    (Encoding::UTF_16BE, "csUTF16BE"),
    (Encoding::UTF_16LE, "csUTF16LE"),
    (Encoding::UTF_32, "csUTF32 ISO-10646-UCS-4 UCS-4 csUCS4"),
    (Encoding::UTF_32BE, "csUTF32BE UCS-4BE"),
    (Encoding::UTF_32LE, "csUTF32LE UCS-4LE"),
];

const MULTI_BYTE: [(&str, MultiByte, &str); 9] = [
    ("Shift_JIS", MultiByte::ShiftJis, "MS_Kanji csShiftJIS SJIS x-sjis"),
    ("Windows-31J", MultiByte::ShiftJis, "csWindows31J cp932 ms932"),
    ("EUC-JP", MultiByte::EucJp, "csEUCPkdFmtJapanese x-euc-jp"),
    ("ISO-2022-JP", MultiByte::Iso2022Jp, "csISO2022JP"),
    ("GBK", MultiByte::Gbk, "CP936 MS936 windows-936 csGBK x-gbk"),
    ("GB18030", MultiByte::Gb18030, "csGB18030"),
    ("Big5", MultiByte::Big5, "csBig5 cn-big5"),
    ("Big5-HKSCS", MultiByte::Big5, "csBig5HKSCS"),
    ("CP949", MultiByte::Cp949, "windows-949 ms949 UHC KS_C_5601-1987 KSC_5601 csKSC56011987"),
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
}

/// Every encoding, with its aliases separated by spaces.
pub(super) fn all() -> impl Iterator<Item = (Encoding, &'static str)> {
    let tables = Table::all().map(|table| (table.name(), Scheme::Table(table), table.aliases()));
    let multi_byte =
        MULTI_BYTE.iter().map(|&(name, kind, aliases)| (name, Scheme::MultiByte(kind), aliases));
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
        .find(|(encoding, aliases)| matches(encoding.name) || aliases.split(' ').any(matches))
        .map(|(encoding, _)| encoding)
}

/// People write `utf8`, `ISO8859_1` and `shift-jis`, so hyphens and underscores do not count.
fn significant(label: &str) -> impl Iterator<Item = u8> {
    label.bytes().filter(|byte| !matches!(byte, b'-' | b'_')).map(|byte| byte.to_ascii_lowercase())
}
