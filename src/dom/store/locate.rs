//! Where a node stands in the source.

use std::ops::Range;

use super::arena::Store;
use super::record::Slot;
use crate::error::DOMLocator;
use crate::text::{Flags, SourceAttribute, markup};

impl Store {
    /// The node, with its place if the source has it. A default or a renamed attribute has its tag's.
    pub(crate) fn locate(&self, slot: Slot) -> DOMLocator {
        let place = match self.entity_data(slot) {
            Some(entity) => Some(entity.declaration.origin.place.locate()),
            None => {
                let has_tag = self.flags(slot).intersects(Flags::IN_SOURCE | Flags::DEFAULTED);
                let tag =
                    || if has_tag { self.markup_range(self.owner_element(slot)?) } else { None };
                self.markup_range(slot).or_else(tag).map(|range| self.source.locate(range.start))
            }
        };
        DOMLocator { related_node: Some(self.id(slot)), ..place.unwrap_or_default() }
    }

    /// The markup of any node. What an entity reference holds has that of the reference.
    pub(crate) fn markup_range(&self, slot: Slot) -> Option<Range<usize>> {
        if self.is_read_only(slot) {
            let mut read_only = self.holders(slot).take_while(|&slot| self.is_read_only(slot));
            read_only.find_map(|slot| self.source_range(slot))
        } else if slot.is_attribute() {
            self.spelling_of(slot).map(|attribute| attribute.name.start..attribute.end())
        } else if slot.is_implicit_text() {
            self.spelling_of(self.parent(slot)?).map(|attribute| attribute.value)
        } else {
            self.source_range(slot)
        }
    }

    /// The white space that follows a child of the document in the source, if it is still there.
    pub(crate) fn space_after(&self, slot: Slot) -> Option<Range<usize>> {
        let range = self.source_range(slot)?;
        let is_in_place =
            self.parent(slot) == Some(Slot::DOCUMENT) && !self.flags(slot).contains(Flags::MOVED);
        is_in_place.then(|| markup::space_at(self.source.text(), range.end))
    }

    fn spelling_of(&self, attribute: Slot) -> Option<SourceAttribute> {
        let value = self.stored_value(attribute);
        if !value.flags.contains(Flags::POOLED) {
            return Some(SourceAttribute::around(self.source.text(), value.span.range()));
        } else if !value.flags.contains(Flags::IN_SOURCE) {
            return None;
        }
        let tag = self.source_range(self.owner_element(attribute)?)?;
        self.source.attribute_in(tag.start, self.qualified_name(attribute))
    }
}
