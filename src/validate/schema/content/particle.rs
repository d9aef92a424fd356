//! Particles and model groups, as a schema gives them.

use std::sync::Arc;

use crate::validate::schema::wildcard::Wildcard;

pub(crate) type ElementId = usize;

pub(crate) const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compositor {
    Sequence,
    Choice,
    All,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Element(ElementId),
    Wildcard(Arc<Wildcard>),
    Group(Arc<Group>),
}

#[derive(Clone, Debug)]
pub(crate) struct Particle {
    pub(crate) min: u64,
    pub(crate) max: u64,
    pub(crate) term: Term,
    /// The reader's number for the place that defines it.
    pub(crate) origin: usize,
}

#[derive(Debug)]
pub(crate) struct Group {
    pub(crate) compositor: Compositor,
    pub(crate) particles: Vec<Particle>,
    /// The depth and the number of its particles, with the groups in it written out.
    pub(crate) depth: usize,
    pub(crate) size: usize,
    is_emptiable: bool,
}

impl Group {
    pub(crate) fn new(compositor: Compositor, particles: Vec<Particle>) -> Self {
        let groups = particles.iter().filter_map(Particle::group);
        let depth = 1 + groups.clone().map(|group| group.depth).max().unwrap_or(0);
        let size = groups.fold(particles.len(), |sum, group| sum.saturating_add(group.size));
        let is_emptiable = match compositor {
            Compositor::Choice => particles.iter().any(Particle::is_emptiable),
            _ => particles.iter().all(Particle::is_emptiable),
        };
        Self { compositor, particles, depth, size, is_emptiable }
    }
}

impl Particle {
    pub(crate) fn once(group: Group, origin: usize) -> Self {
        Self { min: 1, max: 1, term: Term::Group(Arc::new(group)), origin }
    }

    pub(crate) fn group(&self) -> Option<&Group> {
        match &self.term {
            Term::Group(group) => Some(group),
            _ => None,
        }
    }

    pub(crate) fn is_all(&self) -> bool {
        self.group().is_some_and(|group| group.compositor == Compositor::All)
    }

    pub(crate) fn is_emptiable(&self) -> bool {
        self.min == 0 || self.group().is_some_and(|group| group.is_emptiable)
    }
}
