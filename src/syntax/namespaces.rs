//! Namespaces in XML: the declarations of a tag, and the names that they give.

use foldhash::HashMap;

use super::fault::Fault;
use super::symbols::Resolution;
use super::tokenizer::{Expected, Tokenizer};
use crate::text::{Atom, AttributeRecord, NameId, SourceAttributes, chars};

impl Tokenizer<'_> {
    /// An attribute's name under the present bindings, and whether that is settled: it is not for
    /// a declaration, nor for a prefix that a later attribute may yet declare.
    #[inline(never)]
    pub(super) fn resolve_attribute(&mut self, symbol: u32) -> (NameId, bool) {
        let (symbol, names) = (&mut self.symbols[symbol], &mut self.cx.pool.names);
        let (qualified, prefix) = (symbol.qualified, symbol.prefix);
        let level_1 = !self.cx.source.namespaces;
        if !level_1 && (prefix == Atom::XMLNS || qualified == Atom::XMLNS) {
            return (names.intern(qualified, Atom::XMLNS_NAMESPACE, false), false);
        } else if level_1 || prefix == Atom::EMPTY {
            symbol.as_attribute = Resolution::always(names.intern(qualified, Atom::EMPTY, level_1));
            return (symbol.as_attribute.name, true);
        }
        let namespace = self.cx.scope.namespace(prefix);
        let (name, is_bound) =
            (names.intern(qualified, namespace, false), namespace != Atom::EMPTY);
        if is_bound {
            symbol.as_attribute = Resolution { prefix, namespace, name };
        }
        (name, is_bound)
    }

    #[inline(never)]
    pub(super) fn resolve_element(&mut self, symbol: u32, offset: usize) -> Result<NameId, Fault> {
        let (symbol, names) = (&mut self.symbols[symbol], &mut self.cx.pool.names);
        let (qualified, prefix) = (symbol.qualified, symbol.prefix);
        let level_1 = !self.cx.source.namespaces;
        let namespace = if level_1 { Atom::EMPTY } else { self.cx.scope.namespace(prefix) };
        let name = names.intern(qualified, namespace, level_1);
        if level_1 {
            symbol.as_element = Resolution::always(name);
        } else if prefix == Atom::EMPTY || namespace != Atom::EMPTY {
            symbol.as_element = Resolution { prefix, namespace, name };
        } else if prefix == Atom::XMLNS {
            return Err(Fault::ill_formed(
                offset,
                "invalid-qualified-name",
                "an element may not have the prefix `xmlns`",
            ));
        } else if self.expected != Expected::Entity {
            return Err(self.unbound_prefix(prefix, offset));
        }
        Ok(name)
    }

    /// Binds what the attributes from `first` on declare, and settles their names.
    pub(super) fn process_namespaces(
        &mut self,
        text: &str,
        tag: usize,
        first: usize,
    ) -> Result<(), Fault> {
        // A default is not in the tag, and has the tag's own place.
        let offset_of = |index: usize| {
            SourceAttributes::new(text, tag).nth(index - first).map_or(tag, |it| it.name.start)
        };
        for index in first..self.cx.pool.attributes.len() {
            self.declare(self.cx.pool.attributes[index]).map_err(|why| {
                Fault::ill_formed(offset_of(index), "invalid-namespace-declaration", why)
            })?;
        }
        for index in first..self.cx.pool.attributes.len() {
            let record = *self.cx.pool.names.record(self.cx.pool.attributes[index].name);
            if record.prefix == Atom::EMPTY || record.is_declaration() {
                continue;
            }
            if record.namespace != self.cx.scope.namespace(record.prefix) {
                let symbol =
                    self.symbols.of(self.cx.pool.attributes[index].name, &self.cx.pool.names);
                self.cx.pool.attributes[index].name = self.resolve_attribute(symbol).0;
            }
            if self.cx.scope.namespace(record.prefix) == Atom::EMPTY
                && self.expected != Expected::Entity
            {
                return Err(self.unbound_prefix(record.prefix, offset_of(index)));
            }
        }
        if !self.cx.scope.has_aliases() {
            return Ok(());
        }
        let (names, mut expanded_names) = (self.cx.names(), HashMap::default());
        for (index, attribute) in self.cx.pool.attributes.iter().enumerate().skip(first) {
            let record = names.record(attribute.name);
            if record.prefix != Atom::EMPTY
                && let Some(other) = expanded_names.insert(record.expanded, attribute.name)
            {
                let (one, other) = (names.qualified(attribute.name), names.qualified(other));
                let message = format!(
                    "`{other}` and `{one}` are the same attribute, since their prefixes mean the same"
                );
                return Err(Fault::ill_formed(offset_of(index), "duplicate-attribute", message));
            }
        }
        Ok(())
    }

    /// Binds a prefix if the attribute declares one, or says why that is not allowed.
    fn declare(&mut self, attribute: AttributeRecord) -> Result<(), String> {
        let cx = &mut self.cx;
        let Some(prefix) = cx.names().record(attribute.name).declared_prefix() else {
            return Ok(());
        };
        let namespace = cx.text(attribute.value());
        let checked = chars::check_namespace_declaration(
            cx.names().text(prefix),
            namespace,
            cx.source.version,
        );
        checked.map_err(|why| match cx.references_in(&attribute).first() {
            Some(unread) => format!(
                "the namespace is not known, since the declaration of `&{};` was not \
                 read; turn on `allow-local-files`, use a catalog, or turn on `allow-network`",
                unread.name
            ),
            None => why,
        })?;
        let namespace = cx.atom_of(attribute.value());
        cx.scope.bind(prefix, namespace);
        Ok(())
    }

    #[cold]
    fn unbound_prefix(&self, prefix: Atom, offset: usize) -> Fault {
        let prefix = self.cx.names().text(prefix);
        let mut message = format!(
            "the prefix `{prefix}` is not declared; add `xmlns:{prefix}=\"...\"` here or on an ancestor"
        );
        if self.cx.source.dtd.as_ref().is_some_and(|dtd| dtd.has_unread_declarations) {
            message.push_str(
                ". The external DTD may declare it, but was not read; \
                 turn on `allow-local-files`, use a catalog, or turn on `allow-network`",
            );
        }
        Fault::ill_formed(offset, "unbound-prefix", message)
    }
}
