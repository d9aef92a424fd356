//! Walks a tree that is as it was loaded, and replaces the white space before each piece of markup.

use std::ops::Range;

use super::arrangement::Arrangement;
use super::line_starts::{LineStarts, count_line_ends};
use super::rewriter::Rewriter;
use super::style::Style;
use super::tags::Tag;
use crate::dom::{Edge, NodeRecord, NodeType, Slot, Store};
use crate::text::{NONE, XmlVersion, markup};

const PLATFORM_NEW_LINE: &str = if cfg!(windows) { "\r\n" } else { "\n" };

pub(super) struct Walk<'a> {
    store: &'a Store,
    out: Rewriter<'a>,
    lines: LineStarts<'a>,
    arrangement: Arrangement<'a>,
    depth: usize,
    /// Where the markup that was seen last ends.
    markup_end: usize,
    /// That markup is the start tag of the innermost element.
    is_after_start_tag: bool,
}

impl<'a> Walk<'a> {
    pub(super) fn new(store: &'a Store, style: &'a Style, arrangement: Arrangement<'a>) -> Self {
        // White space before the first markup is dropped, so its line end must not count.
        let new_line = markup::first_line_end(store.source.text().trim_start());
        Self {
            store,
            out: Rewriter::new(store),
            lines: LineStarts::new(style, new_line.unwrap_or(PLATFORM_NEW_LINE)),
            arrangement,
            depth: 0,
            markup_end: 0,
            is_after_start_tag: false,
        }
    }

    pub(super) fn run(mut self) -> Rewriter<'a> {
        let (store, source) = (self.store, self.out.source);
        let space_before =
            |end: usize| source[..end].trim_end_matches(markup::is_markup_space).len();
        for child in store.children(Slot::DOCUMENT) {
            let Some(range) = store.source_range(child) else { continue };
            self.markup_end = space_before(range.start);
            self.arrange(child);
        }
        self.out.replace(space_before(source.len())..source.len(), self.lines.at(0));
        self.out
    }

    fn arrange(&mut self, top: Slot) {
        let nodes = &self.store.nodes[..];
        let mut edge = Edge::Enter(top);
        loop {
            let (Edge::Enter(slot) | Edge::Leave(slot)) = edge;
            let node = &nodes[slot.0 as usize];
            if edge == Edge::Leave(slot) {
                self.before_end_tag(node);
            } else if node.node_type == NodeType::Text {
                edge = node.edge_after();
                continue;
            } else if self.enter(slot, node) {
                edge = Edge::Enter(Slot(node.first_child()));
                continue;
            }
            self.markup_end = node.source_end as usize;
            self.is_after_start_tag = false;
            if slot == top {
                return;
            }
            edge = node.edge_after();
        }
    }

    /// Gives a node its line, and tells whether its children are to get theirs.
    #[inline]
    fn enter(&mut self, slot: Slot, node: &NodeRecord) -> bool {
        let range = node.source_start as usize..node.source_end as usize;
        self.before_markup(node.node_type, range.clone());
        if node.node_type != NodeType::Element {
            return false;
        }
        let first_child = self.store.nodes.get(node.first_child() as usize);
        let content_start = first_child.map_or(range.end, |child| child.source_start as usize);
        if self.may_change_tag(range.start..content_start.min(range.end)) {
            Tag { element: range, depth: Some(self.depth) }.rewrite(&mut self.out, &mut self.lines);
        }
        if self.arrangement.is_free(slot) && self.spells_children(node) {
            self.depth += 1;
            self.markup_end = content_start;
            self.is_after_start_tag = true;
            return true;
        }
        if self.lines.style.respells() {
            self.respell_descendants(slot);
        }
        false
    }

    /// Whether the source has the children side by side, which it has not for an expanded entity.
    #[inline]
    fn spells_children(&self, element: &NodeRecord) -> bool {
        let nodes = &self.store.nodes;
        let mut child = &nodes[element.first_child() as usize];
        if child.source_start == NONE {
            return false;
        }
        while let Some(next) = nodes.get(child.next as usize) {
            if next.source_start != child.source_end {
                return false;
            }
            child = next;
        }
        true
    }

    #[inline]
    fn may_change_tag(&self, tag: Range<usize>) -> bool {
        let style = self.lines.style;
        style.respells()
            || style.line_width.is_some()
            || self.store.properties.version != XmlVersion::V1_0
            || memchr::memchr2(b'\n', b'\r', &self.out.source.as_bytes()[tag]).is_some()
    }

    fn respell_descendants(&mut self, element: Slot) {
        let store = self.store;
        for slot in store.subtree(element).skip(1).filter(|&slot| store.is_element(slot)) {
            if let Some(element) = store.source_range(slot) {
                Tag { element, depth: None }.rewrite(&mut self.out, &mut self.lines);
            }
        }
    }

    #[inline]
    fn before_markup(&mut self, node_type: NodeType, markup: Range<usize>) {
        let gap = self.markup_end..markup.start;
        let old = &self.out.source[gap.clone()];
        if gap.start == 0 {
            self.out.replace(gap, "");
        } else if node_type == NodeType::Comment && self.is_remark(old, markup.end) {
            // It is about what stands before it, so it stays there.
        } else if self.is_after_start_tag {
            self.out.replace(gap, self.lines.at(self.depth));
        } else {
            self.out.replace(gap, self.lines.replacing(old, self.depth));
        }
    }

    /// Whether a comment was put on the line of the markup before it, and is not there only
    /// because the file has no lines.
    fn is_remark(&self, space_before: &str, end: usize) -> bool {
        let source = self.out.source;
        let ends_line = count_line_ends(&source[markup::space_at(source, end)]) > 0;
        let is_set_off = !space_before.is_empty() && !self.is_after_start_tag;
        count_line_ends(space_before) == 0 && (ends_line || is_set_off)
    }

    #[inline]
    fn before_end_tag(&mut self, element: &NodeRecord) {
        let nodes = &self.store.nodes;
        let last_child = &nodes[nodes[element.first_child() as usize].previous as usize];
        self.depth -= 1;
        self.out
            .replace(self.markup_end..last_child.source_end as usize, self.lines.at(self.depth));
    }
}
