//! Evaluates an expression on the outline of a tree.

mod axes;
mod compare;
mod evaluator;
mod functions;
mod paths;
mod place;
mod strings;
mod summary;

pub(super) use evaluator::Evaluator;
pub(crate) use place::Place;
