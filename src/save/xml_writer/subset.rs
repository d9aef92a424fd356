//! Spells the declarations of an internal subset.

use super::names::check_xml_name;
use crate::config::OutputMethod;
use crate::encoding::Encoding;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{ExternalId, Faults};
use crate::save::emitter::{Output, Settings, Speller};
use crate::text::chars;

pub(super) const INVALID_DOCTYPE: &str = "invalid-doctype";

/// What an attribute-list declaration says of an attribute that a tag leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AttributeDefault<'a> {
    /// `#REQUIRED`
    Required,
    /// `#IMPLIED`
    Implied,
    /// `#FIXED`, with this text as the only value.
    Fixed(&'a str),
    /// This text is the value.
    Value(&'a str),
}

pub(super) struct Subset {
    name: String,
    external_id: ExternalId,
    /// Spells into memory, in UTF-8 and with line feeds, as a tree holds its subset.
    speller: Speller<'static>,

    /// The last thing in it was given a line of its own.
    ends_line: bool,
}

/// Keeps a part of a declaration from ending it, or from holding more than that part.
fn check_part(part: &str, punctuation: &str, what: &str) -> Outcome {
    if part.chars().all(|c| chars::is_name_char(c) || punctuation.contains(c)) {
        return Ok(());
    }
    Err(DOMError::fatal(
        ErrorKind::NotWellFormed,
        INVALID_DOCTYPE,
        format!("{part:?} is not {what}"),
    ))
}

impl Subset {
    pub(super) fn new(name: &str, external_id: ExternalId, output: Settings) -> Self {
        let settings = Settings {
            encoding: Encoding::UTF_8,
            method: OutputMethod::Xml,
            new_line: "\n",
            ..output
        };
        Self {
            name: name.to_owned(),
            external_id,
            speller: Speller::new(Output::in_memory(), settings),
            ends_line: false,
        }
    }

    pub(super) fn faults(&mut self) -> &mut Faults {
        self.speller.faults()
    }

    /// The doctype's name and identifiers, and the text of its internal subset.
    pub(super) fn finish(mut self) -> Result<(String, ExternalId, String), DOMError> {
        if self.ends_line {
            self.speller.new_line();
        }
        Ok((self.name, self.external_id, self.speller.out().finish(true)?))
    }

    fn start_line(&mut self) -> &mut Speller<'static> {
        self.ends_line = true;
        self.speller.new_line();
        &mut self.speller
    }

    fn open(&mut self, keyword: &str, name: &str) -> Outcome {
        check_xml_name(name)?;
        self.start_line().raw_all(["<!", keyword, " ", name]);
        Ok(())
    }

    fn open_entity(&mut self, name: &str) -> Outcome {
        match name.strip_prefix('%') {
            Some(name) => self.open("ENTITY %", name),
            None => self.open("ENTITY", name),
        }
    }

    fn close(&mut self, rest: &[&str]) -> Outcome {
        self.speller.raw_all(rest.iter().copied().chain([">"]));
        Ok(())
    }

    pub(super) fn markup(&mut self, declarations: &str) -> Outcome {
        self.ends_line = false;
        self.speller.raw(declarations);
        Ok(())
    }

    pub(super) fn comment(&mut self, data: &str) -> Outcome {
        self.start_line().comment(data);
        Ok(())
    }

    pub(super) fn processing_instruction(&mut self, target: &str, data: &str) -> Outcome {
        self.start_line().processing_instruction(target, data);
        Ok(())
    }

    pub(super) fn element(&mut self, name: &str, model: &str) -> Outcome {
        check_part(model, "#()|,?*+ \t\n", "a content model")?;
        self.open("ELEMENT", name)?;
        self.close(&[" ", model])
    }

    pub(super) fn attribute(
        &mut self,
        element: &str,
        name: &str,
        value_type: &str,
        default: AttributeDefault<'_>,
    ) -> Outcome {
        check_xml_name(name)?;
        check_part(value_type, "()| \t\n", "an attribute type")?;
        self.open("ATTLIST", element)?;
        let (keyword, value) = match default {
            AttributeDefault::Required => ("#REQUIRED", None),
            AttributeDefault::Implied => ("#IMPLIED", None),
            AttributeDefault::Fixed(value) => ("#FIXED ", Some(value)),
            AttributeDefault::Value(value) => ("", Some(value)),
        };
        self.speller.raw_all([" ", name, " ", value_type, " ", keyword]);
        if let Some(value) = value {
            let quote = self.speller.settings().quote;
            self.speller.raw_char(quote);
            self.speller.attribute_value(value, &[], quote);
            self.speller.raw_char(quote);
        }
        self.close(&[])
    }

    /// XML 4.5: character references in the literal are replaced, and entity references are not.
    pub(super) fn internal_entity(&mut self, name: &str, replacement: &str) -> Outcome {
        self.open_entity(name)?;
        let (quote, speller) = (self.speller.settings().quote, &mut self.speller);
        speller.raw(" ");
        speller.raw_char(quote);
        for (at, character) in replacement.char_indices() {
            let starts_reference = || {
                let after = &replacement[at + 1..];
                let (name, rest) = after.split_at(chars::name_token_len(after));
                chars::is_name(name) && rest.starts_with(';')
            };
            if character == '%' || character == quote || (character == '&' && !starts_reference()) {
                speller.character_reference(character);
            } else {
                speller.character(character);
            }
        }
        speller.raw_char(quote);
        self.close(&[])
    }

    pub(super) fn external_entity(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: &str,
        notation: Option<&str>,
    ) -> Outcome {
        self.open_entity(name)?;
        self.speller.external_id(public_id, Some(system_id));
        let Some(notation) = notation else { return self.close(&[]) };
        check_xml_name(notation)?;
        self.close(&[" NDATA ", notation])
    }

    pub(super) fn notation(
        &mut self,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Outcome {
        check_xml_name(name)?;
        self.start_line().notation(name, public_id, system_id);
        Ok(())
    }
}
