//! Validates the events of a document against components.

mod attributes;
mod elements;
mod keys;
mod messages;
mod run;
mod validator;

pub(super) use run::{Finding, Wanted};
pub(super) use validator::SchemaValidator;
