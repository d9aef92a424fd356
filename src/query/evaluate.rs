//! Evaluating an expression from a node.

use std::sync::Arc;

use super::eval::{Evaluator, Place};
use super::expression::{Kind, Uses};
use super::value::{PathNode, PathValue};
use super::xml_path::{IntoXmlPath, Origin, XmlPath};
use crate::dom::{Document, Node, Outline, Slot};
use crate::error::{DOMError, PathError};

impl<'doc> Node<'doc> {
    /// The value of an expression, with this node as its context.
    ///
    /// # Errors
    /// If the expression is given as text and does not compile, or as [`XmlPath::evaluate`].
    pub fn evaluate(self, expression: impl IntoXmlPath) -> Result<PathValue<'doc>, PathError> {
        expression.into_xml_path_at(Origin(self))?.evaluate(self)
    }
}

impl Document {
    /// The value of an expression, such as `sum(//price)`; see [`PathValue`].
    ///
    /// # Errors
    /// As [`Node::evaluate`].
    pub fn evaluate(&self, expression: impl IntoXmlPath) -> Result<PathValue<'_>, PathError> {
        self.as_node().evaluate(expression)
    }

    /// The outline of the tree that `slot` is in.
    pub(crate) fn outline_around(&self, slot: Slot) -> Arc<Outline> {
        let store = &self.store;
        let top = store.holders(slot).last().unwrap_or(slot);
        self.cached().order.current(store).outline(store, top)
    }
}

impl XmlPath {
    /// Its value from a node or a document. The context position and size are 1.
    ///
    /// # Errors
    /// If a variable holds a node that is not in the same tree.
    pub fn evaluate<'doc>(
        &self,
        from: impl Into<PathNode<'doc>>,
    ) -> Result<PathValue<'doc>, PathError> {
        let from = from.into();
        let (outline, place) = self.outline_for(from);
        let evaluator = Evaluator::new(self.parsed(), from.node.document, &outline);
        let value = evaluator.result(place);
        let Some(offset) = evaluator.stray_variable.get() else { return Ok(value) };
        Err(PathError::new(self.as_str(), offset, "this variable holds a node that the tree lacks"))
    }

    /// A warning for each reference to an unread entity in the values that it compares, or that
    /// it selects from a node. Such a value equals nothing, and as a string lacks the entity's text.
    pub fn unread_entities<'doc>(&self, from: impl Into<PathNode<'doc>>) -> Vec<DOMError> {
        let from = from.into();
        let store = &from.node.document.store;
        let (outline, place) = self.outline_for(from);
        if outline.unread_references().next().is_none() {
            return Vec::new();
        }
        let evaluator = Evaluator::new(self.parsed(), from.node.document, &outline);
        if self.selects_nodes() {
            // An element keeps the reference, so nothing is missing from it.
            let selected = evaluator.selection(place).into_iter();
            let leaves = selected.filter(|place| !outline.tags[place.index()].has_children());
            leaves.for_each(|leaf| drop(evaluator.string_value(leaf)));
        } else {
            evaluator.result(place);
        }
        let warning = |reference| {
            let place = store.parent(reference).filter(|it| it.is_attribute()).unwrap_or(reference);
            DOMError::unread_entity(store.qualified_name(reference)).at(store.locate(place))
        };
        evaluator.unread.take().into_iter().map(warning).collect()
    }

    /// An outline that holds all that the expression can look at, and the place of `from` in it.
    pub(super) fn outline_for(&self, from: PathNode<'_>) -> (Arc<Outline>, Place) {
        let Node { document, slot } = from.node;
        let store = &document.store;
        if !self.parsed().root.uses.contains(Uses::OUTSIDE) && store.is_element(slot) {
            let whole = document.cached().order.current(store).cheap_outline(store);
            if let Some(whole) = whole
                && let Some(place) = Place::of(&whole, from)
            {
                return (whole, place);
            }
            let part = Outline::of(store, slot);
            document.cached().order.current(store).note_walk(store, part.tags.len());
            return (Arc::new(part), Place::TOP_ELEMENT.with_namespace(from.namespace));
        }
        let outline = document.outline_around(slot);
        // A node that XPath lacks, such as an entity reference, stands for the node around it.
        let around = || store.holders(slot).find_map(|it| outline.number_of(it)).map(Place::at);
        let place = Place::of(&outline, from).or_else(around).unwrap_or(Place::ROOT);
        (outline, place)
    }

    /// Whether a match of the matcher has predicates left, for which it must be complete.
    pub(crate) fn has_inner_predicates(&self) -> bool {
        self.program().first_inner_predicate.is_some()
    }

    /// Whether a complete element passes those predicates. Also gives the references to unread
    /// entities that they met.
    pub(crate) fn passes_inner_predicates(&self, element: Node<'_>) -> (bool, Vec<Slot>) {
        let (Some(first), Kind::Path(_, steps)) =
            (self.program().first_inner_predicate, &self.parsed().root.kind)
        else {
            return (true, Vec::new());
        };
        let predicates = steps.last().map_or(&[][..], |last| &last.predicates[first..]);
        let outline = Outline::of(&element.document.store, element.slot);
        let evaluator = Evaluator::new(self.parsed(), element.document, &outline);
        let passes = evaluator.all_hold(predicates, Place::TOP_ELEMENT);
        (passes, evaluator.unread.take().into_iter().collect())
    }
}

impl DOMError {
    /// The warning for an entity whose text is needed, but was not read.
    pub(crate) fn unread_entity(name: &str) -> Self {
        let message = format!("the entity `{name}` was not read, so its text is missing");
        Self::warning("unread-entity", message)
    }
}
