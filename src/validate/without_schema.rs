//! Stands in for `schema` when that feature is off: no schema is ever asked for.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::config::DOMConfiguration;
use crate::dom::{Document, TreeContext};
use crate::error::{DOMError, Outcome};
use crate::event::{Context, Dtd, Source, Stage, StartTag, TextEvent};
use crate::text::Flags;

pub(crate) struct SchemaStage<'h, M>(Infallible, PhantomData<(&'h (), M)>);

impl<'h, M> SchemaStage<'h, M> {
    pub(crate) fn new(_: &DOMConfiguration<'h>, _: bool) -> Option<Self> {
        None
    }

    pub(crate) fn for_tree(_: &DOMConfiguration<'h>, _: &TreeContext<'_>) -> Option<Self> {
        None
    }

    pub(crate) fn is_asked_for(&self) -> bool {
        match self.0 {}
    }

    pub(crate) fn applies<S: Source>(&self, _: &Context<S>, _: &StartTag<S::Place>) -> bool {
        match self.0 {}
    }

    pub(crate) fn expect_defaults_of(&mut self, _: &Arc<Dtd>) {
        match self.0 {}
    }

    pub(crate) fn minds_space(&self) -> bool {
        match self.0 {}
    }

    pub(crate) fn check_text<S: Source>(
        &mut self,
        _: &Context<S>,
        _: TextEvent<S::Place>,
    ) -> Result<Flags, DOMError> {
        match self.0 {}
    }

    pub(crate) fn complete(self, _: &mut Document) -> Outcome {
        match self.0 {}
    }
}

impl<S: Source> Stage<S> for SchemaStage<'_, S::Mark> {}
