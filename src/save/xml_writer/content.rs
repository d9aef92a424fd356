//! The calls for content: each is checked, and sent through the stages.

use std::sync::Arc;

use super::names::check_xml_name;
use super::session::{Session, conflict, out_of_order};
use crate::config::OutputMethod;
use crate::dom::Slot;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Dtd, Event, Expansion, ExternalId, Stage, TextEvent};
use crate::syntax::Rereader;
use crate::text::{Flags, Value, ValueKind, chars};

impl Session<'_> {
    #[inline]
    pub(super) fn end_element(&mut self) -> Outcome {
        self.before_content()?;
        if self.cx.source.path.pop().is_none() {
            return Err(out_of_order("there is no open element to end"));
        }
        self.stages.end_element(&mut self.cx, Slot::NOWHERE)?;
        self.names_in_use.pop();
        self.forget_content();
        Ok(())
    }

    /// Ends the output.
    pub(super) fn end(&mut self) -> Outcome {
        self.before_content()?;
        if !self.cx.source.path.is_empty() {
            return Err(out_of_order("an element is still open; call `end_element` first"));
        }
        self.emitter().end();
        self.end_event()
    }

    #[inline(always)]
    pub(super) fn text(&mut self, text: &str) -> Outcome {
        self.text_with(text, Flags::empty())
    }

    #[inline(always)]
    fn text_with(&mut self, text: &str, flags: Flags) -> Outcome {
        let mut value = self.content(text)?;
        value.flags |= flags;
        self.cx.pool.pad();
        self.stages
            .text(&mut self.cx, TextEvent { value, place: Slot::NOWHERE, may_continue: false })?;
        self.cx.pool.text.clear();
        self.unflushed_text += text.len();
        if self.unflushed_text < 4096 {
            return Ok(());
        }
        self.unflushed_text = 0;
        self.end_event()
    }

    /// The value for an event that is not part of a tag.
    #[inline(always)]
    fn content(&mut self, text: &str) -> Result<Value, DOMError> {
        self.before_content()?;
        self.cx.add_value(text, ValueKind::Text)
    }

    pub(super) fn ignorable_whitespace(&mut self, space: &str) -> Outcome {
        if !chars::is_all_space(space) {
            let message = "ignorable white space may only hold spaces, tabs and line ends";
            return Err(DOMError::fatal(ErrorKind::NotWellFormed, "wf-invalid-character", message));
        }
        self.text_with(space, Flags::ELEMENT_CONTENT_WHITESPACE)
    }

    pub(super) fn cdata_section(&mut self, data: &str) -> Outcome {
        let value = self.content(data)?;
        self.send(Event::CdataSection(value))
    }

    pub(super) fn comment(&mut self, data: &str) -> Outcome {
        if self.subset.is_some() {
            let is_kept = self.stages.rules().keeps_comments;
            return if is_kept { self.declare(|subset| subset.comment(data)) } else { Ok(()) };
        }
        let value = self.content(data)?;
        self.send(Event::Comment(value))
    }

    pub(super) fn processing_instruction(&mut self, target: &str, data: &str) -> Outcome {
        check_xml_name(target)?;
        if self.subset.is_some() {
            return self.declare(|subset| subset.processing_instruction(target, data));
        }
        let data = self.content(data)?;
        let target = self.cx.pool.names.level_1(target);
        self.send(Event::Instruction { target, data })
    }

    pub(super) fn entity_reference(&mut self, name: &str) -> Outcome {
        self.before_content()?;
        check_xml_name(name)?;
        let (needs_text, dtd) = (self.settings.is_canonical || self.is_validated, self.dtd.clone());
        let predefined = chars::predefined_entity(name);
        let entity = dtd.as_ref().and_then(|dtd| dtd.entities.get(name));
        let plain_text = entity
            .filter(|entity| !entity.origin.is_external)
            .and_then(|entity| entity.replacement.as_deref())
            .filter(|text| !text.contains(['<', '&']) && !text.contains("]]>"));
        let is_declared_in_output = self.settings.keeps_subset();
        if let Some(character) = predefined
            && needs_text
        {
            return self.text(character.encode_utf8(&mut [0; 4]));
        }
        match plain_text {
            _ if predefined.is_some() => {}
            Some(_) if is_declared_in_output && self.stages.rules().keeps_entities => {}
            Some(text) => return self.text(text),
            None if needs_text || (entity.is_some() && !is_declared_in_output) => {
                let message = format!(
                    "this output needs the text of `&{name};`, and that is not plain text; send its content"
                );
                return Err(DOMError::fatal(ErrorKind::Content, "unread-entity", message));
            }
            None if entity.is_none() && self.tolerates_undeclared() => {}
            None => self.check_markup(
                &format!("&{name};"),
                "undeclared-entity",
                "the entity reference",
            )?,
        }
        let name = self.cx.pool.names.level_1(name);
        self.send(Event::Reference { name, expansion: Expansion::Unknown })
    }

    pub(super) fn unescaped(&mut self, markup: &str) -> Outcome {
        const WHAT: &str = "the unescaped markup";
        self.before_content()?;

        if self.settings.is_canonical {
            return Err(conflict("the canonical form cannot hold unescaped markup"));
        } else if self.is_validated {
            return Err(conflict(
                "unescaped markup cannot be validated; load it, and write it as a node",
            ));
        } else if self.settings.method != OutputMethod::Html {
            // With the text before it, it could make `]]>`.
            let before =
                if self.emitter().speller().out().last_char() == Some(']') { "]]" } else { "" };
            self.check_markup(&format!("{before}{markup}"), "invalid-markup", WHAT)?;
        }
        self.method().unescaped(markup);
        self.end_event()
    }

    /// Whether a parser of the output will accept a reference to an entity that it does not know.
    pub(super) fn tolerates_undeclared(&self) -> bool {
        self.settings.tolerates_undeclared(self.dtd.as_deref(), self.cx.source.is_standalone)
    }

    /// Has the tokenizer read `content` as it would at this place in the output.
    fn check_markup(&self, content: &str, error_type: &'static str, what: &str) -> Outcome {
        if !self.settings.well_formed {
            return Ok(());
        }
        let only_external = || {
            let external_id = ExternalId { public_id: None, system_id: Some(String::new()) };
            Arc::new(Dtd { external_id, has_unread_declarations: true, ..Dtd::default() })
        };
        let dtd = if self.settings.keeps_subset() { self.dtd.clone() } else { None };
        let dtd = dtd.or_else(|| self.tolerates_undeclared().then(only_external));
        let names = self.cx.names();
        let bindings =
            self.cx.scope.visible().map(|it| (names.text(it.prefix), names.text(it.namespace)));
        self.rereader()
            .content(content, dtd, bindings)
            .map_err(|cause| Rereader::refusal(error_type, what, &cause))
    }
}
