//! The identity of a node, which errors carry as well as trees.

/// Names a node of one [`Document`](crate::Document), without borrowing it.
///
/// It stays valid while the node is moved, removed or put back. Used on another document it is
/// `WRONG_DOCUMENT_ERR`, and after its node has been freed it is `INVALID_STATE_ERR`: it never
/// names another node. Ids can be sorted, but their order is not the document's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId {
    pub(crate) document: u64,
    pub(crate) slot: u32,
    pub(crate) generation: u32,
}
