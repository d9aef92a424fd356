//! What an expression gives.

use std::borrow::Cow;
use std::fmt;

use super::numbers::{number_to_string, string_to_number};
use crate::dom::{Node, NodeType, Slot, Store};
use crate::text::XML_NAMESPACE;

/// One of XPath's four kinds of value. Its methods convert as XPath's functions of those names do.
///
/// ```
/// let doc = domls::Document::parse("<cart><price>3</price><price>4.5</price></cart>")?;
/// assert_eq!(doc.evaluate("sum(//price)")?.number(), 7.5);
/// assert_eq!(doc.evaluate("//price[last()]")?.string(), "4.5");
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum PathValue<'doc> {
    /// Nodes in document order, each once.
    Nodes(Vec<PathNode<'doc>>),
    /// True or false.
    Boolean(bool),
    /// A number, which may be infinite or NaN.
    Number(f64),
    /// Text.
    String(String),
}

impl<'doc> PathValue<'doc> {
    /// The nodes; none if it is of another kind.
    pub fn nodes(&self) -> &[PathNode<'doc>] {
        if let Self::Nodes(nodes) = self { nodes } else { &[] }
    }

    /// False for no nodes, the empty string, zero and NaN.
    pub fn boolean(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.is_empty(),
            Self::Boolean(boolean) => *boolean,
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::String(string) => !string.is_empty(),
        }
    }

    /// NaN for text that is not a decimal number.
    pub fn number(&self) -> f64 {
        match self {
            Self::Boolean(boolean) => f64::from(*boolean),
            Self::Number(number) => *number,
            _ => string_to_number(&self.string()),
        }
    }

    /// For nodes, the text of the first.
    pub fn string(&self) -> Cow<'_, str> {
        match self {
            Self::Nodes(nodes) => nodes.first().map(|node| node.string()).unwrap_or_default(),
            Self::Boolean(boolean) => boolean.to_string().into(),
            Self::Number(number) => number_to_string(*number).into(),
            Self::String(string) => string.into(),
        }
    }
}

impl fmt::Display for PathValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.string())
    }
}

macro_rules! conversions {
    ($($from:ty => $variant:ident,)*) => {$(
        impl<'doc> From<$from> for PathValue<'doc> {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    bool => Boolean,
    f64 => Number,
    String => String,
    &str => String,
    Vec<PathNode<'doc>> => Nodes,
}

/// A node of XPath: one of the DOM's, or a namespace node, which the DOM lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PathNode<'doc> {
    /// For a namespace node, its element.
    pub(crate) node: Node<'doc>,
    /// For a namespace node, its place in `namespace_nodes` from 1; otherwise 0.
    pub(crate) namespace: u32,
}

impl<'doc> PathNode<'doc> {
    /// The DOM's node, unless it is a namespace node. For text in pieces, the first piece.
    pub fn as_node(self) -> Option<Node<'doc>> {
        (self.namespace == 0).then_some(self.node)
    }

    /// For a namespace node: its element, its prefix (empty for the default) and its namespace.
    pub fn as_namespace(self) -> Option<(Node<'doc>, &'doc str, &'doc str)> {
        let index = self.namespace.checked_sub(1)? as usize;
        let (prefix, namespace) =
            *namespace_nodes(&self.node.document.store, self.node.slot).get(index)?;
        Some((self.node, prefix, namespace))
    }

    /// All the text in an element or a document, or the value of another node.
    pub fn string(self) -> Cow<'doc, str> {
        if let Some((_, _, namespace)) = self.as_namespace() {
            return namespace.into();
        }
        let Node { document, slot } = self.node;
        let store = &document.store;
        match store.node_type(slot) {
            NodeType::Text | NodeType::CDATASection => joined(store, text_run(store, slot)),
            NodeType::Attribute | NodeType::Comment | NodeType::ProcessingInstruction => {
                store.value(slot).into()
            }
            _ => joined(store, store.subtree(slot)),
        }
    }
}

impl<'doc, T: Into<Node<'doc>>> From<T> for PathNode<'doc> {
    fn from(node: T) -> Self {
        Self { node: node.into(), namespace: 0 }
    }
}

fn joined(store: &Store, slots: impl Iterator<Item = Slot>) -> Cow<'_, str> {
    let texts = slots.filter(|&slot| store.is_text(slot));
    texts.fold(Cow::Borrowed(""), |text, slot| text + store.value(slot))
}

/// The text and the entity references from `first` up to the next tag, comment or instruction.
fn text_run(store: &Store, first: Slot) -> impl Iterator<Item = Slot> {
    let is_reference = |slot| store.node_type(slot) == NodeType::EntityReference;
    let parent = store.lineage(first).skip(1).find(|&slot| !is_reference(slot)).unwrap_or(first);
    std::iter::successors(Some(first), move |&slot| store.following(slot, parent))
        .take_while(move |&slot| store.is_text(slot) || is_reference(slot))
}

/// The prefixes and namespaces of an element's namespace nodes (section 5.4).
pub(crate) fn namespace_nodes(store: &Store, element: Slot) -> Vec<(&str, &str)> {
    let mut bindings = store.namespaces_in_scope(element);
    bindings.push(("xml", XML_NAMESPACE));
    bindings
}
