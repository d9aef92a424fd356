//! The stage that validates against a schema.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::keys::Keys;
use super::run::{Finding, Run, Step, TextRule, Wanted};
use crate::error::Outcome;
use crate::event::{Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent};
use crate::text::{NameId, XML_NAMESPACE};
use crate::validate::schema::components::Components;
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
            path: Vec::new(),
            skipped: 0,
            models: Runs::default(),
            text: String::new(),
            value: ValueCheck::default(),
            keys: Keys::new(),
            ids: HashSet::default(),
            references: HashMap::default(),
            reference_count: 0,
            names: Vec::new(),
            name_epoch: 0,
            wanted,
            findings: Vec::new(),
            is_partial: false,
            root: None,
        };
        Self { schema, run }
    }

    /// Says that only a subtree will be seen, whose root has this declaration if it is known.
    pub(crate) fn expect_subtree(&mut self, root: Option<ElementId>) {
        self.run.is_partial = true;
        self.run.root = root;
    }

    #[inline(always)]
    pub(crate) fn has_findings(&self) -> bool {
        !self.run.findings.is_empty()
    }

    /// What has been found since the last call, and the schema that its names belong to.
    pub(crate) fn take_findings(&mut self) -> (impl Iterator<Item = Finding>, &Components) {
        (self.run.findings.drain(..), &self.schema)
    }

    /// Whether white space here only lays out elements.
    #[inline(always)]
    pub(crate) fn is_in_element_content(&self) -> bool {
        self.run.skipped == 0
            && self.run.open.last().is_some_and(|frame| frame.text == TextRule::OnlySpace)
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
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if std::mem::replace(&mut self.run.name_epoch, cx.name_epoch) != cx.name_epoch {
            self.run.names.clear();
        }
        if self.run.skipped > 0 {
            self.run.skipped += 1;
        } else {
            self.step(cx, tag.place).start_element(tag)?;
        }
        Ok(Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        if self.run.skipped > 0 {
            self.run.skipped -= 1;
            return Ok(());
        }
        self.step(cx, place).end_element()
    }

    #[inline(always)]
    fn text(
        &mut self,
        cx: &mut Context<S>,
        TextEvent { value, place, .. }: TextEvent<S::Place>,
    ) -> Outcome {
        match self.run.open.last().map_or(TextRule::Ignore, |frame| frame.text) {
            _ if self.run.skipped > 0 || value.span.len == 0 => {}
            TextRule::Ignore => {}
            TextRule::Collect => self.run.text.push_str(cx.text(value)),
            TextRule::OnlySpace if cx.piece(value).is_all_space() => {}
            TextRule::OnlySpace => {
                self.step(cx, cx.source.after_space(place)).refuse_text(value)?
            }
            TextRule::Refuse => self.step(cx, place).refuse_text(value)?,
        }
        Ok(())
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
                self.run.is_partial = true;
                self.run.references.clear();
            }
            _ => {}
        }
        Ok(Flow::Enter)
    }
}
