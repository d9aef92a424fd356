//! The ready-made filter that drops or unwraps what paths match.

mod filter;
mod loading;
mod plan;
mod saving;

pub use filter::PathFilter;
