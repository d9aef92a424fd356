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
    /// The node whose state it has. The members of a choice mostly share one, that of the choice.
    state_owner: usize,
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
    /// The ranks of the names that may follow, sorted. They stand apart to be searched quickly.
    pub(super) names: Vec<u64>,
    /// For each of those, its declaration and where it leads.
    pub(super) by_name: Vec<(ElementId, Move)>,
    pub(super) by_wildcard: Vec<Move>,
    pub(super) is_final: bool,
    /// There was no room for all its moves, so it has none.
    pub(super) is_cut_short: bool,
    /// The minimum and the maximum of each of the leaf's counters, from the outermost.
    pub(super) bounds: Vec<(u64, u64)>,
}

/// The state before the first child. Every other state is the index of the leaf that matched last,
/// or of a choice that this leaf completes.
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
            state_owner: START,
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
        let index = self.nodes.len();
        let ends_parent = matches!(self.nodes[parent].kind, Kind::Group(Compositor::Choice));
        let state_owner =
            if ends_parent && max == 1 { self.nodes[parent].state_owner } else { index };
        let state = OnceLock::new();
        let mut node =
            Node { kind, min, max, parent, end: 0, counters: 0, origin, state_owner, state };
        node.counters = self.nodes[parent].counters + usize::from(node.has_counter());
        self.counters = self.counters.max(node.counters);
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

    pub(crate) fn has_wildcard_for(&self, name: Name) -> bool {
        self.leaves().any(
            |(leaf, _)| matches!(leaf, Leaf::Wildcard(it) if it.namespaces.allows(name.namespace)),
        )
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

    pub(super) fn bounds(&self, state: usize) -> Vec<(u64, u64)> {
        let lineage = std::iter::successors(Some(state), |&index| Some(self.nodes[index].parent));
        let nodes = lineage.take_while(|&index| index != START).map(|index| &self.nodes[index]);
        let mut bounds: Vec<_> =
            nodes.filter(|it| it.has_counter()).map(|it| (it.min, it.max)).collect();
        bounds.reverse();
        bounds
    }

    /// Whether progress through the one model means as much in the other.
    pub(crate) fn has_states_of(&self, other: &Self) -> bool {
        let shape = |it: &Self| (it.nodes.len(), it.is_all, it.is_ambiguous);
        let place = |it: &Node| (it.min, it.max, it.parent, it.state_owner);
        shape(self) == shape(other)
            && self.nodes.iter().map(place).eq(other.nodes.iter().map(place))
    }

    /// The start, and the nodes that have the states of the leaves.
    pub(super) fn states(&self) -> Vec<usize> {
        let leaves = (0..self.nodes.len()).filter(|&index| self.leaf(index).is_some());
        let mut states: Vec<_> = leaves.map(|leaf| self.nodes[leaf].state_owner).collect();
        states.push(START);
        states.sort_unstable();
        states.dedup();
        states
    }

    #[inline(always)]
    pub(super) fn state(&self, index: usize) -> &State {
        let owner = self.nodes[index].state_owner;
        self.nodes[owner].state.get_or_init(|| Box::new(self.build_state(owner)))
    }

    fn build_state(&self, index: usize) -> State {
        const MOVE_BYTES: usize = size_of::<(u64, ElementId, Move)>();
        let (mut by_name, mut by_wildcard, mut is_cut_short) = (Vec::new(), Vec::new(), false);
        let is_final = self.moves(index, |step| match self.leaf(step.target) {
            Some(Leaf::Elements(elements)) if self.allowance.take(MOVE_BYTES * elements.len()) => {
                by_name.extend(elements.iter().map(|&(name, id)| (name.rank(), (id, step))));
            }
            Some(Leaf::Wildcard(_)) if self.allowance.take(MOVE_BYTES) => by_wildcard.push(step),
            _ => is_cut_short = true,
        });
        let state =
            State { is_final, is_cut_short, bounds: self.bounds(index), ..State::default() };
        if is_cut_short {
            return state;
        }
        by_name.sort_by_key(|&(rank, _)| rank);
        let (names, by_name) = by_name.into_iter().unzip();
        State { names, by_name, by_wildcard, ..state }
    }
}
