//! Saving through the public API.

mod canonical;
mod characters;
mod configuration;
#[path = "../common/content.rs"]
mod content;
mod copying;
mod doctypes;
mod entities;
mod filter;
mod hostile;
mod namespaces;
mod outputs;
mod pretty;
mod spelling;
mod support;
