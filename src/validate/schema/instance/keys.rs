//! Finds the elements that `unique`, `key` and `keyref` select, and their typed values, for the
//! ledger that has the rules (section 3.11.4).

use std::rc::Rc;

use crate::validate::identity::{
    ConstraintKind, Fault, FieldFault, Labels, Ledger, Picked, Target,
};
use crate::validate::schema::components::{Components, ConstraintId};
use crate::validate::schema::names::Name;
use crate::validate::schema::selectors::AttributeBits;

/// The most selected elements that may be open, each counted for every scope that selects it.
const MAX_OPEN_TARGETS: usize = 100_000;
/// How often paths may be tested in all, and for each node besides. Scopes or targets that nest
/// deeply would otherwise each look at every node.
const FREE_TESTS: u64 = 2_000_000;
const TESTS_PER_NODE: u64 = 500;

/// What equal values have in common, then the text as it was spelled.
#[derive(Clone, Debug)]
pub(super) struct TypedValue {
    both: Rc<str>,
    key_len: usize,
}

impl TypedValue {
    /// `key` is only borrowed as room to join the two.
    pub(super) fn new(key: &mut String, text: &str) -> Self {
        let key_len = key.len();
        key.push_str(text);
        let both = key.as_str().into();
        key.truncate(key_len);
        Self { both, key_len }
    }

    fn key(&self) -> &str {
        &self.both[..self.key_len]
    }
}

impl AsRef<str> for TypedValue {
    fn as_ref(&self) -> &str {
        &self.both[self.key_len..]
    }
}

pub(super) type Field = Picked<TypedValue>;

impl Labels for Components {
    fn of_constraint(&self, constraint: ConstraintId) -> String {
        self.local(self.constraints[constraint].name).to_owned()
    }

    fn of_field(&self, constraint: ConstraintId, field: usize) -> &str {
        &self.constraints[constraint].fields[field].text
    }

    fn error_type(&self, constraint: ConstraintId, fault: &Fault) -> &'static str {
        match (fault, self.constraints[constraint].kind) {
            (Fault::Duplicate { .. }, ConstraintKind::Key) => "cvc-identity-constraint.4.2.2",
            (Fault::Duplicate { .. }, _) => "cvc-identity-constraint.4.1",
            (Fault::Unresolved { .. }, _) => "cvc-identity-constraint.4.3",
            (Fault::Field(_, FieldFault::Missing), _) => "cvc-identity-constraint.4.2.1",
            (Fault::Field(_, FieldFault::Nil), _) => "cvc-identity-constraint.4.2.3",
            _ => "cvc-identity-constraint.3",
        }
    }
}

#[derive(Debug)]
struct OpenTarget<M> {
    constraint: ConstraintId,
    /// The greatest depth at which a field of it, or of a target around it, can lie.
    horizon: usize,
    target: Target<TypedValue, M>,
}

#[derive(Debug)]
pub(super) struct Keys<M> {
    pub(super) ledger: Ledger<TypedValue, M>,
    open: Vec<OpenTarget<M>>,
    /// The sum of the open targets' scopes.
    selections: usize,
    tests: u64,
    allowed_tests: u64,
    next_ordinal: u64,
    /// The lists of ended targets, for new ones to use.
    spare_scopes: Vec<Vec<usize>>,
    spare_fields: Vec<Vec<Field>>,
}

impl<M: Clone> Keys<M> {
    pub(super) fn new() -> Self {
        Self {
            ledger: Ledger::new(),
            open: Vec::new(),
            selections: 0,
            tests: 0,
            allowed_tests: FREE_TESTS,
            next_ordinal: 0,
            spare_scopes: Vec::new(),
            spare_fields: Vec::new(),
        }
    }

    /// Whether a field might pick the element at this depth, or one of its attributes.
    #[inline]
    pub(super) fn reaches(&self, depth: usize) -> bool {
        self.open.last().is_some_and(|target| target.horizon >= depth)
    }

    /// The message for a limit that has been passed.
    #[inline]
    pub(super) fn passed_limit(&self) -> Option<String> {
        let limit = if self.selections > MAX_OPEN_TARGETS {
            format!("{MAX_OPEN_TARGETS} selected elements that are open")
        } else if self.tests > self.allowed_tests {
            format!("{TESTS_PER_NODE} tests of their paths for each node")
        } else {
            return None;
        };
        Some(format!("identity constraints pass the limit of {limit}"))
    }

    /// Enters the last element of `path`, which has `attributes` and declares `own`.
    pub(super) fn start(
        &mut self,
        schema: &Components,
        path: &[Name],
        attributes: AttributeBits,
        own: &[ConstraintId],
        mut mark: impl FnMut() -> M,
    ) {
        let mut known_mark = None;
        let mut mark = || known_mark.get_or_insert_with(&mut mark).clone();
        self.ledger.enrol(schema.constraints.len(), |id| schema.constraints[id].kind);
        self.allowed_tests += TESTS_PER_NODE;
        for &id in own {
            self.ledger.open_scope(id, path.len(), Some(mark()));
        }
        schema
            .selectors
            .each_candidate(path, attributes, |id| self.select(schema, id, path, &mut mark));
    }

    /// Makes the last element of `path` a target, if some scope of the constraint selects it.
    fn select(
        &mut self,
        schema: &Components,
        id: ConstraintId,
        path: &[Name],
        mark: impl FnOnce() -> M,
    ) {
        let (constraint, depth) = (&schema.constraints[id], path.len());
        let selector = &constraint.selector;
        let near = self.ledger.scopes(id).take_while(|&(_, at)| depth - at <= selector.reach);
        let near = near.inspect(|_| self.tests += 1);
        let mut selecting =
            near.filter(|&(_, at)| selector.picks(&path[at..], None)).map(|(scope, _)| scope);
        let Some(innermost) = selecting.next() else { return };
        let mut scopes = self.spare_scopes.pop().unwrap_or_default();
        scopes.push(innermost);
        scopes.extend(selecting);
        self.selections += scopes.len();
        let mut fields = self.spare_fields.pop().unwrap_or_default();
        fields.resize_with(constraint.fields.len(), Field::default);
        let reach = constraint.fields.iter().map(|field| field.reach).max().unwrap_or(0);
        let outer_horizon = self.open.last().map_or(0, |target| target.horizon);
        self.next_ordinal += 1;
        self.open.push(OpenTarget {
            constraint: id,
            horizon: depth.saturating_add(reach).max(outer_horizon),
            target: Target { depth, ordinal: self.next_ordinal, mark: mark(), scopes, fields },
        });
    }

    /// Gives the last element of `path`, or an attribute of it, to the fields that pick it.
    pub(super) fn offer(
        &mut self,
        schema: &Components,
        path: &[Name],
        attribute: Option<Name>,
        mut node: impl FnMut() -> Field,
    ) {
        let mut made = None;
        self.allowed_tests += TESTS_PER_NODE;
        for open in self.open.iter_mut().rev().take_while(|open| open.horizon >= path.len()) {
            let below = &path[open.target.depth..];
            let fields = &schema.constraints[open.constraint].fields;
            self.tests += fields.len() as u64;
            for (picked, field) in open.target.fields.iter_mut().zip(fields) {
                if field.picks(below, attribute) {
                    picked.pick(|| made.get_or_insert_with(&mut node).clone());
                }
            }
        }
    }

    /// Leaves the element at `depth`.
    pub(super) fn end(&mut self, depth: usize) {
        while let Some(open) = self.open.pop_if(|open| open.target.depth == depth) {
            self.ledger.add(open.constraint, &open.target, |_, value| value.key().into());
            let Target { mut scopes, mut fields, .. } = open.target;
            self.selections -= scopes.len();
            scopes.clear();
            fields.clear();
            self.spare_scopes.push(scopes);
            self.spare_fields.push(fields);
        }
        self.ledger.leave(depth);
    }
}
