//! Entity and notation declarations (sections 4.2 and 4.7).

use std::sync::Arc;

use super::subsets::DtdReader;
use crate::event::{EntityDeclaration, ExternalId, NotationDeclaration, Origin};
use crate::syntax::cursor::Reference;
use crate::syntax::fault::Fault;

impl DtdReader<'_, '_> {
    pub(super) fn read_entity_declaration(&mut self, origin: &Origin) -> Result<(), Fault> {
        let base_uri = self.input.base_uri().map(|uri| uri.to_string());
        self.require_space()?;
        let is_parameter = self.eat("%");
        if is_parameter {
            self.require_space()?;
        }
        let name = self.plain_name("the name of an entity")?;
        self.require_space()?;
        let mut replacement = None;
        let mut external_id = ExternalId::default();
        let mut notation = None;
        if let Some(quote @ (b'"' | b'\'')) = self.peek() {
            replacement = Some(self.read_entity_value(quote)?.into());
        } else {
            external_id = self.external_id(false)?;
            if !is_parameter && self.skip_space()? && self.eat("NDATA") {
                self.require_space()?;
                notation = Some(self.plain_name("the name of a notation")?);
            }
        }
        if self.accepts_declarations() {
            let entity = EntityDeclaration {
                name,
                replacement,
                external_id,
                notation,
                base_uri,
                origin: origin.clone(),
            };
            let entities =
                if is_parameter { &mut self.parameter_entities } else { &mut self.dtd.entities };
            entities.declare(&entity.name.clone(), Arc::new(entity));
        }
        Ok(())
    }

    /// Production 9, `EntityValue`, turned into replacement text as section 4.5 describes.
    fn read_entity_value(&mut self, quote: u8) -> Result<String, Fault> {
        let (floor, version) = (self.input.entities.frames.len(), self.input.version);
        let mut value = String::new();
        self.input.position += 1;
        loop {
            self.lex(|cursor| {
                let len = memchr::memchr3(b'%', b'&', quote, cursor.rest().as_bytes())
                    .unwrap_or(cursor.rest().len());
                cursor.line_ends.append(&mut value, &cursor.rest()[..len], '\n');
                cursor.position += len;
            });
            let is_included = self.input.entities.frames.len() > floor;
            match self.peek() {
                None if is_included => self.input.leave(),
                None => return Err(self.unexpected("the closing quote of an entity's value")),
                Some(b'%') => self.enter_inside_declaration()?,
                Some(b'&') => self.lex(|cursor| {
                    let start = cursor.position;
                    cursor.reference(version).map(|reference| match reference {
                        Reference::Character(character) => value.push(character),
                        Reference::Entity(_) => {
                            value.push_str(&cursor.text[start..cursor.position])
                        }
                    })
                })?,
                Some(_) => {
                    self.input.position += 1;
                    if !is_included {
                        return Ok(value);
                    }
                    value.push(char::from(quote));
                }
            }
        }
    }

    pub(super) fn read_notation_declaration(&mut self, origin: &Origin) -> Result<(), Fault> {
        let base_uri = self.input.base_uri().map(|uri| uri.to_string());
        self.require_space()?;
        let name = self.plain_name("the name of a notation")?;
        self.require_space()?;
        let notation = NotationDeclaration { external_id: self.external_id(true)?, base_uri };
        if !self.dtd.notations.declare(&name, Arc::new(notation)) {
            self.dtd
                .violations
                .push((origin.place.clone(), format!("the notation `{name}` is declared twice")));
        }
        Ok(())
    }
}
