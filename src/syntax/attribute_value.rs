//! Attribute-value normalization (section 3.3.3), for start tags and for the DTD's defaults.

use super::cursor::{Cursor, Reference};
use super::fault::Fault;
use super::input::Input;
use crate::event::{Dtd, ValueReference};
use crate::text::scan::SingleQuotedStop;
use crate::text::{chars, scan};

/// Where a value is put together.
pub(super) struct Normalized<'a> {
    pub(super) text: &'a mut String,
    /// Offsets count from the length that `text` had at the start.
    pub(super) unread: Vec<ValueReference>,
}

/// Where the value stands, which decides what an undeclared entity means.
#[derive(Clone, Copy, Debug)]
pub(super) enum ValueSite<'d> {
    StartTag(Option<&'d Dtd>),
    /// The DTD is still being read, so `DtdReader` judges undeclared entities afterwards.
    Default(&'d Dtd),
}

impl Input<'_> {
    /// Reads a value from just after its opening `quote` to just after the closing one.
    pub(super) fn normalize_attribute_value(
        &mut self,
        cursor: &mut Cursor<'_>,
        quote: u8,
        site: ValueSite<'_>,
        out: &mut Normalized<'_>,
    ) -> Result<(), Fault> {
        let (origin, floor) = (out.text.len(), self.entities.frames.len());
        while let Some((name, offset)) = self.append_run(cursor, Some(quote), out.text)? {
            self.position = cursor.position;
            self.refer(name, offset, site, origin, out)?;
            while self.entities.frames.len() > floor {
                let text = self.shared_text();
                let mut inner = self.cursor(text.as_str(), self.position);
                let reference = self.append_run(&mut inner, None, out.text)?;
                self.position = inner.position;
                match reference {
                    Some((name, offset)) => self.refer(name, offset, site, origin, out)?,
                    None => self.leave(),
                }
            }
        }
        Ok(())
    }

    /// Appends up to the closing quote, the end of an entity, or a reference to an entity, whose
    /// name and offset it gives.
    fn append_run<'t>(
        &self,
        cursor: &mut Cursor<'t>,
        quote: Option<u8>,
        out: &mut String,
    ) -> Result<Option<(&'t str, usize)>, Fault> {
        loop {
            let at = scan::find::<SingleQuotedStop>(cursor.text.as_bytes(), cursor.position);
            cursor.line_ends.append(out, &cursor.text[cursor.position..at], ' ');
            cursor.position = at;
            match cursor.peek() {
                None if quote.is_none() => return Ok(None),
                None => return Err(cursor.unexpected("the closing quote of an attribute value")),
                Some(b'<') => {
                    let message = "an attribute value may not contain `<`; write `&lt;`, or add the missing quote";
                    return Err(Fault::misplaced_character(at, "wf-invalid-character", message));
                }
                Some(b'&') => match cursor.reference(self.version)? {
                    Reference::Character(character) => out.push(character),
                    Reference::Entity(name) => match chars::predefined_entity(name) {
                        Some(character) => out.push(character),
                        None => {
                            let mut at_name = Cursor { position: at + "&".len(), ..*cursor };
                            at_name.plain_name("the name of an entity", self.namespaces)?;
                            return Ok(Some((name, at)));
                        }
                    },
                },
                Some(byte) => {
                    cursor.position += cursor.line_ends.len_at(cursor.rest().as_bytes()).max(1);
                    if Some(byte) == quote {
                        return Ok(None);
                    }
                    out.push(if chars::is_space(byte) { ' ' } else { char::from(byte) });
                }
            }
        }
    }

    /// Enters the entity, or notes that it is unread.
    fn refer(
        &mut self,
        name: &str,
        offset: usize,
        site: ValueSite<'_>,
        origin: usize,
        out: &mut Normalized<'_>,
    ) -> Result<(), Fault> {
        let entity = match site {
            ValueSite::StartTag(dtd) => self.general_entity(dtd, name, offset)?,
            ValueSite::Default(dtd) => dtd.entities.get(name).cloned(),
        };
        match entity {
            Some(entity) if entity.replacement.is_some() => self.enter(&entity, offset, None),
            Some(_) => {
                let message =
                    format!("an attribute value may not refer to the external entity `{name}`");
                Err(Fault::ill_formed(offset, "invalid-reference", message))
            }
            None => {
                out.unread.push(ValueReference {
                    offset: out.text.len() - origin,
                    len: 0,
                    name: name.to_owned(),
                });
                Ok(())
            }
        }
    }
}

/// The value for a type other than CDATA, if that differs: no spaces at the ends, and single ones
/// between tokens. An unread reference counts as a token.
pub(crate) fn collapse_spaces(value: &str, unread: &mut [ValueReference]) -> Option<String> {
    if !chars::has_spare_spaces(value) {
        return None;
    }
    let mut collapsed = String::with_capacity(value.len());
    let (mut has_token, mut has_gap) = (false, false);
    let mut references = unread.iter_mut().peekable();
    for (offset, character) in value.char_indices().chain([(value.len(), ' ')]) {
        let mut start_token = |collapsed: &mut String| {
            if std::mem::take(&mut has_gap) && has_token {
                collapsed.push(' ');
            }
            has_token = true;
        };
        while let Some(reference) = references.next_if(|reference| reference.offset == offset) {
            start_token(&mut collapsed);
            reference.offset = collapsed.len();
        }
        if character == ' ' {
            has_gap = true;
        } else {
            start_token(&mut collapsed);
            collapsed.push(character);
        }
    }
    (collapsed.len() < value.len()).then_some(collapsed)
}
