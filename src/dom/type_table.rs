//! The types that a schema gives the nodes of a document.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use crate::error::NodeId;

/// A schema, as far as the tree needs to know it. Its types are numbered.
pub(crate) trait TypeSystem: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The type of each element and attribute that has one in `document`, which is a `Document`.
    /// The store holds this table, so it cannot name that type.
    fn assess(&self, document: &dyn Any) -> HashMap<NodeId, usize>;

    /// The namespace and the name of a type.
    fn name(&self, id: usize) -> (&str, &str);

    /// `ways` has the bits of `Derivation`.
    fn is_derived_from(&self, id: usize, namespace: &str, name: &str, ways: u32) -> bool;
}

/// It is filled when a type is first asked for, so a load that validates pays nothing for it.
#[derive(Debug)]
pub(crate) struct TypeTable {
    pub(crate) system: Arc<dyn TypeSystem>,
    by_node: OnceLock<HashMap<NodeId, usize>>,
}

/// The nodes of a copied document have other ids, so its table starts empty.
impl Clone for TypeTable {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.system))
    }
}

impl TypeTable {
    pub(crate) fn new(system: Arc<dyn TypeSystem>) -> Self {
        Self { system, by_node: OnceLock::new() }
    }

    pub(super) fn type_of(&self, document: &dyn Any, node: NodeId) -> Option<usize> {
        self.by_node.get_or_init(|| self.system.assess(document)).get(&node).copied()
    }
}
