//! The thirteen axes, from one node and from many.

use std::ops::Range;

use foldhash::HashSet;

use super::evaluator::Evaluator;
use super::place::{Place, put_in_order};
use crate::dom::{NodeType, TagTest};
use crate::query::expression::{Axis, Step};
use crate::text::NONE;

/// What a scan of a range of numbers is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sought {
    Attributes,
    Others,
}

impl<'a, 'doc: 'a> Evaluator<'a, 'doc> {
    /// Shows `stop` the nodes on a step's axis that pass its node test, the nearest first, until
    /// it says true. Tells whether it did.
    #[inline]
    pub(super) fn walk(
        &self,
        step: &Step,
        from: Place,
        mut stop: impl FnMut(Place) -> bool,
    ) -> bool {
        let (outline, test, index) = (self.outline, self.tests[step.test], from.index());
        let is_namespace = from.namespace_index().is_some();
        let mut stops_at = |at: u32| test.admits(outline.tags[at as usize]) && stop(Place::at(at));
        match step.axis {
            Axis::Attribute if !is_namespace => {
                (from.number() + 1..outline.content_starts[index]).any(stops_at)
            }
            Axis::Child if !is_namespace => {
                let (mut child, end) = (outline.content_starts[index], outline.ends[index]);
                while child < end && !stops_at(child) {
                    child = outline.ends[child as usize];
                }
                child < end
            }
            Axis::Itself if !is_namespace => stops_at(from.number()),
            _ => self.walk_far(step, from, &mut stop),
        }
    }

    #[inline(never)]
    fn walk_far(&self, step: &Step, from: Place, stop: &mut dyn FnMut(Place) -> bool) -> bool {
        let (outline, test, index) = (self.outline, self.tests[step.test], from.index());
        if step.axis == Axis::Namespace {
            return self.walk_namespaces(step, from, stop);
        }
        let has_self =
            matches!(step.axis, Axis::Itself | Axis::AncestorOrSelf | Axis::DescendantOrSelf);
        if test == TagTest::NOTHING {
            return false;
        } else if has_self && self.passes(test, from) && stop(from) {
            return true;
        }
        let parent = self.parent(from);
        let has_siblings = parent != NONE && !self.is_attached(from);
        let mut stops_at = |at: u32| test.admits(outline.tags[at as usize]) && stop(Place::at(at));
        match step.axis {
            Axis::Parent => parent != NONE && stops_at(parent),
            Axis::Ancestor | Axis::AncestorOrSelf => chain(&outline.parents, parent).any(stops_at),
            Axis::FollowingSibling if has_siblings => {
                let end = outline.ends[parent as usize];
                chain(&outline.ends, outline.ends[index]).take_while(|&at| at < end).any(stops_at)
            }
            Axis::PrecedingSibling if has_siblings => {
                chain(&outline.previous_siblings, outline.previous_siblings[index]).any(stops_at)
            }
            Axis::Descendant | Axis::DescendantOrSelf => {
                self.scan(test, self.below(from), Sought::Others, stop)
            }
            Axis::Following => self.scan(test, self.end(from)..outline.len(), Sought::Others, stop),
            Axis::Preceding => {
                let precedes = |at: u32| {
                    outline.ends[at as usize] <= from.number()
                        && !outline.tags[at as usize].is_attribute()
                };
                let mut before = 0..from.number();
                match outline.namesakes(test, &before) {
                    Some(numbers) => numbers.iter().rev().any(|&at| precedes(at) && stops_at(at)),
                    None => before.rfind(|&at| precedes(at) && stops_at(at)).is_some(),
                }
            }
            _ => false,
        }
    }

    fn walk_namespaces(
        &self,
        step: &Step,
        from: Place,
        stop: &mut dyn FnMut(Place) -> bool,
    ) -> bool {
        let test = &self.parsed.tests[step.test];
        let is_element = from.namespace_index().is_none()
            && self.outline.tags[from.index()].is(NodeType::Element);
        // The name of a namespace node is its prefix, in no namespace.
        let can_pass = matches!(test.node_type, None | Some(NodeType::Attribute))
            && test.namespace.as_deref().is_none_or(str::is_empty);
        is_element
            && can_pass
            && self.namespaces_of(from.number()).iter().zip(1..).any(|(&(prefix, _), count)| {
                test.local.as_deref().is_none_or(|wanted| wanted == prefix)
                    && stop(from.with_namespace(count))
            })
    }

    #[inline]
    fn scan(
        &self,
        test: TagTest,
        mut range: Range<u32>,
        sought: Sought,
        mut stop: impl FnMut(Place) -> bool,
    ) -> bool {
        let mut stops_at = |at: u32| {
            let tag = self.outline.tags[at as usize];
            test.admits(tag)
                && tag.is_attribute() == (sought == Sought::Attributes)
                && stop(Place::at(at))
        };
        match self.outline.namesakes(test, &range) {
            Some(numbers) => numbers.iter().any(|&at| stops_at(at)),
            None => test != TagTest::NOTHING && range.any(stops_at),
        }
    }

    /// As `walk`, for the children or the attributes of `from` and of all its descendants.
    #[inline]
    pub(super) fn walk_deep(
        &self,
        step: &Step,
        from: Place,
        stop: impl FnMut(Place) -> bool,
    ) -> bool {
        let sought = if step.axis == Axis::Attribute { Sought::Attributes } else { Sought::Others };
        self.scan(self.tests[step.test], self.below(from), sought, stop)
    }

    /// What `walk_deep` finds from any of `from`, in document order.
    pub(super) fn gather_deep(&self, step: &Step, from: &[Place]) -> Vec<Place> {
        let mut found = Vec::new();
        for place in self.outermost(from) {
            self.walk_deep(step, place, collector(&mut found));
        }
        found
    }

    pub(super) fn with_descendants(&self, from: &[Place]) -> Vec<Place> {
        let mut found = from.to_vec();
        for place in self.outermost(from) {
            self.scan(TagTest::ANY, self.below(place), Sought::Others, collector(&mut found));
        }
        put_in_order(&mut found);
        found
    }

    /// What `walk` finds from any of `from`, in document order. Where the axes of several nodes
    /// overlap, only one of them is walked.
    pub(super) fn gather(&self, step: &Step, from: &[Place]) -> Vec<Place> {
        let (test, mut found) = (self.tests[step.test], Vec::new());
        let mut parents = HashSet::default();
        let mut is_first_of_parent =
            |place: &Place| !self.is_attached(*place) && parents.insert(self.parent(*place));
        let mut walk = |place: Place| _ = self.walk(step, place, collector(&mut found));
        let places = from.iter().copied();
        match step.axis {
            Axis::Following => places.min_by_key(|&it| self.end(it)).into_iter().for_each(walk),
            Axis::Preceding => from.last().copied().into_iter().for_each(walk),
            Axis::FollowingSibling => places.filter(is_first_of_parent).for_each(walk),
            Axis::PrecedingSibling => {
                places.rev().filter(&mut is_first_of_parent).for_each(&mut walk)
            }
            Axis::Descendant => found = self.gather_deep(step, from),
            Axis::DescendantOrSelf => {
                found = self.gather_deep(step, from);
                found.extend(places.filter(|&place| self.passes(test, place)));
            }
            Axis::Ancestor | Axis::AncestorOrSelf => {
                // An ancestor that lies before the previous node is an ancestor of that one too.
                let mut previous = 0;
                for place in places {
                    let ancestors = chain(&self.outline.parents, self.parent(place));
                    let new = ancestors.take_while(|&at| at >= previous).map(Place::at);
                    let itself = (step.axis == Axis::AncestorOrSelf).then_some(place);
                    found.extend(itself.into_iter().chain(new).filter(|&it| self.passes(test, it)));
                    previous = place.number();
                }
            }
            _ => places.for_each(walk),
        }
        put_in_order(&mut found);
        found
    }

    /// Those of `places` that do not lie in another of them.
    fn outermost(&self, places: &[Place]) -> impl Iterator<Item = Place> {
        let mut covered = 0;
        places.iter().copied().filter(move |&place| {
            let is_outermost = place.number() >= covered;
            covered = covered.max(self.end(place));
            is_outermost
        })
    }

    fn passes(&self, test: TagTest, place: Place) -> bool {
        match place.namespace_index() {
            Some(_) => test == TagTest::ANY,
            None => test.admits(self.outline.tags[place.index()]),
        }
    }

    /// Whether it is an attribute or a namespace node, which have a parent but are no children.
    fn is_attached(&self, place: Place) -> bool {
        place.namespace_index().is_some() || self.outline.tags[place.index()].is_attribute()
    }

    #[inline]
    pub(super) fn parent(&self, place: Place) -> u32 {
        match place.namespace_index() {
            Some(_) => place.number(),
            None => self.outline.parents[place.index()],
        }
    }

    /// The number after a node and all that it holds.
    #[inline]
    fn end(&self, place: Place) -> u32 {
        match place.namespace_index() {
            Some(_) => place.number() + 1,
            None => self.outline.ends[place.index()],
        }
    }

    #[inline]
    fn below(&self, place: Place) -> Range<u32> {
        place.number() + 1..self.end(place)
    }
}

/// `first`, and each number that `links` leads on to.
fn chain(links: &[u32], first: u32) -> impl Iterator<Item = u32> {
    let mut next = first;
    std::iter::from_fn(move || {
        let link = *links.get(next as usize)?;
        Some(std::mem::replace(&mut next, link))
    })
}

/// A `stop` that takes every node.
#[inline(always)]
fn collector(found: &mut Vec<Place>) -> impl FnMut(Place) -> bool {
    |place| {
        found.push(place);
        false
    }
}
