//! The small productions that documents and DTDs share.

use std::ops::Range;

use super::fault::Fault;
use crate::text::{XmlVersion, chars};

/// Which characters of a text are line ends that have yet to become line feeds (section 2.11).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineEnds {
    /// An internal entity's text: what looks like a line end came from a reference, and stays.
    Normalized,
    Of(XmlVersion),
}

impl LineEnds {
    /// The length of the line end, other than a line feed, that starts `text`; 0 for none.
    #[inline]
    pub(super) fn len_at(self, text: &[u8]) -> usize {
        match (self, text) {
            (Self::Normalized, _) => 0,
            (_, [b'\r', b'\n', ..]) => 2,
            (Self::Of(XmlVersion::V1_1), [b'\r', 0xC2, 0x85, ..] | [0xE2, 0x80, 0xA8, ..]) => 3,
            (Self::Of(XmlVersion::V1_1), [0xC2, 0x85, ..]) => 2,
            (_, [b'\r', ..]) => 1,
            _ => 0,
        }
    }

    /// The offset of the first line end that needs normalizing.
    #[inline]
    pub(super) fn find(self, text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        match self {
            Self::Normalized => None,
            Self::Of(XmlVersion::V1_0) => memchr::memchr(b'\r', bytes),
            Self::Of(_) => memchr::memchr3_iter(b'\r', 0xC2, 0xE2, bytes)
                .find(|&at| self.len_at(&bytes[at..]) > 0),
        }
    }

    /// Appends `text` with `replacement` for each line end that is not a line feed.
    #[inline]
    pub(super) fn append(self, out: &mut String, mut text: &str, replacement: char) {
        while let Some(at) = self.find(text) {
            out.push_str(&text[..at]);
            out.push(replacement);
            text = &text[at + self.len_at(&text.as_bytes()[at..])..];
        }
        out.push_str(text);
    }

    pub(super) fn normalize(self, text: &str) -> String {
        let mut normalized = String::with_capacity(text.len());
        self.append(&mut normalized, text, '\n');
        normalized
    }
}

/// What follows a `&`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reference<'t> {
    Character(char),
    Entity(&'t str),
}

/// A place in a text whose characters are known to be legal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'t> {
    pub(super) text: &'t str,
    pub(super) position: usize,
    pub(super) line_ends: LineEnds,
}

impl<'t> Cursor<'t> {
    #[inline(always)]
    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    #[inline(always)]
    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.position += if found { expected.len() } else { 0 };
        found
    }

    #[inline(always)]
    pub(super) fn expect(&mut self, expected: &str) -> Result<(), Fault> {
        if self.eat(expected) { Ok(()) } else { Err(self.unexpected(&format!("`{expected}`"))) }
    }

    /// Skips white space, and tells whether there was any.
    #[inline]
    pub(super) fn skip_space(&mut self) -> bool {
        let start = self.position;
        loop {
            self.position += match self.peek() {
                Some(byte) if chars::is_space(byte) => 1,
                Some(0x80..) => match self.line_ends.len_at(self.rest().as_bytes()) {
                    0 => break,
                    len => len,
                },
                _ => break,
            };
        }
        self.position > start
    }

    #[cold]
    pub(super) fn unexpected(&self, expected: &str) -> Fault {
        let found = match self.rest().chars().next() {
            None => "the end of the text".to_owned(),
            Some(' ') => "a space".to_owned(),
            Some('\n' | '\r') => "the end of the line".to_owned(),
            Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
            Some(c) if c.is_control() || c.is_whitespace() => format!("U+{:04X}", u32::from(c)),
            Some(c) => format!("`{c}` (U+{:04X})", u32::from(c)),
        };
        // Outside ASCII nothing is markup, so what touches a name was meant as part of it.
        let before = &self.text[..self.position];
        if before.ends_with(|c| c == '<' || chars::is_name_char(c))
            && self.rest().starts_with(|c: char| !c.is_ascii() && !chars::is_name_char(c))
        {
            let error_type = "wf-invalid-character-in-node-name";
            let message = format!("a name may not contain {found}");
            return Fault::misplaced_character(self.position, error_type, message);
        }
        Fault::syntax(self.position, format!("expected {expected}, found {found}"))
    }

    /// Production 5, `Name`; `what` is for the error.
    pub(super) fn name(&mut self, what: &str) -> Result<&'t str, Fault> {
        if self.rest().starts_with(chars::is_name_start) {
            self.name_token(what)
        } else {
            Err(self.unexpected(what))
        }
    }

    /// Production 7, `Nmtoken`.
    pub(super) fn name_token(&mut self, what: &str) -> Result<&'t str, Fault> {
        let token = &self.rest()[..chars::name_token_len(self.rest())];
        self.position += token.len();
        if token.is_empty() { Err(self.unexpected(what)) } else { Ok(token) }
    }

    /// The name of an entity, a notation or a target, in which namespaces forbid colons.
    pub(super) fn plain_name(&mut self, what: &str, namespaces: bool) -> Result<&'t str, Fault> {
        let start = self.position;
        let name = self.name(what)?;
        if namespaces && name.contains(':') {
            let message = format!(
                "{what} may not contain a colon, as `{name}` does, unless `namespaces` is off"
            );
            return Err(Fault::ill_formed(start, "invalid-qualified-name", message));
        }
        Ok(name)
    }

    /// The name of an element or an attribute.
    pub(super) fn qualified_name(
        &mut self,
        what: &str,
        namespaces: bool,
    ) -> Result<&'t str, Fault> {
        let start = self.position;
        let name = self.name(what)?;
        if namespaces && !chars::has_qname_colons(name) {
            let message = format!(
                "`{name}` is not a prefix, a colon and a local name; to allow it, turn `namespaces` off"
            );
            return Err(Fault::ill_formed(start, "invalid-qualified-name", message));
        }
        Ok(name)
    }

    /// Passes an opening quote, and gives it.
    pub(super) fn open_quote(&mut self, what: &str) -> Result<u8, Fault> {
        let quote = self.peek().filter(|byte| b"\"'".contains(byte));
        let quote = quote.ok_or_else(|| self.unexpected(&format!("{what} in quotes")))?;
        self.position += 1;
        Ok(quote)
    }

    /// Passes `closer`, and gives what precedes it. The construct started at `start`.
    pub(super) fn until(
        &mut self,
        closer: &str,
        construct: &str,
        start: usize,
    ) -> Result<Range<usize>, Fault> {
        let rest = self.rest().as_bytes();
        let mut candidates = memchr::memchr_iter(closer.as_bytes()[0], rest);
        let len = candidates.find(|&at| rest[at..].starts_with(closer.as_bytes()));
        let content = self.position
            ..self.position + len.ok_or_else(|| Fault::unclosed(start, construct, closer))?;
        self.position = content.end + closer.len();
        Ok(content)
    }

    /// Production 67, `Reference`, at its `&`.
    pub(super) fn reference(&mut self, version: XmlVersion) -> Result<Reference<'t>, Fault> {
        let start = self.position;
        self.position += 1;
        if self.eat("#") {
            return self.character_reference(start, version).map(Reference::Character);
        }
        let rest = self.rest();
        let name = &rest[..chars::name_token_len(rest)];
        self.position += name.len();
        if !name.starts_with(chars::is_name_start) || !self.eat(";") {
            let message = "this `&` does not start a reference such as `&name;`; write `&amp;` for an ampersand";
            return Err(Fault::ill_formed(start, "invalid-reference", message));
        }
        Ok(Reference::Entity(name))
    }

    fn character_reference(&mut self, start: usize, version: XmlVersion) -> Result<char, Fault> {
        let radix = if self.eat("x") { 16 } else { 10 };
        let rest = self.rest();
        let digits = &rest[..rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len())];
        self.position += digits.len();
        if digits.is_empty() || !self.eat(";") {
            let message = "a character reference looks like `&#233;` or `&#xE9;`";
            return Err(Fault::ill_formed(start, "invalid-reference", message));
        }
        let character = u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
        character.filter(|&c| version.allows(c)).ok_or_else(|| {
            let reference = &self.text[start..self.position];
            let message =
                format!("`{reference}` refers to a character that XML {version} does not allow");
            Fault::ill_formed(start, "wf-invalid-character", message)
        })
    }

    /// Production 15, `Comment`, at its `<!--`. Gives the data.
    pub(super) fn comment(&mut self) -> Result<Range<usize>, Fault> {
        let start = self.position;
        self.position += "<!--".len();
        match self.until("--", "comment", start) {
            Ok(data) if self.eat(">") => Ok(data),
            Ok(data) if self.peek().is_some() => {
                Err(Fault::syntax(data.end, "a comment may not contain `--`"))
            }
            _ => Err(Fault::unclosed(start, "comment", "-->")),
        }
    }

    /// Production 16, `PI`, at its `<?`. Gives the target and the data.
    pub(super) fn processing_instruction(
        &mut self,
        namespaces: bool,
    ) -> Result<(&'t str, Range<usize>), Fault> {
        let start = self.position;
        self.position += "<?".len();
        let target = self.plain_name("the target of a processing instruction", namespaces)?;
        if target == "xml" {
            let message = "the XML declaration must come first, with nothing before it, not even \
                           a blank line or a space; remove what precedes it";
            return Err(Fault::syntax(start, message));
        } else if target.eq_ignore_ascii_case("xml") {
            let message = format!("`{target}` is reserved; the XML declaration is spelled `<?xml`");
            return Err(Fault::syntax(start, message));
        } else if !self.skip_space() && !self.rest().starts_with("?>") {
            return Err(self.unexpected("a space or `?>` after the target"));
        }
        Ok((target, self.until("?>", "processing instruction", start)?))
    }
}
