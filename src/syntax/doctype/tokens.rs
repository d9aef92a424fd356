//! The tokens of a DTD, between which parameter entities start and end.

use super::subsets::DtdReader;
use crate::event::ExternalId;
use crate::syntax::cursor::Cursor;
use crate::syntax::fault::Fault;
use crate::text::chars;

impl DtdReader<'_, '_> {
    /// Runs `read` on the text being read, which no token reaches beyond.
    pub(super) fn lex<T>(&mut self, read: impl FnOnce(&mut Cursor<'_>) -> T) -> T {
        let mut cursor = self.input.cursor(self.input.text(), self.input.position);
        let result = read(&mut cursor);
        self.input.position = cursor.position;
        result
    }

    pub(super) fn rest(&self) -> &str {
        &self.input.text()[self.input.position..]
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest().bytes().next()
    }

    pub(super) fn eat(&mut self, expected: &str) -> bool {
        self.lex(|cursor| cursor.eat(expected))
    }

    pub(super) fn expect(&mut self, expected: &str) -> Result<(), Fault> {
        self.lex(|cursor| cursor.expect(expected))
    }

    pub(super) fn unexpected(&mut self, expected: &str) -> Fault {
        self.lex(|cursor| cursor.unexpected(expected))
    }

    pub(super) fn qualified_name(&mut self, what: &str) -> Result<String, Fault> {
        let namespaces = self.input.namespaces;
        self.lex(|cursor| cursor.qualified_name(what, namespaces).map(str::to_owned))
    }

    pub(super) fn plain_name(&mut self, what: &str) -> Result<String, Fault> {
        let namespaces = self.input.namespaces;
        self.lex(|cursor| cursor.plain_name(what, namespaces).map(str::to_owned))
    }

    pub(super) fn frame_serial(&self) -> u64 {
        self.input.entities.frames.last().map_or(0, |frame| frame.serial)
    }

    /// Skips white space inside a declaration. The start and the end of a parameter entity count
    /// as a space (section 4.4.8).
    pub(super) fn skip_space(&mut self) -> Result<bool, Fault> {
        let mut has_space = false;
        loop {
            has_space |= self.lex(|cursor| cursor.skip_space());
            if self
                .rest()
                .strip_prefix('%')
                .is_some_and(|name| name.starts_with(chars::is_name_start))
            {
                self.enter_inside_declaration()?;
            } else if self.peek().is_some() || !self.leave_inner_entity() {
                return Ok(has_space);
            }
            has_space = true;
        }
    }

    pub(super) fn require_space(&mut self) -> Result<(), Fault> {
        if self.skip_space()? { Ok(()) } else { Err(self.unexpected("a space")) }
    }

    /// Leaves an entity that was entered inside a declaration. Any other must hold whole ones.
    pub(super) fn leave_inner_entity(&mut self) -> bool {
        let is_inner =
            self.input.entities.frames.last().is_some_and(|frame| frame.balanced_at.is_none());
        if is_inner {
            self.input.leave();
        }
        is_inner
    }

    pub(super) fn enter_inside_declaration(&mut self) -> Result<(), Fault> {
        if !self.input.is_within_external() {
            let message = "in the internal subset a parameter entity may only be referred to between declarations";
            return Err(Fault::ill_formed(self.input.position, "invalid-reference", message));
        }
        let (start, depth) = (self.input.position, self.input.entities.frames.len());
        self.enter_parameter_entity(None)?;
        self.has_gap =
            self.dtd.has_unread_declarations && self.input.entities.frames.len() == depth;
        if self.has_gap {
            return Err(Fault::syntax(start, "this parameter entity was not read"));
        }
        Ok(())
    }

    /// Production 69, `PEReference`, at its `%`.
    pub(super) fn enter_parameter_entity(
        &mut self,
        balanced_at: Option<usize>,
    ) -> Result<(), Fault> {
        let start = self.input.position;
        self.eat("%");
        let name = self.plain_name("the name of a parameter entity")?;
        self.expect(";")?;
        self.dtd.has_parameter_references = true;
        let Some(entity) = self.parameter_entities.get(&name).cloned() else {
            let message = format!("the parameter entity `%{name};` is not declared");
            if self.input.standalone && !self.input.is_in_entity() {
                return Err(Fault::ill_formed(start, "undeclared-entity", message));
            }
            self.violate(message);
            return Ok(());
        };
        if self.input.is_readable(&entity, start)? {
            return self.input.enter(&entity, start, balanced_at);
        }
        self.dtd.has_unread_declarations = true;
        Ok(())
    }

    /// Production 75, `ExternalID`; for a notation also 83, `PublicID`.
    pub(super) fn external_id(&mut self, of_notation: bool) -> Result<ExternalId, Fault> {
        let mut id = ExternalId::default();
        if self.eat("PUBLIC") {
            self.require_space()?;
            let start = self.input.position;
            let literal = self.literal("a public identifier")?;
            if let Some(c) = literal.chars().find(|&c| !chars::is_public_id_char(c)) {
                return Err(Fault::syntax(
                    start,
                    format!("a public identifier may not contain {c:?}"),
                ));
            }
            // Section 4.2.2 normalizes its white space.
            id.public_id = Some(literal.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
            let has_space = self.skip_space()?;
            if of_notation && self.peek() == Some(b'>') {
                return Ok(id);
            } else if !has_space {
                return Err(self.unexpected(
                    "a space and a system identifier, which XML, unlike HTML, requires",
                ));
            }
        } else if self.eat("SYSTEM") {
            self.require_space()?;
        } else {
            return Err(self.unexpected("`SYSTEM` or `PUBLIC`"));
        }
        id.system_id = Some(self.literal("a system identifier")?);
        Ok(id)
    }

    /// A quoted string in which only line ends are special.
    fn literal(&mut self, what: &str) -> Result<String, Fault> {
        self.lex(|cursor| {
            let start = cursor.position;
            let closer = if cursor.open_quote(what)? == b'"' { "\"" } else { "'" };
            let content = cursor.until(closer, "literal", start)?;
            Ok(cursor.line_ends.normalize(&cursor.text[content]))
        })
    }
}
