//! What `TypeInfo` tells of a schema's types.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::components::{ANY_TYPE, Components, TypeId, Ways};
use super::datatypes::Variety;
use super::tree::types_in;
use crate::dom::{Derivation, Document, TypeSystem};
use crate::error::NodeId;

#[derive(Debug)]
pub(super) struct SchemaTypes {
    pub(super) schema: Arc<Components>,
    /// A name for each type, for those that have none.
    stand_ins: OnceLock<Vec<String>>,
}

impl SchemaTypes {
    pub(super) fn new(schema: Arc<Components>) -> Self {
        Self { schema, stand_ins: OnceLock::new() }
    }

    /// If `other` is the type or one of its bases, the ways of derivation that lead there.
    fn ways_to(&self, id: TypeId, other: TypeId) -> Option<Ways> {
        let mut ways = Ways::empty();
        for step in self.schema.lineage(id) {
            if step == other {
                return Some(ways);
            }
            ways |= self.schema.types[step].method;
        }
        (other == ANY_TYPE).then_some(ways)
    }
}

impl TypeSystem for SchemaTypes {
    fn assess(&self, document: &dyn Any) -> HashMap<NodeId, usize> {
        document.downcast_ref::<Document>().map(|it| types_in(&self.schema, it)).unwrap_or_default()
    }

    fn name(&self, id: usize) -> (&str, &str) {
        let (schema, of_type) = (&self.schema, &self.schema.types[id]);
        let stand_ins = || (0..schema.types.len()).map(|id| format!("#anonymous-{id}")).collect();
        match of_type.name {
            Some(name) => (schema.symbols.text(name.namespace), schema.local(name)),
            None => (
                of_type.namespace.map_or("", |it| schema.symbols.text(it)),
                &self.stand_ins.get_or_init(stand_ins)[id],
            ),
        }
    }

    fn is_derived_from(&self, id: usize, namespace: &str, name: &str, ways: u32) -> bool {
        let Some(&other) = self.schema.global_types.get(&self.schema.symbols.find(namespace, name))
        else {
            return false;
        };
        let restricts =
            |id| self.ways_to(id, other).is_some_and(|ways| !ways.contains(Ways::EXTENSION));
        let mut found = Derivation::empty();
        found.set(Derivation::RESTRICTION, restricts(id));
        found.set(Derivation::EXTENSION, self.ways_to(id, other).is_some() && !restricts(id));
        let variety = self.schema.types[id].datatype().map(|datatype| &datatype.variety);
        match variety {
            Some(Variety::List(item)) => found.set(Derivation::LIST, restricts(item.id)),
            Some(Variety::Union(members)) => found.set(
                Derivation::UNION,
                members.iter().any(|it| {
                    self.is_derived_from(
                        it.id,
                        namespace,
                        name,
                        (Derivation::RESTRICTION | Derivation::UNION).bits(),
                    )
                }),
            ),
            _ => {}
        }
        if ways != 0 {
            return found.bits() & ways != 0;
        }
        // No way in particular means any chain of them.
        let derives = |part: TypeId| self.is_derived_from(part, namespace, name, ways);
        !found.is_empty()
            || match variety {
                Some(Variety::List(item)) => derives(item.id),
                Some(Variety::Union(members)) => members.iter().any(|it| derives(it.id)),
                _ => false,
            }
    }
}
