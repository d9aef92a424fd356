//! Shifting and removing the lines of a node.

use crate::dom::{Document, Slot};
use crate::error::DOMException;
use crate::text::{SourceAttributes, markup};

impl Document {
    /// Shifts the lines inside an element that had the indentation `old`, so that it has `new`.
    pub(super) fn shift_lines(
        &mut self,
        root: Slot,
        old: &str,
        new: &str,
    ) -> Result<(), DOMException> {
        // An end tag that starts a line shows the indentation best: a snippet's first line has none.
        let closing = self.store.closing_indentation(root).map(str::to_owned);
        let old = closing.as_deref().unwrap_or(old);
        if old == new || !self.store.is_element(root) {
            return Ok(());
        }
        let shifted = |blank: &str| {
            let (lines, last) = blank.rsplit_once('\n')?;
            Some(format!("{lines}\n{new}{}", last.strip_prefix(old)?))
        };
        let mut pending = vec![root];
        while let Some(element) = pending.pop() {
            self.shift_typed_tag(element, shifted);
            let store = &self.store;
            let is_leaf = store.children(element).all(|child| store.blank(child).is_some());
            // In each of these cases the white space among the children may be content.
            if closing.is_none()
                || is_leaf
                || store.preserves_space(element) == Some(true)
                || store.is_for_text(element)
                || store.children(element).any(|child| store.is_prose(child))
            {
                continue;
            }
            pending.extend(store.children(element).filter(|&child| store.is_element(child)));
            let blanks: Vec<_> = store
                .children(element)
                .filter_map(|child| Some((child, shifted(store.blank(child)?)?)))
                .collect();
            blanks.into_iter().try_for_each(|(blank, text)| self.write_value(blank, &text))?;
        }
        Ok(())
    }

    /// Shifts the attributes that a snippet has on lines of their own.
    fn shift_typed_tag(&mut self, element: Slot, shifted: impl Fn(&str) -> Option<String>) {
        let Some(typed) = self.store.typed(element).filter(|typed| typed.contains('\n')) else {
            return;
        };
        let mut attributes = SourceAttributes::new(typed, 0);
        let mut gaps: Vec<_> = attributes.by_ref().map(|it| it.lead..it.name.start).collect();
        gaps.push(markup::space_at(typed, attributes.position()));
        let mut tags = typed.to_owned();
        for gap in gaps.into_iter().rev() {
            if let Some(space) = shifted(&typed[gap.clone()]) {
                tags.replace_range(gap, &space);
            }
        }
        self.store.set_typed(element, tags);
    }

    /// Removes the white space that is only there for a node that is about to go.
    pub(super) fn remove_line_of(&mut self, node: Slot) -> Result<(), DOMException> {
        let store = &self.store;
        let Some(parent) = store.parent(node).filter(|&parent| store.may_lose_space(parent)) else {
            return Ok(());
        };
        if store.is_text(node) || store.is_among_prose(node) {
            return Ok(());
        }
        let blank = |slot: Option<Slot>| slot.and_then(|slot| Some((slot, store.blank(slot)?)));
        let before = blank(store.previous_sibling(node));
        let after = blank(store.next_sibling(node));
        if let (Some((before, above)), Some((after, below))) = (before, after)
            && let Some(joined) = without_line(above, below)
        {
            self.write_value(before, &joined)?;
            self.discard(after);
            return Ok(());
        }
        // Among text, white space within a line parts words.
        if store.is_in_text(parent) {
            return Ok(());
        }
        // It shares its line, and takes along the blank on the side of its neighbour there.
        let ends_line = after.is_some_and(|(_, after)| after.contains('\n'))
            || store.next_sibling(node).is_none();
        let has_room_before = before.is_some() || store.previous_sibling(node).is_none();
        match (before, after) {
            (Some((blank, _)), _) if ends_line => self.discard(blank),
            (_, Some((blank, _))) if !ends_line && has_room_before => self.discard(blank),
            _ => {}
        }
        Ok(())
    }
}

/// The white space above and below a node, without its line; `None` if it shares that line.
fn without_line(above: &str, below: &str) -> Option<String> {
    let (mut above, _) = above.rsplit_once('\n')?;
    let (_, below) = below.split_once('\n')?;
    // An empty line above stays, unless there is one below too.
    if below.contains('\n') {
        above = above.split_once('\n').map_or(above, |(first, _)| first);
    }
    Some(format!("{above}\n{below}"))
}
