//! Attribute-list declarations (section 3.3).

use super::subsets::DtdReader;
use crate::event::{AttributeDeclaration, AttributeType, DefaultValue, Origin, Presence};
use crate::syntax::attribute_value::{Normalized, ValueSite, collapse_spaces};
use crate::syntax::entities::undeclared_entity;
use crate::syntax::fault::Fault;

impl DtdReader<'_, '_> {
    pub(super) fn read_attribute_list(&mut self, list: &Origin) -> Result<(), Fault> {
        self.require_space()?;
        let element = self.qualified_name("the name of an element")?;
        while self.skip_space()? && self.peek() != Some(b'>') {
            let origin =
                Origin { place: self.input.resource_offset(self.input.position), ..list.clone() };
            let name = self.qualified_name("the name of an attribute or `>`")?;
            self.require_space()?;
            let value_type = self.read_attribute_type()?;
            self.require_space()?;
            let (presence, default) = if self.eat("#REQUIRED") {
                (Presence::Required, None)
            } else if self.eat("#IMPLIED") {
                (Presence::Implied, None)
            } else if self.eat("#FIXED") {
                self.require_space()?;
                (Presence::Fixed, Some(self.read_default(&value_type)?))
            } else {
                (Presence::Defaulted, Some(self.read_default(&value_type)?))
            };
            if self.accepts_declarations() {
                let declaration = AttributeDeclaration { value_type, presence, default, origin };
                self.dtd.elements.get_or_default(&element).attributes.declare(&name, declaration);
            }
        }
        Ok(())
    }

    fn read_attribute_type(&mut self) -> Result<AttributeType, Fault> {
        if self.peek() == Some(b'(') {
            let token = |reader: &mut Self| {
                reader.lex(|cursor| cursor.name_token("a name token").map(str::to_owned))
            };
            return self.read_alternatives(token).map(AttributeType::Enumeration);
        }
        let start = self.input.position;
        Ok(match &*self.qualified_name("the type of the attribute")? {
            "CDATA" => AttributeType::Cdata,
            "ID" => AttributeType::Id,
            "IDREF" => AttributeType::IdRef,
            "IDREFS" => AttributeType::IdRefs,
            "ENTITY" => AttributeType::Entity,
            "ENTITIES" => AttributeType::Entities,
            "NMTOKEN" => AttributeType::NameToken,
            "NMTOKENS" => AttributeType::NameTokens,
            "NOTATION" => {
                self.require_space()?;
                AttributeType::Notation(
                    self.read_alternatives(|reader| reader.plain_name("the name of a notation"))?,
                )
            }
            other => {
                return Err(Fault::syntax(start, format!("`{other}` is not a type of attribute")));
            }
        })
    }

    fn read_alternatives(
        &mut self,
        read: impl Fn(&mut Self) -> Result<String, Fault>,
    ) -> Result<Vec<String>, Fault> {
        self.expect("(")?;
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat("|") {
            self.skip_space()?;
            alternatives.push(read(self)?);
            self.skip_space()?;
        }
        self.expect(")")?;
        Ok(alternatives)
    }

    fn read_default(&mut self, value_type: &AttributeType) -> Result<DefaultValue, Fault> {
        let (holder, start) = (self.input.shared_text(), self.input.position);
        let mut cursor = self.input.cursor(holder.as_str(), start);
        let quote = cursor.open_quote("`#REQUIRED`, `#IMPLIED`, `#FIXED` or a default value")?;
        let mut text = String::new();
        let mut value = Normalized { text: &mut text, unread: Vec::new() };
        self.input.normalize_attribute_value(
            &mut cursor,
            quote,
            ValueSite::Default(&self.dtd),
            &mut value,
        )?;
        self.input.position = cursor.position;
        let mut unread = value.unread;
        if let Some(reference) = unread.first() {
            if self.undeclared.is_none() && !self.input.is_in_entity() {
                self.undeclared = Some(undeclared_entity(&reference.name, start));
            }
            self.violate(format!(
                "the entity `{}` is not declared before the default that refers to it",
                reference.name
            ));
        }
        if *value_type != AttributeType::Cdata {
            text = collapse_spaces(&text, &mut unread).unwrap_or(text);
        }
        Ok(DefaultValue { text, unread })
    }
}
