//! What may stand in an element: children by its content model, and text (section 3.4.4).

use super::run::{Step, TextRule};
use crate::error::{DOMError, Outcome};
use crate::event::Source;
use crate::text::{NameId, Value};
use crate::validate::schema::allowance::MAX_AUTOMATA_MIB;
use crate::validate::schema::components::Content;
use crate::validate::schema::content::{ElementId, MAX_READINGS, Matched};
use crate::validate::schema::names::Name;
use crate::validate::schema::wildcard::Processing;
use crate::validate::words::Quoted;

impl<S: Source> Step<'_, S> {
    /// Moves the parent's content model on.
    #[inline(always)]
    pub(super) fn match_child(&mut self, name: Name) -> Matched {
        let run = &mut *self.run;
        let Some(parent) = run.open.last_mut() else {
            return run.root.map_or(Matched::Wildcard(Processing::Strict), Matched::Element);
        };
        parent.has_children = true;
        let matched = match &self.schema.types[parent.type_id].model {
            Some(model) if !parent.is_nil => run.models.step(model, &mut parent.progress, name),
            _ => Matched::Nothing,
        };
        if let Matched::Element(_) | Matched::Wildcard(_) = matched {
            parent.is_astray = false;
        }
        matched
    }

    /// Gives the declaration that the child has elsewhere in its parent's model, to judge it by.
    #[cold]
    pub(super) fn refuse_child(
        &mut self,
        id: NameId,
        name: Name,
        matched: Matched,
    ) -> Result<Option<ElementId>, DOMError> {
        let Some(parent) = self.run.open.last() else { return Ok(None) };
        let of_type = &self.schema.types[parent.type_id];
        let declaration = of_type.model.as_ref().and_then(|model| model.declaration_of(name));
        let is_in_model = of_type
            .model
            .as_ref()
            .is_none_or(|model| declaration.is_some() || model.has_wildcard_for(name));
        let refusal = |why| {
            format!(
                "{} is not allowed here; {} {why}",
                Quoted(self.cx.names().qualified(id)),
                self.innermost()
            )
        };
        match of_type.content {
            _ if matches!(matched, Matched::TooManyReadings) => {
                let message = format!(
                    "nested counts let the content be read in more ways than the limit of {MAX_READINGS}"
                );
                self.limit(message)?;
            }
            _ if matches!(matched, Matched::TooLarge) => {
                let message =
                    format!("the schema's automata pass the limit of {MAX_AUTOMATA_MIB} MiB");
                self.limit(message)?;
            }
            _ if parent.is_astray && is_in_model => {}
            _ if parent.is_nil => self.fault(None, "cvc-elt.3.2.1", refusal("is nil"))?,
            Content::Empty => self.fault(None, "cvc-complex-type.2.1", refusal("must be empty"))?,
            Content::Simple(_) => {
                self.fault(None, "cvc-complex-type.2.2", refusal("holds only text"))?
            }
            _ => self.unexpected_child(*parent, id, name)?,
        }
        self.go_astray();
        if let Some(parent) = self.run.open.last_mut() {
            parent.has_misplaced_child |= declaration.is_some();
        }
        Ok(declaration)
    }

    pub(super) fn go_astray(&mut self) {
        if let Some(frame) = self.run.open.last_mut() {
            frame.is_astray = true;
        }
    }

    /// For text that the innermost element does not allow. It is reported once.
    #[cold]
    pub(super) fn refuse_text(&mut self, value: Value) -> Outcome {
        let Some(frame) = self.run.open.last_mut() else { return Ok(()) };
        let (code, why) = match std::mem::replace(&mut frame.text, TextRule::Ignore) {
            _ if frame.is_nil => ("cvc-elt.3.2.1", "is nil"),
            TextRule::OnlySpace => ("cvc-complex-type.2.3", "holds only elements"),
            _ => ("cvc-complex-type.2.1", "must be empty"),
        };
        let text = match self.cx.text(value).trim() {
            "" => "white space".to_owned(),
            text => format!("the text {}", Quoted(text)),
        };
        self.fault(None, code, format!("{text} is not allowed here; {} {why}", self.innermost()))
    }
}
