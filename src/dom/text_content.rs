//! The text below a node, as one string.

use std::borrow::Cow;

use super::document::Node;
use super::node_type::NodeType;
use super::store::{Slot, Store};
use super::views::Element;
use crate::text::Flags;

impl<'doc> Node<'doc> {
    /// The [`text_content`](Self::text_content) of any node. That of a document is its root
    /// element's, and a node that holds no text has the empty string.
    pub fn text(self) -> Cow<'doc, str> {
        let root = || self.child_elements().next().map(Element::text_content);
        self.text_content().or_else(root).unwrap_or_default()
    }

    /// The node's value if it has one, or else all the text below it, entity references included.
    /// Comments, processing instructions and element content whitespace below it are left out.
    /// A document, a doctype and a notation give `None`.
    #[doc(alias = "textContent")]
    pub fn text_content(self) -> Option<Cow<'doc, str>> {
        match self.node_type() {
            NodeType::Document | NodeType::DocumentType | NodeType::Notation => None,
            _ => Some(
                self.node_value().map_or_else(|| self.store().text_below(self.slot), Cow::from),
            ),
        }
    }
}

impl<'doc> Element<'doc> {
    /// All the text below it, as [`Node::text_content`] gives it. One piece of text is borrowed.
    #[doc(alias = "textContent")]
    pub fn text_content(self) -> Cow<'doc, str> {
        self.store().text_below(self.slot)
    }
}

impl Store {
    /// Whether it is text or a CDATA section.
    #[inline]
    pub(crate) fn is_text(&self, slot: Slot) -> bool {
        matches!(self.node_type(slot), NodeType::Text | NodeType::CDATASection)
    }

    fn text_below(&self, root: Slot) -> Cow<'_, str> {
        let counts = |&slot: &Slot| {
            self.is_text(slot) && !self.flags(slot).contains(Flags::ELEMENT_CONTENT_WHITESPACE)
        };
        self.joined(self.subtree(root).filter(counts))
    }

    /// The values of `slots`, one after another.
    pub(super) fn joined(&self, slots: impl Iterator<Item = Slot>) -> Cow<'_, str> {
        slots.fold(Cow::Borrowed(""), |text, slot| text + self.value(slot))
    }
}
