//! XML Schema 1.0, second edition. Section numbers are those of Part 1 unless they say otherwise.
//!
//! `read` compiles schema documents to `components`, whose values are `datatypes` and whose
//! children follow a `content` model. `instance` validates events against them.

mod allowance;
mod api;
mod components;
mod content;
mod datatypes;
mod defaults;
mod hints;
mod instance;
mod names;
mod paths;
mod read;
mod request;
mod selectors;
mod tree;
mod type_system;
mod wildcard;

pub use api::Schema;
pub(crate) use request::SchemaStage;
