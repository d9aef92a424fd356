//! What makes indexed loops and lookups by ID quick.

mod caches;
mod cursor;
mod ids;

pub(crate) use caches::Caches;
pub(crate) use cursor::{Change, Query};
