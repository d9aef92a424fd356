//! What makes indexed loops and lookups by ID quick.

mod caches;
mod cursor;
mod ids;
mod order;
mod outline;
mod tag;

pub(crate) use caches::Caches;
pub(crate) use cursor::{Change, Query};
pub(crate) use outline::Outline;
pub(crate) use tag::{Tag, TagTest};
