//! Validators. Each is a stage that ends a chain, and `Validate` shows it the events of any other.

mod dtd;
mod identity;
mod stage;

pub(crate) use dtd::DtdValidator;
pub(crate) use identity::Checker;
pub use identity::{IdentityConstraint, KeyFields};
pub(crate) use stage::Validate;
