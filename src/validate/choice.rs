//! Chooses between a DTD and a schema.

use std::sync::Arc;

use super::dtd::DtdValidator;
#[cfg(feature = "schema")]
use super::schema::SchemaStage;
#[cfg(not(feature = "schema"))]
use super::without_schema::SchemaStage;
use crate::config::{DOMConfiguration, parameter};
use crate::dom::{Document, Slot, TreeContext};
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Context, Dtd, Event, Flow, Source, Stage, StartTag, TextEvent};
use crate::text::Flags;

/// The validator that the parameters ask for. It has both only until the root element decides.
pub(crate) struct Validator<'h, M> {
    dtd: Option<DtdValidator>,
    schema: Option<Box<SchemaStage<'h, M>>>,
}

fn validates(config: &DOMConfiguration<'_>) -> bool {
    config.get(parameter::VALIDATE) || config.get(parameter::VALIDATE_IF_SCHEMA)
}

impl<'h, M: Clone> Validator<'h, M> {
    /// For text that is being read; `None` unless `validate` or `validate-if-schema` is on.
    pub(crate) fn new(config: &DOMConfiguration<'h>) -> Option<Self> {
        let dtd = Some(DtdValidator::new(config)?);
        Some(Self { dtd, schema: SchemaStage::new(config, true).map(Box::new) })
    }

    /// For a writer's calls, which only a schema can judge; `None` unless one is asked for.
    pub(crate) fn for_calls(config: &DOMConfiguration<'h>) -> Option<Self> {
        let schema =
            SchemaStage::new(config, false).filter(|it| validates(config) && it.is_asked_for())?;
        Some(Self { dtd: None, schema: Some(Box::new(schema)) })
    }

    pub(crate) fn is_of_schema(&self) -> bool {
        self.dtd.is_none() && self.schema.is_some()
    }

    /// Says that the events lack the defaults of `dtd`, which a parser of the output will add.
    pub(crate) fn expect_defaults_of(&mut self, dtd: &Arc<Dtd>) {
        self.schema.iter_mut().for_each(|schema| schema.expect_defaults_of(dtd));
    }

    /// Whether a schema could refuse white space in the innermost element.
    pub(crate) fn minds_space(&self) -> bool {
        self.schema.as_ref().is_some_and(|schema| schema.minds_space())
    }

    /// Validates a text, and gives the flags that it gains.
    #[inline(always)]
    pub(super) fn check_text<S: Source<Mark = M>>(
        &mut self,
        cx: &mut Context<S>,
        text: TextEvent<S::Place>,
    ) -> Result<Flags, DOMError> {
        match (&mut self.dtd, &mut self.schema) {
            (Some(dtd), _) => dtd.text(cx, text).map(|()| Flags::empty()),
            (None, Some(schema)) => schema.check_text(cx, text),
            (None, None) => Ok(Flags::empty()),
        }
    }

    /// Gives the tree whose events it has seen what a schema adds to it.
    pub(crate) fn complete(self, document: &mut Document) -> Outcome {
        self.schema.map_or(Ok(()), |schema| schema.complete(document))
    }
}

impl<'h> Validator<'h, Slot> {
    /// For the events of a tree.
    pub(crate) fn for_tree(
        config: &DOMConfiguration<'h>,
        cx: &TreeContext<'_>,
    ) -> Result<Option<Self>, DOMError> {
        if !validates(config) {
            return Ok(None);
        }
        let schema = SchemaStage::for_tree(config, cx).map(Box::new);
        let dtd = if schema.is_some() { None } else { DtdValidator::for_tree(config, cx)? };
        Ok(Some(Self { dtd, schema }))
    }
}

/// Calls a method of the validator that applies.
macro_rules! on_either {
    ($self:ident.$method:ident($($argument:ident),*), $otherwise:expr) => {
        match (&mut $self.dtd, &mut $self.schema) {
            (Some(dtd), _) => dtd.$method($($argument),*),
            (None, Some(schema)) => schema.$method($($argument),*),
            (None, None) => Ok($otherwise),
        }
    };
}

impl<S: Source> Stage<S> for Validator<'_, S::Mark> {
    #[inline(always)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        match (&self.dtd, &self.schema) {
            (Some(_), Some(schema)) if schema.applies(cx, tag) => self.dtd = None,
            (Some(_), Some(_)) => self.schema = None,
            _ => {}
        }
        on_either!(self.start_element(cx, tag), Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        on_either!(self.end_element(cx, place), ())
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        self.check_text(cx, text).map(drop)
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        on_either!(self.other(cx, event, place), Flow::Enter)
    }
}
