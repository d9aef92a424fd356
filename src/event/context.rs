//! What gives events their names, their values and their places.

use std::sync::Arc;

use foldhash::HashMap;

use super::dtd::{Dtd, ValueReference};
use super::scope::Scope;
use super::stage::{Stage, StartTag, TextEvent};
use crate::error::{DOMError, DOMLocator, ErrorKind, Outcome, Reporter, Severity};
use crate::text::{
    Atom, AttributeRecord, Flags, NONE, NameId, NameTable, Piece, Pool, Value, ValueKind,
    XmlVersion,
};

/// Where events come from: a text that is being read, or a tree.
pub(crate) trait Source: Sized {
    /// Where an event stands. It is good until the source has sent all that is waiting.
    type Place: Copy;
    /// A place that stays good, and is small enough to keep for every ID and key.
    type Mark: Clone;

    /// The flag of a value that lies in the text of the context's pool.
    const IN_POOL: Flags;

    /// The text that holds a value with these flags.
    fn holder(cx: &Context<Self>, flags: Flags) -> &str;

    /// The place of an event, or of one attribute of a start tag.
    fn mark(
        cx: &Context<Self>,
        place: Self::Place,
        attribute: Option<&AttributeRecord>,
    ) -> Self::Mark;

    fn locate(&self, mark: &Self::Mark) -> DOMLocator;

    fn reporter(&self) -> &Reporter<'_>;

    fn dtd(&self) -> Option<&Arc<Dtd>>;

    fn version(&self) -> XmlVersion;

    fn is_standalone(&self) -> bool;

    /// Tells the handler of a located error, and gives it back if the work must stop.
    fn report(cx: &Context<Self>, error: DOMError) -> Outcome {
        cx.source.reporter().report(error)
    }

    /// The place of the first character of a text that is not white space.
    fn after_space(&self, text: Self::Place) -> Self::Place {
        text
    }

    /// Whether a scan of all the source's text has shown a value to be fully normalized.
    fn is_known_normalized(&self, value: Value) -> bool {
        let _ = value;
        false
    }

    /// Whether a parser finds a character reference in this white space.
    fn has_character_reference(cx: &Context<Self>, text: TextEvent<Self::Place>) -> bool {
        let _ = cx;
        text.value.flags.contains(Flags::HAS_REFERENCES)
    }

    /// Sends the content of a reference that was passed over, as a parser would find it.
    fn send_expansion(
        cx: &mut Context<Self>,
        at: Self::Place,
        to: &mut dyn Stage<Self>,
    ) -> Outcome {
        let _ = (cx, at, to);
        Ok(())
    }
}

/// What all stages of a chain share.
pub(crate) struct Context<S> {
    pub(crate) source: S,
    pub(crate) pool: Pool,
    /// The namespaces in scope: in the text that is read, or in the output that is written.
    pub(crate) scope: Scope,
    /// The entity references in the attributes that have the flag `HAS_CHILDREN`, by their keys.
    pub(crate) references: HashMap<u32, Vec<ValueReference>>,
    /// Grows whenever the ids of names change their meaning, as they do in an endless stream.
    pub(crate) name_epoch: u64,
    /// What prefixes mean around a subtree that is written alone, for the Level 1 names in it.
    pub(crate) outer_bindings: HashMap<Atom, Atom>,
}

impl<S: Source> Context<S> {
    pub(crate) fn new(source: S, pool: Pool) -> Self {
        let (references, outer_bindings) = Default::default();
        Self { source, pool, scope: Scope::default(), references, name_epoch: 0, outer_bindings }
    }

    #[inline(always)]
    pub(crate) fn names(&self) -> &NameTable {
        &self.pool.names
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
