//! Matches children against a content model, deterministic or not.
//!
//! This is the position automaton, whose states are the names in the model. Its transitions can
//! number the square of the model's size, so they are found on demand from the model's tree: what
//! may follow a position is a few stretches of the model, one for each group that it can end.

use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashMap;

use crate::event::{Declared, Occurrence, Particle};

/// The most transitions that one model remembers.
const REMEMBERED: usize = 1 << 12;
/// The most positions that are looked at to say what was expected.
const SURVEYED: usize = 1 << 10;

/// The index of a particle in postfix order. Those of names are the automaton's states.
pub(super) type Position = usize;

/// The state before the first child.
pub(super) const START: Position = Position::MAX;

#[derive(Clone, Debug, Default)]
struct Term {
    /// For a name, its index in `Model::names`.
    name: Option<usize>,
    /// The first of the particles that it holds, which lie right before it.
    start: Position,
    parent: Option<Position>,
    is_nullable: bool,
    repeats: bool,
    /// Its parent is a sequence, in which the particles up to here can come next.
    next_until: Position,
    /// Nothing in its parent has to precede it, or to follow it.
    can_start_parent: bool,
    can_end_parent: bool,
    depth: usize,
    /// The depth of the outermost group that it can start.
    starts_depth: usize,
    can_end_model: bool,
    /// The last search that passed it.
    visited: u64,
}

/// The names in `positions` can come next, if they can start a particle at `depth`.
struct Stretch {
    positions: Range<Position>,
    depth: usize,
}

#[derive(Debug, Default)]
pub(super) struct Model {
    terms: Vec<Term>,
    /// The positions of each name, ascending.
    names: Declared<Vec<Position>>,
    transitions: HashMap<(Position, usize), Position>,
    searches: u64,
}

impl Model {
    pub(super) fn new(particles: &[(Particle, Occurrence)]) -> Self {
        let mut model = Self::default();
        let mut operands = Vec::new();
        for (position, (particle, occurrence)) in particles.iter().enumerate() {
            let mut term = match particle {
                Particle::Element(name) => {
                    model.names.get_or_default(name).push(position);
                    Term { name: model.names.position(name), start: position, ..Term::default() }
                }
                Particle::Sequence(len) | Particle::Choice(len) => {
                    let members = operands.split_off(operands.len() - len);
                    model.group(&members, matches!(particle, Particle::Sequence(_)))
                }
            };
            term.is_nullable |= matches!(occurrence, Occurrence::Optional | Occurrence::ZeroOrMore);
            term.repeats = matches!(occurrence, Occurrence::ZeroOrMore | Occurrence::OneOrMore);
            model.terms.push(term);
            operands.push(position);
        }
        model.inherit_from_groups();
        model
    }

    /// The term for a group of `members`, which is to be the next one.
    fn group(&mut self, members: &[Position], is_sequence: bool) -> Term {
        let (parent, terms) = (Some(self.terms.len()), &mut self.terms);
        let mut can_be_first = true;
        for &member in members {
            (terms[member].parent, terms[member].can_start_parent) = (parent, can_be_first);
            can_be_first &= terms[member].is_nullable || !is_sequence;
        }
        let (mut can_be_last, mut next_until) = (true, terms.len());
        for &member in members.iter().rev() {
            terms[member].can_end_parent = can_be_last;
            terms[member].next_until = if is_sequence { next_until } else { member + 1 };
            if is_sequence && !terms[member].is_nullable {
                can_be_last = false;
                next_until = member + 1;
            }
        }
        let is_nullable = match is_sequence {
            true => can_be_last,
            false => members.iter().any(|&member| terms[member].is_nullable),
        };
        Term { start: terms[members[0]].start, is_nullable, ..Term::default() }
    }

    fn inherit_from_groups(&mut self) {
        for position in (0..self.terms.len()).rev() {
            let parent = self.terms[position].parent.map(|parent| self.terms[parent].clone());
            let term = &mut self.terms[position];
            let Some(parent) = parent else {
                term.can_end_model = true;
                continue;
            };
            term.depth = parent.depth + 1;
            term.starts_depth =
                if term.can_start_parent { parent.starts_depth } else { term.depth };
            term.can_end_model = parent.can_end_model && term.can_end_parent;
        }
    }

    /// The index of a name that occurs in the model.
    pub(super) fn name_index(&self, name: &str) -> Option<usize> {
        self.names.position(name)
    }

    pub(super) fn name(&self, index: usize) -> &str {
        self.names.entry_at(index).0
    }

    pub(super) fn can_end(&self, state: &[Position]) -> bool {
        state.iter().any(|&position| match position {
            START => self.terms.last().is_none_or(|root| root.is_nullable),
            _ => self.terms[position].can_end_model,
        })
    }

    /// Puts into `next` the positions that a child of this name leads to.
    pub(super) fn step(&mut self, state: &[Position], name: usize, next: &mut Vec<Position>) {
        next.clear();
        let key = (state.len() == 1).then(|| (state[0], name));
        if let Some(&known) = key.and_then(|key| self.transitions.get(&key)) {
            return next.push(known);
        }
        let stretches = self.stretches_after(state);
        self.select(&stretches, self.names.at(name), next);
        if let (Some(key), &[only]) = (key, &next[..]) {
            if self.transitions.len() == REMEMBERED {
                self.transitions.clear();
            }
            self.transitions.insert(key, only);
        }
    }

    /// The names that can come next, in the model's order, and whether there may be others.
    pub(super) fn expected(&mut self, state: &[Position]) -> (Vec<&str>, bool) {
        let stretches = self.stretches_after(state);
        let mut surveyed = Vec::new();
        for Stretch { positions, .. } in &stretches {
            let start = surveyed.last().map_or(0, |last| last + 1).max(positions.start);
            surveyed.extend((start..positions.end).take(SURVEYED - surveyed.len()));
        }
        let mut next = Vec::new();
        self.select(&stretches, &surveyed, &mut next);
        let mut names: Vec<_> = next.iter().filter_map(|&at| self.terms[at].name).collect();
        names.sort_unstable();
        names.dedup();
        (names.into_iter().map(|name| self.name(name)).collect(), surveyed.len() == SURVEYED)
    }

    /// Climbs from each position through the groups that it can end. Sorted by start.
    fn stretches_after(&mut self, state: &[Position]) -> Vec<Stretch> {
        if state == [START] {
            return vec![Stretch { positions: 0..self.terms.len(), depth: 0 }];
        }
        self.searches += 1;
        let mut stretches = Vec::new();
        for &position in state {
            let mut ended = Some(position);
            while let Some(position) = ended.filter(|&at| self.terms[at].visited != self.searches) {
                let term = &mut self.terms[position];
                term.visited = self.searches;
                let start = if term.repeats { term.start } else { position + 1 };
                let positions = start..term.next_until.max(position + 1);
                if !positions.is_empty() {
                    stretches.push(Stretch { positions, depth: term.depth });
                }
                ended = if term.can_end_parent { term.parent } else { None };
            }
        }
        stretches.sort_by_key(|stretch| stretch.positions.start);
        stretches
    }

    /// Sweeps over ascending `candidates`, passing over those that lie in no stretch.
    fn select(&self, stretches: &[Stretch], mut candidates: &[Position], next: &mut Vec<Position>) {
        let mut ahead = stretches.iter().peekable();
        // The deepest stretch around a position asks the least of it.
        let mut around = BinaryHeap::new();
        while let Some((&position, rest)) = candidates.split_first() {
            while let Some(stretch) = ahead.next_if(|stretch| stretch.positions.start <= position) {
                around.push((stretch.depth, stretch.positions.end));
            }
            while around.peek().is_some_and(|&(_, end)| end <= position) {
                around.pop();
            }
            candidates = match (around.peek(), ahead.peek()) {
                (Some(&(depth, _)), _) => {
                    next.extend((self.terms[position].starts_depth <= depth).then_some(position));
                    rest
                }
                (None, Some(stretch)) => {
                    &rest[rest.partition_point(|&at| at < stretch.positions.start)..]
                }
                (None, None) => &[],
            };
        }
    }
}
