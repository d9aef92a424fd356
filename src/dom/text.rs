//! Splitting and joining text nodes.

use std::borrow::Cow;
use std::iter::successors;

use super::document::Document;
use super::node_type::NodeType;
use super::store::{Slot, Store};
use super::views::Text;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{Flags, NameId};

impl<'doc> Text<'doc> {
    /// Its text with that of the text nodes and CDATA sections next to it, through entity
    /// references.
    #[doc(alias = "wholeText")]
    pub fn whole_text(self) -> Cow<'doc, str> {
        let store = self.store();
        let first = store.run_end(self.slot, Direction::Back);
        store.joined(successors(Some(first), |&slot| store.adjacent_text(slot, Direction::Ahead)))
    }

    /// Whether it is white space where the DTD allows only elements, as loading or validation
    /// found.
    #[doc(alias = "isElementContentWhitespace")]
    pub fn is_element_content_whitespace(self) -> bool {
        self.has_flag(Flags::ELEMENT_CONTENT_WHITESPACE)
    }
}

#[derive(Clone, Copy)]
enum Direction {
    Back,
    Ahead,
}

type Step = fn(&Store, Slot) -> Option<Slot>;

impl Store {
    fn is_reference(&self, slot: Slot) -> bool {
        self.node_type(slot) == NodeType::EntityReference
    }

    /// The next of the "logically-adjacent text nodes" of Core.
    fn adjacent_text(&self, mut slot: Slot, direction: Direction) -> Option<Slot> {
        let (sibling, child): (Step, Step) = match direction {
            Direction::Back => (Self::previous_sibling, Self::last_child),
            Direction::Ahead => (Self::next_sibling, Self::first_child),
        };
        loop {
            let Some(next) = sibling(self, slot) else {
                slot = self.parent(slot).filter(|&parent| self.is_reference(parent))?;
                continue;
            };
            slot = next;
            while self.is_reference(slot)
                && let Some(inner) = child(self, slot)
            {
                slot = inner;
            }
            if !self.is_reference(slot) {
                return self.is_text(slot).then_some(slot);
            }
        }
    }

    fn run_end(&self, slot: Slot, direction: Direction) -> Slot {
        successors(Some(slot), |&slot| self.adjacent_text(slot, direction)).last().unwrap_or(slot)
    }

    /// The outermost entity reference whose expansion starts the way to `slot`, or `slot`.
    fn outside_references(&self, slot: Slot) -> Slot {
        let references = self.lineage(slot).skip(1).take_while(|&above| self.is_reference(above));
        references.last().unwrap_or(slot)
    }
}

impl Document {
    /// Cuts a text node or a CDATA section at `offset`, which counts UTF-16 units. Returns a new
    /// node with the rest, which follows it if it has a parent.
    ///
    /// # Errors
    ///
    /// `INDEX_SIZE_ERR` if `offset` is past the end or splits a surrogate pair.
    #[doc(alias = "splitText")]
    pub fn split_text(&mut self, node: NodeId, offset: usize) -> Result<NodeId, DOMException> {
        let slot = self.text_slot(node)?;
        self.store.check_writable(slot)?;
        let tail = self.store.byte_range(slot, offset, usize::MAX)?;
        let rest = self.with_scratch(|document, text| {
            text.push_str(&document.store.value(slot)[tail.clone()]);
            document.store.create_leaf(document.store.node_type(slot), NameId::NONE, text)
        })?;
        self.splice(slot, tail, "").inspect_err(|_| self.discard(rest))?;
        if let Some(parent) = self.store.parent(slot) {
            self.attach(parent, rest, self.store.next_sibling(slot));
        }
        Ok(self.store.id(rest))
    }

    /// Replaces all of the node's [`whole_text`](Text::whole_text) by `content`, and frees the
    /// other nodes that held it. Returns the node that holds it now: `node`, a new one if that was
    /// inside an entity reference, or `None` if `content` is empty and `node` was detached.
    ///
    /// # Errors
    ///
    /// `NO_MODIFICATION_ALLOWED_ERR` if the parent is read-only, or an entity reference that would
    /// have to go holds more than text.
    #[doc(alias = "replaceWholeText")]
    pub fn replace_whole_text(
        &mut self,
        node: NodeId,
        content: &str,
    ) -> Result<Option<NodeId>, DOMException> {
        let slot = self.text_slot(node)?;
        let run = self.replaceable_run(slot)?;
        let place = self.store.outside_references(slot);
        let holder = match self.store.parent(place) {
            _ if content.is_empty() => None,
            Some(parent) if place != slot => {
                let holder =
                    self.store.create_leaf(self.store.node_type(slot), NameId::NONE, content)?;
                self.attach(parent, holder, Some(place));
                Some(holder)
            }
            _ => self.write_value(slot, content).map(|()| Some(slot))?,
        };
        for member in run.into_iter().filter(|&member| Some(member) != holder) {
            if member == place { self.unlink(member) } else { self.discard(member) }
        }
        Ok(holder.map(|holder| self.store.id(holder)))
    }

    /// The siblings that hold the whole text of `slot`.
    fn replaceable_run(&self, slot: Slot) -> Result<Vec<Slot>, DOMException> {
        let store = &self.store;
        let end = |direction| store.outside_references(store.run_end(slot, direction));
        let (first, last) = (end(Direction::Back), end(Direction::Ahead));
        store.check_writable(store.parent(first).unwrap_or(first))?;
        let next = |&member: &Slot| if member == last { None } else { store.next_sibling(member) };
        let run: Vec<_> = successors(Some(first), next).collect();
        let is_only_text = |member| {
            store.subtree(member).all(|slot| store.is_text(slot) || store.is_reference(slot))
        };
        match run.iter().find(|&&member| !is_only_text(member)) {
            None => Ok(run),
            Some(&reference) => {
                let message = format!(
                    "{} holds part of the text, but not only text",
                    store.describe(reference)
                );
                Err(DOMException::new(ExceptionCode::NoModificationAllowed, message))
            }
        }
    }

    fn text_slot(&mut self, node: NodeId) -> Result<Slot, DOMException> {
        let slot = self.store.resolve_mut(node)?;
        if self.store.is_text(slot) {
            Ok(slot)
        } else {
            Err(self.store.wrong_type(slot, "text or a CDATA section"))
        }
    }

    /// Joins adjacent text nodes and removes empty ones, everywhere below `node` and in attributes.
    /// The first of a run takes the text, and the others are freed.
    ///
    /// # Errors
    ///
    /// Only those that [any call can give](Self#errors-that-any-call-can-give).
    pub fn normalize(&mut self, node: NodeId) -> Result<(), DOMException> {
        let root = self.store.resolve(node)?;
        self.join_text_below(root, |_, _| true)
    }

    /// The same. Of the texts that are joined, the first that `is_preferred` stays.
    pub(crate) fn join_text_below(
        &mut self,
        root: Slot,
        is_preferred: impl Fn(&Store, Slot) -> bool,
    ) -> Result<(), DOMException> {
        let mut next = Some(root);
        while let Some(slot) = next {
            if self.store.is_read_only(slot) {
                next = self.store.following_subtree(slot, root);
                continue;
            }
            let mut attribute = self.store.first_attribute(slot);
            while let Some(current) = attribute {
                self.join_text_preferring(current, &is_preferred)?;
                attribute = self.store.next_attribute(current);
            }
            self.join_text_preferring(slot, &is_preferred)?;
            next = self.store.following(slot, root);
        }
        Ok(())
    }

    pub(crate) fn join_text_children(&mut self, parent: Slot) -> Result<(), DOMException> {
        self.join_text_preferring(parent, |_, _| true)
    }

    /// Of each run, the first node whose text `is_preferred` stays, or else the first.
    fn join_text_preferring(
        &mut self,
        parent: Slot,
        is_preferred: impl Fn(&Store, Slot) -> bool,
    ) -> Result<(), DOMException> {
        let text_at = |store: &Store, slot: Option<Slot>| {
            slot.filter(|&slot| store.node_type(slot) == NodeType::Text && !slot.is_implicit_text())
        };
        let mut next = self.store.first_child(parent);
        while let Some(child) = next {
            let store = &self.store;
            next = store.next_sibling(child);
            if text_at(store, Some(child)).is_none() {
                continue;
            }
            if store.value(child).is_empty() {
                self.discard(child);
            } else if text_at(store, next).is_some() {
                let run: Vec<_> =
                    successors(Some(child), |&slot| text_at(store, store.next_sibling(slot)))
                        .collect();
                next = run.last().and_then(|&last| store.next_sibling(last));
                let survivor =
                    run.iter().copied().find(|&slot| is_preferred(store, slot)).unwrap_or(child);
                let text = store.joined(run.iter().copied()).into_owned();
                self.write_value(survivor, &text)?;
                run.into_iter()
                    .filter(|&slot| slot != survivor)
                    .for_each(|slot| self.discard(slot));
            }
        }
        Ok(())
    }
}
