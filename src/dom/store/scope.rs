//! The namespaces in scope at a node.

use foldhash::HashSet;

use super::arena::Store;
use super::record::Slot;
use crate::event::Scope;
use crate::text::{Atom, Flags};

impl Store {
    /// The `(prefix, namespace)` pairs that one element gives. The default namespace has the empty
    /// prefix. As in appendix B.4, the element's own name counts too, and comes first.
    fn bindings_on(&self, element: Slot) -> impl Iterator<Item = (&str, &str)> {
        let (names, name) = (self.names(), self.name(element));
        let has_namespace = self.is_element(element) && !names.record(name).level_1;
        let own = has_namespace.then(|| (names.prefix(name), names.namespace(name)));
        own.into_iter().chain(self.declarations_on(element))
    }

    /// The pairs that the attributes of an element declare.
    pub(crate) fn declarations_on(&self, element: Slot) -> impl Iterator<Item = (&str, &str)> {
        self.attributes(element).filter_map(|attribute| {
            let prefix = self.names().record(self.name(attribute)).declared_prefix()?;
            Some((self.names().text(prefix), self.value(attribute)))
        })
    }

    /// The pairs of `slot` and of all around it, the innermost first, with those that are hidden.
    pub(crate) fn bindings(&self, slot: Slot) -> impl Iterator<Item = (&str, &str)> {
        self.holders(slot).flat_map(|element| self.bindings_on(element))
    }

    /// Adds the declarations of an element from an entity to `scope`, and gives its names the
    /// namespaces that they have there. That is no edit, since it is part of the copying.
    pub(crate) fn bind_names(&mut self, element: Slot, scope: &mut Scope) {
        let attributes: Vec<Slot> = self.attributes(element).collect();
        for &attribute in &attributes {
            if let Some(prefix) = self.names().record(self.name(attribute)).declared_prefix() {
                let namespace = self.value(attribute).to_owned();
                scope.bind(prefix, self.pool.names.atom(&namespace));
            }
        }
        for slot in attributes.into_iter().chain([element]) {
            let name = *self.names().record(self.name(slot));
            let takes_namespace = slot == element || name.prefix != Atom::EMPTY;
            if takes_namespace && name.namespace == Atom::EMPTY && !name.level_1 {
                let bound =
                    self.pool.names.intern(name.qualified, scope.namespace(name.prefix), false);
                self.store_name(slot, bound);
            }
        }
        self.remove_flags(element, Flags::UNBOUND);
    }

    /// The pairs that hold at `slot`, those of the outermost element first.
    pub(crate) fn namespaces_in_scope(&self, slot: Slot) -> Vec<(&str, &str)> {
        let (mut bindings, mut seen) = (Vec::new(), HashSet::default());
        for element in self.holders(slot) {
            let start = bindings.len();
            bindings.extend(self.bindings_on(element).filter(|&(prefix, _)| seen.insert(prefix)));
            bindings[start..].reverse();
        }
        bindings.retain(|&(prefix, namespace)| {
            !namespace.is_empty() && prefix != "xml" && prefix != "xmlns"
        });
        bindings.reverse();
        bindings
    }
}
