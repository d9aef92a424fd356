//! Validators. Each is a stage that ends a chain, and `Validate` shows it the events of any other.

mod choice;
mod dtd;
mod identity;
#[cfg(feature = "schema")]
mod schema;
mod stage;
mod unread;
#[cfg(not(feature = "schema"))]
mod without_schema;
mod words;

pub(crate) use choice::Validator;
pub(crate) use identity::Checker;
pub use identity::{IdentityConstraint, KeyFields};
#[cfg(feature = "schema")]
pub use schema::Schema;
pub(crate) use stage::Validate;
