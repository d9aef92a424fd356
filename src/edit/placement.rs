//! Where new nodes go among their siblings, and the white space that goes with them.

use std::iter::successors;

use super::indentation::MOST_ON_A_LINE;
use crate::dom::{NodeType, Slot, Store};

/// How many siblings are searched for an element, so that a file of comments takes no walk per call.
const MOST_TO_PASS: usize = 256;

/// Where the separator stands, for each new node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Side {
    #[default]
    Before,
    After,
    /// Only between two new nodes.
    Between,
}

#[derive(Debug, Default)]
pub(super) struct Placement {
    /// The sibling that is to follow the new nodes; `None` at the end.
    pub(super) before: Option<Slot>,
    /// What separates each node from its neighbour.
    pub(super) separator: String,
    pub(super) side: Side,
    /// What comes last, in an element that had no lines of its own.
    pub(super) closing: Option<String>,
}

impl Store {
    /// What stands between `sibling` and the one before it, and should between it and a new one.
    fn separator_at(&self, sibling: Slot, indentation: Option<&str>) -> String {
        let keeps_space =
            self.parent(sibling).is_some_and(|it| self.is_element(it) && !self.takes_layout(it));
        let touches_text =
            self.is_prose(sibling) || self.is_among_prose(sibling) || self.is_tight_inline(sibling);
        if keeps_space || touches_text {
            return String::new();
        }
        match indentation {
            Some(own) => format!("\n{}", self.indentation_of_elements(sibling, own)),
            None => self.blank_before(sibling).unwrap_or_default().to_owned(),
        }
    }

    /// The indentation for an element beside `sibling`, whose line has `own`. A comment is no
    /// guide, since people put those in column 0.
    fn indentation_of_elements(&self, sibling: Slot, own: &str) -> String {
        let Some(parent) = self.parent(sibling).filter(|&parent| self.is_element(parent)) else {
            return own.to_owned();
        };
        if self.is_element(sibling) {
            return own.to_owned();
        }
        let nearest = |step: fn(&Self, Slot) -> Option<Slot>| {
            successors(Some(sibling), |&slot| step(self, slot))
                .take(MOST_TO_PASS)
                .filter(|&slot| self.is_element(slot))
                .find_map(|element| self.indentation(element))
        };
        if let Some(found) = nearest(Self::previous_sibling).or_else(|| nearest(Self::next_sibling))
        {
            return found.to_owned();
        }
        // An element below the root that is in column 0 itself shows a file without indentation.
        let is_root = self.parent(parent) == Some(Slot::DOCUMENT);
        match self.indentation(parent) {
            Some(outer) if own.is_empty() && (is_root || !outer.is_empty()) => {
                format!("{outer}{}", self.indentation_unit(parent))
            }
            _ => own.to_owned(),
        }
    }

    pub(super) fn placement_before(&self, reference: Slot) -> Placement {
        let indentation = self.indentation(reference);
        let separator = self.separator_at(reference, indentation);
        // A reference that is indented otherwise keeps the white space before it.
        if indentation.is_some() && !separator.is_empty() && separator.get(1..) != indentation {
            let before = self.previous_sibling(reference);
            return Placement { before, separator, ..Placement::default() };
        }
        Placement { before: Some(reference), separator, side: Side::After, closing: None }
    }

    pub(super) fn placement_instead_of(&self, old: Slot) -> Placement {
        let separator = self.separator_at(old, self.line_indentation(old));
        Placement { before: Some(old), separator, side: Side::Between, closing: None }
    }

    pub(super) fn placement_after(&self, reference: Slot) -> Placement {
        let is_on_line = |&slot: &Slot| {
            self.blank(slot)
                .map_or(self.node_type(slot) == NodeType::Comment, |blank| !blank.contains('\n'))
        };
        let rest_of_line =
            successors(self.next_sibling(reference), |&slot| self.next_sibling(slot))
                .take(MOST_ON_A_LINE)
                .take_while(is_on_line);
        let last =
            rest_of_line.filter(|&slot| self.blank(slot).is_none()).last().unwrap_or(reference);
        let separator = self.separator_at(reference, self.line_indentation(reference));
        Placement {
            before: self.next_sibling(if separator.is_empty() { reference } else { last }),
            separator,
            ..Placement::default()
        }
    }

    pub(super) fn placement_at_start(&self, parent: Slot) -> Placement {
        let at_start = Placement { before: self.first_child(parent), ..Placement::default() };
        if !self.takes_layout(parent) {
            return at_start;
        }
        let mut content = self.children(parent).filter(|&slot| self.blank(slot).is_none());
        let Some(first) = content.next() else { return self.placement_at_end(parent) };
        // A comment on the line of the start tag is about that tag.
        let is_remark =
            self.node_type(first) == NodeType::Comment && self.indentation(first).is_none();
        match content.next() {
            Some(second) if is_remark && self.indentation(second).is_some() => {
                self.placement_before(second)
            }
            _ => self.placement_before(first),
        }
    }

    pub(super) fn placement_at_end(&self, parent: Slot) -> Placement {
        let mut children = successors(self.last_child(parent), |&slot| self.previous_sibling(slot));
        if !self.takes_layout(parent) {
            return Placement::default();
        } else if let Some(last) = children.find(|&slot| self.blank(slot).is_none()) {
            return self.placement_after(last);
        }
        let closing = self.closing_indentation(parent);
        // A root alone shows no layout, but the lines of its file do.
        let has_lines = self.parent(parent) != Some(Slot::DOCUMENT)
            || self.source.text().contains(['\n', '\r']);
        let takes_lines = !self.is_in_text(parent)
            && !self.dtd().is_some_and(|dtd| self.may_forbid_first_space(parent, dtd));
        let opening = if has_lines && takes_lines { self.indentation(parent) } else { None };
        let Some(outer) = closing.or(opening) else {
            return Placement::default();
        };
        Placement {
            before: closing.and(self.last_child(parent)),
            separator: format!("\n{outer}{}", self.indentation_unit(parent)),
            side: Side::Before,
            closing: closing.is_none().then(|| format!("\n{outer}")),
        }
    }
}
