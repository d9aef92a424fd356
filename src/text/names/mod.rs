//! Interned names, so that a node holds four bytes and two names compare as integers.

mod layer;
mod record;
mod table;

pub(crate) use record::{Atom, NameCount, NameId, NameRecord};
pub(crate) use table::NameTable;
