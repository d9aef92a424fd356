//! Validates what a writer's calls put out.

use std::sync::Arc;

use crate::dom::{Slot, TreeContext, TreeSource};
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Dtd, Event, Stage, StartTag, TextEvent};
use crate::save::emitter::Emitter;
use crate::save::method::{AnyMethod, Method};
use crate::validate::Validator;

/// A method with a validator. The validator sees a tag while its namespaces are in scope, and no
/// places, since the nodes among the calls may come from many documents.
pub(super) struct Validated<'a> {
    pub(super) validator: Validator<'a, Slot>,
    pub(super) method: AnyMethod<'a>,
}

impl<'t> Stage<TreeSource<'t>> for Validated<'_> {
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        let flow = self.method.start_element(cx, tag)?;
        self.validator.start_element(cx, &mut StartTag { place: Slot::NOWHERE, ..*tag })?;
        Ok(flow)
    }

    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        self.validator.end_element(cx, Slot::NOWHERE)?;
        self.method.end_element(cx, place)
    }

    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        self.validator.text(cx, TextEvent { place: Slot::NOWHERE, ..text })?;
        self.method.text(cx, text)
    }

    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        // The end of one node's events is not that of the output.
        if !matches!(event, Event::End) {
            self.validator.other(cx, event, Slot::NOWHERE)?;
        }
        // The validator does not see what the printer adds, so that must keep out of values.
        if matches!(event, Event::Comment(_) | Event::Instruction { .. })
            && self.validator.minds_space()
        {
            self.emitter().before_text();
        }
        self.method.other(cx, event, place)
    }
}

impl<'a> Method<'a> for Validated<'a> {
    fn emitter(&mut self) -> &mut Emitter<'a> {
        self.method.as_dyn().emitter()
    }

    fn expect_defaults_of(&mut self, dtd: &Arc<Dtd>) {
        self.validator.expect_defaults_of(dtd);
    }

    fn finish(&mut self, is_whole: bool) -> Result<String, DOMError> {
        self.method.as_dyn().finish(is_whole)
    }
}
