//! Element type declarations (section 3.2).

use super::subsets::DtdReader;
use crate::event::{ContentModel, Occurrence, Origin, Particle};
use crate::syntax::fault::Fault;

/// A parenthesis that is still open.
struct Group {
    frame: u64,
    separator: Option<u8>,
    len: usize,
}

impl DtdReader<'_, '_> {
    pub(super) fn read_element_declaration(&mut self, origin: &Origin) -> Result<(), Fault> {
        self.require_space()?;
        let name = self.qualified_name("the name of an element")?;
        self.require_space()?;
        let frame = self.frame_serial();
        let model = if self.eat("EMPTY") {
            ContentModel::Empty
        } else if self.eat("ANY") {
            ContentModel::Any
        } else if self.eat("(") {
            self.skip_space()?;
            if self.eat("#PCDATA") { self.read_mixed(frame)? } else { self.read_children(frame)? }
        } else {
            return Err(self.unexpected("`EMPTY`, `ANY` or `(`"));
        };
        match &mut self.dtd.elements.get_or_default(&name).content {
            Some(_) => self
                .dtd
                .violations
                .push((origin.place.clone(), format!("the element `{name}` is declared twice"))),
            content => *content = Some((model, origin.clone())),
        }
        Ok(())
    }

    /// Production 51, `Mixed`, after `#PCDATA`.
    fn read_mixed(&mut self, frame: u64) -> Result<ContentModel, Fault> {
        let mut names = Vec::new();
        self.skip_space()?;
        while self.eat("|") {
            self.skip_space()?;
            names.push(self.qualified_name("the name of an element")?);
            self.skip_space()?;
        }
        self.check_nesting(frame, "a group in a content model");
        self.expect(")")?;
        if !self.eat("*") && !names.is_empty() {
            return Err(self.unexpected("`*` after mixed content"));
        }
        Ok(ContentModel::Mixed(names))
    }

    /// Production 47, `children`, after its first `(`.
    fn read_children(&mut self, frame: u64) -> Result<ContentModel, Fault> {
        let mut particles = Vec::new();
        let mut outer = Vec::new();
        let mut group = Group { frame, separator: None, len: 0 };
        loop {
            self.skip_space()?;
            let frame = self.frame_serial();
            if self.eat("(") {
                outer.push(std::mem::replace(&mut group, Group { frame, separator: None, len: 0 }));
                continue;
            }
            let name = self.qualified_name("the name of an element or `(`")?;
            particles.push((Particle::Element(name), self.read_occurrence()));
            loop {
                group.len += 1;
                self.skip_space()?;
                if self.peek() != Some(b')') {
                    break;
                }
                self.check_nesting(group.frame, "a group in a content model");
                self.eat(")");
                let combine = if group.separator == Some(b'|') {
                    Particle::Choice
                } else {
                    Particle::Sequence
                };
                particles.push((combine(group.len), self.read_occurrence()));
                let Some(parent) = outer.pop() else {
                    return Ok(ContentModel::Children(particles));
                };
                group = parent;
            }
            match self.peek() {
                Some(next @ (b'|' | b',')) if *group.separator.get_or_insert(next) == next => {
                    self.input.position += 1
                }
                _ => {
                    return Err(self.unexpected(
                        "`)`, or one kind of separator, `,` or `|`, throughout a group",
                    ));
                }
            }
        }
    }

    fn read_occurrence(&mut self) -> Occurrence {
        let occurrence = match self.peek() {
            Some(b'?') => Occurrence::Optional,
            Some(b'*') => Occurrence::ZeroOrMore,
            Some(b'+') => Occurrence::OneOrMore,
            _ => return Occurrence::Once,
        };
        self.input.position += 1;
        occurrence
    }
}
