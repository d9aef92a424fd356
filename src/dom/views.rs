//! The typed views of a node.

use std::fmt;
use std::ops::Deref;

use super::document::{Document, Node};
use super::node_type::NodeType;

/// Declares a view, the cast from `Node` to it, and the ways back.
macro_rules! views {
    ($($(#[$doc:meta])* $view:ident($base:ident): $cast:ident if $types:pat,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $view<'doc>($base<'doc>);

        impl<'doc> $view<'doc> {
            /// The node that this is a view of.
            #[inline]
            pub fn as_node(self) -> Node<'doc> {
                self.0.into()
            }

            /// The view of a node that is known to be of this type.
            #[inline]
            pub(super) fn of(node: Node<'doc>) -> Self {
                Self(views!(@wrap $base node))
            }
        }

        impl<'doc> Node<'doc> {
            #[doc = concat!("Its [`", stringify!($view), "`] view, if it is of that type.")]
            #[inline]
            pub fn $cast(self) -> Option<$view<'doc>> {
                matches!(self.node_type(), $types).then(|| $view::of(self))
            }
        }

        impl<'doc> Deref for $view<'doc> {
            type Target = $base<'doc>;

            #[inline]
            fn deref(&self) -> &$base<'doc> {
                &self.0
            }
        }

        impl<'doc> From<$view<'doc>> for Node<'doc> {
            #[inline]
            fn from(view: $view<'doc>) -> Self {
                view.as_node()
            }
        }

        impl<'doc> From<&$view<'doc>> for Node<'doc> {
            #[inline]
            fn from(view: &$view<'doc>) -> Self {
                view.as_node()
            }
        }

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(&self.0, f)
            }
        }
    )*};
    (@wrap Node $node:ident) => { $node };
    (@wrap $base:ident $node:ident) => { $base::of($node) };
}

views! {
    /// An element. The calls that read attributes are on [`Node`], which it derefs to.
    Element(Node): as_element if NodeType::Element,
    /// An attribute, which may be a namespace declaration.
    Attr(Node): as_attr if NodeType::Attribute,
    /// Text, a CDATA section or a comment.
    CharacterData(Node): as_character_data
        if NodeType::Text | NodeType::CDATASection | NodeType::Comment,
    /// Text or a CDATA section.
    Text(CharacterData): as_text if NodeType::Text | NodeType::CDATASection,
    /// A CDATA section.
    CDATASection(Text): as_cdata_section if NodeType::CDATASection,
    /// A comment.
    Comment(CharacterData): as_comment if NodeType::Comment,
    /// A processing instruction.
    ProcessingInstruction(Node): as_processing_instruction if NodeType::ProcessingInstruction,
    /// A reference to a general entity. Its children are the expansion, if that is known.
    EntityReference(Node): as_entity_reference if NodeType::EntityReference,
    /// A general entity that the DTD declares. Its children are the expansion, if that is known.
    Entity(Node): as_entity if NodeType::Entity,
    /// A notation that the DTD declares.
    Notation(Node): as_notation if NodeType::Notation,
    /// A document type declaration.
    DocumentType(Node): as_document_type if NodeType::DocumentType,
    /// A parentless holder of nodes. Inserting it inserts its children.
    DocumentFragment(Node): as_document_fragment if NodeType::DocumentFragment,
}

impl Document {
    /// The root element.
    #[doc(alias = "documentElement")]
    pub fn document_element(&self) -> Option<Element<'_>> {
        self.as_node().children().find_map(Node::as_element)
    }

    /// The document type declaration.
    pub fn doctype(&self) -> Option<DocumentType<'_>> {
        self.store.doctype().map(|(slot, _)| DocumentType::of(Node::new(self, slot)))
    }
}

impl<'doc> ProcessingInstruction<'doc> {
    /// The name that follows `<?`.
    pub fn target(self) -> &'doc str {
        self.node_name()
    }

    /// What follows the target and its white space.
    pub fn data(self) -> &'doc str {
        self.store().value(self.slot)
    }
}
