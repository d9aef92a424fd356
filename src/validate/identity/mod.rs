//! Identity constraints, as XML Schema Part 1, section 3.11, defines them, checked in one pass.

mod checker;
mod constraint;
mod runs;
mod tables;
mod targets;
mod tree;
mod violation;

pub(crate) use checker::Checker;
pub use constraint::{IdentityConstraint, KeyFields};
#[cfg(feature = "schema")]
pub(super) use {
    tables::{KeySequence, NodeTable, NodeTables, key_sequence},
    violation::show,
};
