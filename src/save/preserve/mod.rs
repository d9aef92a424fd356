//! `preserve-source`: whatever was not edited is copied from the source.

mod copier;
mod line_ends;
mod runs;
mod stage;
mod tag;

pub(crate) use stage::Preserve;
