//! How much of the source may be read.

use crate::error::{DOMError, ErrorKind, Outcome};
use crate::resource::Resource;
use crate::text::XmlVersion;

#[derive(Debug, Default)]
pub(super) struct Window {
    /// The text up to here holds only characters that XML allows.
    pub(super) legal_len: usize,
    /// Tokens that start before this can be read without more input.
    pub(super) token_limit: usize,
    /// What the caller has checked of a source that is all there.
    pub(super) legal_in_1_0: usize,
    pub(super) is_admitted: bool,
    pub(super) has_ended: bool,
    /// What stands at `legal_len` in place of more text. Errors before it come first.
    pub(super) obstacle: Option<DOMError>,
}

impl Window {
    /// Whether the legal text is all that there is.
    pub(super) fn is_final(&self) -> bool {
        self.has_ended && self.obstacle.is_none()
    }

    /// Checks the characters that have arrived since the last call.
    pub(super) fn admit(&mut self, source: &Resource, version: XmlVersion) {
        if std::mem::replace(&mut self.is_admitted, true) {
            return;
        }
        let text = source.text();
        let vouched = if version == XmlVersion::V1_0 { self.legal_in_1_0 } else { 0 };
        let illegal = version.find_illegal(text, self.legal_len.max(vouched));
        self.legal_len = illegal.map_or(text.len(), |(offset, _)| offset);
        if let Some((offset, character)) = illegal {
            self.has_ended = true;
            self.obstacle = Some(illegal_character(character, version).at(source.locate(offset)));
        }
        let legal = &text.as_bytes()[..self.legal_len];
        if self.is_final() {
            self.token_limit = legal.len();
            return;
        }
        self.token_limit = match memchr::memrchr(b'<', legal) {
            Some(last) if is_whole_markup(&legal[last..]) => last + 1,
            last => last.unwrap_or(0),
        };
    }

    /// What keeps more text from coming, once the legal text has been read.
    pub(super) fn check_obstacle(&mut self) -> Outcome {
        self.obstacle.take().map_or(Ok(()), Err)
    }
}

/// Whether the last markup of the text can be read without waiting for the next `<`, so that a
/// record is delivered as soon as it has arrived.
fn is_whole_markup(markup: &[u8]) -> bool {
    let closer: &[u8] = match markup {
        [_, b'?', ..] => b"?>",
        [_, b'!', b'-', ..] => b"-->",
        [_, b'!', b'[', ..] => b"]]>",
        _ => {
            let mut quote = None;
            return markup.iter().any(|&byte| {
                match (quote, byte) {
                    (None, b'"' | b'\'') => quote = Some(byte),
                    _ if quote == Some(byte) => quote = None,
                    _ => {}
                }
                quote.is_none() && byte == b'>'
            });
        }
    };
    memchr::memmem::find(markup, closer).is_some()
}

pub(super) fn illegal_character(character: char, version: XmlVersion) -> DOMError {
    let code = u32::from(character);
    let advice = match character {
        '\0' => "; the input may be binary, or in another encoding than it was read in".to_owned(),
        _ if version.allows(character) => format!(" except as the reference `&#x{code:X};`"),
        _ => String::new(),
    };
    let message = format!("the character U+{code:04X} is not allowed in XML {version}{advice}");
    DOMError::fatal(ErrorKind::NotWellFormed, "wf-invalid-character", message)
}
