//! Follows the children of the open elements through their content models.
//!
//! With nested counts, as in `(a{1,2}){2,3}`, the children so far can be read in several ways. A
//! *reading* is a state and a range for each of its counters. All readings are followed at once;
//! those that others cover are dropped and neighbours are joined, so few remain.

use super::model::{Leaf, Model, Move, START, State};
use super::particle::{ElementId, UNBOUNDED};
use crate::validate::schema::names::Name;
use crate::validate::schema::wildcard::Processing;

pub(crate) const MAX_READINGS: usize = 100;

/// The index of the first member of an `all` group, after `START` and the group itself.
const FIRST_MEMBER: usize = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Matched {
    Element(ElementId),
    Wildcard(Processing),
    Nothing,
    TooManyReadings,
    /// The automaton has no room to grow.
    TooLarge,
}

/// How far the content of one element has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// The state, if the model has only ever one reading and no counters.
    state: usize,
    /// Otherwise, where its part of `Runs::stack` starts.
    start: usize,
}

type Range = (u64, u64);

#[derive(Debug, Default)]
pub(crate) struct Runs {
    /// For each open element its readings: a state, then its ranges. For `all`, a mark for each member.
    stack: Vec<Range>,
    next: Vec<Range>,
    candidate: Vec<Range>,
}

impl Model {
    #[inline]
    fn is_plain(&self) -> bool {
        self.counters == 0 && !self.is_ambiguous && !self.is_all
    }

    /// The moves that an element can make: by declarations first, then by wildcards.
    #[inline]
    fn moves_for<'m>(
        &'m self,
        state: &'m State,
        name: Name,
    ) -> impl Iterator<Item = (Move, Matched)> {
        let first = state.names.partition_point(|&rank| rank < name.rank());
        let entries = state.names[first..].iter().zip(&state.by_name[first..]);
        let declared = entries.take_while(move |&(&rank, _)| rank == name.rank());
        declared
            .map(|(_, &(id, step))| (step, Matched::Element(id)))
            .chain(self.wildcard_moves(state, name))
    }

    #[inline]
    fn wildcard_moves<'m>(
        &'m self,
        state: &'m State,
        name: Name,
    ) -> impl Iterator<Item = (Move, Matched)> {
        state.by_wildcard.iter().filter_map(move |&step| match self.leaf(step.target)? {
            Leaf::Wildcard(it) if it.namespaces.allows(name.namespace) => {
                Some((step, Matched::Wildcard(it.processing)))
            }
            _ => None,
        })
    }

    #[inline(never)]
    fn step_by_wildcard(&self, state: &State, progress: &mut Progress, name: Name) -> Matched {
        let Some((step, matched)) = self.wildcard_moves(state, name).next() else {
            return if state.is_cut_short { Matched::TooLarge } else { Matched::Nothing };
        };
        progress.state = step.target;
        matched
    }
}

fn may_leave(state: &State, ranges: &[Range], kept: usize) -> bool {
    state.bounds.iter().zip(ranges).skip(kept).all(|(&(min, _), &(_, high))| high >= min)
}

fn may_move(state: &State, ranges: &[Range], step: Move) -> bool {
    may_leave(state, ranges, step.kept)
        && (!step.counts || ranges[step.kept - 1].0 < state.bounds[step.kept - 1].1)
}

/// Adds one to a range, and forgets the counts that allow nothing which another does not.
fn grown((low, high): Range, (min, max): Range) -> Range {
    if max == UNBOUNDED {
        let best = (high + 1).min(min.max(1));
        return (best, best);
    }
    (low + 1, (high + 1).min(min.max(low + 1)))
}

/// Widens `reading` to hold `other` too, if one reading can stand for both.
fn absorb(reading: &mut [Range], other: &[Range], bounds: &[Range]) -> bool {
    if reading[0] != other[0] {
        return false;
    }
    let covers = |a: &[Range], b: &[Range]| {
        bounds
            .iter()
            .zip(a[1..].iter().zip(&b[1..]))
            .all(|(&(min, max), (a, b))| (max == UNBOUNDED || a.0 <= b.0) && a.1 >= b.1.min(min))
    };
    if covers(reading, other) {
        return true;
    }
    if covers(other, reading) {
        reading.copy_from_slice(other);
        return true;
    }
    let mut differing = reading.iter_mut().zip(other).filter(|(a, b)| *a != *b);
    match (differing.next(), differing.next()) {
        (Some((a, b)), None) if a.0 <= b.1 + 1 && b.0 <= a.1 + 1 => {
            *a = (a.0.min(b.0), a.1.max(b.1));
            true
        }
        _ => false,
    }
}

impl Runs {
    #[inline(always)]
    pub(crate) fn begin(&mut self, model: Option<&Model>) -> Progress {
        let start = self.stack.len();
        if let Some(model) = model.filter(|model| !model.is_plain()) {
            let len = if model.is_all { model.nodes.len() } else { 1 + model.counters };
            self.stack.resize(start + len, (0, 0));
        }
        Progress { state: START, start }
    }

    #[inline]
    pub(crate) fn end(&mut self, progress: Progress) {
        self.stack.truncate(progress.start);
    }

    /// Takes a child of the innermost element. If it matches nothing, the progress stays as it was.
    #[inline(always)]
    pub(crate) fn step(&mut self, model: &Model, progress: &mut Progress, name: Name) -> Matched {
        if !model.is_plain() {
            return self.step_with_counts(model, progress.start, name);
        }
        let state = model.state(progress.state);
        // Such a model has one move at most for a name.
        if let Ok(index) = state.names.binary_search(&name.rank()) {
            let (id, step) = state.by_name[index];
            progress.state = step.target;
            return Matched::Element(id);
        }
        model.step_by_wildcard(state, progress, name)
    }

    #[inline(never)]
    fn step_with_counts(&mut self, model: &Model, start: usize, name: Name) -> Matched {
        let Self { stack, next, candidate } = self;
        if model.is_all {
            if model.state(START).is_cut_short {
                return Matched::TooLarge;
            }
            let mut moves = model.moves_for(model.state(START), name);
            let unused = moves
                .find(|(step, _)| std::mem::replace(&mut stack[start + step.target].0, 1) == 0);
            return unused.map_or(Matched::Nothing, |(_, matched)| matched);
        }
        let width = 1 + model.counters;
        let mut first_match = None;
        next.clear();
        for reading in stack[start..].chunks(width) {
            let state = model.state(reading[0].0 as usize);
            if state.is_cut_short {
                return Matched::TooLarge;
            }
            for (step, matched) in model.moves_for(state, name) {
                if !may_move(state, &reading[1..], step) {
                    continue;
                }
                first_match.get_or_insert(matched);
                candidate.clear();
                candidate.push((step.target as u64, 0));
                candidate.extend_from_slice(&reading[1..=step.kept]);
                if step.counts {
                    candidate[step.kept] = grown(candidate[step.kept], state.bounds[step.kept - 1]);
                }
                candidate.resize(width, (1, 1));
                let bounds = &model.state(step.target).bounds;
                while let Some(index) =
                    next.chunks(width).position(|known| absorb(candidate, known, bounds))
                {
                    next.drain(index * width..(index + 1) * width);
                }
                next.extend_from_slice(candidate);
                if next.len() > MAX_READINGS * width {
                    return Matched::TooManyReadings;
                }
            }
        }
        let Some(matched) = first_match else { return Matched::Nothing };
        stack.truncate(start);
        stack.extend_from_slice(next);
        matched
    }

    #[inline(always)]
    pub(crate) fn may_end(&self, model: &Model, progress: Progress) -> bool {
        if model.is_plain() {
            return model.state(progress.state).is_final;
        }
        self.may_end_with_counts(model, progress)
    }

    fn may_end_with_counts(&self, model: &Model, progress: Progress) -> bool {
        let own = &self.stack[progress.start..];
        if model.is_all {
            let mut members = model.nodes.iter().zip(own).skip(FIRST_MEMBER);
            let is_absent = model.nodes[1].min == 0 && own.iter().all(|seen| seen.0 == 0);
            return is_absent || members.all(|(member, seen)| member.min == 0 || seen.0 == 1);
        }
        own.chunks(1 + model.counters).any(|reading| {
            let state = model.state(reading[0].0 as usize);
            state.is_final && may_leave(state, &reading[1..], 0)
        })
    }

    /// The leaves that could match next, in the schema's order.
    pub(crate) fn expected<'m>(&self, model: &'m Model, progress: Progress) -> Vec<&'m Leaf> {
        let own = &self.stack[progress.start..];
        let mut targets = Vec::new();
        if model.is_plain() {
            model.moves(progress.state, |step| targets.push(step.target));
        } else if model.is_all {
            targets.extend((FIRST_MEMBER..own.len()).filter(|&member| own[member].0 == 0));
        } else {
            for reading in own.chunks(1 + model.counters) {
                let index = reading[0].0 as usize;
                model.moves(index, |step| {
                    targets.extend(
                        may_move(model.state(index), &reading[1..], step).then_some(step.target),
                    );
                });
            }
        }
        targets.sort_unstable();
        targets.dedup();
        targets.into_iter().filter_map(|target| model.leaf(target)).collect()
    }
}
