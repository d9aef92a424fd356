//! Turns events into nodes.

use std::sync::Arc;

use crate::dom::{
    Declaration, DoctypeData, Document, EntityData, NodeRecord, NodeType, Slot, Store,
    instruction_loses_base, store_is_full,
};
use crate::error::{DOMError, DOMException, Outcome};
use crate::event::{
    Answer, Context, Dtd, Event, Expansion, Flow, Stage, StartTag, TextEvent, ValueReference,
};
use crate::syntax::{Input, TextPlace};
use crate::text::{Flags, NONE, NameId, Pool, Span, Value, rarely};

const NO_CHILD: usize = NONE as usize;

/// The end of a chain that builds a tree.
///
/// While it does, the tree's pool is the one that the events refer to, and the document has a
/// stand-in. `with_document` puts the two together.
#[derive(Debug)]
pub(super) struct TreeBuilder {
    pub(super) document: Document,
    parent: u32,
    /// The last child of `parent` so far. Its first child links back to it only after
    /// `complete_links`. It is wider than `parent` so that the two are never read as one word,
    /// which stalls.
    last: usize,
    /// `READ_ONLY` inside an entity reference.
    inherited: Flags,
    /// How many kept entity references are open.
    reference_depth: usize,
    /// The last child is a text that may yet be continued.
    is_text_open: bool,
    /// All of that text, once it has more than one piece.
    joined: String,
    max_nodes: usize,
}

/// Where a node's markup starts and ends in the source.
type SourceRange = [u32; 2];

pub(super) const NOT_IN_SOURCE: SourceRange = [NONE; 2];

#[inline(always)]
fn source_range(place: TextPlace) -> SourceRange {
    [if place.is_in_entity() { NONE } else { place.start }, place.end]
}

impl TreeBuilder {
    pub(super) fn new(mut store: Store, max_nodes: u64) -> Self {
        store.is_loading = true;
        Self {
            document: Document::from_store(store),
            parent: Slot::DOCUMENT.0,
            last: NO_CHILD,
            inherited: Flags::empty(),
            reference_depth: 0,
            is_text_open: false,
            joined: String::new(),
            // Half the capacity leaves room for the attributes of the tag that passes the limit.
            max_nodes: max_nodes.min(Slot::CAPACITY as u64 / 2) as usize,
        }
    }

    /// The node that takes the next child.
    #[inline(always)]
    pub(super) fn parent(&self) -> Slot {
        Slot(self.parent)
    }

    /// The node that was added or ended last.
    #[inline(always)]
    pub(super) fn last(&self) -> Slot {
        Slot(self.last as u32)
    }

    pub(super) fn is_in_reference(&self) -> bool {
        self.reference_depth > 0
    }

    /// Whether the tree has more nodes than `max-nodes` allows; if so, gives that limit.
    #[inline(always)]
    pub(super) fn passed_limit(&self, pool: &Pool) -> Option<usize> {
        let count = self.document.store.nodes.len() - 1 + pool.attributes.len();
        (count > self.max_nodes).then_some(self.max_nodes)
    }

    /// Lets `work` read and change the tree so far.
    #[inline(always)]
    pub(super) fn with_document<T>(
        &mut self,
        pool: &mut Box<Pool>,
        work: impl FnOnce(&mut Document) -> T,
    ) -> T {
        self.complete_links();
        std::mem::swap(pool, &mut self.document.store.pool);
        let result = work(&mut self.document);
        std::mem::swap(pool, &mut self.document.store.pool);
        result
    }

    #[inline(always)]
    pub(super) fn complete_links(&mut self) {
        let nodes = &mut self.document.store.nodes;
        let first = nodes[self.parent as usize].first_child();
        if let Some(first) = nodes.get_mut(first as usize) {
            first.previous = self.last as u32;
        }
    }

    /// Completes the links among the siblings of the present parent, which is the last of them.
    #[inline(always)]
    pub(super) fn complete_links_of_parent(&mut self) {
        let nodes = &mut self.document.store.nodes;
        let first = nodes[nodes[self.parent as usize].parent as usize].first_child();
        nodes[first as usize].previous = self.parent;
    }

    /// Goes on after the last child of `parent`, whose links are complete.
    pub(super) fn resume_in(&mut self, parent: Slot) {
        self.parent = parent.0;
        self.last = self.document.store.last_child(parent).map_or(NO_CHILD, |last| last.0 as usize);
    }

    #[inline(always)]
    pub(super) fn append(&mut self, record: NodeRecord, [source_start, source_end]: SourceRange) {
        let nodes = &mut self.document.store.nodes;
        let index = nodes.len();
        let (parent, previous, flags) =
            (self.parent, self.last as u32, record.flags | self.inherited);
        nodes.push(NodeRecord { parent, previous, source_start, source_end, flags, ..record });
        match nodes.get_mut(self.last) {
            Some(last) => last.next = index as u32,
            None => nodes[self.parent as usize].content[0] = index as u32,
        }
        self.last = index;
    }

    /// Appends an element that has the pool's attributes from `first` on, and enters it.
    #[inline(always)]
    pub(super) fn open_element(
        &mut self,
        pool: &mut Pool,
        name: NameId,
        first: usize,
        range: SourceRange,
    ) {
        let mut record = NodeRecord::container(NodeType::Element, name);
        let owner = self.document.store.nodes.len() as u32;
        if let Some((last, others)) = pool.attributes[first..].split_last_mut() {
            record.content[1] = first as u32;
            for (next, attribute) in (first as u32 + 1..).zip(others) {
                attribute.owner = owner;
                attribute.next = next;
            }
            last.owner = owner;
            last.next = NONE;
        }
        self.append(record, range);
        self.descend();
    }

    #[inline(always)]
    fn descend(&mut self) {
        self.parent = std::mem::replace(&mut self.last, NO_CHILD) as u32;
    }

    /// Leaves the present parent, and gives its record.
    #[inline(always)]
    pub(super) fn ascend(&mut self) -> &mut NodeRecord {
        self.complete_links();
        let node = &mut self.document.store.nodes[self.parent as usize];
        self.last = std::mem::replace(&mut self.parent, node.parent) as usize;
        node
    }

    /// Gives the element that has just been opened an attribute's references to unread entities.
    pub(super) fn add_references(
        &mut self,
        pool: &mut Box<Pool>,
        index: usize,
        references: &[ValueReference],
    ) -> Outcome {
        pool.attributes[index].flags -= Flags::HAS_CHILDREN;
        let attribute = Slot::attribute(index as u32);
        self.with_document(pool, |document| {
            document.store.add_unread_references(attribute, references)
        })
        .map_err(store_is_full)
    }

    /// Starts a text, or adds a piece to the open one. `end_text` completes it.
    pub(super) fn add_text(&mut self, pool: &Pool, value: Value, range: SourceRange) {
        if !std::mem::replace(&mut self.is_text_open, true) {
            return self.append(NodeRecord::leaf(NodeType::Text, NameId::NONE, value), range);
        }
        let store = &mut self.document.store;
        let (node, source) = (&mut store.nodes[self.last], store.source.text());
        if self.joined.is_empty() {
            self.joined.push_str(pool.resolve(source, node.value()));
        }
        self.joined.push_str(pool.resolve(source, value));
        node.flags &= value.flags | !Flags::ELEMENT_CONTENT_WHITESPACE;
        if node.source_end != range[0] {
            node.source_start = NONE;
        }
        node.source_end = range[1];
    }

    #[inline(always)]
    pub(super) fn is_text_open(&self) -> bool {
        self.is_text_open
    }

    #[inline(always)]
    pub(super) fn end_text(&mut self, pool: &mut Box<Pool>) -> Outcome {
        if !self.is_text_open {
            return Ok(());
        }
        rarely();
        self.store_joined_text(pool)
    }

    #[inline(never)]
    fn store_joined_text(&mut self, pool: &mut Box<Pool>) -> Outcome {
        self.is_text_open = false;
        if self.joined.is_empty() {
            return Ok(());
        }
        let (text, joined) = (self.last(), std::mem::take(&mut self.joined));
        self.with_document(pool, |document| document.store.store_value(text, &joined))
            .map_err(store_is_full)
    }

    #[inline(always)]
    fn check_size(&self, cx: &Context<Input<'_>>, place: TextPlace) -> Outcome {
        let Some(limit) = self.passed_limit(&cx.pool) else { return Ok(()) };
        rarely();
        Err(too_many_nodes(limit).at(cx.source.resources.locate(place)))
    }

    /// For an element that a stage has changed, that comes from an entity or that refers to one.
    #[inline(never)]
    fn open_unusual_element(
        &mut self,
        cx: &mut Context<Input<'_>>,
        tag: &StartTag<TextPlace>,
    ) -> Outcome {
        let mut references = Vec::new();
        for (index, attribute) in
            cx.pool.attributes.iter_mut().enumerate().skip(tag.first_attribute)
        {
            attribute.flags |= self.inherited;
            if attribute.flags.contains(Flags::HAS_CHILDREN) {
                references
                    .extend(cx.references.remove(&attribute.key()).map(|found| (index, found)));
            }
        }
        self.open_element(&mut cx.pool, tag.name, tag.first_attribute, source_range(tag.place));
        references
            .iter()
            .try_for_each(|(index, found)| self.add_references(&mut cx.pool, *index, found))?;
        let element = self.parent();
        if tag.is_changed {
            self.document.store.mark_context_changed();
            self.document.store.mark_edited(element);
        }
        match cx.source.external_entity_at(cx.scope.depth() - 1).flatten() {
            Some(uri) if !self.is_in_reference() => self
                .with_document(&mut cx.pool, |document| {
                    document.store.keep_entity_base(element, uri)
                })
                .map_err(store_is_full),
            _ => Ok(()),
        }
    }

    /// Appends a comment, an instruction or a CDATA section.
    fn append_leaf(&mut self, node_type: NodeType, name: NameId, value: Value, place: TextPlace) {
        let unedited = Value { flags: value.flags - Flags::EDITED, ..value };
        self.append(NodeRecord::leaf(node_type, name, unedited), source_range(place));
        if value.flags.contains(Flags::EDITED) {
            self.document.store.mark_edited(Slot(self.last as u32));
        }
    }

    #[inline(never)]
    fn add_piece_of_text(&mut self, pool: &Pool, span: Span, flags: Flags, range: SourceRange) {
        self.add_text(pool, Value { span, flags: flags - Flags::EDITED }, range);
        if flags.contains(Flags::EDITED) {
            self.document.store.mark_edited(self.last());
        }
    }

    fn append_doctype(
        &mut self,
        pool: &mut Box<Pool>,
        dtd: &Arc<Dtd>,
        place: TextPlace,
    ) -> Outcome {
        let record = NodeRecord::container(NodeType::DocumentType, pool.names.level_1(&dtd.name));
        self.append(NodeRecord { flags: Flags::READ_ONLY, ..record }, source_range(place));
        let doctype = self.last();
        self.with_document(pool, |document| declare(&mut document.store, doctype, dtd))
            .map_err(store_is_full)
    }

    /// What is sent next goes into `holder`, an entity node, and is read-only.
    pub(super) fn expect_expansion_of(&mut self, holder: Slot) {
        self.inherited = Flags::READ_ONLY;
        self.reference_depth = 1;
        self.is_text_open = false;
        self.joined.clear();
        self.resume_in(holder);
    }

    pub(super) fn finish(mut self, pool: &mut Box<Pool>) -> Document {
        std::mem::swap(pool, &mut self.document.store.pool);
        self.document.store.is_loading = false;
        self.document
    }
}

impl<'h> Stage<Input<'h>> for TreeBuilder {
    #[inline(always)]
    fn start_element(
        &mut self,
        cx: &mut Context<Input<'h>>,
        tag: &mut StartTag<TextPlace>,
    ) -> Answer {
        self.end_text(&mut cx.pool)?;
        if tag.is_changed | tag.place.is_in_entity() | !cx.references.is_empty() {
            tag.rarely(|tag| self.open_unusual_element(cx, tag))?;
        } else {
            self.open_element(&mut cx.pool, tag.name, tag.first_attribute, source_range(tag.place));
        }
        self.check_size(cx, tag.place).map(|()| Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut Context<Input<'h>>, place: TextPlace) -> Outcome {
        self.end_text(&mut cx.pool)?;
        let is_empty = self.last == NO_CHILD;
        let element = self.ascend();
        // A save writes an element without content as one tag.
        if is_empty && element.source_end != place.end {
            cx.source.note_spelling(place.start as usize);
        }
        element.source_end = place.end;
        element.is_plainly_spelled = element.source_start as usize >= cx.source.plain_from;
        Ok(())
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut Context<Input<'h>>, text: TextEvent<TextPlace>) -> Outcome {
        if self.is_text_open | text.may_continue | text.value.flags.contains(Flags::EDITED) {
            rarely();
            let Value { span, flags } = text.value;
            self.add_piece_of_text(&cx.pool, span, flags, source_range(text.place));
            if !text.may_continue {
                self.end_text(&mut cx.pool)?;
            }
        } else {
            self.append(
                NodeRecord::leaf(NodeType::Text, NameId::NONE, text.value),
                source_range(text.place),
            );
        }
        self.check_size(cx, text.place)
    }

    fn other(&mut self, cx: &mut Context<Input<'h>>, event: Event<'_>, place: TextPlace) -> Answer {
        if !matches!(event, Event::LeftOut | Event::Unwrapped) {
            self.end_text(&mut cx.pool)?;
        }
        match event {
            Event::Doctype(dtd) => self.append_doctype(&mut cx.pool, dtd, place)?,
            Event::CdataSection(value) => {
                self.append_leaf(NodeType::CDATASection, NameId::NONE, value, place)
            }
            Event::Comment(value) => {
                self.append_leaf(NodeType::Comment, NameId::NONE, value, place)
            }
            Event::Instruction { target, data } => {
                if !self.is_in_reference()
                    && cx.source.external_entity_at(cx.scope.depth()).is_some()
                {
                    cx.report(instruction_loses_base(), place)?;
                }
                self.append_leaf(NodeType::ProcessingInstruction, target, data, place);
            }
            Event::Reference { name, expansion } => {
                let is_known = expansion != Expansion::Unknown;
                let mut record = NodeRecord::container(NodeType::EntityReference, name);
                record.flags = Flags::READ_ONLY;
                record.flags.set(Flags::EXPANDED, is_known);
                self.append(record, source_range(place));
                if is_known {
                    self.descend();
                    self.reference_depth += 1;
                    self.inherited = Flags::READ_ONLY;
                }
            }
            Event::EndReference => {
                self.ascend();
                self.reference_depth -= 1;
                self.inherited.set(Flags::READ_ONLY, self.reference_depth > 0);
            }
            Event::LeftOut => self.document.store.children_changed(Slot(self.parent)),
            Event::Unwrapped => {}
            Event::End => self.complete_links(),
        }
        self.check_size(cx, place).map(|()| Flow::Enter)
    }
}

#[cold]
fn too_many_nodes(limit: usize) -> DOMError {
    DOMError::limit(format!(
        "the tree has more nodes than the limit of {limit}; raise `max-nodes`, or read it as a stream"
    ))
}

/// Makes the nodes that stand for the entities and the notations of a doctype.
fn declare(store: &mut Store, doctype: Slot, dtd: &Arc<Dtd>) -> Result<(), DOMException> {
    store.latest_doctype = Some(doctype);
    let mut create = |node_type, name: &str, declaration| {
        let record = NodeRecord::container(node_type, store.pool.names.level_1(name));
        let slot = store.allocate(NodeRecord { flags: Flags::READ_ONLY, ..record })?;
        store.declarations.insert(slot, declaration);
        Ok::<_, DOMException>(slot)
    };
    let entities = dtd.entities.iter().map(|(name, declaration)| {
        let declaration = Arc::clone(declaration);
        let data =
            EntityData { declaration, is_expanded: false, input: None, declares_version: false };
        create(NodeType::Entity, name, Declaration::Entity(data))
    });
    let entities = entities.collect::<Result<_, _>>()?;
    let notations = dtd.notations.iter().map(|(name, declaration)| {
        create(NodeType::Notation, name, Declaration::Notation(Arc::clone(declaration)))
    });
    let notations = notations.collect::<Result<_, _>>()?;
    let data = DoctypeData { dtd: Arc::clone(dtd), entities, notations };
    store.declarations.insert(doctype, Declaration::Doctype(data));
    Ok(())
}
