//! Writes each node with the help of the source, or else the ordinary way.

use super::copier::SourceCopier;
use super::line_ends::LineEnds;
use super::runs::end_of_unedited_run;
use crate::config::{DOMConfiguration, EmptyElement, Quote, parameter};
use crate::dom::{Node, NodeRecord, NodeType, Slot, Store, TreeContext, TreeSource};
use crate::error::Outcome;
use crate::event::{Answer, Copied, Event, Flow, Stage, StartTag, TextEvent};
use crate::save::emitter::{Emitter, standalone_to_declare};
use crate::save::file_format::FileFormat;
use crate::save::output_dtd::OutputDtd;
use crate::text::{Flags, chars, markup};

/// The end of a preserving save's chain.
pub(crate) struct Preserve<'a, 'o> {
    copier: SourceCopier<'a>,
    pub(crate) emitter: Emitter<'o>,
    has_lines: bool,
    /// A new line ends as its neighbour does, since no line end was asked for.
    pub(crate) follows_line_ends: bool,
    line_ends: LineEnds<'a>,
    /// Snippets are spelled as they were typed, since no other spelling was asked for.
    follows_snippets: bool,
    /// Nothing but edits makes the output differ, so an unedited subtree can be copied unseen.
    copies_subtrees: bool,
    depth: usize,
    /// The depth of the outermost open element whose namespace context has changed.
    disturbed_at: Option<usize>,
}

impl<'a, 'o> Preserve<'a, 'o> {
    pub(crate) fn new(
        root: Node<'a>,
        format: &FileFormat<'_>,
        config: &DOMConfiguration<'_>,
        output_dtd: &OutputDtd<'_>,
        mut emitter: Emitter<'o>,
    ) -> Self {
        let (store, settings) = (&root.document.store, *emitter.settings());
        let keeps_dtd = match store.doctype() {
            _ if settings.overrides_doctype => false,
            Some((doctype, _)) => {
                let standalone = standalone_to_declare(config, store.properties.standalone);
                let is_as_read = store.source_range(doctype).is_some()
                    && settings.keeps_subset()
                    && root.slot == Slot::DOCUMENT;
                is_as_read && (standalone == format.standalone() || output_dtd.is_complete())
            }
            None => !had_doctype(store),
        };
        let mut copier = SourceCopier::new(root, format, keeps_dtd, emitter.speller());
        if root.slot == Slot::DOCUMENT {
            let is_declaration_new = copier.prolog_start == 0 && emitter.speller().out().len() > 0;
            if is_declaration_new {
                emitter.speller().new_line();
            }
            emitter.separate_by_hand();
            copier.copy(emitter.speller(), markup::space_at(copier.source, copier.prolog_start));
        }
        Self {
            // The siblings that are copied with an offered element would escape the check.
            copies_subtrees: keeps_dtd
                && !copier.checks_encoding
                && !config.normalization().is_active(),
            follows_line_ends: false,
            line_ends: LineEnds::new(copier.source),
            follows_snippets: config.get(parameter::QUOTE) == Quote::Double
                && config.get(parameter::EMPTY_ELEMENT) == EmptyElement::Compact
                && config.get(parameter::CDATA_SECTION_ELEMENTS).is_empty(),
            copier,
            emitter,
            has_lines: format.new_line.is_some(),
            depth: 0,
            disturbed_at: (root.slot != Slot::DOCUMENT).then_some(0),
        }
    }

    pub(crate) fn send_spliced(&mut self) -> Outcome {
        self.copier.send_spliced(self.emitter.speller().out())
    }

    fn typed<'s>(&self, store: &'s Store, slot: Slot) -> Option<&'s str> {
        if self.follows_snippets { store.typed(slot) } else { None }
    }

    /// Takes the line end for what is written next from the line that it is written in.
    fn choose_line_end(&mut self, store: &Store, slot: Slot) {
        if !self.follows_line_ends || !self.has_lines {
            return;
        }
        let has_moved = store.flags(slot).contains(Flags::MOVED);
        let range = if has_moved { None } else { store.source_range(slot) };
        let around = self.line_ends.at(range.as_ref().map_or(self.copier.position, |it| it.start));
        // Layout ends the line that it is on. The first lines of a value go on from the line above.
        let had_lines = || range.is_some_and(|it| self.copier.source[it].contains(['\n', '\r']));
        let is_new_value =
            !store.is_element(slot) && !chars::is_all_space(store.value(slot)) && !had_lines();
        if let Some(line_end) = if is_new_value { around.above } else { around.own } {
            self.emitter.speller().set_new_line(line_end);
        }
    }

    /// Keeps what is about to be written from running into what was copied before it.
    fn before_node(&mut self, cx: &TreeContext<'_>, slot: Slot) {
        self.choose_line_end(cx.source.store(), slot);
        let (store, speller) = (cx.source.store(), self.emitter.speller());
        let last = speller.out().last_char();
        if store.node_type(slot) == NodeType::Text
            && last == Some('\r')
            && store.value(slot).starts_with('\n')
        {
            // A lone CR and an LF would be read as one line end.
            let first = match store.source_range(slot) {
                Some(range) if !store.flags(slot).intersects(Flags::CHANGED) => {
                    &store.source.text()[range]
                }
                _ => speller.settings().new_line,
            };
            if first.starts_with(['\n', '\u{85}']) {
                speller.raw("\n");
            }
        } else if is_top_level(cx, slot) {
            if store.space_after(slot).is_none() && last == Some('>') && self.has_lines {
                speller.new_line();
            }
            self.emitter.separate_by_hand();
        }
    }

    /// A child of the document is followed by its white space from the source, if it is in its place.
    fn after_node(&mut self, cx: &TreeContext<'_>, slot: Slot) -> Outcome {
        if is_top_level(cx, slot) {
            let (source, speller) = (self.copier.source, self.emitter.speller());
            let is_last = cx.source.store().next_sibling(slot).is_none();
            match cx.source.store().space_after(slot) {
                // What ended the line has been removed, and the line's end stays.
                Some(space) if is_last && space.is_empty() => self.copier.copy(
                    speller,
                    source.trim_end_matches(markup::is_markup_space).len()..source.len(),
                ),
                Some(space) => self.copier.copy(speller, space),
                None if is_last && !source.ends_with(['\n', '\r']) => {}
                None if self.has_lines => speller.new_line(),
                None => {}
            }
        }
        self.emitter.end_event(cx, slot)
    }

    /// Copies a node other than an element if that is right, and tells whether it did.
    fn copy_leaf(&mut self, store: &Store, slot: Slot) -> bool {
        let is_misplaced = match store.node_type(slot) {
            NodeType::DocumentType => self.emitter.settings().overrides_doctype,
            NodeType::Comment | NodeType::ProcessingInstruction => false,
            _ => self.emitter.is_outside_root(),
        };
        if is_misplaced || store.flags(slot).intersects(Flags::CHANGED) {
            return false;
        }
        let (typed, speller) = (self.typed(store, slot), self.emitter.speller());
        let is_copied = match (store.source_range(slot), typed) {
            (Some(range), _) => self.copier.copy_leaf(speller, range),
            (None, Some(typed)) => {
                self.copier.for_snippet(typed, speller).copy_leaf(speller, 0..typed.len())
            }
            (None, None) => false,
        };
        if is_copied {
            self.emitter.note_content();
        }
        is_copied
    }
}

fn is_top_level(cx: &TreeContext<'_>, slot: Slot) -> bool {
    slot != cx.source.root && cx.source.store().parent(slot) == Some(Slot::DOCUMENT)
}

/// May say yes wrongly, which only costs speed.
fn had_doctype(store: &Store) -> bool {
    let root = store.nodes.iter().find(|node| node.node_type == NodeType::Element);
    let prolog_end =
        root.and_then(NodeRecord::source_range).map_or(usize::MAX, |range| range.start);
    let source = store.source.text();
    source.get(..prolog_end).unwrap_or(source).contains("<!DOCTYPE")
}

impl<'t> Stage<TreeSource<'t>> for Preserve<'_, '_> {
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        let store = cx.source.store();
        self.before_node(cx, tag.place);
        self.depth += 1;
        let (range, typed) = (store.source_range(tag.place), self.typed(store, tag.place));
        if range.is_none() && typed.is_none() {
            return self.emitter.start_element(cx, tag);
        }
        self.emitter.before_element(cx.names(), tag.name);
        let speller = self.emitter.speller();
        let keeps_context = match typed {
            Some(typed) => {
                self.copier.for_snippet(typed, speller).write_start_tag(cx, tag, 0, speller)
            }
            None => self.copier.write_start_tag(cx, tag, range.map_or(0, |it| it.start), speller),
        };
        self.emitter.enter(cx.names(), tag.name);
        if !keeps_context || store.flags(tag.place).contains(Flags::MOVED) {
            self.disturbed_at.get_or_insert(self.depth);
        }
        self.emitter.end_event(cx, tag.place).map(|()| Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        self.disturbed_at.take_if(|depth| *depth == self.depth);
        self.depth -= 1;
        let store = cx.source.store();
        let typed = self.typed(store, place);
        let Some(range) = typed.map(|typed| 0..typed.len()).or(store.source_range(place)) else {
            self.emitter.end_element(cx, place)?;
            return self.after_node(cx, place);
        };
        if let Some(name) = self.emitter.leave() {
            let (name, speller) = (cx.names().qualified(name), self.emitter.speller());
            match typed {
                Some(typed) => {
                    let mut copier = self.copier.for_snippet(typed, speller);
                    copier.write_end_tag(cx, (place, range), name, speller);
                }
                None => self.copier.write_end_tag(cx, (place, range), name, speller),
            }
        }
        self.after_node(cx, place)
    }

    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        self.before_node(cx, text.place);
        if !self.copy_leaf(cx.source.store(), text.place) {
            self.emitter.text(cx, text)?;
        }
        self.after_node(cx, text.place)
    }

    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        if matches!(event, Event::EndReference | Event::LeftOut | Event::Unwrapped | Event::End) {
            return Ok(Flow::Enter);
        }
        self.before_node(cx, place);
        if !self.copy_leaf(cx.source.store(), place) {
            self.emitter.other(cx, event, place)?;
        }
        self.after_node(cx, place).map(|()| Flow::PassOver)
    }

    fn copy(&mut self, cx: &mut TreeContext<'t>, _: &str, place: Slot) -> Copied<Slot> {
        let store = cx.source.store();
        let is_undisturbed =
            self.disturbed_at.is_none() && !store.flags(place).contains(Flags::MOVED);
        if !self.copies_subtrees || !is_undisturbed {
            return Ok(None);
        }
        let Some(range) = store.source_range(place) else { return Ok(None) };
        self.before_node(cx, place);
        let (last, end) = match self.emitter.is_outside_root() {
            true => (place, range.end as u32),
            false => end_of_unedited_run(store, place),
        };
        self.emitter.before_element(store.names(), store.name(place));
        self.copier.copy(self.emitter.speller(), range.start..end as usize);
        self.after_node(cx, last).map(|()| Some(last))
    }
}
