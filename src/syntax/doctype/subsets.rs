//! The document type declaration, with its internal and external subsets.

use std::sync::Arc;

use crate::event::{Declared, Dtd, EntityDeclaration, Origin};
use crate::syntax::fault::Fault;
use crate::syntax::input::Input;

pub(super) struct DtdReader<'c, 'h> {
    pub(super) input: &'c mut Input<'h>,
    pub(super) dtd: Dtd,
    pub(super) parameter_entities: Declared<Arc<EntityDeclaration>>,
    /// For each open INCLUDE section, the serial of the frame that opened it.
    pub(super) sections: Vec<u64>,
    /// The first default that refers to an undeclared entity, in case that turns out to be fatal.
    pub(super) undeclared: Option<Fault>,
    /// Part of the present declaration lies in a parameter entity that is not known.
    pub(super) has_gap: bool,
}

/// Reads the doctype at the context's position, and leaves the position after it.
pub(crate) fn read_doctype(input: &mut Input<'_>) -> Result<Dtd, Fault> {
    let parameter_entities = Declared::default();
    let mut reader = DtdReader {
        input,
        dtd: Dtd::default(),
        parameter_entities,
        sections: Vec::new(),
        undeclared: None,
        has_gap: false,
    };
    reader.read_doctype()?;
    match reader.undeclared {
        Some(fault) if !reader.dtd.tolerates_undeclared_entities(reader.input.standalone) => {
            Err(fault)
        }
        _ => Ok(reader.dtd),
    }
}

/// Whether `text` holds all of the doctype that starts it. Reading one may load resources, so a
/// stream must not try until it does.
pub(crate) fn holds_whole_doctype(text: &str) -> bool {
    let (mut rest, mut in_subset) = (text, false);
    while let Some(at) = rest.find(['"', '\'', '<', '[', ']', '>']) {
        let (opener, closer) = match &rest.as_bytes()[at..] {
            [b'"', ..] => (1, "\""),
            [b'\'', ..] => (1, "'"),
            [b'<', b'!', b'-', b'-', ..] => (4, "-->"),
            [b'<', b'?', ..] => (2, "?>"),
            [b'>', ..] if !in_subset => return true,
            [bracket @ (b'[' | b']'), ..] => {
                in_subset = *bracket == b'[';
                (1, "")
            }
            _ => (1, ""),
        };
        let Some((_, after)) = rest[at + opener..].split_once(closer) else { return false };
        rest = after;
    }
    false
}

impl DtdReader<'_, '_> {
    /// Production 28, `doctypedecl`.
    fn read_doctype(&mut self) -> Result<(), Fault> {
        let start = self.input.position;
        self.eat("<!DOCTYPE");
        self.require_space()?;
        self.dtd.name = self.qualified_name("the name of the root element")?;
        if self.skip_space()? && !matches!(self.peek(), Some(b'[' | b'>')) {
            self.dtd.external_id = self.external_id(false)?;
            self.skip_space()?;
        }
        if self.eat("[") {
            let subset_start = self.input.position;
            self.read_declarations()?;
            let subset = &self.input.text()[subset_start..self.input.position];
            self.dtd.internal_subset = Some(self.input.line_ends().normalize(subset));
            self.expect("]")?;
            self.skip_space()?;
        }
        self.expect(">")?;
        if self.dtd.external_id.system_id.is_some() {
            if self.input.enter_external_subset(&self.dtd.external_id, start)? {
                self.read_declarations()?;
            } else {
                self.dtd.has_unread_declarations = true;
            }
        }
        Ok(())
    }

    /// Reads up to the `]` of the internal subset, or through the external one.
    fn read_declarations(&mut self) -> Result<(), Fault> {
        let floor = self.input.entities.frames.len();
        loop {
            self.lex(|cursor| cursor.skip_space());
            let (start, depth) = (self.input.position, self.input.entities.frames.len());
            match self.peek() {
                None | Some(b']') if depth == 0 => return Ok(()),
                None => {
                    let balanced_at = self.input.entities.frames[depth - 1].balanced_at;
                    if balanced_at.is_some_and(|open| open != self.sections.len()) {
                        return Err(Fault::syntax(
                            start,
                            "a conditional section is not closed: `]]>` is missing",
                        ));
                    }
                    self.input.leave();
                    if depth == floor {
                        return Ok(());
                    }
                }
                Some(b'%') => self.enter_parameter_entity(Some(self.sections.len()))?,
                Some(_) => match self.read_declaration(start) {
                    Err(_) if std::mem::take(&mut self.has_gap) => {
                        self.abandon_external_text();
                        if self.input.entities.frames.len() < floor {
                            return Ok(());
                        }
                    }
                    outcome => outcome?,
                },
            }
        }
    }

    /// Nothing after a gap can be understood, and without validation none of it need be read
    /// (section 5.1).
    fn abandon_external_text(&mut self) {
        while self.input.is_within_external() {
            self.input.leave();
        }
        self.sections.clear();
    }

    fn read_declaration(&mut self, start: usize) -> Result<(), Fault> {
        let origin = Origin {
            place: self.input.resource_offset(start),
            is_external: self.input.is_in_entity(),
        };
        let (frame, namespaces) = (self.frame_serial(), self.input.namespaces);
        if self.rest().starts_with("<!--") {
            return self.lex(|cursor| cursor.comment().map(drop));
        } else if self.rest().starts_with("<?") {
            return self.lex(|cursor| cursor.processing_instruction(namespaces).map(drop));
        } else if self.eat("<![") {
            return self.open_section(start, frame);
        } else if self.rest().starts_with("]]>") {
            return self.close_section(start);
        } else if self.eat("<!ELEMENT") {
            self.read_element_declaration(&origin)?;
        } else if self.eat("<!ATTLIST") {
            self.read_attribute_list(&origin)?;
        } else if self.eat("<!ENTITY") {
            self.read_entity_declaration(&origin)?;
        } else if self.eat("<!NOTATION") {
            self.read_notation_declaration(&origin)?;
        } else {
            return Err(self.unexpected("a declaration such as `<!ELEMENT` or `<!ENTITY`"));
        }
        self.skip_space()?;
        self.check_nesting(frame, "a declaration");
        self.expect(">")
    }

    /// Productions 62 and 63, after the `<![`.
    fn open_section(&mut self, start: usize, frame: u64) -> Result<(), Fault> {
        if !self.input.is_within_external() {
            return Err(Fault::syntax(
                start,
                "a conditional section may not stand in the internal subset",
            ));
        }
        self.skip_space()?;
        let is_included = self.eat("INCLUDE");
        if !is_included && !self.eat("IGNORE") {
            return Err(self.unexpected("`INCLUDE` or `IGNORE`"));
        }
        self.skip_space()?;
        self.check_nesting(frame, "a conditional section");
        self.expect("[")?;
        if is_included {
            self.sections.push(frame);
            return Ok(());
        }
        let mut depth = 1_usize;
        while depth > 0 {
            self.input.position += self.rest().find(['<', ']']).unwrap_or(self.rest().len());
            if self.eat("<![") {
                depth += 1;
            } else if self.eat("]]>") {
                depth -= 1;
            } else if self.peek().is_some() {
                self.input.position += 1;
            } else if !self.leave_inner_entity() {
                return Err(self.unexpected("`]]>` to close an ignored section"));
            }
        }
        Ok(())
    }

    fn close_section(&mut self, start: usize) -> Result<(), Fault> {
        let floor = self.input.entities.frames.iter().rev().find_map(|frame| frame.balanced_at);
        let is_open = self.sections.len() > floor.unwrap_or(0);
        let (true, Some(frame)) = (is_open, self.sections.pop()) else {
            return Err(Fault::syntax(start, "this `]]>` closes no conditional section"));
        };
        self.check_nesting(frame, "a conditional section");
        self.expect("]]>")
    }

    /// The validity constraints on proper nesting: a construct ends in the entity where it starts.
    pub(super) fn check_nesting(&mut self, opened_in: u64, construct: &str) {
        if opened_in != self.frame_serial() {
            self.violate(format!("{construct} must start and end in the same parameter entity"));
        }
    }

    pub(super) fn violate(&mut self, message: String) {
        self.dtd.violations.push((self.input.resource_offset(self.input.position), message));
    }

    /// Section 5.1: an unread parameter entity may have overridden the entity and attribute-list
    /// declarations that follow it.
    pub(super) fn accepts_declarations(&self) -> bool {
        !self.dtd.has_unread_declarations || self.input.standalone
    }
}
