//! Validates the events of a document against components.
//!
//! The `validator` makes a `Step` of each event and the `run`'s state. The other files give it
//! its methods: an element goes through `start`, `children`, `xsi`, `attributes` and `end`.

mod ancestry;
mod attributes;
mod children;
mod end;
mod ids;
mod keys;
mod messages;
mod run;
mod start;
mod translation;
mod validator;
mod values;
mod xsi;

pub(super) use run::{Finding, Wanted};
pub(super) use validator::SchemaValidator;
