//! Asks a serializer's filter about each node, and carries out its answers.

use std::cmp::Ordering;

use super::filter::LSSerializerFilter;
use crate::dom::{
    Document, FilterAction, Node, NodeType, Slot, TreeContext, TreeSource, WhatToShow,
};
use crate::error::Outcome;
use crate::event::{Answer, Copied, Event, Flow, Stage, StartTag, TextEvent};
use crate::text::{AttributeRecord, rarely};

pub(super) type FilterRef<'f> = &'f mut (dyn LSSerializerFilter + 'f);

pub(super) struct AskFilter<'f, N> {
    filter: Option<FilterRef<'f>>,
    /// Empty without a filter.
    shown: WhatToShow,
    /// The open elements whose tags are left out.
    skipped: Vec<Slot>,
    is_interrupted: bool,
    pub(super) next: N,
}

impl<'f, N> AskFilter<'f, N> {
    pub(super) fn new(filter: Option<FilterRef<'f>>, next: N) -> Self {
        let shown = filter.as_ref().map_or(WhatToShow::empty(), |filter| filter.what_to_show());
        Self { filter, shown, skipped: Vec::new(), is_interrupted: false, next }
    }

    #[inline(always)]
    fn ask(&mut self, node: Node<'_>, node_type: NodeType) -> FilterAction {
        let action = match &mut self.filter {
            Some(filter) if self.shown.shows(node_type) => filter.accept_node(node),
            _ => FilterAction::Accept,
        };
        if action == FilterAction::Interrupt {
            rarely();
            self.is_interrupted = true;
        }
        action
    }

    /// With `cdata-sections` off the filter must see text, which only another document can hold.
    #[cold]
    fn ask_as_text(&mut self, data: &str) -> FilterAction {
        let mut holder = Document::new();
        let text = holder.create_text_node(data).and_then(|text| holder.node(text));
        text.map_or(FilterAction::Accept, |text| self.ask(text, NodeType::Text))
    }

    /// What follows the start of an element that is not written; `None` if it is written.
    #[inline(always)]
    fn ask_about_tag(
        &mut self,
        cx: &mut TreeContext<'_>,
        tag: &mut StartTag<Slot>,
    ) -> Option<Flow> {
        let (document, store) = (cx.source.document, cx.source.store());
        match self.ask(Node::new(document, tag.place), NodeType::Element) {
            FilterAction::Accept => {}
            FilterAction::Skip => {
                rarely();
                self.skipped.push(tag.place);
                return Some(Flow::Enter);
            }
            FilterAction::Reject | FilterAction::Interrupt => {
                rarely();
                return Some(Flow::PassOver);
            }
        }
        if let Some(&skipped) = self.skipped.last() {
            rarely();
            tag.is_orphan |=
                store.lineage(tag.place).skip(1).find(|&it| store.is_element(it)) == Some(skipped);
        }
        if self.shown.shows(NodeType::Attribute) {
            let mut index = tag.first_attribute;
            while let Some(attribute) = cx.pool.attributes.get(index) {
                if !self.keeps(cx, attribute) {
                    tag.rarely(|tag| self.drop_attributes(cx, tag, index));
                    break;
                }
                index += 1;
            }
        }
        self.is_interrupted.then_some(Flow::PassOver)
    }

    #[inline(always)]
    fn keeps(&mut self, cx: &TreeContext<'_>, attribute: &AttributeRecord) -> bool {
        let node = Node::new(cx.source.document, Slot::attribute(attribute.key()));
        let name = cx.names().record(attribute.name);
        (name.is_irregular && name.is_declaration())
            || self.ask(node, NodeType::Attribute) == FilterAction::Accept
    }

    /// Drops the attribute at `refused`, and those after it that are refused too.
    #[inline(never)]
    fn drop_attributes(
        &mut self,
        cx: &mut TreeContext<'_>,
        tag: &mut StartTag<Slot>,
        refused: usize,
    ) {
        let mut indexes = tag.first_attribute..;
        cx.retain_attributes(tag, |cx, attribute| {
            let is_kept = match indexes.next().cmp(&Some(refused)) {
                Ordering::Less => true,
                Ordering::Equal => false,
                Ordering::Greater => self.is_interrupted || self.keeps(cx, &attribute),
            };
            is_kept.then_some(attribute)
        });
    }
}

impl<'t, N: Stage<TreeSource<'t>>> Stage<TreeSource<'t>> for AskFilter<'_, N> {
    #[inline(always)]
    fn wants_pause(&self) -> bool {
        self.is_interrupted
    }

    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        if !self.shown.is_empty()
            && let Some(flow) = self.ask_about_tag(cx, tag)
        {
            return Ok(flow);
        }
        self.next.start_element(cx, tag)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        if !self.skipped.is_empty() {
            rarely();
            if self.skipped.pop_if(|skipped| *skipped == place).is_some() {
                return Ok(());
            }
        }
        self.next.end_element(cx, place)
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut TreeContext<'t>, mut text: TextEvent<Slot>) -> Outcome {
        if !self.shown.is_empty() {
            let node = Node::new(cx.source.document, text.place);
            let action = match node.node_type() {
                _ if !self.shown.shows(NodeType::Text) => FilterAction::Accept,
                NodeType::CDATASection => self.ask_as_text(cx.text(text.value)),
                _ => self.ask(node, NodeType::Text),
            };
            if action != FilterAction::Accept {
                rarely();
                return Ok(());
            }
            // The tag that follows may be left out.
            text.may_continue = true;
        }
        self.next.text(cx, text)
    }

    #[inline(never)]
    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        let node = Node::new(cx.source.document, place);
        let action = match event {
            Event::CdataSection(_)
            | Event::Comment(_)
            | Event::Instruction { .. }
            | Event::Reference { .. } => self.ask(node, node.node_type()),
            _ => FilterAction::Accept,
        };
        match (action, event) {
            (FilterAction::Accept, _) => self.next.other(cx, event, place),
            (FilterAction::Skip, Event::Reference { .. }) => {
                self.next.other(cx, Event::Unwrapped, place)
            }
            _ => Ok(Flow::PassOver),
        }
    }

    #[inline(always)]
    fn copy(&mut self, cx: &mut TreeContext<'t>, markup: &str, place: Slot) -> Copied<Slot> {
        if self.shown.is_empty() { self.next.copy(cx, markup, place) } else { Ok(None) }
    }
}
