//! Where a node stands in the text that it was loaded from.

use std::ops::Range;

use super::document::{Document, Node};
use super::store::Slot;
use crate::error::DOMLocator;

impl Document {
    /// The text that the document was loaded from, decoded and without a byte order mark. Edits
    /// do not change it. It is empty for a document that was built in code.
    pub fn source_text(&self) -> &str {
        self.store.source.text()
    }
}

impl Node<'_> {
    /// The node's markup in [`Document::source_text`], also after it has been edited or moved.
    /// What an entity reference holds has the range of the reference.
    ///
    /// `None` for what the source does not spell: a new node, a default attribute, an entity, a
    /// notation, and what came from an entity while `entities` was off.
    ///
    /// ```
    /// let doc = domls::Document::parse("<a>\n  <b c = '&#49;'/>\n</a>")?;
    /// let b = doc.document_element().unwrap().child_elements().next().unwrap();
    /// let c = b.attribute_node("c").unwrap();
    /// assert_eq!(&doc.source_text()[c.source_range().unwrap()], "c = '&#49;'");
    /// let place = c.source_location().unwrap();
    /// assert_eq!((place.line(), place.column()), (Some(2), Some(6)));
    /// # Ok::<(), domls::LSException>(())
    /// ```
    pub fn source_range(self) -> Option<Range<usize>> {
        let store = &self.document.store;
        match self.slot {
            Slot::DOCUMENT => Some(0..store.source.text().len()).filter(|whole| !whole.is_empty()),
            slot => store.markup_range(slot),
        }
    }

    /// The line, the column and the byte offset at which [`source_range`](Self::source_range)
    /// starts; for an entity, those of its declaration.
    pub fn source_location(self) -> Option<DOMLocator> {
        let store = &self.document.store;
        if store.entity_data(self.slot).is_none() {
            self.source_range()?;
        }
        let location = if self.slot == Slot::DOCUMENT {
            store.source.locate(0)
        } else {
            store.locate(self.slot)
        };
        Some(DOMLocator { related_node: Some(self.id()), ..location })
    }
}
