//! `preserve-source`: whatever was not edited is copied from the source.

mod copier;
mod runs;
mod stage;
mod tag;

pub(crate) use stage::Preserve;
