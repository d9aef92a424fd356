//! Decides in which elements white space is only layout.

use foldhash::HashSet;

use crate::dom::{Document, NodeType, Slot, Store};
use crate::edit::text_elements::TextRole;
use crate::event::Dtd;
use crate::query::XmlPath;
use crate::text::{Flags, NONE, NameId, Piece, Span, XmlVersion, markup};

pub(super) struct Arrangement<'d> {
    store: &'d Store,
    dtd: Option<&'d Dtd>,
    kept: HashSet<Slot>,
    /// The role of each name that has been met, by its index.
    roles: Vec<Option<TextRole>>,
}

impl<'d> Arrangement<'d> {
    pub(super) fn new(document: &'d Document, dtd: Option<&'d Dtd>, keep: &[XmlPath]) -> Self {
        let store = &document.store;
        let root = document.document_element().map(|root| root.slot);
        let matches = keep.iter().flat_map(|path| path.select(document));
        let element_of = |slot| store.holders(slot).find(|&it| store.is_element(it)).or(root);
        let kept = matches.filter_map(|node| element_of(node.slot)).collect();
        Self { store, dtd, kept, roles: Vec::new() }
    }

    /// Whether the children of an element may each get a line, given that the element may.
    #[inline]
    pub(super) fn is_free(&mut self, element: Slot) -> bool {
        let store = self.store;
        let record = &store.nodes[element.0 as usize];
        let mut next = record.first_child();
        let mut has_markup = false;
        while let Some(child) = store.nodes.get(next as usize) {
            let is_in_layout = match child.node_type {
                NodeType::Text => self.is_layout(Slot(next)),
                NodeType::Element => self.role(child.name) != TextRole::Inline,
                NodeType::Comment | NodeType::ProcessingInstruction => true,
                _ => false,
            };
            if !is_in_layout {
                return false;
            }
            has_markup |= child.node_type != NodeType::Text;
            next = child.next;
        }
        // White space that is all of the content is data.
        has_markup
            && self.role(record.name) == TextRole::None
            && store.preserves_space(element) != Some(true)
            && !self.kept.contains(&element)
    }

    /// White space that is written as a reference or in a CDATA section is text.
    #[inline]
    fn is_layout(&self, text: Slot) -> bool {
        let store = self.store;
        let record = &store.nodes[text.0 as usize];
        if record.source_start == NONE || record.flags.contains(Flags::EDITED) {
            return store.blank(text).is_some();
        }
        let range = record.source_start as usize..record.source_end as usize;
        let spelling = Piece::new(store.source.text(), Span::new(range));
        if store.properties.version == XmlVersion::V1_0 {
            spelling.is_all_space()
        } else {
            spelling.as_str().chars().all(markup::is_markup_space)
        }
    }

    #[inline]
    fn role(&mut self, name: NameId) -> TextRole {
        if self.roles.len() <= name.index() {
            self.roles.resize(name.index() + 1, None);
        }
        *self.roles[name.index()].get_or_insert_with(|| self.store.text_role(name, self.dtd))
    }

    /// The text nodes that are only layout.
    pub(super) fn blanks(mut self) -> Vec<Slot> {
        let store = self.store;
        let mut blanks = Vec::new();
        let mut pending: Vec<Slot> = store.children(Slot::DOCUMENT).collect();
        while let Some(slot) = pending.pop() {
            if store.is_element(slot) && self.is_free(slot) {
                pending.extend(store.children(slot));
            } else if store.blank(slot).is_some() {
                blanks.push(slot);
            }
        }
        blanks
    }
}
