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
    /// If the document lacks that name, no attribute needs to be looked at.
    knows_xml_space: bool,
    /// The role of each name that has been met, by its index.
    roles: Vec<Option<TextRole>>,
}

/// What one look at the children of an element shows.
#[derive(Default)]
pub(super) struct Children {
    /// The source has one right after the other, which it has not for an expanded entity.
    pub(super) are_side_by_side: bool,
    has_element: bool,
    /// A comment or a processing instruction.
    has_aside: bool,
    has_blank: bool,
}

impl<'d> Arrangement<'d> {
    pub(super) fn new(document: &'d Document, dtd: Option<&'d Dtd>, keep: &[XmlPath]) -> Self {
        let store = &document.store;
        let root = document.document_element().map(|root| root.slot);
        let matches = keep.iter().flat_map(|path| path.select(document));
        let element_of = |slot| store.holders(slot).find(|&it| store.is_element(it)).or(root);
        let kept = matches.filter_map(|node| element_of(node.slot)).collect();
        let knows_xml_space = store.names().find_atom("xml:space").is_some();
        Self { store, dtd, kept, knows_xml_space, roles: Vec::new() }
    }

    /// `Some` if the children of an element may each get a line, given that the element may.
    #[inline(always)]
    pub(super) fn free_children(&mut self, element: Slot) -> Option<Children> {
        let children = self.children_without_text(element)?;
        // Without a child element, white space is all of the value. So an empty one must get none,
        // which a schema may forbid, and one without even a comment keeps what it has.
        let has_layout = children.has_element || (children.has_aside && children.has_blank);
        (has_layout && !self.is_left_alone(element)).then_some(children)
    }

    /// `None` if a child is text, or stands in a line of text.
    #[inline(always)]
    fn children_without_text(&mut self, element: Slot) -> Option<Children> {
        let nodes = &self.store.nodes[..];
        let mut next = nodes[element.0 as usize].first_child();
        let mut end = nodes.get(next as usize)?.source_start;
        let mut children = Children { are_side_by_side: end != NONE, ..Children::default() };
        while let Some(child) = nodes.get(next as usize) {
            match child.node_type {
                NodeType::Text if self.is_layout(Slot(next)) => children.has_blank = true,
                NodeType::Element if self.role(child.name) != TextRole::Inline => {
                    children.has_element = true;
                }
                NodeType::Comment | NodeType::ProcessingInstruction => children.has_aside = true,
                _ => return None,
            }
            children.are_side_by_side &= child.source_start == end;
            end = child.source_end;
            next = child.next;
        }
        Some(children)
    }

    #[inline]
    fn is_left_alone(&mut self, element: Slot) -> bool {
        let store = self.store;
        self.role(store.name(element)) != TextRole::None
            || (self.knows_xml_space && store.preserves_space(element) == Some(true))
            || self.kept.contains(&element)
            || self.dtd.is_some_and(|dtd| store.may_forbid_first_space(element, dtd))
    }

    /// White space that is written as a reference or in a CDATA section is text.
    #[inline(always)]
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

    #[inline(always)]
    fn role(&mut self, name: NameId) -> TextRole {
        match self.roles.get(name.index()) {
            Some(&Some(role)) => role,
            _ => self.look_up_role(name),
        }
    }

    #[cold]
    fn look_up_role(&mut self, name: NameId) -> TextRole {
        self.roles.resize(self.roles.len().max(name.index() + 1), None);
        *self.roles[name.index()].insert(self.store.text_role(name, self.dtd))
    }

    /// The text nodes that are only layout.
    pub(super) fn blanks(mut self) -> Vec<Slot> {
        let store = self.store;
        let mut blanks = Vec::new();
        let mut next = store.first_child(Slot::DOCUMENT);
        while let Some(slot) = next {
            if store.blank(slot).is_some() {
                blanks.push(slot);
            }
            next = if store.is_element(slot) && self.free_children(slot).is_some() {
                store.first_child(slot)
            } else {
                store.following_subtree(slot, Slot::DOCUMENT)
            };
        }
        blanks
    }
}
