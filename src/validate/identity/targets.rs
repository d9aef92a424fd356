//! Finds the scopes of a `KeyFields`, the elements that it selects in them, and their values.

use super::constraint::KeyFields;
use super::picked::{Picked, Target};
use super::runs::Runs;
use crate::query::{Matcher, Origins, Verdict};
use crate::text::{NameId, NameTable};

impl Picked<String> {
    fn pick_text(&mut self, value: &str) {
        self.pick(|| Self::Value(value.to_owned()));
    }

    fn lose_value(&mut self) {
        if let Self::Value(_) = self {
            *self = Self::Unknown;
        }
    }

    fn extend(&mut self, more: &str) {
        if let Self::Value(value) = self {
            value.push_str(more);
        }
    }
}

#[derive(Debug)]
pub(super) struct Targets<M> {
    scope: Matcher,
    /// The depth of each open scope.
    scopes: Vec<usize>,
    /// The selector's members that start from the document.
    absolute: Matcher,
    /// Those that start from a scope: a run for each.
    relative: Runs,
    /// For each field, a run for each open target.
    fields: Vec<Runs>,
    open: Vec<Target<String, M>>,
    /// The targets and the fields that have picked the innermost element, and so take its text.
    collecting: Vec<(usize, usize)>,
    count: u64,
    /// Some target has had something for each field.
    has_matched: bool,
}

impl<M> Targets<M> {
    pub(super) fn new(paths: &KeyFields) -> Self {
        let mut targets = Self {
            scope: Matcher::new(&paths.scope),
            scopes: Vec::new(),
            absolute: Matcher::new(&paths.selector),
            relative: Runs::new(&paths.selector),
            fields: paths.fields.iter().map(Runs::new).collect(),
            open: Vec::new(),
            collecting: Vec::new(),
            count: 0,
            has_matched: false,
        };
        targets.absolute.begin(Origins::Absolute);
        if targets.scope.begin(Origins::Both) {
            targets.scopes.push(0);
            targets.relative.push();
        }
        targets
    }

    /// Whether the open element at `depth`, or at 0 the document, is the innermost scope.
    pub(super) fn is_scope(&self, depth: usize) -> bool {
        self.scopes.last() == Some(&depth)
    }

    pub(super) fn start_element<'v>(
        &mut self,
        depth: usize,
        (names, name): (&NameTable, NameId),
        attributes: &(impl Iterator<Item = (NameId, &'v str)> + Clone),
        is_unknown: impl Fn(NameId) -> bool,
        mark: impl Fn() -> M,
    ) {
        let enter = |matcher: &mut Matcher| matcher.start_element(names, name, attributes.clone());
        for (target, field) in self.collecting.drain(..) {
            if let picked @ (Picked::Value(_) | Picked::Unknown) =
                &mut self.open[target].fields[field]
            {
                *picked = Picked::Complex;
            }
        }
        for (field, runs) in self.fields.iter_mut().enumerate() {
            runs.start_element(depth, |target, matcher| {
                if enter(matcher) {
                    self.collecting.push((target, field));
                }
            });
        }
        let mut scopes = Vec::new();
        self.relative
            .start_element(depth, |scope, matcher| scopes.extend(enter(matcher).then_some(scope)));
        if enter(&mut self.scope) {
            scopes.extend(self.relative.push().then_some(self.scopes.len()));
            self.scopes.push(depth);
        }
        if enter(&mut self.absolute) {
            scopes = (0..self.scopes.len()).collect();
        }
        if !scopes.is_empty() {
            for (field, runs) in self.fields.iter_mut().enumerate() {
                self.collecting.extend(runs.push().then_some((self.open.len(), field)));
            }
            self.count += 1;
            let fields = vec![Picked::Nothing; self.fields.len()];
            self.open.push(Target { depth, ordinal: self.count, mark: mark(), scopes, fields });
        }
        for &(target, field) in &self.collecting {
            self.open[target].fields[field].pick_text("");
        }
        self.each_field(|picked, matcher| {
            if matcher.tests_attributes() {
                let matching =
                    attributes.clone().filter(|&(name, _)| matcher.attribute(names, name));
                for (name, value) in matching {
                    picked.pick_text(value);
                    if is_unknown(name) {
                        picked.lose_value();
                    }
                }
            }
        });
    }

    /// Gives the target that ends here, whose scopes are still open.
    pub(super) fn end_target(&mut self, depth: usize) -> Option<Target<String, M>> {
        self.collecting.clear();
        let target = self.open.pop_if(|target| target.depth == depth)?;
        self.fields.iter_mut().for_each(Runs::pop);
        self.has_matched |= !target.fields.iter().any(|field| matches!(field, Picked::Nothing));
        Some(target)
    }

    /// Leaves the element at `depth`, after `end_target`.
    pub(super) fn leave(&mut self, depth: usize) {
        if self.scopes.pop_if(|at| *at == depth).is_some() {
            self.relative.pop();
        }
        self.scope.end_element();
        self.absolute.end_element();
        self.relative.end_element(depth);
        self.fields.iter_mut().for_each(|runs| runs.end_element(depth));
    }

    /// A piece of text that is not empty.
    pub(super) fn text(&mut self, text: &str) {
        for &(target, field) in &self.collecting {
            self.open[target].fields[field].extend(text);
        }
        self.leaf(text, Matcher::text);
    }

    /// A reference in content whose text is not known.
    pub(super) fn unread_reference(&mut self) {
        for &(target, field) in &self.collecting {
            self.open[target].fields[field].lose_value();
        }
        self.each_field(|picked, matcher| match matcher.text() {
            Verdict::Miss => {}
            verdict => {
                if verdict == Verdict::Starts {
                    picked.pick_text("");
                }
                picked.lose_value();
            }
        });
    }

    /// Lets `show` show each matcher a node that is not an element.
    pub(super) fn leaf(&mut self, value: &str, show: impl Fn(&mut Matcher) -> Verdict) {
        // They pick only elements, but `node()[n]` counts every node.
        show(&mut self.scope);
        show(&mut self.absolute);
        self.relative.each(|_, matcher| _ = show(matcher));
        self.each_field(|picked, matcher| match show(matcher) {
            Verdict::Miss => {}
            Verdict::Starts => picked.pick_text(value),
            Verdict::Continues => picked.extend(value),
        });
    }

    fn each_field(&mut self, mut visit: impl FnMut(&mut Picked<String>, &mut Matcher)) {
        for (field, runs) in self.fields.iter_mut().enumerate() {
            runs.each(|target, matcher| visit(&mut self.open[target].fields[field], matcher));
        }
    }

    /// If there were no values to check and a default namespace is the likely cause, the advice.
    pub(super) fn hint(&self) -> Option<String> {
        if self.has_matched {
            return None;
        }
        let of_runs = || std::iter::once(&self.relative).chain(&self.fields).find_map(Runs::hint);
        self.scope.hint().or_else(|| self.absolute.hint()).or_else(of_runs)
    }

    pub(super) fn forget_names(&mut self) {
        self.scope.forget_names();
        self.absolute.forget_names();
        self.relative.forget_names();
        self.fields.iter_mut().for_each(Runs::forget_names);
    }
}
