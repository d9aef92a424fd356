//! How the nodes of a snippet were typed, which a preserving save follows as it does the source.

use super::arena::Store;
use super::record::Slot;
use crate::dom::node_type::NodeType;
use crate::text::{Flags, SourceAttributes, markup};

impl Store {
    /// The markup of a node from a snippet, with line feeds for line ends. That of an element is
    /// only its tags.
    pub(crate) fn typed(&self, slot: Slot) -> Option<&str> {
        let (node, markup) = self.typed.get(&slot)?;
        (*node == self.id(slot)).then_some(markup)
    }

    pub(crate) fn set_typed(&mut self, slot: Slot, markup: String) {
        self.typed.insert(slot, (self.id(slot), markup.into()));
    }

    /// Notes how `snippet` spells all that is in `original`, of which `copy` is an exact copy.
    pub(crate) fn note_typed(&mut self, copy: Slot, snippet: &Store, original: Slot) {
        let source = snippet.source.text();
        let pairs: Vec<_> = self.subtree(copy).zip(snippet.subtree(original)).collect();
        for (copy, original) in pairs {
            let Some(range) = snippet.source_range(original) else { continue };
            let mut typed = String::new();
            if snippet.node_type(original) == NodeType::Element {
                let mut attributes = SourceAttributes::new(source, range.start);
                attributes.by_ref().for_each(drop);
                typed.push_str(&source[range.start..attributes.tag_end()]);
                if let Some(name) = markup::end_tag_name(source, range.clone()) {
                    typed.push_str(&source[name.start - "</".len()..range.end]);
                }
                self.note_typed_attributes(copy, snippet, original);
            } else {
                typed.push_str(&source[range]);
            }
            if snippet.node_type(original) == NodeType::Text {
                self.insert_flags(copy, snippet.flags(original) & Flags::HAS_REFERENCES);
            }
            self.set_typed(copy, typed.replace("\r\n", "\n").replace('\r', "\n"));
        }
    }

    fn note_typed_attributes(&mut self, copy: Slot, snippet: &Store, original: Slot) {
        let pairs: Vec<_> = self.attributes(copy).zip(snippet.attributes(original)).collect();
        for (copy, original) in pairs {
            self.remove_flags(copy, Flags::EDITED);
            self.insert_flags(
                copy,
                snippet.flags(original) & (Flags::IN_SOURCE | Flags::COLLAPSED),
            );
        }
    }
}
