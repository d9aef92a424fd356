//! Editing a file so that only what was edited changes.

#[path = "../common/content.rs"]
mod content;
mod declarations;
mod fragments;
mod layout;
mod parameters;
mod positions;
mod preserve;
mod random_edits;
mod snippets;
mod support;
