//! The calls that a new user reaches for first.

mod asynchronous;
mod errors;
#[cfg(feature = "schema")]
mod first_program;
mod navigation;
mod settings;
