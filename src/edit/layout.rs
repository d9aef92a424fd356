//! Inserting and removing nodes the way a person editing the file would.

use super::indentation::last_line;
use super::placement::{Placement, Side};
use crate::dom::{Document, NodeType, Slot, Store};
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::NameId;

/// A node that is about to be inserted.
struct Arrival {
    slot: Slot,
    old_indentation: String,
    /// The white space that stood before it.
    old_gap: String,
    is_comment: bool,
}

impl Arrival {
    fn of(store: &Store, slot: Slot) -> Self {
        Self {
            slot,
            old_indentation: store.indentation(slot).unwrap_or("").to_owned(),
            old_gap: store.blank_before(slot).unwrap_or("").to_owned(),
            is_comment: store.node_type(slot) == NodeType::Comment,
        }
    }

    /// What parts it from the arrival before it. Blank lines stay, and so does a comment on the
    /// line that it is about.
    fn gap(&self, separator: &str) -> String {
        match self.old_gap.matches('\n').count() {
            0 if self.is_comment => self.old_gap.clone(),
            lines @ 2.. if separator.starts_with('\n') => "\n".repeat(lines - 1) + separator,
            _ => separator.to_owned(),
        }
    }
}

impl Document {
    /// Like [`append_child`](Self::append_child), but with the layout of its siblings: on a line of
    /// its own with their indentation, or one level in if there are none.
    ///
    /// Lines inside the node are shifted along, and its old place is tidied as by
    /// [`remove_with_layout`](Self::remove_with_layout). No white space is added in a document
    /// that has none, beside text, under `xml:space="preserve"`, or in an element that the DTD or
    /// a vocabulary known to [`Formatter`](crate::Formatter) has for text.
    ///
    /// ```
    /// let mut doc = domls::Document::parse("<list>\n\t<a/>\n</list>")?;
    /// let (list, b) = (doc.document_element().unwrap().id(), doc.create_element("b")?);
    /// doc.append_with_layout(list, b)?;
    /// assert_eq!(doc.to_string(), "<list>\n\t<a/>\n\t<b/>\n</list>");
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `append_child`.
    pub fn append_with_layout(&mut self, parent: NodeId, node: NodeId) -> Result<(), DOMException> {
        let (parent, node) = (self.store.resolve(parent)?, self.store.resolve_mut(node)?);
        self.insert_laid_out(parent, node, |store| store.placement_at_end(parent))
    }

    /// Makes `node` the first content of `parent`, laid out as by
    /// [`append_with_layout`](Self::append_with_layout). A comment on the line of the start tag
    /// stays there.
    ///
    /// # Errors
    /// Those of `append_child`.
    pub fn prepend_with_layout(
        &mut self,
        parent: NodeId,
        node: NodeId,
    ) -> Result<(), DOMException> {
        let (parent, node) = (self.store.resolve(parent)?, self.store.resolve_mut(node)?);
        self.insert_laid_out(parent, node, |store| store.placement_at_start(parent))
    }

    /// Puts `node` before `reference`, laid out as by [`append_with_layout`](Self::append_with_layout).
    ///
    /// # Errors
    /// `NOT_FOUND_ERR` if `reference` has no parent, and those of `append_child`.
    pub fn insert_before_with_layout(
        &mut self,
        node: NodeId,
        reference: NodeId,
    ) -> Result<(), DOMException> {
        self.insert_beside(node, reference, Store::placement_before)
    }

    /// Puts `node` after `reference` and any comment on its line, laid out as by
    /// [`append_with_layout`](Self::append_with_layout).
    ///
    /// # Errors
    /// `NOT_FOUND_ERR` if `reference` has no parent, and those of `append_child`.
    pub fn insert_after_with_layout(
        &mut self,
        node: NodeId,
        reference: NodeId,
    ) -> Result<(), DOMException> {
        self.insert_beside(node, reference, Store::placement_after)
    }

    /// Like [`detach`](Self::detach), but takes the node's line with it, leaving no empty one.
    ///
    /// # Errors
    /// Those of `detach`.
    pub fn remove_with_layout(&mut self, node: NodeId) -> Result<(), DOMException> {
        let slot = self.store.resolve_mut(node)?;
        self.store.check_removable(slot)?;
        self.remove_line_of(slot)?;
        self.detach(node)
    }

    /// Puts `node` in the place of `old`, which is detached, laid out as by
    /// [`append_with_layout`](Self::append_with_layout).
    ///
    /// # Errors
    /// `NOT_FOUND_ERR` if `old` has no parent, and those of `replace_child`.
    pub fn replace_with_layout(&mut self, node: NodeId, old: NodeId) -> Result<(), DOMException> {
        let (slot, old_slot) = (self.store.resolve_mut(node)?, self.store.resolve_mut(old)?);
        let (store, parent) = (&self.store, self.parent_of_reference(old_slot)?);
        let is_nothing = store.node_type(slot) == NodeType::DocumentFragment
            && store.first_child(slot).is_none();
        if slot == old_slot {
            Ok(())
        } else if is_nothing {
            self.remove_with_layout(old)
        } else if !store.is_element(parent) || store.is_text(old_slot) {
            self.replace_child(store.id(parent), node, old).map(drop)
        } else {
            self.insert_laid_out(parent, slot, |store| store.placement_instead_of(old_slot))?;
            self.detach(old)
        }
    }

    /// Like [`set_text_content`](Self::set_text_content), but if the content is one CDATA section,
    /// perhaps on a line of its own, the text goes into that. Empty text leaves no content.
    ///
    /// # Errors
    /// Those of `set_text_content`.
    pub fn set_text_with_layout(&mut self, node: NodeId, text: &str) -> Result<(), DOMException> {
        let (store, slot) = (&self.store, self.store.resolve(node)?);
        let is_line_break = |child: Slot| store.blank(child).is_some_and(|it| it.contains('\n'));
        let content: Vec<_> =
            store.children(slot).filter(|&it| !is_line_break(it)).take(2).collect();
        match content[..] {
            [only] if store.node_type(only) == NodeType::CDATASection && !text.is_empty() => {
                self.set_text_content(store.id(only), text)
            }
            _ => self.set_text_content(node, text),
        }
    }

    fn parent_of_reference(&self, reference: Slot) -> Result<Slot, DOMException> {
        self.store.parent(reference).ok_or_else(|| {
            DOMException::new(ExceptionCode::NotFound, "the reference node has no parent")
        })
    }

    fn insert_beside(
        &mut self,
        node: NodeId,
        reference: NodeId,
        placement: fn(&Store, Slot) -> Placement,
    ) -> Result<(), DOMException> {
        let (node, reference) = (self.store.resolve_mut(node)?, self.store.resolve_mut(reference)?);
        let parent = self.parent_of_reference(reference)?;
        // The white space beside a node goes when the node moves, and marks the place where it is.
        let neighbours = [self.store.previous_sibling(node), self.store.next_sibling(node)];
        if node == reference
            || (neighbours.contains(&Some(reference)) && self.store.blank(reference).is_some())
        {
            Ok(())
        } else {
            self.insert_laid_out(parent, node, |store| placement(store, reference))
        }
    }

    /// `placement` is asked once the node has left its old place, which may be among its new siblings.
    fn insert_laid_out(
        &mut self,
        parent: Slot,
        node: Slot,
        placement: impl Fn(&Store) -> Placement,
    ) -> Result<(), DOMException> {
        let store = &self.store;
        let is_fragment = store.node_type(node) == NodeType::DocumentFragment;
        let all: Vec<Slot> = if is_fragment { store.children(node).collect() } else { vec![node] };
        // Inline elements that come together, or into an empty element, are a line of text.
        let is_run = all.len() > 1 || store.first_child(parent).is_none();
        let is_text = store.blank(node).is_some()
            || all.iter().any(|&slot| store.is_prose(slot) || (is_run && store.is_inline(slot)));
        if is_text || !store.takes_layout(parent) {
            return self.place(parent, node, placement(store).before, None);
        }
        let (blanks, markup): (Vec<Slot>, Vec<Slot>) =
            all.into_iter().partition(|&slot| store.blank(slot).is_some());
        let arrivals: Vec<_> = markup.into_iter().map(|slot| Arrival::of(store, slot)).collect();
        self.store.check_insertion(parent, node)?;
        self.remove_line_of(node)?;
        self.unlink(node);

        let placement = placement(&self.store);
        if placement.separator.is_empty() {
            // Where there is no layout, a snippet's own white space may part its words.
            return self.place(parent, node, placement.before, None);
        }
        blanks.into_iter().for_each(|blank| self.discard(blank));
        self.attach_separated(parent, &arrivals, &placement)
    }

    fn attach_separated(
        &mut self,
        parent: Slot,
        arrivals: &[Arrival],
        placement: &Placement,
    ) -> Result<(), DOMException> {
        let Placement { before, side, ref separator, ref closing } = *placement;
        for (index, arrival) in arrivals.iter().enumerate() {
            self.unlink(arrival.slot);
            if index > 0 {
                self.add_blank(parent, &arrival.gap(separator), before)?;
            } else if side == Side::Before && separator.starts_with('\n') {
                let trailing = self.take_trailing_blanks(before)?;
                self.add_blank(parent, &(trailing + separator), before)?;
            } else if side == Side::Before {
                self.add_blank(parent, separator, before)?;
            }
            self.attach(parent, arrival.slot, before);
            if side == Side::After && index + 1 == arrivals.len() {
                self.add_blank(parent, separator, before)?;
            }
            if let Some(indentation) = last_line(separator) {
                self.shift_lines(arrival.slot, &arrival.old_indentation, indentation)?;
            }
        }
        match closing {
            Some(closing) if !arrivals.is_empty() => self.add_blank(parent, closing, None),
            _ => Ok(()),
        }
    }

    /// Cuts from a blank what stands before its first line end, which belongs to the line above.
    fn take_trailing_blanks(&mut self, blank: Option<Slot>) -> Result<String, DOMException> {
        let Some(blank) = blank else { return Ok(String::new()) };
        let mut trailing = self.store.blank(blank).unwrap_or_default().to_owned();
        let rest = trailing.split_off(trailing.find('\n').unwrap_or(0));
        if !trailing.is_empty() {
            self.write_value(blank, &rest)?;
        }
        Ok(trailing)
    }

    fn add_blank(
        &mut self,
        parent: Slot,
        blank: &str,
        before: Option<Slot>,
    ) -> Result<(), DOMException> {
        if !blank.is_empty() {
            let text = self.store.create_leaf(NodeType::Text, NameId::NONE, blank)?;
            self.attach(parent, text, before);
        }
        Ok(())
    }
}
