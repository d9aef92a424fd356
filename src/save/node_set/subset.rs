//! Which nodes of a tree are written, and by which rules.

use std::sync::Arc;

use foldhash::HashSet;

use crate::dom::{Document, NodeType, Outline, Store};
use crate::error::{DOMError, ErrorKind};
use crate::query::{PathNode, Place};

/// A canonical form of XML. They differ in what an element gets from ancestors that are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CanonicalMethod {
    /// Canonical XML 1.0: all namespaces in scope, and all `xml:` attributes.
    V1_0,
    /// Canonical XML 1.1: as 1.0, but `xml:id` is not inherited and `xml:base` is resolved.
    V1_1,
    /// Exclusive XML Canonicalization 1.0: only the namespaces that names use.
    Exclusive,
}

pub(super) struct Subset<'doc> {
    document: &'doc Document,
    pub(super) store: &'doc Store,
    pub(super) outline: Arc<Outline>,
    included: Vec<bool>,
    /// Whether an element brings its namespace nodes with it.
    has_whole_elements: bool,
    /// The namespace nodes for which the opposite holds.
    exceptions: HashSet<Place>,
}

impl<'doc> Subset<'doc> {
    /// No node of the tree that `member` is in.
    pub(super) fn empty(member: PathNode<'doc>) -> Self {
        let document = member.node.document;
        let outline = document.outline_around(member.node.slot);
        Self {
            document,
            store: &document.store,
            included: vec![false; outline.tags.len()],
            outline,
            has_whole_elements: false,
            exceptions: HashSet::default(),
        }
    }

    pub(super) fn add_nodes(&mut self, nodes: &[PathNode<'_>]) -> Result<(), DOMError> {
        for &node in nodes {
            let place = self.place(node)?;
            match place.namespace_index() {
                Some(_) => _ = self.exceptions.insert(place),
                None => self.included[place.index()] = true,
            }
        }
        Ok(())
    }

    /// Adds or removes each root with all that it holds.
    pub(super) fn set_subtrees(
        &mut self,
        roots: &[PathNode<'_>],
        is_included: bool,
    ) -> Result<(), DOMError> {
        self.has_whole_elements = true;
        for &root in roots {
            let place = self.place(root)?;
            if place.namespace_index().is_some() {
                if self.has_namespace(place) != is_included && !self.exceptions.remove(&place) {
                    self.exceptions.insert(place);
                }
            } else {
                let end = self.outline.ends[place.index()] as usize;
                self.included[place.index()..end].fill(is_included);
            }
        }
        self.exceptions.retain(|place| is_included || self.included[place.index()]);
        Ok(())
    }

    fn place(&self, node: PathNode<'_>) -> Result<Place, DOMError> {
        let is_ours = std::ptr::eq(node.node.document, self.document);
        is_ours.then(|| Place::of(&self.outline, node)).flatten().ok_or_else(|| {
            let message = format!(
                "`{}` is not a node of XPath in the same tree as the first node",
                node.node.node_name()
            );
            DOMError::fatal(ErrorKind::Unsupported, "no-canonical-form", message)
        })
    }

    pub(super) fn has(&self, number: u32) -> bool {
        self.included[number as usize]
    }

    pub(super) fn has_namespace(&self, place: Place) -> bool {
        (self.has_whole_elements && self.has(place.number())) != self.exceptions.contains(&place)
    }

    /// Whether it is worth looking at an element's namespace nodes.
    pub(super) fn may_have_namespaces(&self, element: u32) -> bool {
        !self.exceptions.is_empty() || (self.has_whole_elements && self.has(element))
    }

    /// The elements around one, from the nearest.
    pub(super) fn ancestors(&self, element: u32) -> impl Iterator<Item = u32> {
        let parent = |&child: &u32| {
            let parent = self.outline.parents[child as usize];
            self.outline.tags.get(parent as usize)?.is(NodeType::Element).then_some(parent)
        };
        std::iter::successors(parent(&element), parent)
    }
}
