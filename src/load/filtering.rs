//! Builds a tree under a parser's filter: asks it about each node, and carries out its answers.

use super::builder::TreeBuilder;
use super::filter::{Internal, LSParserFilter, ParsedNode, Questions};
use crate::dom::{Document, FilterAction, NodeType, Slot, Store, store_is_full};
use crate::error::{DOMError, ErrorKind, NodeId, Outcome};
use crate::event::{Answer, Context, Event, Expansion, Flow, Scope, Stage, StartTag, TextEvent};
use crate::syntax::{Input, TextPlace};
use crate::text::{NONE, Pool, rarely};

/// The document or the fragment, an element or a kept entity reference, whose end has not been read.
#[derive(Clone, Copy, Debug)]
struct OpenNode {
    /// The node that takes its children: its own, or its parent's if it was skipped.
    holder: NodeId,
    is_skipped: bool,
    /// The filter has taken out a child, which may have left two texts side by side.
    has_gaps: bool,
}

pub(super) struct FilteredBuilder<'a, 'f> {
    builder: &'a mut TreeBuilder,
    filter: Option<&'a mut (dyn LSParserFilter + 'f)>,
    questions: Questions,
    open: Vec<OpenNode>,
    /// For `canonical-form`, the declarations of the tree. A filter can make them differ from the
    /// source's.
    declared: Option<Scope>,
    /// How many elements are open from a rejected one inwards.
    rejected_depth: usize,
    is_interrupted: bool,
    /// The filter has had the document to change, so the open nodes may have been moved.
    was_changed: bool,
}

#[cold]
fn out_of_bounds() -> DOMError {
    let message = "the filter moved or freed a node that was still being loaded";
    DOMError::fatal(ErrorKind::Unsupported, "filter-changed-open-node", message)
}

impl<'a, 'f> FilteredBuilder<'a, 'f> {
    pub(super) fn new(
        builder: &'a mut TreeBuilder,
        filter: Option<&'a mut (dyn LSParserFilter + 'f)>,
        is_canonical: bool,
    ) -> Result<Self, DOMError> {
        let questions = filter.as_ref().map_or(Ok(Questions::All), |it| it.questions(Internal))?;
        let mut filtered = Self {
            builder,
            filter,
            questions,
            open: Vec::with_capacity(16),
            declared: is_canonical.then(Scope::default),
            rejected_depth: 0,
            is_interrupted: false,
            was_changed: false,
        };
        filtered.push_open(false);
        Ok(filtered)
    }

    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        &mut self.builder.document.store
    }

    #[inline(always)]
    fn is_discarding(&self) -> bool {
        self.rejected_depth > 0 || self.is_interrupted
    }

    #[inline(always)]
    fn push_open(&mut self, is_skipped: bool) {
        let holder = self.builder.document.store.id(self.builder.parent());
        self.open.push(OpenNode { holder, is_skipped, has_gaps: false });
    }

    /// The children of a skipped element lose its declarations.
    #[inline(always)]
    fn note_place(&mut self, node: Slot) {
        if self.open.last().is_some_and(|open| open.is_skipped) {
            rarely();
            self.store().mark_moved(node);
        }
    }

    /// Lets `change` work on the children of the present parent.
    fn change_tree<T>(
        &mut self,
        pool: &mut Box<Pool>,
        change: impl FnOnce(&mut Document) -> T,
    ) -> T {
        let result = self.builder.with_document(pool, change);
        self.builder.resume_in(self.builder.parent());
        result
    }

    /// Completes the open text, and tells whether the next node is wanted.
    #[inline(always)]
    fn end_text(&mut self, pool: &mut Box<Pool>) -> Result<bool, DOMError> {
        if self.builder.is_text_open() {
            rarely();
            self.complete_text(pool)?;
        }
        Ok(!self.is_discarding())
    }

    #[inline(never)]
    fn complete_text(&mut self, pool: &mut Box<Pool>) -> Outcome {
        self.builder.end_text(pool)?;
        self.offer(pool, self.builder.last(), NodeType::Text)
    }

    /// The filter may add attributes to the pool, so those of the tag that has come, from `first`
    /// on, are set aside. Gives where they start afterwards.
    #[cold]
    fn complete_text_before(
        &mut self,
        pool: &mut Box<Pool>,
        first: usize,
    ) -> Result<usize, DOMError> {
        let attributes = pool.attributes.split_off(first);
        self.complete_text(pool)?;
        let first = pool.attributes.len();
        pool.attributes.extend(attributes);
        Ok(first)
    }

    /// Ends the innermost open node's children; `false` if it was skipped, and so has no node.
    #[inline(always)]
    fn close(&mut self, pool: &mut Box<Pool>) -> Result<bool, DOMError> {
        let Some(open) = self.open.pop() else { return Ok(false) };
        if open.has_gaps && !open.is_skipped {
            rarely();
            let parent = self.builder.parent();
            self.change_tree(pool, |document| document.join_text_children(parent))
                .map_err(store_is_full)?;
        }
        Ok(!open.is_skipped)
    }

    /// Goes on after the node that the builder has just left, and asks about it.
    #[inline(always)]
    fn complete_container(&mut self, pool: &mut Box<Pool>, node_type: NodeType) -> Outcome {
        let completed = self.builder.last();
        if self.was_changed {
            rarely();
            let store = &self.builder.document.store;
            let holder = self.open.last().and_then(|open| store.resolve(open.holder).ok());
            if holder != Some(self.builder.parent()) {
                return Err(out_of_bounds());
            }
            // The filter may have added siblings after it.
            self.builder.resume_in(self.builder.parent());
        }
        if node_type == NodeType::Element && self.builder.parent() == Slot::DOCUMENT {
            return Ok(());
        }
        self.offer(pool, completed, node_type)
    }

    #[inline(always)]
    fn ask(
        &mut self,
        pool: &mut Box<Pool>,
        slot: Slot,
        question: impl FnOnce(&mut dyn LSParserFilter, &mut ParsedNode<'_>) -> FilterAction,
    ) -> Result<FilterAction, DOMError> {
        let Some(filter) = self.filter.as_deref_mut() else { return Ok(FilterAction::Accept) };
        let (action, has_lost_place) = self.builder.with_document(
            pool,
            #[inline(always)]
            |document| {
                let mut node = ParsedNode::new(document, slot);
                (question(filter, &mut node), node.has_lost_place())
            },
        );
        if let Some(has_lost_place) = has_lost_place {
            rarely();
            self.was_changed = true;
            if has_lost_place {
                return Err(out_of_bounds());
            }
            self.builder.resume_in(self.builder.parent());
        }
        Ok(action)
    }

    /// Says that the filter has taken a child out of the innermost open node.
    fn note_gap(&mut self) {
        if let Some(open) = self.open.last_mut() {
            open.has_gaps = true;
        }
    }

    /// Asks about the element that has just been started.
    #[inline(always)]
    fn offer_start(&mut self, pool: &mut Box<Pool>) -> Outcome {
        let element = self.builder.parent();
        let is_asked = self.questions == Questions::All && !self.builder.is_in_reference();
        let action = if !is_asked {
            FilterAction::Accept
        } else if self.store().parent(element) == Some(Slot::DOCUMENT) {
            rarely();
            self.ask(pool, element, |filter, root| {
                filter.start_root(root);
                FilterAction::Accept
            })?
        } else {
            self.ask(pool, element, |filter, node| filter.start_element(node))?
        };
        if action != FilterAction::Accept {
            rarely();
            return self.take_back_start(pool, action);
        }
        self.push_open(false);
        Ok(())
    }

    #[inline(never)]
    fn take_back_start(&mut self, pool: &mut Box<Pool>, action: FilterAction) -> Outcome {
        let element = self.builder.parent();
        let parent = self.store().parent(element).ok_or_else(out_of_bounds)?;
        self.builder.with_document(pool, |document| document.discard(element));
        self.builder.resume_in(parent);
        self.declared.iter_mut().for_each(Scope::leave);
        if action != FilterAction::Interrupt {
            self.note_gap();
        }
        match action {
            FilterAction::Skip => {
                self.store().children_changed(parent);
                self.push_open(true);
            }
            FilterAction::Interrupt => self.interrupt(pool)?,
            _ => self.rejected_depth = 1,
        }
        Ok(())
    }

    /// Asks about a complete child of the present parent.
    #[inline(always)]
    fn offer(&mut self, pool: &mut Box<Pool>, slot: Slot, node_type: NodeType) -> Outcome {
        let is_shown = self.questions == Questions::AcceptNodeOnly
            || self.filter.as_ref().is_some_and(|filter| filter.what_to_show().shows(node_type));
        if !is_shown || self.builder.is_in_reference() {
            return Ok(());
        }
        match self.ask(pool, slot, |filter, node| filter.accept_node(node))? {
            FilterAction::Accept => Ok(()),
            action => {
                rarely();
                self.take_back(pool, slot, action)
            }
        }
    }

    #[inline(never)]
    fn take_back(&mut self, pool: &mut Box<Pool>, slot: Slot, action: FilterAction) -> Outcome {
        if action == FilterAction::Interrupt {
            return self.interrupt(pool);
        }
        self.note_gap();
        self.change_tree(pool, |document| {
            if action == FilterAction::Skip {
                document.store.move_children_out(slot);
            }
            document.discard(slot);
        });
        Ok(())
    }

    /// Ends what is open, whose ends in the source will not be read.
    fn interrupt(&mut self, pool: &mut Box<Pool>) -> Outcome {
        self.is_interrupted = true;
        let parent = self.builder.parent();
        self.store().children_changed(parent);
        self.builder.complete_links();
        while let Some(&OpenNode { holder, .. }) = self.open.last() {
            let store = self.store();
            let holder = store.resolve(holder).map_err(|_| out_of_bounds())?;
            store.nodes[holder.0 as usize].source_start = NONE;
            // Without the element's tags to compare, its children cannot rely on their context.
            if holder != Slot::DOCUMENT {
                store
                    .children(holder)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|it| store.mark_moved(it));
            }
            self.builder.resume_in(holder);
            self.close(pool)?;
        }
        Ok(())
    }
}

/// Enters an element in `declared`, and drops its declarations that say what holds without them.
#[cold]
fn drop_superfluous(
    declared: &mut Scope,
    cx: &mut Context<Input<'_>>,
    tag: &mut StartTag<TextPlace>,
) {
    declared.enter();
    cx.retain_attributes(tag, |cx, attribute| {
        if let Some(prefix) = cx.names().record(attribute.name).declared_prefix() {
            let namespace = cx.atom_of(attribute.value());
            if declared.namespace(prefix) == namespace {
                return None;
            }
            declared.bind(prefix, namespace);
        }
        Some(attribute)
    });
}

impl<'h> Stage<Input<'h>> for FilteredBuilder<'_, '_> {
    #[inline(always)]
    fn wants_pause(&self) -> bool {
        self.is_interrupted
    }

    #[inline(always)]
    fn start_element(
        &mut self,
        cx: &mut Context<Input<'h>>,
        tag: &mut StartTag<TextPlace>,
    ) -> Answer {
        if self.builder.is_text_open() {
            rarely();
            tag.first_attribute = self.complete_text_before(&mut cx.pool, tag.first_attribute)?;
        }
        if self.is_discarding() {
            rarely();
            self.rejected_depth += 1;
            cx.pool.attributes.truncate(tag.first_attribute);
            return Ok(Flow::Enter);
        }
        if let Some(declared) = &mut self.declared {
            tag.rarely(|tag| drop_superfluous(declared, cx, tag));
        }
        self.builder.start_element(cx, tag)?;
        self.builder.complete_links_of_parent();
        self.note_place(self.builder.parent());
        self.offer_start(&mut cx.pool).map(|()| Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut Context<Input<'h>>, place: TextPlace) -> Outcome {
        if !self.end_text(&mut cx.pool)? {
            self.rejected_depth = self.rejected_depth.saturating_sub(1);
        } else if self.close(&mut cx.pool)? {
            if let Some(declared) = &mut self.declared {
                rarely();
                declared.leave();
            }
            self.builder.end_element(cx, place)?;
            self.complete_container(&mut cx.pool, NodeType::Element)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut Context<Input<'h>>, text: TextEvent<TextPlace>) -> Outcome {
        if self.is_discarding() {
            return Ok(());
        }
        self.builder.text(cx, text)?;
        if text.may_continue {
            Ok(())
        } else {
            self.offer(&mut cx.pool, self.builder.last(), NodeType::Text)
        }
    }

    fn other(&mut self, cx: &mut Context<Input<'h>>, event: Event<'_>, place: TextPlace) -> Answer {
        let is_wanted = match event {
            Event::LeftOut | Event::Unwrapped => !self.is_discarding(),
            _ => self.end_text(&mut cx.pool)?,
        };
        if !is_wanted {
            return Ok(Flow::Enter);
        } else if matches!(event, Event::EndReference | Event::End) {
            self.close(&mut cx.pool)?;
        }
        self.builder.other(cx, event, place)?;
        let (pool, last) = (&mut cx.pool, self.builder.last());
        match event {
            Event::CdataSection(_) => self.offer(pool, last, NodeType::CDATASection)?,
            Event::Comment(_) => self.offer(pool, last, NodeType::Comment)?,
            Event::Instruction { .. } => self.offer(pool, last, NodeType::ProcessingInstruction)?,
            Event::Reference { expansion: Expansion::Unknown, .. } => {
                self.note_place(last);
                self.offer(pool, last, NodeType::EntityReference)?;
            }
            Event::Reference { expansion: Expansion::Follows | Expansion::Empty, .. } => {
                self.note_place(self.builder.parent());
                self.builder.complete_links_of_parent();
                self.push_open(false);
            }
            Event::EndReference => self.complete_container(pool, NodeType::EntityReference)?,
            Event::Doctype(_) | Event::LeftOut | Event::Unwrapped | Event::End => {}
        }
        Ok(Flow::Enter)
    }
}
