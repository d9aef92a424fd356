//! What gives events their names, their values and their places.

use foldhash::HashMap;

use super::dtd::ValueReference;
use super::events::StartTag;
use super::scope::Scope;
use super::stage::{Context, Source};
use crate::error::{DOMError, ErrorKind, Outcome, Severity};
use crate::text::{
    Atom, AttributeRecord, Flags, NONE, NameId, NameRecord, NameTable, Piece, Pool, Value,
    ValueKind,
};

impl<S: Source> Context<S> {
    pub(crate) fn new(source: S, pool: Pool) -> Self {
        let references = HashMap::default();
        let outer_bindings = HashMap::default();
        Self {
            source,
            pool: Box::new(pool),
            scope: Scope::default(),
            references,
            name_epoch: 0,
            outer_bindings,
        }
    }

    #[inline(always)]
    pub(crate) fn names(&self) -> &NameTable {
        &self.pool.names
    }

    #[inline(always)]
    pub(crate) fn name(&self, name: NameId) -> &NameRecord {
        S::name(self, name)
    }

    #[inline(always)]
    pub(crate) fn piece(&self, value: Value) -> Piece<'_> {
        Piece::new(S::holder(self, value.flags), value.span)
    }

    #[inline(always)]
    pub(crate) fn text(&self, value: Value) -> &str {
        self.piece(value).as_str()
    }

    #[inline(always)]
    pub(crate) fn attributes(&self, tag: &StartTag<S::Place>) -> &[AttributeRecord] {
        &self.pool.attributes[tag.first_attribute..]
    }

    pub(crate) fn references_in(&self, attribute: &AttributeRecord) -> &[ValueReference] {
        if !attribute.flags.contains(Flags::HAS_CHILDREN) {
            return &[];
        }
        self.references.get(&attribute.key()).map_or(&[], Vec::as_slice)
    }

    /// A value that the source does not have.
    #[inline(always)]
    pub(crate) fn add_value(&mut self, text: &str, kind: ValueKind) -> Result<Value, DOMError> {
        let too_long = || DOMError::limit("a text passes the limit of 4 GiB");
        let Value { span, flags } = self.pool.add(text, kind).ok_or_else(too_long)?;
        Ok(Value { span, flags: (flags - Flags::POOLED) | S::IN_POOL })
    }

    /// Gives the present start tag an attribute that the source does not have.
    #[inline(always)]
    pub(crate) fn add_attribute(&mut self, name: NameId, text: &str, flags: Flags) -> Outcome {
        let value = self.add_value(text, ValueKind::Attribute)?;
        let value = Value { flags: value.flags | flags, ..value };
        self.pool.attributes.push(AttributeRecord::in_event(NONE, name, value));
        Ok(())
    }

    /// Gives the present start tag a declaration of `prefix`.
    pub(crate) fn add_declaration(
        &mut self,
        prefix: Atom,
        namespace: Atom,
        flags: Flags,
    ) -> Outcome {
        let name = self.pool.names.declaration_of(prefix);
        let namespace = self.names().text(namespace).to_owned();
        self.add_attribute(name, &namespace, flags)
    }

    /// Changes the value of the pool's attribute at `index`.
    pub(crate) fn set_value(&mut self, index: usize, text: &str) -> Outcome {
        let Value { span, flags } = self.add_value(text, ValueKind::Attribute)?;
        let attribute = &mut self.pool.attributes[index];
        attribute.span = span;
        attribute.flags = (attribute.flags - Flags::OF_VALUE) | flags | Flags::EDITED;
        Ok(())
    }

    /// Changes the name of the pool's attribute at `index`.
    pub(crate) fn set_name(&mut self, index: usize, name: NameId) {
        let attribute = &mut self.pool.attributes[index];
        if attribute.name != name {
            attribute.name = name;
            attribute.flags |= Flags::EDITED;
        }
    }

    /// Keeps the attributes of `tag` that `keeps` gives back, which it may change.
    #[inline(always)]
    pub(crate) fn retain_attributes(
        &mut self,
        tag: &mut StartTag<S::Place>,
        mut keeps: impl FnMut(&mut Self, AttributeRecord) -> Option<AttributeRecord>,
    ) {
        let mut len = tag.first_attribute;
        for index in tag.first_attribute..self.pool.attributes.len() {
            match keeps(self, self.pool.attributes[index]) {
                Some(attribute) => {
                    self.pool.attributes[len] = attribute;
                    len += 1;
                }
                None => tag.is_changed = true,
            }
        }
        self.pool.attributes.truncate(len);
    }

    /// The atom of an attribute's value, such as the namespace that a declaration gives.
    pub(crate) fn atom_of(&mut self, value: Value) -> Atom {
        self.names().find_atom(self.text(value)).unwrap_or_else(|| {
            let text = self.text(value).to_owned();
            self.pool.names.atom(&text)
        })
    }

    #[cold]
    pub(crate) fn report(&self, error: DOMError, place: S::Place) -> Outcome {
        self.report_in(error, place, None)
    }

    /// Reports an error in an event, or in one attribute of a start tag.
    #[cold]
    pub(crate) fn report_in(
        &self,
        error: DOMError,
        place: S::Place,
        attribute: Option<&AttributeRecord>,
    ) -> Outcome {
        if error.kind() == ErrorKind::Io {
            S::report(self, error)
        } else if error.severity() > Severity::Warning || self.source.reporter().has_handler() {
            S::report(self, error.at(self.source.locate(&S::mark(self, place, attribute))))
        } else {
            Ok(())
        }
    }
}
