//! When `&name;` can be written: only where it will be read back as what the tree holds.

use super::emitter::Settings;
use super::output_dtd::OutputDtd;
use crate::config::OutputMethod;
use crate::dom::{Edge, NodeType, Slot, Store, TreeContext};
use crate::error::{DOMError, ErrorKind};
use crate::event::{ContentRules, EntityDeclaration, Faults, ValueReference};
use crate::text::{Atom, NameId, ValueKind, chars};

pub(super) struct References<'a> {
    pub(super) output_dtd: OutputDtd<'a>,
    pub(super) faults: Faults,
    is_canonical: bool,
    namespaces: bool,
    keeps_them_in_attributes: bool,
}

impl<'a> References<'a> {
    pub(super) fn new(
        output_dtd: OutputDtd<'a>,
        rules: &ContentRules,
        settings: &Settings,
    ) -> Self {
        Self {
            output_dtd,
            faults: Faults::new(settings.well_formed),
            is_canonical: settings.is_canonical,
            namespaces: settings.namespaces,
            keeps_them_in_attributes: rules.keeps_entities && settings.method == OutputMethod::Xml,
        }
    }

    /// Whether to write a reference in content rather than its expansion. Queues an error if
    /// neither can be written.
    pub(super) fn can_refer(&mut self, cx: &mut TreeContext<'_>, reference: Slot) -> bool {
        let store = cx.source.store();
        let name = store.qualified_name(reference);
        if !store.is_expanded(reference) {
            self.check_unexpanded(store, name, ValueKind::Text);
            return true;
        }
        let is_declared =
            self.output_dtd.entity(name).is_some() || chars::predefined_entity(name).is_some();
        // Written alone, a reference has no place yet.
        is_declared
            && (!self.namespaces
                || reference == cx.source.root
                || self.keeps_namespaces(cx, reference))
    }

    fn check_unexpanded(&mut self, store: &Store, name: &str, place: ValueKind) {
        let is_well_formed = || {
            store
                .entity(name)
                .and_then(|entity| store.entity_data(entity))
                .is_some_and(|data| data.is_expanded)
        };
        let problem = match self.output_dtd.entity(name) {
            _ if self.is_canonical => {
                let message = format!(
                    "the canonical form needs the text of `&{name};`, which was not read; see `allow-local-files`"
                );
                return self.faults.push(DOMError::error(
                    ErrorKind::Content,
                    "unread-entity",
                    message,
                ));
            }
            Some(entity) if entity.notation.is_some() => "is unparsed, so it cannot be referred to",
            Some(entity) if entity.replacement.is_none() && place == ValueKind::Attribute => {
                "is external, so an attribute cannot refer to it"
            }
            Some(entity) if entity.replacement.is_some() && !is_well_formed() => {
                "does not hold well-formed content"
            }
            None if !self.output_dtd.tolerates_undeclared
                && chars::predefined_entity(name).is_none() =>
            {
                "is not declared in the output, and its text is not known; write a doctype that can declare it"
            }
            _ => return,
        };
        let message = format!("the entity `&{name};` {problem}");
        if self.output_dtd.is_whole {
            self.faults.ill_formed("undeclared-entity", message);
        } else {
            self.faults.push(DOMError::warning("undeclared-entity", message));
        }
    }

    /// Whether the names in the expansion would be in the same namespaces when read here.
    fn keeps_namespaces(&mut self, cx: &mut TreeContext<'_>, reference: Slot) -> bool {
        let store = cx.source.store();
        let (mut is_same, mut is_unresolved, mut unbound) = (true, false, None);
        for edge in store.edges(reference) {
            let element = match edge {
                Edge::Enter(slot) if store.is_element(slot) => slot,
                Edge::Leave(slot) if store.is_element(slot) => {
                    cx.scope.leave();
                    continue;
                }
                _ => continue,
            };
            cx.scope.enter();
            for (prefix, namespace) in store.declarations_on(element) {
                cx.scope.bind(cx.pool.names.atom(prefix), cx.pool.names.atom(namespace));
            }
            let names = store.names();
            let is_prefixed =
                |&name: &NameId| !matches!(names.record(name).prefix, Atom::EMPTY | Atom::XMLNS);
            let prefixed =
                store.attributes(element).map(|slot| store.name(slot)).filter(is_prefixed);
            for name in prefixed.chain([store.name(element)]) {
                let (prefix, namespace) = (names.prefix(name), names.namespace(name));
                let bound = cx.scope.resolve(cx.names(), prefix).unwrap_or_default();
                if bound.is_empty() && !prefix.is_empty() {
                    unbound.get_or_insert(prefix);
                }
                is_same &= bound == namespace || names.record(name).level_1;
                is_unresolved |= namespace.is_empty() && !prefix.is_empty();
            }
        }
        // A reference that was made in code has yet to get its prefixes' namespaces from its place.
        let Some(prefix) = unbound else { return is_same || is_unresolved };
        let name = store.qualified_name(reference);
        let message = format!(
            "the entity `&{name};` uses the prefix `{prefix}`, which nothing declares where it is referred to"
        );
        self.faults.push(DOMError::fatal(
            ErrorKind::NotWellFormed,
            "unbound-prefix-in-entity-reference",
            message,
        ));
        true
    }

    /// The references to write in an attribute: those that can be kept, and those that must be.
    pub(super) fn in_attribute(&mut self, store: &Store, attribute: Slot) -> Vec<ValueReference> {
        let may_keep = self.keeps_them_in_attributes
            && !store.names().record(store.name(attribute)).is_declaration();
        let references =
            store.references_in(attribute, |child| may_keep && self.reads_back(store, child));
        for slot in store.subtree(attribute).filter(|&slot| store.is_unread_reference(slot)) {
            self.check_unexpanded(store, store.qualified_name(slot), ValueKind::Attribute);
        }
        references
    }

    /// Whether an attribute value reads the reference as the tree has it.
    fn reads_back(&self, store: &Store, reference: Slot) -> bool {
        store.subtree(reference).all(|slot| match store.node_type(slot) {
            NodeType::EntityReference => {
                let entity = self.output_dtd.declaration(store.qualified_name(slot));
                store.is_expanded(slot) && entity.is_some_and(EntityDeclaration::is_plain_text)
            }
            node_type => node_type == NodeType::Text && slot != reference,
        })
    }
}
