//! The automaton of a content model. Counts are never unrolled, and the moves from a state are
//! worked out when a document first reaches it.

use std::sync::{Arc, OnceLock};

use super::particle::{Compositor, ElementId, Particle, Term, UNBOUNDED};
use crate::validate::schema::allowance::Allowance;
use crate::validate::schema::names::Name;
use crate::validate::schema::wildcard::Wildcard;

/// The names and the declarations that an element's particle matches.
pub(crate) type Substitutes = Arc<[(Name, ElementId)]>;

#[derive(Clone, Debug)]
pub(crate) enum Leaf {
    Elements(Substitutes),
    Wildcard(Arc<Wildcard>),
}

#[derive(Debug)]
pub(super) enum Kind {
    Leaf(Leaf),
    Group(Compositor),
}

/// A particle. The nodes are in document order, so a node's descendants follow it.
#[derive(Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    /// It is 0 if the term matches nothing as well.
    pub(super) min: u64,
    pub(super) max: u64,
    pub(super) parent: usize,
    /// The index after its last descendant.
    pub(super) end: usize,
    /// How many of it and its ancestors have a counter.
    pub(super) counters: usize,
    pub(super) origin: usize,
    state: OnceLock<Box<State>>,
}

impl Node {
    pub(super) fn has_counter(&self) -> bool {
        self.min > 1 || (self.max > 1 && self.max != UNBOUNDED)
    }
}

/// A way from one leaf to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) target: usize,
    /// The counters that go on. The others must have reached their minimum.
    pub(super) kept: usize,
    /// The last of the kept counters grows by one.
    pub(super) counts: bool,
}

#[derive(Debug, Default)]
pub(super) struct State {
    /// Sorted by name.
    pub(super) by_name: Vec<(Name, ElementId, Move)>,
    pub(super) by_wildcard: Vec<Move>,
    pub(super) is_final: bool,
    /// There was no room for all its moves, so it has none.
    pub(super) is_cut_short: bool,
    /// The minimum and the maximum of each of the leaf's counters, from the outermost.
    pub(super) bounds: Vec<(u64, u64)>,
}

/// The state before the first child. Every other state is the index of the leaf that matched last.
pub(super) const START: usize = 0;

#[derive(Debug)]
pub(crate) struct Model {
    /// `START` is a sequence around the whole model.
    pub(super) nodes: Vec<Node>,
    /// The most counters that a leaf has.
    pub(super) counters: usize,
    pub(super) is_all: bool,
    /// It breaks Unique Particle Attribution.
    pub(super) is_ambiguous: bool,
    allowance: Allowance,
}

impl Model {
    pub(crate) fn new(
        particle: &Particle,
        substitutes: &[Substitutes],
        allowance: Allowance,
    ) -> Self {
        let mut model = Self {
            nodes: Vec::new(),
            counters: 0,
            is_all: particle.is_all(),
            is_ambiguous: false,
            allowance,
        };
        model.nodes.reserve_exact(2 + particle.group().map_or(0, |group| group.size));
        model.nodes.push(Node {
            kind: Kind::Group(Compositor::Sequence),
            min: 1,
            max: 1,
            parent: START,
            end: 0,
            counters: 0,
            origin: particle.origin,
            state: OnceLock::new(),
        });
        model.add(particle, START, substitutes);
        model.nodes[START].end = model.nodes.len();
        model
    }

    fn add(&mut self, particle: &Particle, parent: usize, substitutes: &[Substitutes]) {
        let kind = match &particle.term {
            Term::Element(id) => Kind::Leaf(Leaf::Elements(Arc::clone(&substitutes[*id]))),
            Term::Wildcard(wildcard) => Kind::Leaf(Leaf::Wildcard(Arc::clone(wildcard))),
            Term::Group(group) => Kind::Group(group.compositor),
        };
        let min = if particle.is_emptiable() { 0 } else { particle.min };
        let Particle { max, origin, .. } = *particle;
        let mut node =
            Node { kind, min, max, parent, end: 0, counters: 0, origin, state: OnceLock::new() };
        node.counters = self.nodes[parent].counters + usize::from(node.has_counter());
        self.counters = self.counters.max(node.counters);
        let index = self.nodes.len();
        self.nodes.push(node);
        for child in particle.group().iter().flat_map(|group| &group.particles) {
            self.add(child, index, substitutes);
        }
        self.nodes[index].end = self.nodes.len();
    }

    pub(super) fn leaf(&self, index: usize) -> Option<&Leaf> {
        match &self.nodes[index].kind {
            Kind::Leaf(leaf) => Some(leaf),
            Kind::Group(_) => None,
        }
    }

    /// Each leaf with its origin.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = (&Leaf, usize)> {
        (0..self.nodes.len())
            .filter_map(|index| Some((self.leaf(index)?, self.nodes[index].origin)))
    }

    /// The declaration of an element of this name, wherever in the model it may stand.
    pub(crate) fn declaration_of(&self, name: Name) -> Option<ElementId> {
        self.leaves().find_map(|(leaf, _)| match leaf {
            Leaf::Elements(elements) => elements.iter().find(|it| it.0 == name).map(|it| it.1),
            Leaf::Wildcard(_) => None,
        })
    }

    /// Visits the leaves that the children of `group` from `child` on can start with. Tells
    /// whether a sequence can end without any of them.
    fn first(&self, group: usize, mut child: usize, visit: &mut impl FnMut(usize)) -> bool {
        let is_sequence = matches!(self.nodes[group].kind, Kind::Group(Compositor::Sequence));
        while child < self.nodes[group].end {
            self.first_in(child, visit);
            if is_sequence && self.nodes[child].min > 0 {
                return false;
            }
            child = self.nodes[child].end;
        }
        true
    }

    fn first_in(&self, node: usize, visit: &mut impl FnMut(usize)) {
        match self.nodes[node].kind {
            Kind::Leaf(_) => visit(node),
            Kind::Group(_) => _ = self.first(node, node + 1, visit),
        }
    }

    /// Visits the moves from a state, and tells whether the content may end there.
    pub(super) fn moves(&self, state: usize, mut visit: impl FnMut(Move)) -> bool {
        if state == START {
            return self
                .first(START, 1, &mut |target| visit(Move { target, kept: 0, counts: false }));
        }
        let mut index = state;
        while index != START {
            let node = &self.nodes[index];
            if node.max > 1 {
                let (kept, counts) = (node.counters, node.has_counter());
                self.first_in(index, &mut |target| visit(Move { target, kept, counts }));
            }
            index = node.parent;
            let kept = self.nodes[index].counters;
            if matches!(self.nodes[index].kind, Kind::Group(Compositor::Sequence))
                && !self.first(index, node.end, &mut |target| {
                    visit(Move { target, kept, counts: false })
                })
            {
                return false;
            }
        }
        true
    }

    pub(super) fn bounds(&self, leaf: usize) -> Vec<(u64, u64)> {
        let lineage = std::iter::successors(Some(leaf), |&index| Some(self.nodes[index].parent));
        let nodes = lineage.take_while(|&index| index != START).map(|index| &self.nodes[index]);
        let mut bounds: Vec<_> =
            nodes.filter(|it| it.has_counter()).map(|it| (it.min, it.max)).collect();
        bounds.reverse();
        bounds
    }

    #[inline]
    pub(super) fn state(&self, index: usize) -> &State {
        self.nodes[index].state.get_or_init(|| {
            let mut state = State { bounds: self.bounds(index), ..State::default() };
            let is_final = self.moves(index, |step| {
                let elements = match self.leaf(step.target) {
                    Some(Leaf::Elements(elements)) => &elements[..],
                    _ => &[],
                };
                if !self
                    .allowance
                    .take(size_of::<(Name, ElementId, Move)>() * elements.len().max(1))
                {
                    state.is_cut_short = true;
                } else if elements.is_empty() {
                    state.by_wildcard.push(step);
                } else {
                    state.by_name.extend(elements.iter().map(|&(name, id)| (name, id, step)));
                }
            });
            if state.is_cut_short {
                return Box::new(State {
                    is_final,
                    is_cut_short: true,
                    bounds: state.bounds,
                    ..State::default()
                });
            }
            state.is_final = is_final;
            state.by_name.sort_by_key(|&(name, ..)| name);
            state.by_name.shrink_to_fit();
            Box::new(state)
        })
    }
}
