//! The nodes that a path selects from a tree.
//!
//! A path that can stream walks the tree lazily, so a first match is quick. Any other path is
//! evaluated on the tree's outline, as is every path once the document has one.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::eval::{Evaluator, Place};
use super::hint::{from_root_advice, namespace_advice};
use super::matcher::{Matcher, Origins, Verdict};
use super::walk::MatchWalk;
use super::xml_path::{IntoXmlPath, Origin, XmlPath};
use crate::dom::{Document, Node, NodeType, Outline, Slot};
use crate::error::{NodeId, PathError};

impl<'doc> Node<'doc> {
    /// The nodes that a path selects from this one, in document order.
    ///
    /// As in XPath, entity references are seen through, and namespace declarations are not
    /// attributes. Text and CDATA sections that follow each other are one match, given by the
    /// first of them; [`Text::whole_text`](crate::Text::whole_text) has all of it.
    ///
    /// ```
    /// let doc = domls::Document::parse(r#"<order><item sku="a"/><item sku="b"/></order>"#)?;
    /// let order = doc.document_element().unwrap();
    /// let skus: Vec<_> = order.select("item/@sku")?.filter_map(|sku| sku.node_value()).collect();
    /// assert_eq!(skus, ["a", "b"]);
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the path is given as text and does not compile, or if its value is not nodes.
    pub fn select(self, path: impl IntoXmlPath) -> Result<Matches<'doc>, PathError> {
        Ok(path.into_xml_path_at(Origin(self))?.of_nodes()?.select(self))
    }

    /// The first node that a path selects from this one.
    ///
    /// # Errors
    /// As [`select`](Self::select).
    pub fn select_first(self, path: impl IntoXmlPath) -> Result<Option<Self>, PathError> {
        let path = path.into_xml_path_at(Origin(self))?.of_nodes()?;
        let found = path.walk_from(self).unwrap_or_else(|| path.list_from(self));
        Ok(Matches { path, from: self, found }.next())
    }
}

impl Document {
    /// The nodes that a path selects from the document; see [`Node::select`].
    ///
    /// # Errors
    /// As [`Node::select`].
    pub fn select(&self, path: impl IntoXmlPath) -> Result<Matches<'_>, PathError> {
        self.as_node().select(path)
    }

    /// The first node that a path selects from the document.
    ///
    /// # Errors
    /// As [`Node::select`].
    pub fn select_first(&self, path: impl IntoXmlPath) -> Result<Option<Node<'_>>, PathError> {
        self.as_node().select_first(path)
    }
}

impl XmlPath {
    /// The nodes that it selects from a node or a document; see [`Node::select`]. There are none
    /// if its value is of another kind. Only [`evaluate`](Self::evaluate) gives namespace nodes.
    pub fn select<'doc>(&self, from: impl Into<Node<'doc>>) -> Matches<'doc> {
        let from = from.into();
        let Node { document, slot } = from;
        let store = &document.store;
        let has_outline = slot == Slot::DOCUMENT
            && document.cached().order.current(store).cheap_outline(store).is_some();
        let walk = if has_outline { None } else { self.walk_from(from) };
        Matches { path: self.clone(), from, found: walk.unwrap_or_else(|| self.list_from(from)) }
    }

    /// `None` unless one walk of the matcher finds all matches.
    fn walk_from(&self, from: Node<'_>) -> Option<Found> {
        let (program, store) = (self.program(), &from.document.store);
        if !program.is_complete() {
            return None;
        }
        let is_relative = program.branches.iter().all(|branch| !branch.is_absolute);
        let walk = if from.slot == Slot::DOCUMENT || is_relative {
            MatchWalk::below(store, from.slot)
        } else if self.has_relative_branch() {
            return None;
        } else {
            MatchWalk::whole(store, store.holders(from.slot).last()?)
        };
        let mut matcher = Matcher::new(self);
        let start = (matcher.begin(Origins::Both) && !walk.includes_root).then_some(walk.root);
        Some(Found::Walking { matcher, walk, start, steps: 0 })
    }

    fn list_from(&self, from: Node<'_>) -> Found {
        let (outline, place) = self.outline_for(from.into());
        let places = Evaluator::new(self.parsed(), from.document, &outline).selection(place);
        Found::Listed { outline, places: places.into_iter() }
    }

    /// Calls `found` for each match, and each piece of one that is text, in the tree of which
    /// `top` is the top. The path starts as if from a document.
    pub(crate) fn each_piece(&self, document: &Document, top: Slot, mut found: impl FnMut(Slot)) {
        let store = &document.store;
        if self.program().is_complete() {
            let (mut matcher, mut walk) = (Matcher::new(self), MatchWalk::whole(store, top));
            matcher.begin(Origins::Both);
            while let Some((slot, verdict)) = walk.visit(store, &mut matcher) {
                if verdict != Verdict::Miss {
                    found(slot);
                }
            }
            return;
        }
        let outline = document.outline_around(top);
        let places = Evaluator::new(self.parsed(), document, &outline).selection(Place::ROOT);
        let nodes =
            places.iter().filter(|&&it| it != Place::ROOT && it.namespace_index().is_none());
        nodes.flat_map(|place| outline.pieces(place.number())).for_each(found);
    }
}

/// The nodes that a path selects.
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Matches<'doc> {
    path: XmlPath,
    from: Node<'doc>,
    found: Found,
}

#[derive(Clone)]
enum Found {
    Walking {
        matcher: Matcher,
        walk: MatchWalk,
        /// The node that the walk starts in, if it is a match that has not been given out.
        start: Option<Slot>,
        steps: usize,
    },
    Listed {
        outline: Arc<Outline>,
        places: std::vec::IntoIter<Place>,
    },
}

impl Matches<'_> {
    /// If the path matches nothing, how to mend it: when a default namespace is the likely cause,
    /// or when it would match from the root element.
    ///
    /// ```
    /// let doc = domls::Document::parse(r#"<svg xmlns="http://www.w3.org/2000/svg"><g/></svg>"#)?;
    /// assert!(doc.select("//g")?.hint().unwrap().contains("`*:g`"));
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn hint(&self) -> Option<String> {
        let matches_from = |node| self.path.select(node).next().is_some();
        if matches_from(self.from) {
            return None;
        }
        let root = self.from.document.document_element();
        if self.from.slot == Slot::DOCUMENT && root.is_some_and(|it| matches_from(it.as_node())) {
            return Some(from_root_advice());
        }
        self.namespace_hint()
    }

    fn namespace_hint(&self) -> Option<String> {
        let tests = self.path.parsed().tests.iter();
        let unprefixed = tests.filter(|test| {
            test.node_type == Some(NodeType::Element) && test.namespace.as_deref() == Some("")
        });
        let wanted: Vec<&str> = unprefixed.filter_map(|test| test.local.as_deref()).collect();
        let store = &self.from.document.store;
        let top = store.holders(self.from.slot).last()?;
        let mut names = store.subtree(top).filter(|&it| store.is_element(it)).map(|element| {
            (store.qualified_name(element), store.names().namespace(store.name(element)))
        });
        let (local, namespace) =
            names.find(|(name, namespace)| !namespace.is_empty() && wanted.contains(name))?;
        Some(namespace_advice(local, namespace))
    }

    /// The ids of the remaining matches. They borrow nothing, so the document can be changed.
    ///
    /// ```
    /// let mut doc = domls::Document::parse("<list><item/><item/></list>")?;
    /// for item in doc.select("//item")?.ids() {
    ///     doc.set_attribute(item, "done", "yes")?;
    /// }
    /// assert_eq!(doc.select("//@done")?.count(), 2);
    /// # Ok::<(), domls::Error>(())
    /// ```
    #[must_use]
    pub fn ids(self) -> Vec<NodeId> {
        self.map(Node::id).collect()
    }
}

impl<'doc> Iterator for Matches<'doc> {
    type Item = Node<'doc>;

    #[inline]
    fn next(&mut self) -> Option<Node<'doc>> {
        let document = self.from.document;
        match &mut self.found {
            Found::Listed { outline, places } => {
                places.find_map(|place| place.node(outline, document)?.as_node())
            }
            Found::Walking { matcher, walk, start, steps } => {
                let slot = start.take().or_else(|| walk_on(document, matcher, walk, steps))?;
                Some(Node::new(document, slot))
            }
        }
    }
}

fn walk_on(
    document: &Document,
    matcher: &mut Matcher,
    walk: &mut MatchWalk,
    steps: &mut usize,
) -> Option<Slot> {
    let store = &document.store;
    while let Some((slot, verdict)) = walk.visit(store, matcher) {
        *steps += 1;
        if verdict == Verdict::Starts {
            return Some(slot);
        }
    }
    if walk.root == Slot::DOCUMENT {
        document.cached().order.current(store).note_walk(store, std::mem::take(steps));
    }
    None
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("path", &self.path.as_str()).finish_non_exhaustive()
    }
}

impl FusedIterator for Matches<'_> {}
