//! One schema document, as a small tree without its annotations.

use std::rc::Rc;

use foldhash::HashMap;

use crate::error::{DOMError, DOMLocator, ErrorKind};
use crate::event::Source;
use crate::syntax::{TextMark, Tokenizer};
use crate::text::XML_NAMESPACE;

/// The deepest nesting of elements in a schema document, and of definitions that need each other.
pub(super) const MAX_NESTING: usize = 256;

/// The prefixes that one element declares, and those around it.
#[derive(Debug, Default)]
pub(super) struct Bindings {
    pub(super) own: HashMap<String, String>,
    pub(super) outer: Option<Rc<Bindings>>,
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) tag: &'static str,
    pub(super) attributes: Vec<(&'static str, Box<str>)>,
    pub(super) children: Vec<Node>,
    pub(super) bindings: Rc<Bindings>,
    pub(super) mark: TextMark,
}

impl Node {
    pub(super) fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| *name == attribute).map(|(_, value)| &**value)
    }

    pub(super) fn flag(&self, attribute: &str) -> Option<bool> {
        self.get(attribute).map(|value| matches!(value, "true" | "1"))
    }

    pub(super) fn attribute_names(&self) -> impl Iterator<Item = &'static str> {
        self.attributes.iter().map(|&(name, _)| name)
    }

    /// Whether the other is a copy of it, but for annotations and the addresses of other documents.
    pub(super) fn says_the_same_as(&self, other: &Self) -> bool {
        let agrees = |name: &str| name == "schemaLocation" || self.get(name) == other.get(name);
        self.tag == other.tag
            && self.attribute_names().chain(other.attribute_names()).all(agrees)
            && self.bindings.own == other.bindings.own
            && self.children.len() == other.children.len()
            && self.children.iter().zip(&other.children).all(|(a, b)| a.says_the_same_as(b))
    }

    pub(super) fn namespace_of(&self, prefix: &str) -> Option<&str> {
        let mut scopes = std::iter::successors(Some(&*self.bindings), |it| it.outer.as_deref());
        match scopes.find_map(|scope| scope.own.get(prefix)) {
            _ if prefix == "xml" => Some(XML_NAMESPACE),
            found => found.map(String::as_str).filter(|namespace| !namespace.is_empty()),
        }
    }
}

pub(super) struct SchemaDocument {
    pub(super) root: Node,
    pub(super) uri: Option<String>,
    /// It has the text, for the places of errors.
    pub(super) tokenizer: Tokenizer<'static>,
}

pub(super) fn schema_error(code: &'static str, message: impl Into<String>) -> DOMError {
    DOMError::error(ErrorKind::Schema, code, message)
}

impl SchemaDocument {
    pub(super) fn text(&self) -> &str {
        self.tokenizer.source().text()
    }

    pub(super) fn locate(&self, node: &Node) -> DOMLocator {
        Source::locate(&self.tokenizer.cx.source, &node.mark)
    }
}
