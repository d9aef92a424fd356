//! `normalize_document`: the stages of a save, with their changes made in the tree.

mod changes;
mod notes;
mod run;
