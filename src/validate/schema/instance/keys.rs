//! `unique`, `key` and `keyref`, on typed values (section 3.11.4).

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::error::{DOMError, DOMLocator, ErrorKind};
use crate::validate::identity::{KeySequence, NodeTable, NodeTables, key_sequence, show};
use crate::validate::schema::components::{Components, ConstraintId, ConstraintKind};
use crate::validate::schema::names::Name;

/// The most selected elements that may be open, each counted for every scope that selects it.
const MAX_OPEN_TARGETS: usize = 100_000;

/// What a field has picked from one element.
#[derive(Clone, Debug)]
pub(super) enum Field {
    Nothing,
    /// The typed value's key, then the text as it was spelled.
    Value {
        both: String,
        key_len: usize,
    },
    Nil,
    /// A value that has been reported as invalid.
    Invalid,
    NotSimple,
    Several,
}

impl Field {
    pub(super) fn value(key: &str, text: &str) -> Self {
        Self::Value { both: [key, text].concat(), key_len: key.len() }
    }

    fn key_and_text(&self) -> Option<(&str, &str)> {
        match self {
            Self::Value { both, key_len } => Some(both.split_at(*key_len)),
            _ => None,
        }
    }
}

fn shown(fields: &[Field]) -> String {
    show(&fields.iter().filter_map(|field| Some(field.key_and_text()?.1)).collect::<Vec<_>>())
}

/// An element that declares a constraint.
#[derive(Debug)]
struct Scope<M> {
    depth: usize,
    keys: HashMap<KeySequence, M>,
    references: Vec<(KeySequence, Vec<Field>, M)>,
}

#[derive(Debug)]
struct State<M> {
    scopes: Vec<Scope<M>>,
    from_below: NodeTables,
    /// How many open scopes refer to it.
    referrers: usize,
}

/// A selected element.
#[derive(Debug)]
struct Target<M> {
    constraint: ConstraintId,
    scope: usize,
    depth: usize,
    /// The greatest depth at which a field of it, or of a target around it, can lie.
    horizon: usize,
    mark: M,
    fields: Vec<Field>,
}

#[derive(Debug)]
pub(super) struct Violation<M> {
    code: &'static str,
    message: String,
    at: M,
    first: Option<M>,
}

impl<M> Violation<M> {
    pub(super) fn into_error(self, locate: impl Fn(&M) -> DOMLocator) -> DOMError {
        let error =
            DOMError::error(ErrorKind::Invalid, self.code, self.message).at(locate(&self.at));
        match self.first.as_ref().map(locate) {
            Some(first) if first.line().is_some() => {
                error.noting(format_args!("; it is first used at {first}")).also_at(first)
            }
            Some(first) => error.also_at(first),
            None => error,
        }
    }
}

#[derive(Debug)]
pub(super) struct Keys<M> {
    /// One for each constraint, once any has a scope.
    states: Vec<State<M>>,
    open_scopes: usize,
    targets: Vec<Target<M>>,
    /// The depths of the open elements that have keys from their children, and whose keys they are.
    handed_up: Vec<(usize, ConstraintId)>,
    /// The fields of ended targets, for new ones to use.
    spare: Vec<Vec<Field>>,
    pub(super) violations: Vec<Violation<M>>,
}

impl<M: Clone> Keys<M> {
    pub(super) fn new() -> Self {
        Self {
            states: Vec::new(),
            open_scopes: 0,
            targets: Vec::new(),
            handed_up: Vec::new(),
            spare: Vec::new(),
            violations: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.open_scopes > 0
    }

    /// Whether a field might pick the element at this depth, or one of its attributes.
    #[inline]
    pub(super) fn reaches(&self, depth: usize) -> bool {
        self.targets.last().is_some_and(|target| target.horizon >= depth)
    }

    /// Enters the last element of `path`, which declares `own`. Fails with the limit that it passes.
    pub(super) fn start(
        &mut self,
        schema: &Components,
        path: &[Name],
        own: &[ConstraintId],
        mark: impl Fn() -> M,
    ) -> Result<(), String> {
        let depth = path.len();
        let new_state =
            || State { scopes: Vec::new(), from_below: NodeTables::default(), referrers: 0 };
        self.states.resize_with(schema.constraints.len(), new_state);
        self.open_scopes += own.len();
        for &id in own {
            self.states[id].scopes.push(Scope {
                depth,
                keys: HashMap::default(),
                references: Vec::new(),
            });
            if let ConstraintKind::Keyref(key) = schema.constraints[id].kind {
                self.states[key].referrers += 1;
            }
        }
        let candidates = [path.last().map(|name| name.local), None];
        for &(id, member) in
            candidates.iter().filter_map(|last| schema.selectors.get(last)).flatten()
        {
            let constraint = &schema.constraints[id];
            let selector = &constraint.selector[member];
            let scopes = self.states[id].scopes.iter().enumerate().rev();
            for (index, scope) in
                scopes.take_while(|(_, scope)| depth - scope.depth <= selector.reach())
            {
                let below = &path[scope.depth..];
                if !selector.leads_through(below)
                    || constraint.selector[..member].iter().any(|it| it.leads_through(below))
                {
                    continue;
                }
                let outer_horizon = self.targets.last().map_or(0, |target| target.horizon);
                let horizon = depth.saturating_add(constraint.reach).max(outer_horizon);
                let mut fields = self.spare.pop().unwrap_or_default();
                fields.resize_with(constraint.fields.len(), || Field::Nothing);
                self.targets.push(Target {
                    constraint: id,
                    scope: index,
                    depth,
                    horizon,
                    mark: mark(),
                    fields,
                });
            }
        }
        if self.targets.len() > MAX_OPEN_TARGETS {
            return Err(format!(
                "identity constraints select more open elements than the limit of {MAX_OPEN_TARGETS}"
            ));
        }
        Ok(())
    }

    /// Gives the last element of `path`, or an attribute of it, to the fields that pick it.
    pub(super) fn offer(
        &mut self,
        schema: &Components,
        path: &[Name],
        attribute: Option<Name>,
        value: impl Fn() -> Field,
    ) {
        for target in
            self.targets.iter_mut().rev().take_while(|target| target.horizon >= path.len())
        {
            let below = &path[target.depth..];
            for (picked, (_, members)) in
                target.fields.iter_mut().zip(&schema.constraints[target.constraint].fields)
            {
                let is_picked = members.iter().any(|member| match (member.attribute, attribute) {
                    (Some(test), Some(name)) => test.admits(name) && member.leads_through(below),
                    (None, None) => member.leads_through(below),
                    _ => false,
                });
                if is_picked {
                    *picked =
                        if matches!(picked, Field::Nothing) { value() } else { Field::Several };
                }
            }
        }
    }

    /// Leaves the element at `depth`, which declares `own`.
    #[inline]
    pub(super) fn end(&mut self, schema: &Components, depth: usize, own: &[ConstraintId]) {
        while let Some(mut target) = self.targets.pop_if(|target| target.depth == depth) {
            self.end_target(schema, &mut target);
            target.fields.clear();
            self.spare.push(target.fields);
        }
        if !own.is_empty() || self.handed_up.last().is_some_and(|&(at, _)| at == depth) {
            self.end_scopes(schema, depth, own);
        }
    }

    fn end_target(&mut self, schema: &Components, target: &mut Target<M>) {
        let Target { constraint: id, scope, ref mark, ref mut fields, .. } = *target;
        let constraint = &schema.constraints[id];
        let name = || schema.local(constraint.name);
        let is_key = constraint.kind == ConstraintKind::Key;
        for (field, (text, _)) in fields.iter().zip(&constraint.fields) {
            let (code, why) = match field {
                Field::Several => ("cvc-identity-constraint.3", "picks more than one node"),
                Field::NotSimple => {
                    ("cvc-identity-constraint.3", "picks a node that has no simple type")
                }
                Field::Nothing if is_key => {
                    ("cvc-identity-constraint.4.2.1", "is missing, which a key does not allow")
                }
                Field::Nil if is_key => {
                    ("cvc-identity-constraint.4.2.3", "is nil, which a key does not allow")
                }
                _ => continue,
            };
            let message = format!("the field `{text}` of `{}` {why}", name());
            self.violations.push(Violation { code, message, at: mark.clone(), first: None });
        }
        if fields.iter().any(|field| field.key_and_text().is_none()) {
            return;
        }
        let key = key_sequence(fields.iter().filter_map(|field| Some(field.key_and_text()?.0)));
        if let ConstraintKind::Keyref(referred) = constraint.kind {
            // A key that this very element has already settles it, and nothing need be kept.
            let depth = self.states[id].scopes[scope].depth;
            if !self.states[referred]
                .scopes
                .last()
                .is_some_and(|it| it.depth == depth && it.keys.contains_key(&key))
            {
                self.states[id].scopes[scope].references.push((
                    key,
                    std::mem::take(fields),
                    mark.clone(),
                ));
            }
            return;
        }
        match self.states[id].scopes[scope].keys.entry(key) {
            Entry::Vacant(entry) => _ = entry.insert(mark.clone()),
            Entry::Occupied(first) => self.violations.push(Violation {
                code: if is_key {
                    "cvc-identity-constraint.4.2.2"
                } else {
                    "cvc-identity-constraint.4.1"
                },
                message: format!("the value {} of `{}` is not unique", shown(fields), name()),
                at: mark.clone(),
                first: Some(first.get().clone()),
            }),
        }
    }

    fn end_scopes(&mut self, schema: &Components, depth: usize, own: &[ConstraintId]) {
        let mut tables = HashMap::<ConstraintId, NodeTable>::default();
        while let Some((_, id)) = self.handed_up.pop_if(|(at, _)| *at == depth) {
            tables.extend(self.states[id].from_below.take(depth).map(|table| (id, table)));
        }
        self.open_scopes -= own.len();
        let mut keyrefs = Vec::new();
        for &id in own {
            let Some(scope) = self.states[id].scopes.pop() else { continue };
            if let ConstraintKind::Keyref(key) = schema.constraints[id].kind {
                keyrefs.push((id, key, scope.references));
            } else if self.states[id].referrers > 0 && !scope.keys.is_empty() {
                tables.entry(id).or_default().keys.extend(scope.keys.into_keys());
            }
        }
        for (id, key, references) in keyrefs {
            self.states[key].referrers -= 1;
            let table = tables.get(&key);
            for (value, fields, at) in references {
                let matches = match table {
                    Some(table) if table.keys.contains(&value) => continue,
                    Some(table) if table.conflicts.contains(&value) => "more than one",
                    _ => "no",
                };
                let [keyref, key] = [id, key].map(|it| schema.local(schema.constraints[it].name));
                let message =
                    format!("the value {} of `{keyref}` matches {matches} `{key}`", shown(&fields));
                self.violations.push(Violation {
                    code: "cvc-identity-constraint.4.3",
                    message,
                    at,
                    first: None,
                });
            }
        }
        for (id, table) in tables {
            if self.states[id].referrers > 0 {
                self.states[id].from_below.hand_up(depth - 1, table.keys);
                self.handed_up.push((depth - 1, id));
            }
        }
    }
}
