//! Unique Particle Attribution (section 3.8.6).

use foldhash::HashMap;

use super::model::{Leaf, Model, Move};

impl Leaf {
    fn competes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Wildcard(a), Self::Wildcard(b)) => a.namespaces.overlaps(&b.namespaces),
            (Self::Wildcard(any), Self::Elements(names))
            | (Self::Elements(names), Self::Wildcard(any)) => {
                names.iter().any(|(name, _)| any.namespaces.allows(name.namespace))
            }
            (Self::Elements(a), Self::Elements(b)) => {
                a.iter().any(|a| b.iter().any(|b| a.0 == b.0))
            }
        }
    }
}

impl Model {
    /// The origins of two particles that one element could match at some point. The search ends
    /// early if it uses up `budget`.
    pub(crate) fn find_ambiguity(
        &mut self,
        is_contested: &[bool],
        budget: &mut usize,
    ) -> Option<(usize, usize)> {
        let mut moves = Vec::new();
        for state in self.states() {
            moves.clear();
            self.moves(state, |step| {
                *budget = budget.saturating_sub(1);
                if is_contested[step.target] {
                    moves.push(step);
                }
            });
            *budget = budget.saturating_sub(moves.len().saturating_mul(moves.len()) / 2);
            if *budget == 0 {
                return None;
            }
            if let Some(origins) = self.find_rivals(state, &moves) {
                self.is_ambiguous = true;
                return Some(origins);
            }
        }
        None
    }

    /// For each node, whether it is a leaf that matches some name which another matches too.
    pub(crate) fn contested_leaves(&self, budget: &mut usize) -> Vec<bool> {
        let mut is_contested = vec![false; self.nodes.len()];
        let mut owners = HashMap::with_capacity_and_hasher(self.nodes.len(), Default::default());
        let mut contest = |a: usize, b: usize| {
            is_contested[a] = true;
            is_contested[b] = true;
        };
        let leaves = || (0..self.nodes.len()).filter_map(|index| Some((index, self.leaf(index)?)));
        for (index, leaf) in leaves() {
            match leaf {
                _ if *budget == 0 => break,
                Leaf::Elements(names) => {
                    *budget = budget.saturating_sub(names.len());
                    let earlier = names.iter().filter_map(|&(name, _)| owners.insert(name, index));
                    earlier.for_each(|other| contest(index, other));
                }
                Leaf::Wildcard(_) => {
                    *budget = budget.saturating_sub(self.nodes.len());
                    let rivals =
                        leaves().filter(|&(other, it)| other != index && leaf.competes_with(it));
                    rivals.for_each(|(other, _)| contest(index, other));
                }
            }
        }
        is_contested
    }

    fn find_rivals(&self, state: usize, moves: &[Move]) -> Option<(usize, usize)> {
        let bounds = self.bounds(state);
        // With an exact count, the counter decides between repeating a particle and leaving it.
        let excludes = |inner: &Move, outer: &Move| {
            inner.counts
                && outer.kept < inner.kept
                && bounds[inner.kept - 1].0 == bounds[inner.kept - 1].1
        };
        for (index, a) in moves.iter().enumerate() {
            for b in &moves[index + 1..] {
                if a.target != b.target
                    && !excludes(a, b)
                    && self.leaf(a.target)?.competes_with(self.leaf(b.target)?)
                {
                    return Some((self.nodes[a.target].origin, self.nodes[b.target].origin));
                }
            }
        }
        None
    }
}
