//! Checks one constraint against nodes as they go by in document order.

use super::constraint::{IdentityConstraint, KeyFields};
use super::ledger::{ConstraintKind, Ledger};
use super::targets::Targets;
use super::violation::{Fault, FieldFault, Labels};
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent};
use crate::query::Matcher;
use crate::validate::unread::unread_in;

/// The ledger's number for the key. Its references follow.
const KEY: usize = 0;

impl IdentityConstraint {
    fn paths(&self, number: usize) -> &KeyFields {
        if number == KEY { &self.key } else { &self.keyrefs[number - 1] }
    }
}

impl Labels for IdentityConstraint {
    fn of_constraint(&self, constraint: usize) -> String {
        self.paths(constraint).to_string()
    }

    fn of_field(&self, constraint: usize, field: usize) -> &str {
        self.paths(constraint).fields[field].as_str()
    }

    fn error_type(&self, _: usize, fault: &Fault) -> &'static str {
        match fault {
            Fault::Duplicate { .. } => "duplicate-key",
            Fault::Unresolved { .. } => "unresolved-keyref",
            Fault::Field(_, FieldFault::Missing) => "missing-key-field",
            Fault::Field(_, FieldFault::Unknown) => "unknown-key-value",
            _ => "invalid-key-field",
        }
    }
}

/// `M` marks a place in the input.
#[derive(Debug)]
pub(crate) struct Checker<'c, M> {
    constraint: &'c IdentityConstraint,
    depth: usize,
    /// Those of the key and of each reference, by the ledger's numbers.
    targets: Vec<Targets<M>>,
    ledger: Ledger<String, M>,
    name_epoch: u64,
}

impl<'c, M: Clone> Checker<'c, M> {
    pub(crate) fn new(constraint: &'c IdentityConstraint) -> Self {
        let key =
            if constraint.needs_all_fields { ConstraintKind::Key } else { ConstraintKind::Unique };
        let count = 1 + constraint.keyrefs.len();
        let mut ledger = Ledger::new();
        ledger.enrol(count, |number| if number == KEY { key } else { ConstraintKind::Keyref(KEY) });
        let mut targets = Vec::new();
        for number in 0..count {
            targets.push(Targets::new(constraint.paths(number)));
            if targets[number].is_scope(0) {
                ledger.open_scope(number, 0, None);
            }
        }
        Self { constraint, depth: 0, targets, ledger, name_epoch: 0 }
    }

    fn all_targets(&mut self) -> impl Iterator<Item = &mut Targets<M>> {
        self.targets.iter_mut()
    }

    /// Advice for a key or a reference that picked nothing because of a default namespace.
    pub(crate) fn hint(&mut self) -> Option<String> {
        self.all_targets().find_map(|targets| targets.hint())
    }

    /// The errors that have been found since the last call.
    pub(crate) fn take_violations<S: Source<Mark = M>>(
        &mut self,
        source: &S,
    ) -> impl Iterator<Item = DOMError> {
        let violations = self.ledger.violations.drain(..);
        violations.map(|violation| violation.error(self.constraint, |mark| source.locate(mark)))
    }

    fn add_text(&mut self, text: &str) {
        if !text.is_empty() {
            self.all_targets().for_each(|targets| targets.text(text));
        }
    }

    /// Ends the innermost element or, with none open, the document.
    fn end(&mut self) {
        for (number, targets) in self.targets.iter_mut().enumerate() {
            if let Some(target) = targets.end_target(self.depth) {
                self.ledger.add(number, &target, |field, value| {
                    match &self.constraint.comparison {
                        Some(canonical) => canonical(field, value).into(),
                        None => value.into(),
                    }
                });
            }
            targets.leave(self.depth);
        }
        self.ledger.leave(self.depth);
        self.depth = self.depth.saturating_sub(1);
    }
}

impl<S: Source> Stage<S> for Checker<'_, S::Mark> {
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if std::mem::replace(&mut self.name_epoch, cx.name_epoch) != cx.name_epoch {
            self.all_targets().for_each(Targets::forget_names);
        }
        self.depth += 1;
        let (cx, depth) = (&*cx, self.depth);
        let attributes = cx.attributes(tag).iter().map(|it| (it.name, cx.text(it.value())));
        let is_unknown = |name| {
            cx.attributes(tag)
                .iter()
                .any(|it| it.name == name && unread_in(cx, it).next().is_some())
        };
        let mark = || S::mark(cx, tag.place, None);
        for (number, targets) in self.targets.iter_mut().enumerate() {
            targets.start_element(depth, (cx.names(), tag.name), &attributes, is_unknown, mark);
            if targets.is_scope(depth) {
                self.ledger.open_scope(number, depth, Some(mark()));
            }
        }
        Ok(Flow::Enter)
    }

    fn end_element(&mut self, _: &mut Context<S>, _: S::Place) -> Outcome {
        self.end();
        Ok(())
    }

    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        self.add_text(cx.text(text.value));
        Ok(())
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, _: S::Place) -> Answer {
        match event {
            Event::CdataSection(value) => self.add_text(cx.text(value)),
            Event::Comment(value) => {
                self.all_targets()
                    .for_each(|it| it.leaf(cx.text(value), |path| path.comment().into()));
            }
            Event::Instruction { target, data } => {
                let show = |path: &mut Matcher| {
                    path.processing_instruction(cx.names().qualified(target)).into()
                };
                self.all_targets().for_each(|targets| targets.leaf(cx.text(data), show));
            }
            Event::Reference { expansion: Expansion::Unknown, .. } => {
                self.all_targets().for_each(Targets::unread_reference)
            }
            Event::End => self.end(),
            _ => {}
        }
        Ok(Flow::Enter)
    }
}
