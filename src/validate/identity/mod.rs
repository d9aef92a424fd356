//! Identity constraints, as XML Schema Part 1, section 3.11, defines them, checked in one pass.
//!
//! The `ledger` has the rules, and serves a schema too. The `checker` finds what an
//! `IdentityConstraint` selects.

mod checker;
mod constraint;
mod ledger;
mod picked;
mod runs;
mod tables;
mod targets;
mod tree;
mod violation;

pub(crate) use checker::Checker;
pub use constraint::{IdentityConstraint, KeyFields};
#[cfg(feature = "schema")]
pub(super) use {
    ledger::{ConstraintKind, Ledger},
    picked::{Picked, Target},
    violation::{Fault, FieldFault, Labels},
};
