//! Finds the encoding of an entity, by XML 4.3.3 and Appendix F.

use super::{ByteOrder, Encoding, Scheme};
use crate::error::{DOMError, ErrorKind};

/// The bytes that tell a byte order mark, a byte pattern or a foreign format.
const SIGNATURE_LEN: usize = 4;

/// How far the encoding's name is looked for, so that a stream's head stays bounded.
const DECLARATION_REACH: usize = 1 << 20;

/// Longer than any name that IANA allows; a longer label is clipped and then unknown.
const LABEL_CAPACITY: usize = 48;

const UTF_16_LITTLE: Encoding = Encoding::utf16("UTF-16", ByteOrder::Little, true);
const UTF_32_LITTLE: Encoding = Encoding::utf32("UTF-32", ByteOrder::Little, true);

/// The encoding of an entity, and how it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Detected {
    pub(crate) encoding: Encoding,
    /// The length of the byte order mark; 0 without one.
    pub(crate) bom_len: usize,
    pub(crate) evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    ByteOrderMark,
    /// Zero bytes around the first character.
    BytePattern,
    /// The caller, or the charset of an HTTP response.
    Override,
    Declaration,
    /// Nothing says otherwise, so it is UTF-8.
    Default,
}

/// Whether `detect` would answer the same if more bytes followed `head`.
pub(crate) fn head_is_complete(head: &[u8]) -> bool {
    head.len() >= DECLARATION_REACH
        || head.len() >= SIGNATURE_LEN && {
            let mut declaration = Declaration::new(head, &sniff(head));
            declaration.label(&mut [0; LABEL_CAPACITY]);
            !declaration.ran_out
        }
}

/// Finds the encoding from the first bytes. `forced` overrides the declaration, but not a byte
/// order mark (RFC 7303 section 3.2): read any other way, a mark is never well-formed.
pub(crate) fn detect(head: &[u8], forced: Option<&str>) -> Result<Detected, DOMError> {
    refuse_foreign_format(head)?;
    let sniffed = sniff(head);
    if let Some(label) = forced {
        let named = match Encoding::for_label(label) {
            Err(_) if sniffed.evidence == Evidence::ByteOrderMark => return Ok(sniffed),
            found => found?,
        };
        return Ok(match reconcile(named, &sniffed) {
            None if sniffed.evidence == Evidence::ByteOrderMark => sniffed,
            agreed => Detected {
                encoding: agreed.unwrap_or(named),
                evidence: Evidence::Override,
                ..sniffed
            },
        });
    }
    let mut declaration = Declaration::new(head, &sniffed);
    let mut buffer = [0; LABEL_CAPACITY];
    let Some(label) = declaration.label(&mut buffer) else {
        if declaration.ran_out && head.len() >= DECLARATION_REACH {
            let message = "the XML declaration is longer than the limit of 1 MiB; \
                           shorten it or override the input encoding";
            return Err(DOMError::fatal(ErrorKind::Encoding, "unsupported-encoding", message));
        }
        return Ok(sniffed);
    };
    let encoding = reconcile(Encoding::for_label(label)?, &sniffed)
        .ok_or_else(|| contradiction(label, &sniffed))?;
    let evidence = match sniffed.evidence {
        Evidence::Default => Evidence::Declaration,
        stronger => stronger,
    };
    Ok(Detected { encoding, evidence, ..sniffed })
}

fn sniff(head: &[u8]) -> Detected {
    use Evidence::{ByteOrderMark, BytePattern};
    let opens = |byte: &u8| matches!(byte, b'<' | b' ' | b'\t' | b'\n' | b'\r');
    let (encoding, evidence) = match head {
        [0, 0, 0xFE, 0xFF, ..] => (Encoding::UTF_32, ByteOrderMark),
        [0xFF, 0xFE, 0, 0, ..] => (UTF_32_LITTLE, ByteOrderMark),
        [0xFE, 0xFF, ..] => (Encoding::UTF_16, ByteOrderMark),
        [0xFF, 0xFE, ..] => (UTF_16_LITTLE, ByteOrderMark),
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::UTF_8, ByteOrderMark),
        [0, 0, 0, first, ..] if opens(first) => (Encoding::UTF_32, BytePattern),
        [first, 0, 0, 0, ..] if opens(first) => (UTF_32_LITTLE, BytePattern),
        [0, first, ..] if opens(first) => (Encoding::UTF_16, BytePattern),
        [first, 0, ..] if opens(first) => (UTF_16_LITTLE, BytePattern),
        _ => (Encoding::UTF_8, Evidence::Default),
    };
    let bom_len = if evidence == ByteOrderMark { encoding.byte_order_mark().len() } else { 0 };
    Detected { encoding, bom_len, evidence }
}

/// The encoding that is `named` and fits the first bytes, if there is one.
fn reconcile(named: Encoding, sniffed: &Detected) -> Option<Encoding> {
    use Scheme::{MultiByte, Table, Utf8, Utf16, Utf32};
    match (named.scheme, sniffed.encoding.scheme) {
        (Utf8, Utf8) => Some(named),
        (Table(_) | MultiByte(_), Utf8) if sniffed.bom_len == 0 => Some(named),
        (Utf16 { order, marked }, Utf16 { order: seen, .. })
        | (Utf32 { order, marked }, Utf32 { order: seen, .. }) => {
            if marked {
                Some(Encoding { name: named.name, ..sniffed.encoding })
            } else {
                (order == seen).then_some(named)
            }
        }
        _ => None,
    }
}

fn contradiction(label: &str, sniffed: &Detected) -> DOMError {
    let name = sniffed.encoding.name;
    let order = match sniffed.encoding.scheme {
        Scheme::Utf16 { order: ByteOrder::Big, .. }
        | Scheme::Utf32 { order: ByteOrder::Big, .. } => "BE",
        Scheme::Utf16 { .. } | Scheme::Utf32 { .. } => "LE",
        _ => "",
    };
    let seen = match sniffed.evidence {
        Evidence::ByteOrderMark => format!("it starts with a {name}{order} byte order mark"),
        Evidence::BytePattern => format!("the bytes are {name}{order}"),
        _ => "the bytes are UTF-8 or another 8-bit encoding".to_owned(),
    };
    let message = format!(
        "the input declares {label} but {seen}; \
         correct the declaration or override the input encoding with {name}"
    );
    DOMError::fatal(ErrorKind::Encoding, "encoding-mismatch", message)
}

fn refuse_foreign_format(head: &[u8]) -> Result<(), DOMError> {
    let (error_type, message) = match head {
        [0x1F, 0x8B, ..] => ("not-xml", "the input is gzip data, not XML; decompress it first"),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => (
            "not-xml",
            "the input is a zip archive (as .docx, .xlsx, .odt and .epub files are), not XML; \
             unpack it and load a file from inside",
        ),
        [0x4C, 0x6F, 0xA7, 0x94, ..] => (
            "unsupported-encoding",
            "the input is in an EBCDIC encoding, which is not supported; convert it to UTF-8 first",
        ),
        _ => return Ok(()),
    };
    Err(DOMError::fatal(ErrorKind::Encoding, error_type, message))
}

/// A cursor over the ASCII characters of an XML or text declaration, in any code unit.
struct Declaration<'a> {
    rest: &'a [u8],
    unit_len: usize,
    /// Where in a unit its least significant byte is.
    low_byte: usize,
    ran_out: bool,
}

impl<'a> Declaration<'a> {
    fn new(head: &'a [u8], sniffed: &Detected) -> Self {
        let (unit_len, order) = match sniffed.encoding.scheme {
            Scheme::Utf16 { order, .. } => (2, order),
            Scheme::Utf32 { order, .. } => (4, order),
            _ => (1, ByteOrder::Little),
        };
        let low_byte = if order == ByteOrder::Big { unit_len - 1 } else { 0 };
        let rest = &head[sniffed.bom_len..head.len().min(DECLARATION_REACH)];
        Self { rest, unit_len, low_byte, ran_out: false }
    }

    /// The declared encoding. The tokenizer checks the syntax, so a fault here gives `None`.
    fn label<'b>(&mut self, buffer: &'b mut [u8; LABEL_CAPACITY]) -> Option<&'b str> {
        self.word(b"<?xml")?;
        self.take(is_space)?;
        self.skip(is_space);
        if self.word(b"version").is_some() {
            let quote = self.opening_quote()?;
            self.skip(is_label_byte);
            self.word(&[quote])?;
            self.skip(is_space);
        }
        self.word(b"encoding")?;
        let quote = self.opening_quote()?;
        buffer[0] = self.take(|byte| byte.is_ascii_alphabetic())?;
        let mut len = 1;
        while let Some(byte) = self.take(is_label_byte) {
            if let Some(slot) = buffer.get_mut(len) {
                *slot = byte;
                len += 1;
            }
        }
        self.word(&[quote])?;
        str::from_utf8(&buffer[..len]).ok()
    }

    fn opening_quote(&mut self) -> Option<u8> {
        self.skip(is_space);
        self.word(b"=")?;
        self.skip(is_space);
        self.take(|byte| matches!(byte, b'"' | b'\''))
    }

    #[inline]
    fn word(&mut self, word: &[u8]) -> Option<()> {
        if self.unit_len == 1
            && let Some(rest) = self.rest.strip_prefix(word)
        {
            self.rest = rest;
            return Some(());
        }
        word.iter().all(|&expected| self.take(|byte| byte == expected).is_some()).then_some(())
    }

    fn skip(&mut self, wanted: fn(u8) -> bool) {
        while self.take(wanted).is_some() {}
    }

    #[inline]
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let Some((unit, rest)) = self.rest.split_at_checked(self.unit_len) else {
            self.ran_out = true;
            return None;
        };
        let byte = unit[self.low_byte];
        let fits_a_byte = unit.len() == 1 || unit.iter().filter(|&&byte| byte != 0).count() == 1;
        (fits_a_byte && wanted(byte)).then(|| {
            self.rest = rest;
            byte
        })
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

fn is_label_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'-')
}
