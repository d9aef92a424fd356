//! The filter as a parser's.

use super::plan::{Plan, Rule};
use crate::dom::{Document, FilterAction, Node, NodeType, Slot, Store};
use crate::error::NodeId;
use crate::load::{LSParserFilter, ParsedNode};
use crate::query::{MatchWalk, Matcher, Origins, Verdict};

/// The state of one load.
#[derive(Clone, Debug)]
pub(super) struct Loading {
    document: NodeId,
    matchers: Vec<(Matcher, Rule)>,
    /// The elements that the matchers are in.
    open: Vec<Slot>,
    plan: Plan,
    /// The outermost open element that a predicate must see whole. Nothing in it is left out yet.
    held: Option<Slot>,
    /// The elements that wait for such a predicate, each with the index of its rule.
    candidates: Vec<(Slot, usize)>,
}

impl Loading {
    pub(super) fn new(rules: &[Rule], document: NodeId) -> Self {
        let start = |rule: &Rule| {
            let mut matcher = Matcher::new(&rule.path);
            matcher.begin(Origins::Both);
            (matcher, rule.clone())
        };
        let matchers = rules.iter().map(start).collect();
        Self {
            document,
            matchers,
            open: Vec::new(),
            plan: Plan::default(),
            held: None,
            candidates: Vec::new(),
        }
    }

    fn show(&mut self, store: &Store, slot: Slot) {
        for index in 0..self.matchers.len() {
            if self.matchers[index].0.show(store, slot) != Verdict::Miss {
                self.note_match(store, slot, index);
            }
        }
    }

    fn note_match(&mut self, store: &Store, slot: Slot, rule: usize) {
        let Rule { path, action } = &self.matchers[rule].1;
        if path.has_inner_predicates() {
            self.candidates.push((slot, rule));
        } else {
            self.plan.add(store, slot, *action);
        }
    }

    /// Plans for the candidates, which are complete.
    fn judge_candidates(&mut self, document: &Document) {
        for (element, rule) in self.candidates.drain(..) {
            let Rule { path, action } = &self.matchers[rule].1;
            if path.passes_inner_predicates(Node::new(document, element)).0 {
                self.plan.add(&document.store, element, *action);
            }
        }
    }

    fn enter(&mut self, document: &mut Document, element: Slot) {
        self.show(&document.store, element);
        if self.open.is_empty() {
            // The root element is always kept.
            self.candidates.clear();
        } else if !self.candidates.is_empty() {
            self.held.get_or_insert(element);
        }
        self.open.push(element);
        if self.matchers.iter().any(|(matcher, _)| matcher.tests_attributes()) {
            let store = &document.store;
            store.attributes(element).for_each(|attribute| self.show(store, attribute));
            if self.held.is_none() {
                self.plan.apply_to_attributes(document, element);
            }
        }
    }

    /// Carries out all that has waited for the end of the held element.
    fn release(&mut self, document: &mut Document, element: Slot) {
        self.held = None;
        self.judge_candidates(document);
        if self.plan.is_empty() {
            return;
        }
        let store = &document.store;
        let inside = store.subtree(element).skip(1);
        inside
            .filter(|&it| store.is_element(it) && !store.is_read_only(it))
            .for_each(|it| self.plan.look_into(it));
        self.plan.apply_to_attributes(document, element);
        self.plan.apply_below(document, element);
        // In a full store, text just stays in pieces.
        let _ = document.join_text_children(element);
    }

    fn leave(&mut self) {
        self.open.pop();
        self.matchers.iter_mut().for_each(|(matcher, _)| matcher.end_element());
    }

    /// The parser does not show the inside of a reference, so it is dealt with once it is complete.
    fn show_expansion(&mut self, document: &Document, reference: Slot) {
        let store = &document.store;
        for index in 0..self.matchers.len() {
            let mut walk = MatchWalk::at(reference);
            while let Some((slot, verdict)) = walk.visit(store, &mut self.matchers[index].0) {
                if verdict != Verdict::Miss {
                    self.note_match(store, slot, index);
                }
            }
        }
        if self.held.is_none() {
            self.judge_candidates(document);
        }
    }

    /// Whether the state is for the load that `node` belongs to.
    pub(super) fn is_for(&self, node: Node<'_>) -> bool {
        self.document == node.document.id()
    }

    /// Nothing tells of the end of the root element, but for a node that follows it.
    pub(super) fn notice_end_of_root(&mut self, node: Node<'_>) {
        if !self.open.is_empty() && node.document.store.parent(node.slot) == Some(Slot::DOCUMENT) {
            self.leave();
        }
    }
}

impl LSParserFilter for Loading {
    fn start_root(&mut self, root: &mut ParsedNode<'_>) {
        let slot = root.node().slot;
        self.enter(root.document_mut(), slot);
        self.plan.take(slot);
    }

    fn start_element(&mut self, element: &mut ParsedNode<'_>) -> FilterAction {
        let slot = element.node().slot;
        self.enter(element.document_mut(), slot);
        // An element is unwrapped at its end, since the parser does not tell of a skipped one's.
        if self.held.is_some() || self.plan.action(slot) != FilterAction::Reject {
            return FilterAction::Accept;
        }
        self.leave();
        self.plan.take(slot)
    }

    fn accept_node(&mut self, node: &mut ParsedNode<'_>) -> FilterAction {
        let slot = node.node().slot;
        let document = node.document_mut();
        match document.store.node_type(slot) {
            NodeType::Element => self.leave(),
            NodeType::EntityReference => self.show_expansion(document, slot),
            _ => self.show(&document.store, slot),
        }
        if self.held == Some(slot) {
            self.release(document, slot);
        }
        if self.held.is_some() || self.plan.is_empty() {
            return FilterAction::Accept;
        }
        if self.plan.action(slot) == FilterAction::Skip {
            // Leaving it to the outermost of a nest moves each child once, not once for each level.
            let parent = self.open.last();
            if parent.is_some_and(|&parent| self.plan.action(parent) == FilterAction::Skip) {
                return FilterAction::Accept;
            }
            self.plan.apply_below(document, slot);
        }
        self.plan.take(slot)
    }
}
