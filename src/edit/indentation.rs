//! Reads a tree's layout from its white space.

use super::text_elements::TextRole;
use crate::dom::{NodeType, Slot, Store};
use crate::text::{Flags, chars};

/// One level, in a document that shows none.
const DEFAULT_UNIT: &str = "  ";

/// No line that a person laid out has more nodes, and a file of one line must not take a walk per call.
pub(super) const MOST_ON_A_LINE: usize = 64;

impl Store {
    /// The text of a node that is only white space. What is written as a reference is content.
    pub(super) fn blank(&self, slot: Slot) -> Option<&str> {
        let is_blank = self.node_type(slot) == NodeType::Text
            && !self.flags(slot).contains(Flags::HAS_REFERENCES)
            && chars::is_all_space(self.value(slot));
        is_blank.then(|| self.value(slot))
    }

    /// Whether the node is content that white space beside it would become part of.
    pub(super) fn is_prose(&self, slot: Slot) -> bool {
        let has_words = |slot| self.is_text(slot) && self.blank(slot).is_none();
        match self.node_type(slot) {
            NodeType::EntityReference => self.children(slot).any(has_words),
            _ => has_words(slot),
        }
    }

    /// Whether the node has text as one of its nearest siblings that are not white space.
    pub(super) fn is_among_prose(&self, slot: Slot) -> bool {
        let nearest = |step: fn(&Self, Slot) -> Option<Slot>| {
            std::iter::successors(step(self, slot), |&slot| step(self, slot))
                .find(|&slot| self.blank(slot).is_none())
        };
        [nearest(Self::previous_sibling), nearest(Self::next_sibling)]
            .into_iter()
            .flatten()
            .any(|slot| self.is_prose(slot))
    }

    /// Whether the node is an element that stands in a line of text, such as XHTML's `b`.
    pub(super) fn is_inline(&self, slot: Slot) -> bool {
        self.is_element(slot) && self.role_of(slot) == TextRole::Inline
    }

    /// Whether the node is inline, and new white space beside it could part it from a neighbour.
    pub(super) fn is_tight_inline(&self, slot: Slot) -> bool {
        let blank_after = self.next_sibling(slot).and_then(|next| self.blank(next));
        self.is_inline(slot) && (self.blank_before(slot).is_none() || blank_after.is_none())
    }

    /// Whether white space among the children of `parent` is ours to arrange.
    pub(super) fn takes_layout(&self, parent: Slot) -> bool {
        self.may_lose_space(parent) && !self.is_for_text(parent)
    }

    /// Whether the DTD or the element's vocabulary says that white space in it would be content.
    pub(super) fn is_for_text(&self, element: Slot) -> bool {
        self.role_of(element) != TextRole::None
    }

    fn role_of(&self, element: Slot) -> TextRole {
        self.text_role(self.name(element), self.dtd().map(|dtd| &**dtd))
    }

    /// Whether it is an element, and neither under `xml:space="preserve"` nor in the like of `pre`.
    pub(super) fn may_lose_space(&self, parent: Slot) -> bool {
        let is_verbatim = |slot| self.is_element(slot) && self.role_of(slot) == TextRole::Verbatim;
        let preserves =
            |slot| if is_verbatim(slot) { Some(true) } else { self.preserves_space(slot) };
        self.is_element(parent) && self.lineage(parent).find_map(preserves) != Some(true)
    }

    /// Whether the element or an ancestor is part of a text, so that white space at its edges is seen.
    pub(super) fn is_in_text(&self, element: Slot) -> bool {
        let mut elements = self.lineage(element).filter(|&slot| self.is_element(slot));
        elements.any(|slot| self.is_for_text(slot) || self.is_among_prose(slot))
    }

    /// The white space right before the node.
    pub(super) fn blank_before(&self, slot: Slot) -> Option<&str> {
        self.blank(self.previous_sibling(slot)?)
    }

    /// The indentation of a node that starts its line.
    pub(super) fn indentation(&self, slot: Slot) -> Option<&str> {
        match self.parent(slot)? {
            Slot::DOCUMENT => Some(""),
            _ => last_line(self.blank_before(slot)?),
        }
    }

    /// The indentation of the line that the node is on, if one of its siblings starts it.
    pub(super) fn line_indentation(&self, slot: Slot) -> Option<&str> {
        std::iter::successors(Some(slot), |&slot| self.previous_sibling(slot))
            .take(MOST_ON_A_LINE)
            .find_map(|slot| self.indentation(slot))
    }

    /// The indentation of the element's end tag, if that starts a line.
    pub(super) fn closing_indentation(&self, element: Slot) -> Option<&str> {
        last_line(self.blank(self.last_child(element)?)?)
    }

    /// What one more level adds, around `element`.
    pub(super) fn indentation_unit(&self, element: Slot) -> &str {
        let step = |slot| {
            self.indentation(slot)?
                .strip_prefix(self.indentation(self.parent(slot)?)?)
                .filter(|step| !step.is_empty())
        };
        self.lineage(element).find_map(step).unwrap_or(DEFAULT_UNIT)
    }
}

/// What follows the last line feed.
pub(super) fn last_line(blank: &str) -> Option<&str> {
    blank.rsplit_once('\n').map(|(_, line)| line)
}
