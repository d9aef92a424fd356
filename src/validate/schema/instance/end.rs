//! The end of an element: whether its content is complete, and its value (sections 3.3.4 and 3.4.4).

use super::keys::Field;
use super::run::{Finding, Frame, Step, TextRule};
use crate::error::Outcome;
use crate::event::Source;
use crate::validate::schema::components::{ANY_TYPE, Element, TypeId};
use crate::validate::schema::datatypes::Datatype;
use crate::validate::words::Quoted;

impl<'a, S: Source> Step<'a, S> {
    #[inline(always)]
    pub(super) fn end_element(&mut self) -> Outcome {
        let Some(frame) = self.run.open.pop() else { return Ok(()) };
        if let Some(model) = &self.schema.types[frame.type_id].model {
            let is_excused = frame.is_nil || frame.is_astray || frame.has_misplaced_child;
            if !is_excused && !self.run.models.may_end(model, frame.progress) {
                self.incomplete(frame)?;
            }
            self.run.models.end(frame.progress);
        }
        if frame.text == TextRule::Collect || self.is_field() {
            self.element_value(frame)?;
        }
        if self.run.wanted.types && (frame.element.is_some() || frame.type_id != ANY_TYPE) {
            self.run.findings.push(Finding::Type(frame.type_id));
        }
        if self.run.keys.ledger.has_open_scopes() {
            self.end_keys()?;
        }
        self.run.ancestry.leave();
        if self.run.open.is_empty() { self.check_references() } else { Ok(()) }
    }

    /// Checks the text that was collected, and shows the element to the fields that pick it.
    #[inline(never)]
    fn element_value(&mut self, frame: Frame) -> Outcome {
        let schema = self.schema;
        let element = frame.element.map(|id| &schema.elements[id]);
        let is_collected = frame.text == TextRule::Collect && !frame.is_astray;
        let field = match schema.types[frame.type_id].datatype() {
            Some(datatype) if is_collected => {
                let text = std::mem::take(&mut self.run.text);
                self.simple_content(frame.type_id, datatype, element, &text)?;
                self.run.text = text;
                return Ok(());
            }
            Some(_) if frame.is_nil => Field::Nil,
            Some(_) => Field::Invalid,
            None => {
                if is_collected {
                    self.mixed_content(frame, element)?;
                }
                Field::Untyped
            }
        };
        self.offer(None, field);
        Ok(())
    }

    fn simple_content(
        &mut self,
        type_id: TypeId,
        datatype: &'a Datatype,
        element: Option<&Element>,
        given: &str,
    ) -> Outcome {
        let is_field = self.is_field();
        let preset = element.and_then(|element| element.preset.as_deref());
        let (default, fixed) = if given.is_empty() {
            (preset, None)
        } else {
            (None, element.and_then(Element::fixed))
        };
        let text = default.map_or(given, |preset| &preset.text);
        if default.is_some() && self.run.wanted.changes_tree() {
            self.run.findings.push(Finding::DefaultText(text.len()));
        }
        let is_declared_type = element.is_some_and(|element| element.type_id == type_id);
        let actual = match default {
            // It was checked with the schema, where the prefix of a name was bound too.
            Some(preset) if datatype.is_name() || (is_declared_type && !datatype.has_roles()) => {
                if is_field {
                    self.run.value.key.clone_from(&preset.key);
                }
                Some(datatype)
            }
            _ => self.check_value(datatype, text, None, is_field || fixed.is_some())?,
        };
        if is_field {
            self.offer_value(None, text, actual.is_some());
        }
        let Some(actual) = actual else { return Ok(()) };
        if self.run.wanted.values {
            let value = actual.white_space.apply(default.map_or(given, |preset| &preset.canonical));
            self.run.findings.extend((value != given).then(|| Finding::Text(value.into())));
        }
        self.check_fixed(fixed, text, None)
    }

    fn mixed_content(&mut self, frame: Frame, element: Option<&Element>) -> Outcome {
        let Some(preset) = element.and_then(|element| element.preset.as_deref()) else {
            return Ok(());
        };
        if !frame.has_children && self.run.text.is_empty() {
            if self.run.wanted.values {
                self.run.findings.extend([
                    Finding::DefaultText(preset.text.len()),
                    Finding::Text(preset.text.clone()),
                ]);
            }
            return Ok(());
        } else if !preset.is_fixed || (!frame.has_children && self.run.text == preset.text) {
            return Ok(());
        }
        let (name, value) = (self.innermost(), Quoted(&preset.text));
        self.fault(None, "cvc-elt.5.2.2", format!("{name} must hold just its fixed value {value}"))
    }

    #[inline(never)]
    fn end_keys(&mut self) -> Outcome {
        self.run.keys.end(self.run.ancestry.depth());
        let source = &self.cx.source;
        for violation in self.run.keys.ledger.violations.drain(..) {
            let error = violation.error(self.schema, |spot| source.locate(&spot.mark));
            source.reporter().report(error.noting(format_args!(" (at {})", violation.at.path)))?;
        }
        self.run.keys.passed_limit().map_or(Ok(()), |message| self.limit(message))
    }
}
