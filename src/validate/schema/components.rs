//! A compiled schema: the components of Part 1, which refer to each other by index.
//!
//! Types, elements and constraints are numbered in the order of their documents, so a schema that
//! is compiled again with more documents keeps its numbers.

use std::sync::Arc;

use foldhash::HashMap;

use super::content::{ElementId, Model};
use super::datatypes::{Datatype, Role, Variety};
use super::names::{Name, Symbol, Symbols};
use super::paths::Path;
use super::selectors::{AttributeBits, Selectors};
use super::wildcard::Wildcard;
use crate::validate::identity::ConstraintKind;

pub(crate) type TypeId = usize;
pub(crate) type ConstraintId = usize;

pub(crate) const ANY_TYPE: TypeId = 0;
pub(crate) const ANY_SIMPLE_TYPE: TypeId = 1;

bitflags::bitflags! {
    /// The words of `block` and `final`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Ways: u8 {
        const RESTRICTION = 1;
        const EXTENSION = 2;
        const UNION = 4;
        const LIST = 8;
        const SUBSTITUTION = 16;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Content {
    #[default]
    Empty,
    Simple(Arc<Datatype>),
    Elements,
    Mixed,
}

/// A simple or a complex type. To an element, a simple one is simple content without attributes.
#[derive(Debug, Default)]
pub(crate) struct Type {
    pub(crate) name: Option<Name>,
    /// The target namespace of the document that defines it, unless it is built in.
    pub(crate) namespace: Option<Symbol>,
    pub(crate) is_simple: bool,
    pub(crate) is_abstract: bool,
    pub(crate) base: TypeId,
    /// How it derives from its base: by restriction or by extension.
    pub(crate) method: Ways,
    pub(crate) finals: Ways,
    pub(crate) blocks: Ways,
    pub(crate) content: Content,
    pub(crate) model: Option<Model>,
    /// Sorted by name.
    pub(crate) attributes: Vec<Attribute>,
    /// How many of them are required or have a default, and so matter when they are absent.
    pub(crate) expected_attributes: usize,
    /// Those that have a default, which a field picks though a tag lacks them.
    pub(crate) defaults: AttributeBits,
    pub(crate) attribute_wildcard: Option<Wildcard>,
}

impl Type {
    pub(crate) fn datatype(&self) -> Option<&Arc<Datatype>> {
        match &self.content {
            Content::Simple(datatype) => Some(datatype),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn attribute(&self, name: Name) -> Option<&Attribute> {
        let index = self.attributes.binary_search_by_key(&name.local, |it| it.name.local).ok()?;
        match &self.attributes[index] {
            found if found.name == name => Some(found),
            _ => self.attributes.iter().find(|it| it.name == name),
        }
    }
}

/// A default or a fixed value.
#[derive(Debug)]
pub(crate) struct Preset {
    pub(crate) text: String,
    /// How it is spelled where it is supplied.
    pub(crate) canonical: String,
    /// What equal values have in common.
    pub(crate) key: String,
    pub(crate) is_fixed: bool,
}

impl Preset {
    /// Whether a restriction has the fixed value of its base, if that has one.
    pub(crate) fn is_kept(own: Option<&Self>, base: Option<&Self>) -> bool {
        base.is_none_or(|base| own.is_some_and(|own| own.is_fixed && own.key == base.key))
    }
}

/// An attribute's declaration, together with what one use of it adds.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) name: Name,
    pub(crate) datatype: Arc<Datatype>,
    pub(crate) preset: Option<Arc<Preset>>,
    pub(crate) is_required: bool,
    /// Tells one use that is reached twice from two uses with one name.
    pub(crate) origin: usize,
}

pub(crate) const ONE_ID: &str = "an element can have only one attribute of the type `ID`";

impl Attribute {
    pub(crate) fn is_id(&self) -> bool {
        self.datatype.role == Some(Role::Id)
    }

    pub(crate) fn is_expected(&self) -> bool {
        self.is_required || self.preset.is_some()
    }

    pub(crate) fn fixed(&self) -> Option<&Preset> {
        self.preset.as_deref().filter(|preset| preset.is_fixed)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Element {
    pub(crate) name: Name,
    pub(crate) type_id: TypeId,
    pub(crate) preset: Option<Box<Preset>>,
    pub(crate) is_nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) blocks: Ways,
    pub(crate) finals: Ways,
    pub(crate) head: Option<ElementId>,
    /// The other elements that may stand in its place.
    pub(crate) substitutes: Vec<ElementId>,
    pub(crate) constraints: Vec<ConstraintId>,
}

impl Element {
    pub(crate) fn fixed(&self) -> Option<&Preset> {
        self.preset.as_deref().filter(|preset| preset.is_fixed)
    }
}

#[derive(Debug)]
pub(crate) struct Constraint {
    pub(crate) name: Name,
    pub(crate) kind: ConstraintKind,
    pub(crate) selector: Path,
    pub(crate) fields: Vec<Path>,
}

#[derive(Debug, Default)]
pub(crate) struct Components {
    pub(crate) symbols: Symbols,
    pub(crate) types: Vec<Type>,
    pub(crate) elements: Vec<Element>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) global_types: HashMap<Name, TypeId>,
    pub(crate) global_elements: HashMap<Name, ElementId>,
    pub(crate) global_attributes: HashMap<Name, Attribute>,
    pub(crate) selectors: Selectors,
    /// Why there is no document for a namespace that was asked for.
    pub(crate) unread: HashMap<String, String>,
    /// Without such an import, a lax wildcard does not see the built-in `xml:` attributes.
    pub(crate) imports_xml: bool,
    /// What the definitions lack that no document can use (section 5.3). They count as abstract.
    pub(crate) incomplete_types: HashMap<TypeId, String>,
    pub(crate) incomplete_elements: HashMap<ElementId, String>,
}

impl Components {
    /// A type and its bases, without `anyType`.
    pub(crate) fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| Some(self.types[id].base))
            .take_while(|&id| id != ANY_TYPE)
    }

    /// "Type Derivation OK", for simple and for complex types (sections 3.4.6 and 3.14.6).
    pub(crate) fn derives(&self, derived: TypeId, base: TypeId, blocked: Ways) -> bool {
        for step in self.lineage(derived) {
            if step == base {
                return true;
            }
            if blocked.intersects(self.types[step].method) {
                return false;
            }
        }
        match self.types[base].datatype().map(|datatype| &datatype.variety) {
            Some(Variety::Union(members)) if self.types[base].is_simple => {
                members.iter().any(|member| self.derives(derived, member.id, blocked))
            }
            _ => base == ANY_TYPE,
        }
    }

    /// The local part of a name, for a message.
    pub(crate) fn local(&self, name: Name) -> &str {
        self.symbols.text(name.local)
    }
}
