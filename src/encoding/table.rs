//! Encodings that extend ASCII by a table of codes of one width, derived from `encoding_rs`.

use std::sync::OnceLock;

use encoding_rs as web;
use foldhash::{HashMap, HashMapExt};

use super::dos;

/// How a character set differs from the web's encoding that it is derived from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    Same,
    /// Nothing above 0x7F.
    Ascii,
    /// 0x80 to 0x9F are the C1 controls.
    Iso,
    /// Nothing from 0x80 to 0xA0.
    Tis620,
    /// Unassigned bytes are read as C1 controls, as Windows does. Others refuse them, so they
    /// are never written.
    Windows,
    /// RFC 2319, without the two Belarusian letters that the web adds.
    Koi8U,
    /// Two bytes from 0xA1 to 0xFE, without what GBK added or changed.
    Gb2312,
    /// Two bytes from 0xA1 to 0xFE, without the syllables that CP949 added.
    EucKr,
    /// These characters from 0x80 up, whatever the origin has.
    Listed(&'static str),
}

/// Name, origin, correction, and aliases separated by spaces.
type Definition = (&'static str, &'static web::Encoding, Rule, &'static str);

const COUNT: usize = 42;

#[rustfmt::skip]
static DEFINITIONS: [Definition; COUNT] = [
    ("US-ASCII", web::WINDOWS_1252, Rule::Ascii,
        "ASCII ANSI_X3.4-1968 ANSI_X3.4-1986 iso-ir-6 ISO_646.irv:1991 ISO646-US us IBM367 cp367 csASCII"),
    ("ISO-8859-1", web::WINDOWS_1252, Rule::Iso,
        "ISO_8859-1:1987 iso-ir-100 latin1 l1 IBM819 CP819 csISOLatin1"),
    ("ISO-8859-2", web::ISO_8859_2, Rule::Same, "ISO_8859-2:1987 iso-ir-101 latin2 l2 csISOLatin2"),
    ("ISO-8859-3", web::ISO_8859_3, Rule::Same, "ISO_8859-3:1988 iso-ir-109 latin3 l3 csISOLatin3"),
    ("ISO-8859-4", web::ISO_8859_4, Rule::Same, "ISO_8859-4:1988 iso-ir-110 latin4 l4 csISOLatin4"),
    ("ISO-8859-5", web::ISO_8859_5, Rule::Same,
        "ISO_8859-5:1988 iso-ir-144 cyrillic csISOLatinCyrillic"),
    ("ISO-8859-6", web::ISO_8859_6, Rule::Same,
        "ISO_8859-6:1987 iso-ir-127 ECMA-114 ASMO-708 arabic csISOLatinArabic"),
    ("ISO-8859-7", web::ISO_8859_7, Rule::Same,
        "ISO_8859-7:1987 iso-ir-126 ELOT_928 ECMA-118 greek greek8 csISOLatinGreek"),
    ("ISO-8859-8", web::ISO_8859_8, Rule::Same, "ISO_8859-8:1988 iso-ir-138 hebrew csISOLatinHebrew"),
    ("ISO-8859-8-I", web::ISO_8859_8_I, Rule::Same, "csISO88598I"),
    ("ISO-8859-9", web::WINDOWS_1254, Rule::Iso, "ISO_8859-9:1989 iso-ir-148 latin5 l5 csISOLatin5"),
    ("ISO-8859-10", web::ISO_8859_10, Rule::Same, "ISO_8859-10:1992 iso-ir-157 latin6 l6 csISOLatin6"),
    ("ISO-8859-11", web::WINDOWS_874, Rule::Iso, "ISO_8859-11:2001"),
    ("ISO-8859-13", web::ISO_8859_13, Rule::Same, "latin7 csISO885913"),
    ("ISO-8859-14", web::ISO_8859_14, Rule::Same,
        "ISO_8859-14:1998 iso-ir-199 latin8 l8 iso-celtic csISO885914"),
    ("ISO-8859-15", web::ISO_8859_15, Rule::Same, "Latin-9 l9 csISO885915"),
    ("ISO-8859-16", web::ISO_8859_16, Rule::Same, "ISO_8859-16:2001 iso-ir-226 latin10 l10 csISO885916"),
    ("TIS-620", web::WINDOWS_874, Rule::Tis620, "csTIS620"),
    ("windows-874", web::WINDOWS_874, Rule::Windows, "cp874 cswindows874 MS874 x-windows-874"),
    ("windows-1250", web::WINDOWS_1250, Rule::Windows, "cp1250 cswindows1250"),
    ("windows-1251", web::WINDOWS_1251, Rule::Windows, "cp1251 cswindows1251"),
    ("windows-1252", web::WINDOWS_1252, Rule::Windows, "cp1252 cswindows1252"),
    ("windows-1253", web::WINDOWS_1253, Rule::Windows, "cp1253 cswindows1253"),
    ("windows-1254", web::WINDOWS_1254, Rule::Windows, "cp1254 cswindows1254"),
    ("windows-1255", web::WINDOWS_1255, Rule::Windows, "cp1255 cswindows1255"),
    ("windows-1256", web::WINDOWS_1256, Rule::Windows, "cp1256 cswindows1256"),
    ("windows-1257", web::WINDOWS_1257, Rule::Windows, "cp1257 cswindows1257"),
    ("windows-1258", web::WINDOWS_1258, Rule::Windows, "cp1258 cswindows1258"),
    ("KOI8-R", web::KOI8_R, Rule::Same, "csKOI8R"),
    ("KOI8-U", web::KOI8_U, Rule::Koi8U, "csKOI8U"),
    ("IBM866", web::IBM866, Rule::Same, "cp866 866 csIBM866"),
    ("macintosh", web::MACINTOSH, Rule::Same, "mac x-mac-roman csMacintosh"),
    ("MacRoman", web::MACINTOSH, Rule::Same, ""),
    ("x-mac-cyrillic", web::X_MAC_CYRILLIC, Rule::Same, ""),
    ("MacCyrillic", web::X_MAC_CYRILLIC, Rule::Same, ""),
    ("IBM437", web::IBM866, Rule::Listed(dos::IBM437), "cp437 437 csPC8CodePage437"),
    ("IBM850", web::IBM866, Rule::Listed(dos::IBM850), "cp850 850 csPC850Multilingual"),
    ("IBM852", web::IBM866, Rule::Listed(dos::IBM852), "cp852 852 csPCp852"),
    ("IBM855", web::IBM866, Rule::Listed(dos::IBM855), "cp855 855 csIBM855"),
    ("IBM00858", web::IBM866, Rule::Listed(dos::IBM858), "IBM858 cp858 CP00858 CCSID00858 csIBM00858"),
    ("GB2312", web::GBK, Rule::Gb2312, "csGB2312 EUC-CN"),
    ("EUC-KR", web::EUC_KR, Rule::EucKr, "csEUCKR"),
];

/// One of the table-driven encodings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Table(usize);

impl Table {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..COUNT).map(Self)
    }

    pub(super) fn name(self) -> &'static str {
        DEFINITIONS[self.0].0
    }

    pub(super) fn aliases(self) -> &'static str {
        DEFINITIONS[self.0].3
    }

    /// The bytes in a code outside ASCII.
    pub(super) fn width(self) -> usize {
        if matches!(DEFINITIONS[self.0].2, Rule::Gb2312 | Rule::EucKr) { 2 } else { 1 }
    }

    /// The larger encoding that mislabelled files are usually in.
    pub(super) fn superset(self) -> Option<&'static str> {
        match DEFINITIONS[self.0].2 {
            Rule::Ascii => Some("UTF-8 or windows-1252"),
            Rule::Tis620 => Some("windows-874"),
            Rule::Gb2312 => Some("GBK"),
            Rule::EucKr => Some("windows-949"),
            _ => None,
        }
    }

    /// The web's encoding with the same codes, if there is one.
    pub(super) fn origin(self) -> Option<&'static web::Encoding> {
        let (_, origin, rule, _) = DEFINITIONS[self.0];
        if matches!(rule, Rule::Listed(_)) { None } else { Some(origin) }
    }

    /// Whether a browser reads our bytes for `character` as another, where our table is not its own.
    pub(super) fn is_misread_by_browsers(self, character: char) -> bool {
        let (_, origin, rule, _) = DEFINITIONS[self.0];
        let is_misread = |code: u16| {
            from_web(origin, &code.to_be_bytes()[2 - self.width()..]) != Some(character)
        };
        matches!(rule, Rule::Koi8U | Rule::Gb2312)
            && self.mapping().code(character).is_some_and(is_misread)
    }

    pub(super) fn mapping(self) -> &'static Mapping {
        static MAPPINGS: [OnceLock<Mapping>; COUNT] = [const { OnceLock::new() }; COUNT];
        MAPPINGS[self.0].get_or_init(|| self.derive())
    }

    fn derive(self) -> Mapping {
        let (_, origin, rule, _) = DEFINITIONS[self.0];
        let last = if self.width() == 1 { 0xFF } else { 0xFFFF };
        let characters: Box<[_]> = (0..=last).map(|code| character(origin, rule, code)).collect();
        let mut codes = HashMap::new();
        for (code, &character) in (0..=last).zip(&characters) {
            if let Some(character) = character
                && !(rule == Rule::Windows && character.is_control())
            {
                codes.entry(character).or_insert(code);
            }
        }
        let writes_all_it_reads = codes.len() == characters.iter().flatten().count();
        Mapping { characters, codes, writes_all_it_reads }
    }
}

fn from_web(encoding: &'static web::Encoding, bytes: &[u8]) -> Option<char> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes)?.chars().next()
}

/// The character outside ASCII that `code` stands for.
fn character(origin: &'static web::Encoding, rule: Rule, code: u16) -> Option<char> {
    let [lead, last] = code.to_be_bytes();
    match (rule, code) {
        (_, 0..0x80) | (Rule::Ascii, _) | (Rule::Tis620, 0x80..=0xA0) => None,
        (Rule::Listed(characters), _) => characters.chars().nth(usize::from(last - 0x80)),
        (Rule::Iso, 0x80..0xA0) => Some(char::from(last)),
        (Rule::Koi8U, 0xAE) => Some('\u{255D}'),
        (Rule::Koi8U, 0xBE) => Some('\u{256C}'),
        (Rule::Gb2312, 0xA1A4) => Some('\u{30FB}'),
        (Rule::Gb2312, 0xA1AA) => Some('\u{2015}'),
        (Rule::Gb2312, 0xA2A1..=0xA2AA | 0xA2E3 | 0xA6D9..=0xA6FE | 0xA8BB..=0xA8C0) => None,
        (Rule::Gb2312 | Rule::EucKr, _) if lead < 0xA1 || last < 0xA1 => None,
        (Rule::Gb2312 | Rule::EucKr, _) => {
            from_web(origin, &[lead, last]).filter(|c| !('\u{E000}'..='\u{F8FF}').contains(c))
        }
        _ => from_web(origin, &[last]),
    }
}

/// Both directions of a table. A code is its bytes as a big-endian number.
pub(super) struct Mapping {
    characters: Box<[Option<char>]>,
    codes: HashMap<char, u16>,
    writes_all_it_reads: bool,
}

impl Mapping {
    pub(super) fn character(&self, bytes: &[u8]) -> Option<char> {
        let code = bytes.iter().fold(0, |code, &byte| code << 8 | usize::from(byte));
        *self.characters.get(code)?
    }

    pub(super) fn code(&self, character: char) -> Option<u16> {
        self.codes.get(&character).copied()
    }

    pub(super) fn writes_all_it_reads(&self) -> bool {
        self.writes_all_it_reads
    }
}
