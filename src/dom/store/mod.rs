//! The arena behind a document: fixed records with 32-bit links, and no allocation per node.
//!
//! The store keeps its links sound and tracks what differs from the source. The rules of the DOM
//! (hierarchy, names, read-only nodes) are its callers' business.

mod arena;
mod attribute_children;
mod changes;
mod edit;
mod identity;
mod locate;
mod marking;
mod reclaim;
mod record;
mod scope;
mod typed;
mod unnormalized;
mod walk;

pub(crate) use arena::Store;
pub(crate) use edit::store_is_full;
pub(crate) use record::{
    Declaration, DoctypeData, EntityData, NodeRecord, Properties, Slot, SourceBytes,
};
pub(crate) use walk::Edge;
