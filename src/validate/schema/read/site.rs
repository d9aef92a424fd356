//! The places in a schema's documents, and the kinds of definition.

use super::document::Node;
use super::unit::Unit;
use crate::error::DOMLocator;
use crate::validate::schema::components::Ways;
use crate::validate::schema::names::Symbol;

/// An element of a schema document.
#[derive(Clone, Copy)]
pub(super) struct Site<'s> {
    pub(super) unit: &'s Unit,
    pub(super) node: &'s Node,
    /// The global definition that it is part of.
    pub(super) top: &'s Node,
}

pub(super) type SiteKey = (Symbol, *const Node);

impl<'s> Site<'s> {
    /// The children of a document's root.
    pub(super) fn top_level(unit: &'s Unit) -> impl DoubleEndedIterator<Item = Self> {
        unit.document.root.children.iter().map(move |node| Self { unit, node, top: node })
    }

    /// The children of a `redefine`.
    pub(super) fn redefinitions(self) -> impl DoubleEndedIterator<Item = Self> {
        self.children().map(|child| Self { top: child.node, ..child })
    }

    /// The global definition that it is part of.
    pub(super) fn definition(self) -> Self {
        Self { node: self.top, ..self }
    }

    pub(super) fn key(self) -> SiteKey {
        (self.unit.target, self.node)
    }

    pub(super) fn is_global(self) -> bool {
        std::ptr::eq(self.node, self.top)
    }

    pub(super) fn get(self, attribute: &str) -> Option<&'s str> {
        self.node.get(attribute)
    }

    pub(super) fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        self.node.children.iter().map(move |node| Self { node, ..self })
    }

    pub(super) fn child(self, tags: &[&str]) -> Option<Self> {
        self.children().find(|child| tags.contains(&child.node.tag))
    }

    pub(super) fn locate(self) -> DOMLocator {
        self.unit.document.locate(self.node)
    }

    /// The value of `block` or `final`, or else the document's default for it.
    pub(super) fn ways(self, attribute: &str, default: &str) -> Ways {
        let words = self.get(attribute).or_else(|| self.unit.document.root.get(default));
        let way = |word| match word {
            "restriction" => Ways::RESTRICTION,
            "extension" => Ways::EXTENSION,
            "list" => Ways::LIST,
            "union" => Ways::UNION,
            "substitution" => Ways::SUBSTITUTION,
            _ => Ways::all(),
        };
        words.unwrap_or_default().split_whitespace().map(way).collect()
    }
}

/// The kinds of definition, each with names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
}

impl Space {
    pub(super) fn of(tag: &str) -> Option<Self> {
        Some(match tag {
            "simpleType" | "complexType" => Self::Type,
            "element" => Self::Element,
            "attribute" => Self::Attribute,
            "group" => Self::Group,
            "attributeGroup" => Self::AttributeGroup,
            "notation" => Self::Notation,
            _ => return None,
        })
    }

    pub(super) fn noun(self) -> &'static str {
        ["type", "element", "attribute", "group", "attribute group", "notation"][self as usize]
    }
}
