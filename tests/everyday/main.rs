//! The calls that a new user reaches for first.

mod asynchronous;
mod errors;
mod navigation;
mod settings;
