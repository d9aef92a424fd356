//! The stage that validates against a schema.

use std::sync::Arc;

use super::ancestry::{Ancestry, SharedPaths};
use super::ids::Ids;
use super::keys::Keys;
use super::run::{Finding, Run, Step, TextRule, Wanted};
use super::translation::Translation;
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent};
use crate::text::{NameId, XML_NAMESPACE};
use crate::validate::schema::components::{Components, TypeId};
use crate::validate::schema::content::{ElementId, Runs};
use crate::validate::schema::datatypes::ValueCheck;
use crate::validate::schema::names::Name;

/// The validation of one document. `M` marks a place in it.
#[derive(Debug)]
pub(crate) struct SchemaValidator<M> {
    pub(crate) schema: Arc<Components>,
    run: Run<M>,
}

impl<M: Clone> SchemaValidator<M> {
    pub(crate) fn new(schema: Arc<Components>, wanted: Wanted) -> Self {
        let run = Run {
            open: Vec::new(),
            ancestry: Ancestry::default(),
            paths: SharedPaths::default(),
            skipped: 0,
            models: Runs::default(),
            text: String::new(),
            value: ValueCheck::default(),
            keys: Keys::new(),
            ids: Ids::new(),
            translation: Translation::default(),
            wanted,
            findings: Vec::new(),
            root: None,
        };
        Self { schema, run }
    }

    /// Says that only a subtree will be seen, whose root has this declaration if it is known.
    pub(crate) fn expect_subtree(&mut self, root: Option<ElementId>) {
        self.run.ids.stop_checking_references();
        self.run.root = root;
    }

    /// Goes on with a schema that has more documents, and the same numbers for all that this one
    /// has. Tells whether it can: the open elements must keep their places in their content models.
    pub(crate) fn grow(&mut self, schema: Arc<Components>) -> bool {
        let keeps_states =
            |id: TypeId| match (&self.schema.types[id].model, &schema.types[id].model) {
                (Some(old), Some(new)) => old.has_states_of(new),
                (old, new) => old.is_none() && new.is_none(),
            };
        let fits = self.run.open.iter().all(|frame| keeps_states(frame.type_id));
        if fits {
            self.schema = schema;
            self.run.translation = Translation::default();
        }
        fits
    }

    /// Whether white space in the innermost element could make it invalid.
    pub(crate) fn minds_space(&self) -> bool {
        self.run
            .open
            .last()
            .is_some_and(|it| matches!(it.text, TextRule::Collect | TextRule::Refuse))
    }

    /// Takes note of why a hint was not followed, for the errors that come of it.
    pub(crate) fn note_unread(&mut self, namespace: &str, why: String) {
        // A schema that hints put together is not shared before its document ends.
        if let Some(schema) = Arc::get_mut(&mut self.schema) {
            schema.unread.insert(namespace.to_owned(), why);
        }
    }

    #[inline(always)]
    pub(crate) fn has_findings(&self) -> bool {
        !self.run.findings.is_empty()
    }

    /// What has been found since the last call, and the schema that its names belong to.
    pub(crate) fn take_findings(&mut self) -> (impl Iterator<Item = Finding>, &Components) {
        (self.run.findings.drain(..), &self.schema)
    }

    /// Validates a text, and tells whether it is white space that only lays out elements.
    #[inline(always)]
    pub(crate) fn check_text<S: Source<Mark = M>>(
        &mut self,
        cx: &Context<S>,
        TextEvent { value, place, .. }: TextEvent<S::Place>,
    ) -> Result<bool, DOMError> {
        let Some(frame) = self.run.open.last() else { return Ok(false) };
        if self.run.skipped > 0 {
            return Ok(false);
        }
        if frame.text == TextRule::OnlySpace {
            if cx.piece(value).is_all_space() {
                return Ok(true);
            }
            self.step(cx, cx.source.after_space(place)).refuse_text(value)?;
        } else if frame.text == TextRule::Collect {
            self.run.text.push_str(cx.text(value));
        } else if frame.text == TextRule::Refuse && value.span.len > 0 {
            self.step(cx, place).refuse_text(value)?;
        }
        Ok(false)
    }

    #[inline(always)]
    fn step<'a, S: Source<Mark = M>>(
        &'a mut self,
        cx: &'a Context<S>,
        place: S::Place,
    ) -> Step<'a, S> {
        Step { schema: &self.schema, run: &mut self.run, cx, place }
    }
}

impl Components {
    /// The name for an attribute that the schema supplies, with a prefix that is in scope if any is.
    pub(crate) fn attribute_name<S: Source>(&self, cx: &mut Context<S>, name: Name) -> NameId {
        let (namespace, local) = (self.symbols.text(name.namespace), self.local(name));
        let prefix = cx.names().find_atom(namespace).and_then(|it| cx.scope.prefix_for(it));
        match prefix.map(|prefix| cx.names().text(prefix)) {
            _ if namespace == XML_NAMESPACE => {
                cx.pool.names.namespaced(namespace, &format!("xml:{local}"))
            }
            Some(prefix) if !prefix.is_empty() && !namespace.is_empty() => {
                let qualified = format!("{prefix}:{local}");
                cx.pool.names.namespaced(namespace, &qualified)
            }
            _ => cx.pool.names.namespaced(namespace, local),
        }
    }
}

impl<S: Source> Stage<S> for SchemaValidator<S::Mark> {
    #[inline(never)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        self.run.translation.keep_up_with(cx.name_epoch);
        if self.run.skipped > 0 {
            self.run.skipped += 1;
        } else {
            self.step(cx, tag.place).start_element(tag)?;
        }
        Ok(Flow::Enter)
    }

    #[inline(never)]
    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        if self.run.skipped > 0 {
            self.run.skipped -= 1;
            return Ok(());
        }
        self.step(cx, place).end_element()
    }

    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        self.check_text(cx, text).map(drop)
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        match event {
            Event::CdataSection(value) => {
                self.text(cx, TextEvent { value, place, may_continue: true })?
            }
            Event::Reference { name, expansion: Expansion::Unknown } if self.run.skipped == 0 => {
                let mut step = self.step(cx, place);
                step.unread_entity(cx.names().qualified(name), None)?;
                step.go_astray();
                self.run.ids.stop_checking_references();
            }
            _ => {}
        }
        Ok(Flow::Enter)
    }
}
