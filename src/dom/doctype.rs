//! Reading the doctype, its entities and its notations.

use std::iter::FusedIterator;

use super::document::Node;
use super::node::non_empty;
use super::store::{Declaration, DoctypeData, Properties, Slot, Store};
use super::views::{DocumentType, Entity, EntityReference, Notation};
use crate::event::ExternalId;
use crate::text::XmlVersion;

impl<'doc> DocumentType<'doc> {
    fn data(self) -> Option<&'doc DoctypeData> {
        self.store().doctype_data(self.slot)
    }

    /// The name that the root element must have.
    pub fn name(self) -> &'doc str {
        self.node_name()
    }

    /// The text between the brackets, if there is any.
    #[doc(alias = "internalSubset")]
    pub fn internal_subset(self) -> Option<&'doc str> {
        self.data()?.dtd.internal_subset.as_deref().and_then(non_empty)
    }

    /// The general entities of the subsets that were read, in the order of their declarations.
    pub fn entities(self) -> impl ExactSizeIterator<Item = Entity<'doc>> + FusedIterator + Clone {
        let slots = self.data().map_or(&[][..], |data| &data.entities);
        slots.iter().map(move |&slot| Entity::of(self.at(slot)))
    }

    /// The notations of the subsets that were read, in the order of their declarations.
    pub fn notations(
        self,
    ) -> impl ExactSizeIterator<Item = Notation<'doc>> + FusedIterator + Clone {
        let slots = self.data().map_or(&[][..], |data| &data.notations);
        slots.iter().map(move |&slot| Notation::of(self.at(slot)))
    }
}

impl<'doc> Entity<'doc> {
    fn input(self) -> Option<&'doc Properties> {
        self.store().entity_data(self.slot)?.input.as_deref()
    }

    /// The notation of an unparsed entity.
    #[doc(alias = "notationName")]
    pub fn notation_name(self) -> Option<&'doc str> {
        self.store().entity_data(self.slot)?.declaration.notation.as_deref()
    }

    /// The encoding that an external entity was read in.
    #[doc(alias = "inputEncoding")]
    pub fn input_encoding(self) -> Option<&'doc str> {
        self.input()?.input_encoding.map(|encoding| encoding.name())
    }

    /// The encoding that an external entity's text declaration names.
    #[doc(alias = "xmlEncoding")]
    pub fn xml_encoding(self) -> Option<&'doc str> {
        self.input()?.xml_encoding.as_deref()
    }

    /// The version that an external entity's text declaration names.
    #[doc(alias = "xmlVersion")]
    pub fn xml_version(self) -> Option<XmlVersion> {
        let is_declared = self.store().entity_data(self.slot)?.declares_version;
        is_declared.then_some(self.input()?.version)
    }
}

impl<'doc> EntityReference<'doc> {
    /// The entity that it refers to, if a declaration was read.
    pub fn entity(self) -> Option<Entity<'doc>> {
        self.store().entity(self.node_name()).map(|slot| Entity::of(self.at(slot)))
    }
}

macro_rules! external_ids {
    ($($view:ident),*) => {$(
        impl<'doc> $view<'doc> {
            /// The public identifier.
            #[doc(alias = "publicId")]
            pub fn public_id(self) -> Option<&'doc str> {
                self.external_id()?.public_id.as_deref()
            }

            /// The system identifier, as the declaration spells it.
            #[doc(alias = "systemId")]
            pub fn system_id(self) -> Option<&'doc str> {
                self.external_id()?.system_id.as_deref()
            }
        }
    )*};
}

external_ids!(DocumentType, Entity, Notation);

impl<'doc> Node<'doc> {
    fn external_id(self) -> Option<&'doc ExternalId> {
        Some(match self.store().declarations.get(&self.slot)? {
            Declaration::Doctype(data) => &data.dtd.external_id,
            Declaration::Entity(data) => &data.declaration.external_id,
            Declaration::Notation(notation) => &notation.external_id,
        })
    }
}

impl Store {
    /// The entity nodes and then the notation nodes of a doctype; nothing for other nodes.
    pub(super) fn declared_by(&self, doctype: Slot) -> impl Iterator<Item = Slot> + Clone {
        let data = self.doctype_data(doctype).into_iter();
        data.flat_map(|data| data.entities.iter().chain(&data.notations).copied())
    }

    /// The doctype that declares an entity or a notation; `None` for a copy of one.
    pub(super) fn declaring_doctype(&self, slot: Slot) -> Option<Slot> {
        let name = self.qualified_name(slot);
        let declares = |data: &DoctypeData| {
            let entity = data.dtd.entities.position(name).and_then(|at| data.entities.get(at));
            let notation = data.dtd.notations.position(name).and_then(|at| data.notations.get(at));
            entity == Some(&slot) || notation == Some(&slot)
        };
        if let Declaration::Doctype(_) = self.declarations.get(&slot)? {
            return None;
        }
        let current = self.doctype().map(|(doctype, _)| doctype);
        let mut doctypes = current.into_iter().chain(self.declarations.keys().copied());
        doctypes.find(|&doctype| self.doctype_data(doctype).is_some_and(declares))
    }
}
