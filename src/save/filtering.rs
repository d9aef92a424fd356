//! Asks a serializer's filter about each node, and carries out its answers.

use std::cmp::Ordering;

use super::filter::LSSerializerFilter;
use crate::dom::{
    Copyable, Document, FilterAction, Node, NodeType, Slot, Store, TreeContext, TreeSource,
    WhatToShow,
};
use crate::error::Outcome;
use crate::event::{Answer, ContentRules, Copied, Event, Flow, Stage, StartTag, TextEvent};
use crate::text::{AttributeRecord, Flags, rarely};

pub(super) type FilterRef<'f> = &'f mut (dyn LSSerializerFilter + 'f);

pub(super) struct AskFilter<'f, N> {
    filter: Option<FilterRef<'f>>,
    /// Empty without a filter.
    shown: WhatToShow,
    /// The content rules send CDATA sections as text, and the filter is shown text.
    meets_cdata_as_text: bool,
    /// The open elements whose tags are left out.
    skipped: Vec<Slot>,
    is_interrupted: bool,
    /// The last answer of a look into an element that was then not copied.
    ahead: Option<AnswerAhead>,
    pub(super) next: N,
}

/// An answer for a node whose event has yet to come. All nodes up to it were accepted.
#[derive(Clone, Copy, Debug)]
struct AnswerAhead {
    node: Slot,
    action: FilterAction,
}

/// The longest element that is looked into, and so how far a filter is asked ahead of the output.
const LONGEST_LOOK: usize = 8 * 1024;

impl<'f, N> AskFilter<'f, N> {
    pub(super) fn new(filter: Option<FilterRef<'f>>, rules: &ContentRules, next: N) -> Self {
        let shown = filter.as_ref().map_or(WhatToShow::empty(), |filter| filter.what_to_show());
        let meets_cdata_as_text = !rules.keeps_cdata_sections && shown.shows(NodeType::Text);
        Self {
            filter,
            shown,
            meets_cdata_as_text,
            skipped: Vec::new(),
            is_interrupted: false,
            ahead: None,
            next,
        }
    }

    #[inline(always)]
    fn ask(&mut self, node: Node<'_>, node_type: NodeType) -> FilterAction {
        let action = match (&mut self.filter, self.ahead) {
            _ if !self.shown.shows(node_type) => return FilterAction::Accept,
            (Some(filter), None) => filter.accept_node(node),
            (_, Some(ahead)) if ahead.node == node.slot => {
                self.ahead = None;
                ahead.action
            }
            _ => return FilterAction::Accept,
        };
        if action != FilterAction::Accept {
            rarely();
            self.is_interrupted |= action == FilterAction::Interrupt;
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
        is_declaration(cx, attribute) || self.ask(node, NodeType::Attribute) == FilterAction::Accept
    }

    /// Asks about all nodes of an unedited element, up to the first that is not accepted. These
    /// are just the questions that its events would bring, since it holds only what is plainly
    /// spelled and the content rules have passed it. `None` if the filter is shown none of them.
    #[inline(never)]
    fn look_into(&mut self, cx: &TreeContext<'_>, element: Slot) -> Option<AnswerAhead> {
        let (document, store) = (cx.source.document, cx.source.store());
        let (filter, shown) = (self.filter.as_deref_mut()?, self.shown);
        let (nodes, attributes) = (&store.nodes[..], &store.pool.attributes[..]);
        let (mut slot, mut last) = (element, None);
        let mut refuses = |node: Slot| {
            let action = filter.accept_node(Node::new(document, node));
            last = Some(AnswerAhead { node, action });
            action != FilterAction::Accept
        };
        loop {
            let node = &nodes[slot.0 as usize];
            if shown.shows(node.node_type) && refuses(slot) {
                return last;
            }
            if node.node_type == NodeType::Element && shown.shows(NodeType::Attribute) {
                let mut index = node.first_attribute();
                while let Some(attribute) = attributes.get(index as usize) {
                    let is_asked = !attribute.flags.contains(Flags::DEFAULTED)
                        && !is_declaration(cx, attribute);
                    if is_asked && refuses(Slot::attribute(index)) {
                        return last;
                    }
                    index = attribute.next;
                }
            }
            match store.following(slot, element) {
                Some(following) => slot = following,
                None => return last,
            }
        }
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
            let action = if self.meets_cdata_as_text && node.node_type() == NodeType::CDATASection {
                self.ask_as_text(cx.text(text.value))
            } else {
                self.ask(node, NodeType::Text)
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
        let mut last_answer = None;
        if !self.shown.is_empty() {
            // A skipped element may have declared what the markup needs, and a preserving save
            // copies the siblings too.
            if markup.len() > LONGEST_LOOK
                || !self.skipped.is_empty()
                || cx.source.copyable != Copyable::PlainlySpelled
            {
                return Ok(None);
            }
            match self.ahead {
                None => last_answer = self.look_into(cx, place),
                Some(ahead) if ends_before(cx.source.store(), place, ahead.node) => {}
                Some(_) => return Ok(None),
            }
        }
        let is_accepted = last_answer.is_none_or(|last| last.action == FilterAction::Accept);
        let copied = if is_accepted { self.next.copy(cx, markup, place)? } else { None };
        if copied.is_none() && last_answer.is_some() {
            self.ahead = last_answer;
        }
        Ok(copied)
    }
}

#[inline(always)]
fn is_declaration(cx: &TreeContext<'_>, attribute: &AttributeRecord) -> bool {
    let name = cx.name(attribute.name);
    name.is_irregular && name.is_declaration()
}

/// For two nodes that stand where the source has them.
fn ends_before(store: &Store, element: Slot, node: Slot) -> bool {
    let later = store.source_range(store.owner_element(node).unwrap_or(node));
    store
        .source_range(element)
        .zip(later)
        .is_some_and(|(element, later)| element.end <= later.start)
}
