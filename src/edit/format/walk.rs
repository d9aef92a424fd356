//! Walks a tree that is as it was loaded, and replaces the white space before each piece of markup.

use std::ops::Range;

use super::arrangement::Arrangement;
use super::line_starts::{LineStarts, count_line_ends};
use super::rewriter::Rewriter;
use super::style::Style;
use super::tags::Tag;
use crate::dom::{Edge, NodeType, Slot, Store};
use crate::text::{XmlVersion, markup};

const PLATFORM_NEW_LINE: &str = if cfg!(windows) { "\r\n" } else { "\n" };

pub(super) struct Walk<'a> {
    store: &'a Store,
    out: Rewriter<'a>,
    lines: LineStarts<'a>,
    arrangement: Arrangement<'a>,
    /// Whether more may change in a tag than the white space around its line feeds and returns.
    reads_attributes: bool,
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
            reads_attributes: style.respells()
                || style.line_width.is_some()
                || store.properties.version != XmlVersion::V1_0,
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
        let store = self.store;
        let mut next = Some(Edge::Enter(top));
        while let Some(edge) = next {
            next = match edge {
                Edge::Enter(slot) if self.enter(slot) => Some(store.edge_into(slot)),
                Edge::Enter(slot) => store.edge_after(slot, top),
                Edge::Leave(slot) => {
                    self.leave(slot);
                    store.edge_after(slot, top)
                }
            };
        }
    }

    /// Gives a node its line, and tells whether its children are to get theirs.
    #[inline(always)]
    fn enter(&mut self, slot: Slot) -> bool {
        let node = &self.store.nodes[slot.0 as usize];
        // It is white space, and is replaced when the markup after it is reached.
        if node.node_type == NodeType::Text {
            return false;
        }
        let range = node.source_start as usize..node.source_end as usize;
        self.before_markup(node.node_type, range.clone());
        self.markup_end = range.end;
        self.is_after_start_tag = false;
        if node.node_type != NodeType::Element {
            return false;
        }
        let tag = Tag { element: range, depth: Some(self.depth) };
        if self.reads_attributes {
            tag.rewrite(&mut self.out, &mut self.lines);
        } else if !node.is_plainly_spelled {
            // A plainly spelled tag is on one line.
            tag.indent_lines(&mut self.out, &mut self.lines);
        }
        if let Some(children) = self.arrangement.free_children(slot)
            && children.are_side_by_side
        {
            self.depth += 1;
            self.markup_end = self.store.nodes[node.first_child() as usize].source_start as usize;
            self.is_after_start_tag = true;
            return true;
        }
        if self.lines.style.respells() {
            self.respell_descendants(slot);
        }
        false
    }

    fn respell_descendants(&mut self, element: Slot) {
        let store = self.store;
        for slot in store.subtree(element).skip(1).filter(|&slot| store.is_element(slot)) {
            if let Some(element) = store.source_range(slot) {
                Tag { element, depth: None }.rewrite(&mut self.out, &mut self.lines);
            }
        }
    }

    #[inline(always)]
    fn before_markup(&mut self, node_type: NodeType, markup: Range<usize>) {
        let gap = self.markup_end..markup.start;
        let old = self.out.old(gap.clone());
        if gap.start == 0 {
            // Nothing comes before the first markup of a file.
            self.out.replace(gap, "");
        } else if node_type == NodeType::Comment && self.is_remark(old.as_str(), markup.end) {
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

    /// Gives an end tag its line.
    #[inline(always)]
    fn leave(&mut self, element: Slot) {
        let nodes = &self.store.nodes;
        let element = &nodes[element.0 as usize];
        let last_child = &nodes[nodes[element.first_child() as usize].previous as usize];
        let gap = self.markup_end..last_child.source_end as usize;
        self.depth -= 1;
        self.out.replace(gap, self.lines.at(self.depth));
        self.markup_end = element.source_end as usize;
    }
}
