//! Properties that hold for any document, any edits and any parameters.
//!
//! The cases are seeded, so every run tries the same ones. Set `DOMLS_CASES` to try more.

mod dice;
mod edits;
mod loading;
mod markup;
mod nodes;
mod saving;
mod search;
