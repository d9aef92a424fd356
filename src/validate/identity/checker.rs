//! Checks one constraint against nodes as they go by in document order.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::constraint::{IdentityConstraint, KeyFields};
use super::tables::{KeySequence, NodeTables, key_sequence};
use super::targets::{Picked, Target, Targets};
use super::violation::{Violation, show};
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Context, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent};
use crate::query::Matcher;
use crate::validate::unread::unread_in;

/// A reference whose key has not been seen.
#[derive(Debug)]
struct Reference<M> {
    key: KeySequence,
    shown: String,
    mark: M,
}

#[derive(Debug)]
struct Keyref<M> {
    targets: Targets<M>,
    /// For each open scope from the outermost, as far as any has some.
    waiting: Vec<Vec<Reference<M>>>,
}

/// `M` marks a place in the input, and is turned into a location only for an error.
#[derive(Debug)]
pub(crate) struct Checker<'c, M> {
    constraint: &'c IdentityConstraint,
    depth: usize,
    targets: Targets<M>,
    /// The keys of each open scope, with the ordinal and the place of their elements.
    keys: Vec<HashMap<KeySequence, (u64, M)>>,
    keyrefs: Vec<Keyref<M>>,
    from_below: NodeTables,
    name_epoch: u64,
    violations: Vec<Violation<M>>,
}

impl<'c, M: Clone> Checker<'c, M> {
    pub(crate) fn new(constraint: &'c IdentityConstraint) -> Self {
        let keyref = |paths| Keyref { targets: Targets::new(paths), waiting: Vec::new() };
        Self {
            constraint,
            depth: 0,
            targets: Targets::new(&constraint.key),
            keys: Vec::new(),
            keyrefs: constraint.keyrefs.iter().map(keyref).collect(),
            from_below: NodeTables::default(),
            name_epoch: 0,
            violations: Vec::new(),
        }
    }

    fn all_targets(&mut self) -> impl Iterator<Item = &mut Targets<M>> {
        let of_keyrefs = self.keyrefs.iter_mut().map(|keyref| &mut keyref.targets);
        std::iter::once(&mut self.targets).chain(of_keyrefs)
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
        self.violations.drain(..).map(|violation| violation.into_error(|mark| source.locate(&mark)))
    }

    fn add_text(&mut self, text: &str) {
        if !text.is_empty() {
            self.all_targets().for_each(|targets| targets.text(text));
        }
    }

    /// Ends the innermost element or, with none open, the document.
    fn end(&mut self) {
        let depth = self.depth;
        if let Some(target) = self.targets.end_target(depth) {
            self.add_key(&target);
        }
        for index in 0..self.keyrefs.len() {
            if let Some(target) = self.keyrefs[index].targets.end_target(depth) {
                self.add_reference(index, &target);
            }
        }
        let mut table = self.from_below.take(depth);
        let is_referred_to = self.keyrefs.iter().any(|keyref| !keyref.targets.scopes.is_empty());
        if self.targets.end_scope(depth).is_some() {
            let own = self.keys.drain(self.keys.len().min(self.targets.scopes.len())..);
            // An element's own keys beat those from below.
            if is_referred_to {
                for own in own {
                    table.get_or_insert_default().keys.extend(own.into_keys());
                }
            }
        }
        for (keyref, paths) in self.keyrefs.iter_mut().zip(&self.constraint.keyrefs) {
            let Some(scope) = keyref.targets.end_scope(depth) else { continue };
            let (table, outer) = (table.get_or_insert_default(), keyref.targets.scopes.len());
            let references = keyref.waiting.drain(keyref.waiting.len().min(outer)..).flatten();
            for Reference { key, shown, mark } in references {
                if !table.keys.contains(&key) {
                    let is_ambiguous = table.conflicts.contains(&key);
                    let paths = (paths, &self.constraint.key);
                    let violation =
                        Violation::unresolved(paths, &shown, is_ambiguous, (mark, scope.clone()));
                    self.violations.push(violation);
                }
            }
        }
        self.depth = depth.saturating_sub(1);
        if let Some(table) = table
            && self.keyrefs.iter().any(|keyref| !keyref.targets.scopes.is_empty())
        {
            self.from_below.hand_up(self.depth, table.keys);
        }
    }

    fn add_key(&mut self, target: &Target<M>) {
        let (paths, needs_all) = (&self.constraint.key, self.constraint.needs_all_fields);
        let Some((key, values)) = self.qualify(target, paths, needs_all) else { return };
        self.keys.resize_with(self.targets.scopes.len(), HashMap::default);
        let mut clash = None;
        let keys = std::iter::repeat_n(key, target.scopes.len());
        for (&scope, key) in target.scopes.iter().zip(keys) {
            let this = (target.ordinal, target.mark.clone());
            match self.keys[scope].entry(key) {
                Entry::Vacant(entry) => _ = entry.insert(this),
                // An element ends after those inside it, though it comes first.
                Entry::Occupied(mut known) if this.0 < known.get().0 => {
                    clash = Some((known.insert(this).1, target.mark.clone()));
                }
                Entry::Occupied(known) => clash = Some((this.1, known.get().1.clone())),
            }
        }
        let duplicate = |(at, first)| Violation::duplicate(paths, &show(&values), at, first);
        self.violations.extend(clash.map(duplicate));
    }

    fn add_reference(&mut self, index: usize, target: &Target<M>) {
        let paths = &self.constraint.keyrefs[index];
        let Some((key, values)) = self.qualify(target, paths, false) else { return };
        let Keyref { targets, waiting } = &mut self.keyrefs[index];
        waiting.resize_with(targets.scopes.len(), Vec::new);
        for &scope in &target.scopes {
            // A key that this very scope has already settles it, and nothing need be kept.
            let depth = targets.scopes[scope].0;
            let same_scope = self.targets.scopes.binary_search_by_key(&depth, |scope| scope.0);
            let known = same_scope.ok().and_then(|scope| self.keys.get(scope));
            if !known.is_some_and(|known| known.contains_key(&key)) {
                let key = key.clone();
                let shown = show(&values);
                let mark = target.mark.clone();
                waiting[scope].push(Reference { key, shown, mark });
            }
        }
    }

    /// The key and the values of an element that has one value for each field.
    fn qualify<'t>(
        &mut self,
        target: &'t Target<M>,
        paths: &KeyFields,
        needs_all_fields: bool,
    ) -> Option<(KeySequence, Vec<&'t str>)> {
        let mut values = Vec::new();
        for (field, picked) in target.fields.iter().enumerate() {
            match picked {
                Picked::Value(value) => values.push(value.as_str()),
                Picked::Nothing if !needs_all_fields => {}
                _ => {
                    let mark = target.mark.clone();
                    self.violations.push(Violation::bad_field(paths, field, picked, mark));
                }
            }
        }
        let key = match &self.constraint.comparison {
            _ if values.len() < target.fields.len() => return None,
            None => key_sequence(values.iter()),
            Some(canonical) => key_sequence(
                values.iter().enumerate().map(|(field, value)| canonical(field, value)),
            ),
        };
        Some((key, values))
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
        for targets in self.all_targets() {
            targets.start_element(depth, (cx.names(), tag.name), &attributes, is_unknown, || {
                S::mark(cx, tag.place, None)
            });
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
