//! A start tag as an HTML parser sees it.

use crate::dom::{Slot, TreeContext};
use crate::event::StartTag;
use crate::text::{Atom, AttributeRecord};

#[derive(Clone, Copy)]
pub(super) struct HtmlAttributes<'c> {
    cx: &'c TreeContext<'c>,
    records: &'c [AttributeRecord],
}

impl<'c> HtmlAttributes<'c> {
    pub(super) fn of(cx: &'c TreeContext<'c>, tag: &StartTag<Slot>) -> Self {
        Self { cx, records: cx.attributes(tag) }
    }

    /// The position of the attribute that an HTML parser knows by this name.
    pub(super) fn position(self, name: &str) -> Option<usize> {
        let names = self.cx.names();
        let is_it = |it: &AttributeRecord| {
            names.qualified(it.name).eq_ignore_ascii_case(name)
                && names.record(it.name).namespace == Atom::EMPTY
        };
        self.records.iter().position(is_it)
    }

    pub(super) fn value(self, name: &str) -> Option<&'c str> {
        self.position(name).map(|position| self.cx.text(self.records[position].value()))
    }
}

pub(super) fn contains_in_any_case(text: &str, needle: &str) -> bool {
    text.as_bytes().windows(needle.len()).any(|part| part.eq_ignore_ascii_case(needle.as_bytes()))
}
