//! Inserting and removing nodes the way a person editing the file would.

use super::indentation::{MOST_ON_A_LINE, last_line};
use crate::dom::{Document, NodeType, Slot};
use crate::error::{DOMException, Error, ExceptionCode, NodeId};
use crate::load::LSParser;
use crate::text::NameId;

/// Where nodes go, and the white space that goes with them.
#[derive(Debug, Default)]
struct Placement {
    before: Option<Slot>,
    /// What separates each node from its neighbour.
    separator: String,
    /// The separator follows each node, instead of preceding it.
    trails: bool,
    /// What comes last, in an element that had no lines of its own.
    closing: Option<String>,
}

impl Document {
    /// Like [`append_child`](Self::append_child), but with the layout of its siblings: on a line of
    /// its own with their indentation, or one level in if there are none.
    ///
    /// Lines inside the node are shifted along, and its old place is tidied as by
    /// [`remove_with_layout`](Self::remove_with_layout). No white space is added in a document
    /// that has none, beside text, or under `xml:space="preserve"`.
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
        self.insert_laid_out(parent, node, |document| document.placement_at_end(parent))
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
        self.insert_beside(node, reference, Self::placement_before)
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
        self.insert_beside(node, reference, Self::placement_after)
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

    /// Reads content that is to go under `parent`, with its prefixes and entities, into a document
    /// fragment. Insert that with any call, and then [`free`](Self::free) it.
    ///
    /// # Errors
    /// If the content is not well-formed there.
    pub fn parse_snippet(&mut self, parent: NodeId, xml: &str) -> Result<NodeId, Error> {
        let parent = self.store.resolve(parent)?;
        let fragment = LSParser::lossless().parse_fragment(xml.into(), self, parent)?;
        Ok(self.store.id(fragment))
    }

    /// [`parse_snippet`](Self::parse_snippet) and [`append_with_layout`](Self::append_with_layout)
    /// in one. Returns the first element that it added.
    ///
    /// # Errors
    /// Those of the two. The tree is then as it was.
    pub fn append_xml(&mut self, parent: NodeId, xml: &str) -> Result<Option<NodeId>, Error> {
        let snippet = self.parse_snippet(parent, xml)?;
        let first = self.node(snippet)?.child_elements().next().map(|element| element.id());
        let appended = self.append_with_layout(parent, snippet);
        self.free(snippet)?;
        Ok(appended.map(|()| first)?)
    }

    fn insert_beside(
        &mut self,
        node: NodeId,
        reference: NodeId,
        placement: fn(&Self, Slot) -> Placement,
    ) -> Result<(), DOMException> {
        let (node, reference) = (self.store.resolve_mut(node)?, self.store.resolve_mut(reference)?);
        let parent = self.store.parent(reference);
        let parent = parent.ok_or_else(|| {
            DOMException::new(ExceptionCode::NotFound, "the reference node has no parent")
        })?;
        // The white space beside a node goes when the node moves, and marks the place where it is.
        let neighbours = [self.store.previous_sibling(node), self.store.next_sibling(node)];
        if node == reference
            || (neighbours.contains(&Some(reference)) && self.store.blank(reference).is_some())
        {
            Ok(())
        } else {
            self.insert_laid_out(parent, node, |document| placement(document, reference))
        }
    }

    fn insert_laid_out(
        &mut self,
        parent: Slot,
        node: Slot,
        placement: impl Fn(&Self) -> Placement,
    ) -> Result<(), DOMException> {
        let store = &self.store;
        let is_fragment = store.node_type(node) == NodeType::DocumentFragment;
        let all: Vec<Slot> = if is_fragment { store.children(node).collect() } else { vec![node] };
        if !store.takes_layout(parent)
            || all.iter().any(|&slot| store.is_prose(slot))
            || store.blank(node).is_some()
        {
            return self.place(parent, node, placement(self).before, None);
        }
        let (blanks, arrivals): (Vec<Slot>, Vec<Slot>) =
            all.into_iter().partition(|&slot| store.blank(slot).is_some());
        self.store.check_insertion(parent, node)?;
        self.remove_line_of(node)?;
        self.unlink(node);

        let Placement { before, separator, trails, closing } = placement(self);
        if separator.is_empty() {
            // Where there is no layout, a snippet's own white space may part its words.
            return self.place(parent, node, before, None);
        }
        blanks.into_iter().for_each(|blank| self.discard(blank));
        for &arrival in &arrivals {
            self.unlink(arrival);
            self.attach(parent, arrival, before);
            self.add_blank(parent, &separator, if trails { before } else { Some(arrival) })?;
            last_line(&separator)
                .map_or(Ok(()), |indentation| self.shift_lines(arrival, indentation))?;
        }
        match closing {
            Some(closing) if !arrivals.is_empty() => self.add_blank(parent, &closing, None),
            _ => Ok(()),
        }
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

    /// What stands between `sibling` and the one before it, and should between it and a new one.
    fn separator_at(&self, sibling: Slot, indentation: Option<&str>) -> String {
        match indentation {
            _ if self.store.is_prose(sibling) || self.store.is_among_prose(sibling) => {
                String::new()
            }
            Some(indentation) => format!("\n{indentation}"),
            None => self.store.blank_before(sibling).unwrap_or_default().to_owned(),
        }
    }

    fn placement_before(&self, reference: Slot) -> Placement {
        let separator = self.separator_at(reference, self.store.indentation(reference));
        Placement { before: Some(reference), separator, trails: true, closing: None }
    }

    fn placement_after(&self, reference: Slot) -> Placement {
        let store = &self.store;
        let is_on_line = |&slot: &Slot| {
            store
                .blank(slot)
                .map_or(store.node_type(slot) == NodeType::Comment, |blank| !blank.contains('\n'))
        };
        let rest_of_line =
            std::iter::successors(store.next_sibling(reference), |&slot| store.next_sibling(slot))
                .take(MOST_ON_A_LINE)
                .take_while(is_on_line);
        let last =
            rest_of_line.filter(|&slot| store.blank(slot).is_none()).last().unwrap_or(reference);
        let separator = self.separator_at(reference, store.line_indentation(reference));
        Placement {
            before: store.next_sibling(if separator.is_empty() { reference } else { last }),
            separator,
            ..Placement::default()
        }
    }

    fn placement_at_end(&self, parent: Slot) -> Placement {
        let store = &self.store;
        let mut children =
            std::iter::successors(store.last_child(parent), |&slot| store.previous_sibling(slot));
        if !store.takes_layout(parent) {
            return Placement::default();
        } else if let Some(last) = children.find(|&slot| store.blank(slot).is_none()) {
            return self.placement_after(last);
        }
        let closing = store.closing_indentation(parent);
        // A root alone shows no layout, but the lines of its file do.
        let has_lines = store.parent(parent) != Some(Slot::DOCUMENT)
            || store.source.text().contains(['\n', '\r']);
        let opening = if has_lines { store.indentation(parent) } else { None };
        let Some(outer) = closing.or(opening) else {
            return Placement::default();
        };
        Placement {
            before: closing.and(store.last_child(parent)),
            separator: format!("\n{outer}{}", store.indentation_unit(parent)),
            trails: false,
            closing: closing.is_none().then(|| format!("\n{outer}")),
        }
    }

    /// Shifts the lines inside an element so that its end tag has this indentation.
    fn shift_lines(&mut self, root: Slot, indentation: &str) -> Result<(), DOMException> {
        let Some(old) = self.store.closing_indentation(root).filter(|&old| old != indentation)
        else {
            return Ok(());
        };
        let (store, mut shifted) = (&self.store, Vec::new());
        let mut pending = vec![root];
        while let Some(element) = pending.pop() {
            let is_preserving = store.preserves_space(element) == Some(true);
            let is_leaf = store.children(element).all(|child| store.blank(child).is_some());
            if is_preserving
                || is_leaf
                || store.children(element).any(|child| store.is_prose(child))
            {
                continue;
            }
            pending.extend(store.children(element).filter(|&child| store.is_element(child)));
            shifted.extend(store.children(element).filter_map(|child| {
                let (lines, last) = store.blank(child)?.rsplit_once('\n')?;
                Some((child, format!("{lines}\n{indentation}{}", last.strip_prefix(old)?)))
            }));
        }
        shifted.into_iter().try_for_each(|(blank, text)| self.write_value(blank, &text))
    }

    /// Removes the white space that is only there for a node that is about to go.
    fn remove_line_of(&mut self, node: Slot) -> Result<(), DOMException> {
        let store = &self.store;
        if !store.parent(node).is_some_and(|parent| store.takes_layout(parent))
            || store.is_text(node)
            || store.is_among_prose(node)
        {
            return Ok(());
        }
        let blank = |slot: Option<Slot>| slot.and_then(|slot| Some((slot, store.blank(slot)?)));
        let before = blank(store.previous_sibling(node));
        let after = blank(store.next_sibling(node));
        let ends_line = after.is_some_and(|(_, after)| after.contains('\n'))
            || store.next_sibling(node).is_none();
        match (before, after) {
            (Some((blank, text)), _) if ends_line => {
                // An empty line above stays, unless there is one below too.
                let is_spaced_below =
                    after.is_some_and(|(_, after)| after.matches('\n').count() > 1);
                let kept = text.rsplit_once('\n').map_or("", |(above, _)| above);
                if !kept.contains('\n') || is_spaced_below || after.is_none() {
                    self.discard(blank);
                } else {
                    self.write_value(blank, &String::from(kept))?;
                }
            }
            (before, Some((blank, _)))
                if !ends_line && (before.is_some() || store.previous_sibling(node).is_none()) =>
            {
                self.discard(blank)
            }
            _ => {}
        }
        Ok(())
    }
}
