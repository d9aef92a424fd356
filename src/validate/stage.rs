//! The seam between a chain of stages and a validator.

use super::choice::Validator;
use crate::error::Outcome;
use crate::event::{
    Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent, pass_on,
};

/// Shows each event to a validator, if there is one, and then passes it on.
///
/// The validator gets a start tag before the next stage does, and so may add defaults to it.
pub(crate) struct Validate<V, N> {
    pub(crate) validator: Option<V>,
    pub(crate) next: N,
}

impl<S: Source, N: Stage<S>> Stage<S> for Validate<Validator<'_, S::Mark>, N> {
    pass_on!(S, self.next: wants_pause);

    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if let Some(validator) = &mut self.validator {
            validator.start_element(cx, tag)?;
        }
        self.next.start_element(cx, tag)
    }

    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        if let Some(validator) = &mut self.validator {
            validator.end_element(cx, place)?;
        }
        self.next.end_element(cx, place)
    }

    fn text(&mut self, cx: &mut Context<S>, mut text: TextEvent<S::Place>) -> Outcome {
        if let Some(validator) = &mut self.validator {
            text.value.flags |= validator.check_text(cx, text)?;
        }
        self.next.text(cx, text)
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let Some(validator) = &mut self.validator else { return self.next.other(cx, event, place) };
        validator.other(cx, event, place)?;
        let flow = self.next.other(cx, event, place)?;
        // A reference that is written as such still stands for its content.
        if flow == Flow::PassOver
            && matches!(
                event,
                Event::Reference { expansion: Expansion::Follows | Expansion::Empty, .. }
            )
        {
            S::send_expansion(cx, place, validator)?;
        }
        Ok(flow)
    }
}
