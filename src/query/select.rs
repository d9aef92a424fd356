//! Matching a path against a tree.

use std::iter::FusedIterator;

use foldhash::HashSet;

use super::matcher::{Matcher, Origins, Verdict};
use super::xml_path::{IntoXmlPath, XmlPath};
use crate::dom::{Document, Edge, Node, NodeType, Slot, Store};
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
    /// If the path is given as text and does not compile.
    pub fn select(self, path: impl IntoXmlPath) -> Result<Matches<'doc>, PathError> {
        Ok(path.into_xml_path()?.select(self))
    }
}

impl Document {
    /// The nodes that a path selects from the document; see [`Node::select`].
    ///
    /// # Errors
    /// If the path is given as text and does not compile.
    pub fn select(&self, path: impl IntoXmlPath) -> Result<Matches<'_>, PathError> {
        self.as_node().select(path)
    }
}

impl XmlPath {
    /// The nodes that it selects from a node or a document; see [`Node::select`].
    pub fn select<'doc>(&self, from: impl Into<Node<'doc>>) -> Matches<'doc> {
        let Node { document, slot: context } = from.into();
        let store = &document.store;
        if self.absolute_at().is_none() {
            let walk = MatchWalk::below(store, context);
            return Matches::new(self, document, walk, Origins::Relative);
        }
        let top = store.holders(context).last().unwrap_or(context);
        if context == Slot::DOCUMENT {
            return self.select_from_top(document, top);
        }
        let mut matches =
            Matches::new(self, document, MatchWalk::whole(store, top), Origins::Absolute);
        if self.has_relative_branch() {
            let walk = MatchWalk::below(store, context);
            let relative = Matches::new(self, document, walk, Origins::Relative);
            matches.relative = relative.map(|node| node.slot).collect();
            matches.walk.visits_all = true;
            if !matches.walk.includes_root && matches.relative.contains(&top) {
                matches.start = Some(top);
            }
        }
        matches
    }

    /// What it selects in the tree of which `top` is the top, as if from a document.
    pub(crate) fn select_from_top<'doc>(
        &self,
        document: &'doc Document,
        top: Slot,
    ) -> Matches<'doc> {
        Matches::new(self, document, MatchWalk::whole(&document.store, top), Origins::Both)
    }
}

/// The nodes that a path selects, found as they are asked for.
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct Matches<'doc> {
    document: &'doc Document,
    matcher: Matcher,
    walk: MatchWalk,
    /// The node that the walk starts in, if it is a match that has not been given out.
    start: Option<Slot>,
    /// For a union that starts both at the top and further down, the matches from further down.
    relative: HashSet<Slot>,
    has_matched: bool,
}

impl<'doc> Matches<'doc> {
    fn new(path: &XmlPath, document: &'doc Document, walk: MatchWalk, origins: Origins) -> Self {
        let mut matcher = Matcher::new(path);
        let start = (matcher.begin(origins) && !walk.includes_root).then_some(walk.root);
        Self { document, matcher, walk, start, relative: HashSet::default(), has_matched: false }
    }

    /// If nothing has matched and a default namespace is the likely cause, how to mend the path.
    ///
    /// ```
    /// let doc = domls::Document::parse(r#"<svg xmlns="http://www.w3.org/2000/svg"><g/></svg>"#)?;
    /// let mut groups = doc.select("//g")?;
    /// assert!(groups.next().is_none());
    /// assert!(groups.hint().unwrap().contains("`*:g`"));
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn hint(&self) -> Option<String> {
        if self.has_matched { None } else { self.matcher.hint() }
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

    /// The next match, or the next piece of one that is text, and whether it starts the match.
    pub(crate) fn next_piece(&mut self) -> Option<(Slot, bool)> {
        let store = &self.document.store;
        let mut find = || loop {
            match self.walk.visit(store, &mut self.matcher)? {
                (slot, Verdict::Miss) if !self.relative.contains(&slot) => {}
                (slot, verdict) => break Some((slot, verdict != Verdict::Continues)),
            }
        };
        let piece = self.start.take().map(|start| (start, true)).or_else(&mut find)?;
        self.has_matched = true;
        Some(piece)
    }
}

impl<'doc> Iterator for Matches<'doc> {
    type Item = Node<'doc>;

    fn next(&mut self) -> Option<Node<'doc>> {
        let (slot, _) = std::iter::from_fn(|| self.next_piece()).find(|&(_, starts)| starts)?;
        Some(Node::new(self.document, slot))
    }
}

impl FusedIterator for Matches<'_> {}

/// Shows a matcher the nodes of a subtree, passing over the parts where nothing can match.
#[derive(Clone, Debug)]
pub(crate) struct MatchWalk {
    root: Slot,
    /// The root is visited itself, and so is left again.
    includes_root: bool,
    visits_all: bool,
    next_attribute: Option<Slot>,
    /// The node that was visited last, whose content comes next.
    visited: Option<Slot>,
    edge: Option<Edge>,
}

impl MatchWalk {
    /// The attributes and the descendants of `root`.
    fn below(store: &Store, root: Slot) -> Self {
        // In XPath an attribute has no children.
        let visited = (!root.is_attribute()).then_some(root);
        let next_attribute = store.first_attribute(root);
        Self { root, includes_root: false, visits_all: false, next_attribute, visited, edge: None }
    }

    /// A whole tree. A detached element is taken for the root element of a document.
    fn whole(store: &Store, top: Slot) -> Self {
        if store.is_element(top) { Self::at(top) } else { Self::below(store, top) }
    }

    /// `root`, and what is below it.
    pub(crate) fn at(root: Slot) -> Self {
        let edge = Some(Edge::Enter(root));
        Self {
            root,
            includes_root: true,
            visits_all: false,
            next_attribute: None,
            visited: None,
            edge,
        }
    }

    /// The next node, and the matcher's verdict on it.
    #[inline(always)]
    pub(crate) fn visit(
        &mut self,
        store: &Store,
        matcher: &mut Matcher,
    ) -> Option<(Slot, Verdict)> {
        let wants_attributes = self.visits_all || matcher.tests_attributes();
        if let Some(attribute) = self.next_attribute.take()
            && wants_attributes
        {
            self.next_attribute = store.next_attribute(attribute);
            return Some((attribute, matcher.show(store, attribute)));
        }
        if let Some(slot) = self.visited.take() {
            let is_worth_entering = self.visits_all || !matcher.is_idle();
            self.edge =
                Some(if is_worth_entering { store.edge_into(slot) } else { Edge::Leave(slot) });
        }
        loop {
            match self.edge.take()? {
                Edge::Enter(slot) => {
                    self.visited = Some(slot);
                    self.next_attribute = store.first_attribute(slot);
                    return Some((slot, matcher.show(store, slot)));
                }
                Edge::Leave(slot) => {
                    if store.is_element(slot) && (self.includes_root || slot != self.root) {
                        matcher.end_element();
                    }
                    self.edge = store.edge_after(slot, self.root);
                }
            }
        }
    }
}

impl Matcher {
    /// Shows it one node of a tree; an element is entered.
    #[inline(always)]
    pub(crate) fn show(&mut self, store: &Store, slot: Slot) -> Verdict {
        let (names, name) = (store.names(), store.name(slot));
        let is_match = match store.node_type(slot) {
            NodeType::Element => {
                let attributes = store.attributes(slot);
                let attributes = attributes.map(|slot| (store.name(slot), store.value(slot)));
                self.start_element(names, name, attributes)
            }
            NodeType::Text | NodeType::CDATASection if !store.value(slot).is_empty() => {
                return self.text();
            }
            NodeType::Attribute => self.attribute(names, name),
            NodeType::Comment => self.comment(),
            NodeType::ProcessingInstruction => self.processing_instruction(names.qualified(name)),
            _ => false,
        };
        is_match.into()
    }
}
