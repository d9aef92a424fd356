//! Reading and changing the data of text, comments and processing instructions.
//!
//! Offsets count UTF-16 units, as the DOM specifies.

use std::ops::Range;

use super::document::{Document, Node};
use super::store::{Slot, Store};
use super::views::CharacterData;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{Flags, ValueKind};

impl<'doc> CharacterData<'doc> {
    /// The text.
    #[inline]
    pub fn data(self) -> &'doc str {
        self.store().value(self.slot)
    }

    /// The length of the text in UTF-16 units.
    pub fn length(self) -> usize {
        if self.data().is_ascii() { self.data().len() } else { self.data().encode_utf16().count() }
    }

    /// At most `count` UTF-16 units of the text, from `offset`.
    ///
    /// # Errors
    ///
    /// `INDEX_SIZE_ERR` if `offset` is past the end, or either end splits a surrogate pair.
    #[doc(alias = "substringData")]
    pub fn substring_data(self, offset: usize, count: usize) -> Result<&'doc str, DOMException> {
        Ok(&self.data()[self.store().byte_range(self.slot, offset, count)?])
    }
}

impl Store {
    /// The bytes of at most `count` UTF-16 units of the value, from `offset`.
    pub(super) fn byte_range(
        &self,
        slot: Slot,
        offset: usize,
        count: usize,
    ) -> Result<Range<usize>, DOMException> {
        let text = self.value(slot);
        let is_ascii = text.is_ascii();
        let measure = |text: &str, units: usize| {
            if is_ascii {
                Ok((units.min(text.len()), units <= text.len()))
            } else {
                measure_utf16(text, units)
            }
        };
        let (start, is_within) = measure(text, offset)?;
        if !is_within {
            let length = text.encode_utf16().count();
            let message = format!("the offset {offset} is past the end of {length} UTF-16 units");
            return Err(DOMException::new(ExceptionCode::IndexSize, message));
        }
        Ok(start..start + measure(&text[start..], count)?.0)
    }

    /// Lengthens a value that ends the pool's text where it lies, so that repeated appending
    /// stays linear. Tells whether it could.
    fn extend_in_place(&mut self, slot: Slot, text: &str) -> bool {
        let value = self.stored_value(slot);
        let is_last =
            value.flags.contains(Flags::POOLED) && value.span.range().end == self.pool.text.len();
        let Some(added) = is_last.then(|| self.pool.add(text, ValueKind::Text)).flatten() else {
            return false;
        };
        self.nodes[slot.0 as usize].content[1] += added.span.len;
        self.remove_flags(
            slot,
            (Flags::OF_VALUE - added.flags) | Flags::ELEMENT_CONTENT_WHITESPACE,
        );
        self.mark_edited(slot);
        true
    }
}

/// The bytes that the first `units` UTF-16 units of `text` take, and whether it has that many.
fn measure_utf16(text: &str, mut units: usize) -> Result<(usize, bool), DOMException> {
    for (index, c) in text.char_indices() {
        if units == 0 {
            return Ok((index, true));
        }
        units = units.checked_sub(c.len_utf16()).ok_or_else(|| {
            let message = format!("the range splits the surrogate pair of U+{:X}", u32::from(c));
            DOMException::new(ExceptionCode::IndexSize, message)
        })?;
    }
    Ok((text.len(), units == 0))
}

impl Document {
    /// Sets the value of an attribute, which becomes specified, or the data of text, a CDATA
    /// section, a comment or a processing instruction. Other nodes are left alone.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if the node has a value and is read-only.
    #[doc(alias = "setValue", alias = "setData")]
    pub fn set_node_value(&mut self, node: NodeId, value: &str) -> Result<(), DOMException> {
        let slot = self.store.resolve_mut(node)?;
        if Node::new(self, slot).node_value().is_none() {
            return Ok(());
        }
        self.store.check_writable(slot)?;
        self.write_value(slot, value)
    }

    /// Adds `text` to the end of the data.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if the node is read-only.
    #[doc(alias = "appendData")]
    pub fn append_data(&mut self, node: NodeId, text: &str) -> Result<(), DOMException> {
        let slot = self.writable_data(node)?;
        let is_in_attribute = self.store.parent(slot).is_some_and(Slot::is_attribute);
        if !is_in_attribute && self.tracked(|store, _| store.extend_in_place(slot, text)) {
            return Ok(());
        }
        let end = self.store.value(slot).len();
        self.splice(slot, end..end, text)
    }

    /// Inserts `text` at `offset`, which counts UTF-16 units.
    ///
    /// # Errors
    ///
    /// Those of [`replace_data`](Self::replace_data).
    #[doc(alias = "insertData")]
    pub fn insert_data(
        &mut self,
        node: NodeId,
        offset: usize,
        text: &str,
    ) -> Result<(), DOMException> {
        self.replace_data(node, offset, 0, text)
    }

    /// Removes at most `count` UTF-16 units, from `offset`.
    ///
    /// # Errors
    ///
    /// Those of [`replace_data`](Self::replace_data).
    #[doc(alias = "deleteData")]
    pub fn delete_data(
        &mut self,
        node: NodeId,
        offset: usize,
        count: usize,
    ) -> Result<(), DOMException> {
        self.replace_data(node, offset, count, "")
    }

    /// Replaces at most `count` UTF-16 units, from `offset`, by `text`.
    ///
    /// ```
    /// let mut doc = domls::Document::new();
    /// let text = doc.create_text_node("\u{1F375} or coffee")?;
    /// doc.replace_data(text, 0, 2, "tea")?;
    /// assert_eq!(doc.node(text)?.node_value(), Some("tea or coffee"));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `INDEX_SIZE_ERR` if `offset` is past the end, or either end splits a surrogate pair.
    #[doc(alias = "replaceData")]
    pub fn replace_data(
        &mut self,
        node: NodeId,
        offset: usize,
        count: usize,
        text: &str,
    ) -> Result<(), DOMException> {
        let slot = self.writable_data(node)?;
        self.splice(slot, self.store.byte_range(slot, offset, count)?, text)
    }

    fn writable_data(&mut self, node: NodeId) -> Result<Slot, DOMException> {
        let slot = self.store.resolve_mut(node)?;
        if !self.store.node_type(slot).holds_text() {
            return Err(self.store.wrong_type(slot, "text, a comment or a processing instruction"));
        }
        self.store.check_writable(slot).map(|()| slot)
    }

    pub(super) fn splice(
        &mut self,
        slot: Slot,
        bytes: Range<usize>,
        text: &str,
    ) -> Result<(), DOMException> {
        self.with_scratch(|document, new| {
            let old = document.store.value(slot);
            new.extend([&old[..bytes.start], text, &old[bytes.end..]]);
            document.write_value(slot, new)
        })
    }
}
