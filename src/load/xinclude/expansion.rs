//! One document whose includes are being replaced.

use std::rc::Rc;

use foldhash::HashSet;

use super::budget::Budget;
use super::copy::{Copier, Pending, is_directive};
use super::directive::invalid_include;
use super::source::SourceTree;
use crate::dom::{Document, Node, NodeType, Slot, store_is_full};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::text::{NameId, chars};

enum Step {
    Include(Pending),
    /// All that this include brought has been expanded.
    Leave(Slot),
}

pub(super) fn inclusion_loop(what: &str) -> DOMError {
    let message = format!("{what} includes itself");
    DOMError::fatal(ErrorKind::NotWellFormed, "inclusion-loop", message)
}

pub(super) struct Expansion {
    /// The document as it was read, which its own pointers refer to (section 4.2).
    pub(super) source: Rc<SourceTree>,
    result: Document,
    /// What is left to do, the next step last.
    steps: Vec<Step>,
    /// The includes that brought the present one.
    active: HashSet<Slot>,
    keeps_declarations: bool,
}

impl Expansion {
    /// Gives the document back if it has no includes.
    pub(super) fn start(
        document: Document,
        root: Slot,
        keeps_declarations: bool,
    ) -> Result<Self, Box<Document>> {
        let store = &document.store;
        let mut steps = Vec::new();
        let mut next = Some(root);
        while let Some(slot) = next {
            if is_directive(Node::new(&document, slot)) {
                // A clone has each node in the same slot.
                steps.push(Step::Include(Pending { original: slot, placeholder: slot }));
                next = store.following_subtree(slot, root);
            } else {
                next = store.following(slot, root);
            }
        }
        if steps.is_empty() {
            return Err(Box::new(document));
        }
        steps.reverse();
        let result = document.clone();
        let source = Rc::new(SourceTree::new(document, root));
        Ok(Self { source, result, steps, active: HashSet::default(), keeps_declarations })
    }

    /// The include to carry out next. It stays that until it is replaced.
    pub(super) fn next_include(&mut self) -> Option<Pending> {
        loop {
            match *self.steps.last()? {
                Step::Include(pending) => return Some(pending),
                Step::Leave(include) => self.active.remove(&include),
            };
            self.steps.pop();
        }
    }

    /// Replaces the next include by copies of nodes of `source`.
    pub(super) fn replace_by_nodes(
        &mut self,
        include: Pending,
        source: &Rc<SourceTree>,
        items: &[Slot],
        budget: &mut Budget,
    ) -> Outcome {
        if !self.active.insert(include.original) {
            return Err(inclusion_loop("this element"));
        }
        budget.check_depth("includes", self.active.len())?;
        let copier = Copier {
            source,
            target: &mut self.result,
            budget,
            is_same_document: Rc::ptr_eq(source, &self.source),
            keeps_declarations: self.keeps_declarations,
        };
        let brought = copier.copy(items, include.placeholder)?;
        self.remove(include);
        self.steps.push(Step::Leave(include.original));
        self.steps.extend(brought.into_iter().rev().map(Step::Include));
        Ok(())
    }

    pub(super) fn replace_by_text(&mut self, include: Pending, text: &str) -> Outcome {
        let store = &mut self.result.store;
        let parent = store.parent(include.placeholder).unwrap_or(Slot::DOCUMENT);
        let text = store.create_leaf(NodeType::Text, NameId::NONE, text).map_err(store_is_full)?;
        self.result.attach(parent, text, Some(include.placeholder));
        self.remove(include);
        Ok(())
    }

    fn remove(&mut self, include: Pending) {
        self.result.discard(include.placeholder);
        self.steps.pop();
    }

    pub(super) fn finish(mut self) -> Result<Document, DOMError> {
        let root = self.source.root;
        if root == Slot::DOCUMENT {
            self.settle_top_level()?;
        }
        self.result.normalize(self.result.store.id(root)).map_err(store_is_full)?;
        self.result.store.properties.has_inclusions = true;
        Ok(self.result)
    }

    /// Section 4.5: an include that is the root must give one element. White space is only layout.
    fn settle_top_level(&mut self) -> Outcome {
        let mut elements = 0;
        let mut has_text = false;
        for child in self.result.store.children(Slot::DOCUMENT).collect::<Vec<_>>() {
            let store = &self.result.store;
            match store.node_type(child) {
                NodeType::Element => elements += 1,
                NodeType::Text if chars::is_all_space(store.value(child)) => {
                    self.result.discard(child);
                }
                NodeType::Text | NodeType::CDATASection | NodeType::EntityReference => {
                    has_text = true;
                }
                _ => {}
            }
        }
        if elements == 1 && !has_text {
            return Ok(());
        }
        let root = self.source.document.document_element().map_or(Slot::DOCUMENT, |root| root.slot);
        let message = "an include that is the root must give one element, and no text";
        Err(invalid_include(message).at(self.source.locate(root)))
    }
}
