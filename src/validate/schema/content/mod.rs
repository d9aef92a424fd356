//! Content models: automata whose states are the particles, with a counter for each repeated one.

mod ambiguity;
mod model;
mod particle;
mod run;

pub(crate) use model::{Leaf, Model, Substitutes};
pub(crate) use particle::{Compositor, ElementId, Group, Particle, Term, UNBOUNDED};
pub(crate) use run::{MAX_READINGS, Matched, Progress, Runs};
