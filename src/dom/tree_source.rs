//! A tree as a source of events.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::document::{Document, Node};
use super::node_type::NodeType;
use super::store::{Edge, NodeRecord, Slot, Store};
use crate::error::{DOMError, DOMLocator, ErrorKind, Outcome, Reporter};
use crate::event::{
    Answer, Context, Dtd, Event, Expansion, Flow, Source, Stage, StartTag, TextEvent,
};
use crate::text::{
    AttributeRecord, Flags, NameId, NameRecord, Normalization, Pool, Suspects, Value, XmlVersion,
    rarely,
};

/// The elements that are offered to `Stage::copy`, if they have not been edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Copyable {
    None,
    /// Those that the source spells just as a save would by default.
    PlainlySpelled,
    All,
}

/// The place of an event is the slot of its node. `XmlWriter`'s calls have `Slot::NOWHERE`.
pub(crate) struct TreeSource<'a> {
    pub(crate) document: &'a Document,
    pub(crate) root: Slot,
    pub(crate) reporter: Rc<Reporter<'a>>,
    /// What the output says of its version, and of `standalone`.
    pub(crate) version: XmlVersion,
    pub(crate) is_standalone: bool,
    pub(crate) copyable: Copyable,
    /// Element content white space is looked for in all text, not only in what was loaded.
    pub(crate) finds_whitespace: bool,
    /// Unedited text is written as the source spells it.
    pub(crate) keeps_spelling: bool,
    /// Other errors than those of validity will be found again, by the pass that writes.
    pub(crate) reports_only_validity: bool,
    /// The elements that `XmlWriter`'s calls have opened, which stand in for an error's place.
    pub(crate) path: Vec<NameId>,
    /// If the context's names are not the document's, the names that have been brought over.
    imported: Option<HashMap<NameId, NameId>>,
    /// The names that the context has from the document, which are found sooner here.
    names: &'a [NameRecord],
    attributes: &'a [AttributeRecord],
    /// The source, and the text of the document's pool.
    holders: [&'a str; 2],
    /// What `scan_for` has found in the two, or `None` if normalization does not matter.
    unnormalized: Option<[Suspects; 2]>,
    /// Some stage wants to know more of a text than its record says.
    inspects_text: bool,
    /// Some text may compose with the one before it.
    joins_text: bool,
    /// The next tag is sent by `send_unusual_tag`, whatever its flags say.
    is_next_tag_unusual: bool,
}

pub(crate) type TreeContext<'a> = Context<TreeSource<'a>>;

impl<'a> TreeSource<'a> {
    /// The context for the events of `root` and of all that it holds.
    pub(crate) fn context(root: Node<'a>, reporter: Rc<Reporter<'a>>) -> TreeContext<'a> {
        let store = &root.document.store;
        let source = Self {
            document: root.document,
            root: root.slot,
            reporter,
            version: store.properties.version,
            is_standalone: store.properties.standalone == Some(true),
            copyable: Copyable::None,
            finds_whitespace: false,
            keeps_spelling: false,
            reports_only_validity: false,
            path: Vec::new(),
            imported: None,
            names: store.names().shared_records(),
            attributes: &store.pool.attributes,
            holders: [store.source.text(), &store.pool.text],
            unnormalized: None,
            inspects_text: true,
            joins_text: true,
            is_next_tag_unusual: true,
        };
        let names = store.names().clone();
        Context::new(source, Pool::with_names(names))
    }

    #[inline(always)]
    pub(crate) fn store(&self) -> &'a Store {
        &self.document.store
    }

    /// Says that the context has been given other names than the document's.
    pub(crate) fn import_names(&mut self) {
        self.imported = Some(HashMap::default());
        self.names = &[];
    }

    /// Checks the text of the tree in bulk, and gives what remains to be done for each event.
    pub(crate) fn scan_for(&mut self, settings: Normalization) -> Normalization {
        self.inspects_text = self.finds_whitespace;
        if !settings.is_active() {
            return settings;
        }
        let suspects = self.store().unnormalized_values(self.root, settings);
        let is_clear = |(found, text): (&Suspects, &str)| !found.touch(0..text.len());
        let is_settled =
            suspects.iter().zip(self.holders).all(is_clear) && self.store().names().is_ascii();
        // The check also covers the DTD, and the tokens within a value.
        if is_settled && !settings.check {
            return Normalization::default();
        }
        self.joins_text = settings.check || suspects.iter().any(|found| found.has_composing_start);
        self.inspects_text |= self.joins_text;
        self.unnormalized = Some(suspects);
        settings
    }

    /// Names the innermost open elements, for an error that has no node.
    pub(crate) fn with_path(cx: &TreeContext<'_>, error: DOMError) -> DOMError {
        const MOST: usize = 8;
        let path = &cx.source.path;
        if path.is_empty() || error.related_node().is_some() {
            return error;
        }
        let (outer, inner) = path.split_at(path.len().saturating_sub(MOST));
        let inner: Vec<_> = inner.iter().map(|&name| cx.names().qualified(name)).collect();
        let outer = if outer.is_empty() { "" } else { "/..." };
        error.noting(format_args!(" (at {outer}/{})", inner.join("/")))
    }
}

impl Source for TreeSource<'_> {
    type Place = Slot;
    type Mark = Slot;

    const IN_POOL: Flags = Flags::TEMPORARY;

    #[inline(always)]
    fn holder(cx: &Context<Self>, flags: Flags) -> &str {
        if flags.contains(Flags::TEMPORARY) {
            rarely();
            return &cx.pool.text;
        }
        cx.source.holders[usize::from(flags.contains(Flags::POOLED))]
    }

    #[inline(always)]
    fn name(cx: &Context<Self>, name: NameId) -> &NameRecord {
        cx.source.names.get(name.index()).unwrap_or_else(|| cx.pool.names.record(name))
    }

    fn mark(_: &Context<Self>, place: Slot, attribute: Option<&AttributeRecord>) -> Slot {
        attribute.and_then(|attribute| Slot::attribute_link(attribute.key())).unwrap_or(place)
    }

    fn locate(&self, &slot: &Slot) -> DOMLocator {
        if slot == Slot::NOWHERE { DOMLocator::default() } else { self.store().locate(slot) }
    }

    fn reporter(&self) -> &Reporter<'_> {
        &self.reporter
    }

    fn dtd(&self) -> Option<&Arc<Dtd>> {
        self.store().dtd()
    }

    fn version(&self) -> XmlVersion {
        self.version
    }

    fn is_standalone(&self) -> bool {
        self.is_standalone
    }

    #[cfg(feature = "schema")]
    fn base_of_hints(&self) -> Option<&str> {
        self.store().properties.document_uri.as_deref()
    }

    fn report(cx: &Context<Self>, error: DOMError) -> Outcome {
        if cx.source.reports_only_validity && error.kind() != ErrorKind::Invalid {
            return Ok(());
        }
        cx.source.reporter.report(Self::with_path(cx, error))
    }

    #[inline(always)]
    fn is_known_normalized(&self, value: Value) -> bool {
        match &self.unnormalized {
            Some(suspects) if !value.flags.contains(Flags::TEMPORARY) => !suspects
                [usize::from(value.flags.contains(Flags::POOLED))]
            .touch(value.span.range()),
            _ => false,
        }
    }

    #[inline(always)]
    fn may_compose_across_texts(&self) -> bool {
        self.joins_text
    }

    /// White space is judged by how it will be spelled: as it was, or anew.
    fn has_character_reference(cx: &Context<Self>, text: TextEvent<Slot>) -> bool {
        if cx.source.keeps_spelling && !text.value.flags.contains(Flags::EDITED) {
            text.value.flags.contains(Flags::HAS_REFERENCES)
        } else {
            cx.text(text.value).contains('\r')
        }
    }

    fn send_expansion(cx: &mut Context<Self>, at: Slot, to: &mut dyn Stage<Self>) -> Outcome {
        let kept_spelling = std::mem::replace(&mut cx.source.keeps_spelling, true);
        let sent = match cx.source.store().first_child(at) {
            Some(first) => send_edges(cx, to, at, first).map(drop),
            None => to.other(cx, Event::EndReference, at).map(drop),
        };
        cx.source.keeps_spelling = kept_spelling;
        sent
    }
}

/// Sends the events of the context's root; `false` if a stage asked for a pause, which ends them.
pub(crate) fn send_tree<'a, N>(cx: &mut TreeContext<'a>, next: &mut N) -> Result<bool, DOMError>
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let root = cx.source.root;
    let is_whole = send_edges(cx, next, root, root)?;
    next.other(cx, Event::End, root).map(|_| is_whole)
}

/// Sends `first` and what follows it, up to the end of `root`.
#[inline(never)]
fn send_edges<'a, N>(
    cx: &mut TreeContext<'a>,
    next: &mut N,
    root: Slot,
    first: Slot,
) -> Result<bool, DOMError>
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let nodes = &cx.source.store().nodes[..];
    let mut slot = first;
    cx.source.is_next_tag_unusual = true;
    loop {
        // Only the text that an attribute's value implies has no record.
        let Some(mut node) = nodes.get(slot.0 as usize) else {
            return send_other(cx, next, slot).map(|_| !next.wants_pause());
        };
        if node.node_type == NodeType::Text {
            next.text(cx, text_event(cx, slot, node))?;
        } else if node.node_type != NodeType::Element {
            rarely();
            if send_other(cx, next, slot)? == Flow::Enter {
                if let Some(child) = Slot::link(node.first_child()) {
                    slot = child;
                    continue;
                }
                if node.node_type == NodeType::EntityReference {
                    next.other(cx, Event::EndReference, slot)?;
                }
            }
        } else if let Some(markup) = copyable_markup(&cx.source, node)
            && let Some(last) = next.copy(cx, markup, slot)?
        {
            slot = last;
            node = &nodes[last.0 as usize];
        } else {
            let flow = if take_usual_tag(cx, node, next.wants_attributes()) {
                next.start_element(cx, &mut StartTag::new(node.name, 0, slot))?
            } else {
                send_unusual_tag(cx, next, slot, root)?
            };
            if flow == Flow::Enter {
                if let Some(child) = Slot::link(node.first_child()) {
                    slot = child;
                    continue;
                }
                next.end_element(cx, slot)?;
            }
        }
        if next.wants_pause() {
            rarely();
            return end_ancestors(cx, next, slot, root).map(|()| false);
        }
        slot = loop {
            match node.edge_after() {
                _ if slot == root => return Ok(true),
                Edge::Enter(sibling) => break sibling,
                Edge::Leave(parent) => slot = parent,
            }
            node = &nodes[slot.0 as usize];
            send_end(cx, next, slot, node)?;
        };
    }
}

#[inline(always)]
fn send_end<'a, N>(cx: &mut TreeContext<'a>, next: &mut N, slot: Slot, node: &NodeRecord) -> Outcome
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    match node.node_type {
        NodeType::Element => next.end_element(cx, slot),
        NodeType::EntityReference => {
            rarely();
            next.other(cx, Event::EndReference, slot).map(drop)
        }
        _ => {
            rarely();
            Ok(())
        }
    }
}

#[inline(always)]
fn copyable_markup<'a>(source: &TreeSource<'a>, node: &NodeRecord) -> Option<&'a str> {
    let is_offered = match source.copyable {
        Copyable::None => return None,
        Copyable::PlainlySpelled => node.is_plainly_spelled,
        Copyable::All => true,
    };
    if !is_offered || node.flags.intersects(Flags::CHANGED) {
        return None;
    }
    let range = node.source_range()?;
    match &source.unnormalized {
        Some([in_source, _]) if in_source.touch(range.clone()) => None,
        _ => source.holders[0].get(range),
    }
}

#[inline(always)]
fn text_event(cx: &TreeContext<'_>, slot: Slot, node: &NodeRecord) -> TextEvent<Slot> {
    let mut text = TextEvent { value: node.value(), place: slot, may_continue: true };
    if cx.source.inspects_text {
        rarely();
        let store = cx.source.store();
        if cx.source.finds_whitespace && store.is_element_content_whitespace(slot) {
            text.value.flags |= Flags::ELEMENT_CONTENT_WHITESPACE;
        }
        text.may_continue = match store.nodes.get(node.next as usize) {
            Some(sibling) => sibling.node_type != NodeType::Element,
            // The end of an entity reference does not end a text.
            None => node.flags.contains(Flags::READ_ONLY),
        };
    }
    text
}

/// Makes an element's attributes those of the present tag. `false` if it needs more than that.
#[inline(always)]
fn take_usual_tag(cx: &mut TreeContext<'_>, node: &NodeRecord, with_attributes: bool) -> bool {
    let pool = &mut *cx.pool;
    pool.text.clear();
    pool.attributes.clear();
    let (mut index, mut flags) = (node.first_attribute(), Flags::empty());
    while with_attributes && let Some(attribute) = cx.source.attributes.get(index as usize) {
        pool.attributes.push(AttributeRecord { next: index, ..*attribute });
        flags |= attribute.flags;
        index = attribute.next;
    }
    !flags.intersects(Flags::HAS_CHILDREN | Flags::ENTITY_BASE)
        && !node.flags.contains(Flags::UNBOUND)
        && !cx.source.is_next_tag_unusual
}

/// For the first tag, and one that comes from an entity, refers to one or has its names imported.
/// Keeping them apart lets the compiler drop the stages' tests for them from the usual loop.
#[cold]
#[inline(never)]
fn send_unusual_tag<'a, N>(cx: &mut TreeContext<'a>, next: &mut N, slot: Slot, root: Slot) -> Answer
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let mut tag = take_unusual_tag(cx, slot);
    tag.is_orphan = slot == root;
    next.start_element(cx, &mut tag)
}

fn take_unusual_tag(cx: &mut TreeContext<'_>, element: Slot) -> StartTag<Slot> {
    let store = cx.source.store();
    cx.references.clear();
    cx.pool.attributes.clear();
    cx.source.is_next_tag_unusual = cx.source.imported.is_some();
    store.attributes(element).for_each(|attribute| add_attribute_of_tree(cx, attribute));
    let mut tag = StartTag::new(name_in_events(cx, store.name(element)), 0, element);
    tag.has_references = !cx.references.is_empty();
    tag.is_unbound = store.flags(element).contains(Flags::UNBOUND);
    tag
}

/// Gives the present start tag an attribute of the tree, with its references to unread entities.
#[inline(never)]
pub(crate) fn add_attribute_of_tree(cx: &mut TreeContext<'_>, attribute: Slot) {
    let (store, key) = (cx.source.store(), attribute.attribute_index() as u32);
    if store.flags(attribute).contains(Flags::HAS_CHILDREN) {
        cx.references.insert(key, store.unread_references(attribute));
        // The next tag must clear them.
        cx.source.is_next_tag_unusual = true;
    }
    if !store.is_entity_base(attribute) {
        let (name, value) =
            (name_in_events(cx, store.name(attribute)), store.stored_value(attribute));
        cx.pool.attributes.push(AttributeRecord::in_event(key, name, value));
    }
}

/// The id that a name of the document has in the context.
pub(crate) fn name_in_events(cx: &mut TreeContext<'_>, name: NameId) -> NameId {
    let own_names = cx.source.store().names();
    let Some(imported) = &mut cx.source.imported else { return name };
    *imported.entry(name).or_insert_with(|| cx.pool.names.import(own_names, name))
}

#[inline(never)]
fn send_other<'a, N>(cx: &mut TreeContext<'a>, next: &mut N, slot: Slot) -> Answer
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let store = cx.source.store();
    let (name, value) = (name_in_events(cx, store.name(slot)), store.stored_value(slot));
    let event = match (store.node_type(slot), store.doctype_data(slot)) {
        (_, Some(doctype)) => Event::Doctype(&doctype.dtd),
        (NodeType::CDATASection, _) => Event::CdataSection(value),
        (NodeType::Comment, _) => Event::Comment(value),
        (NodeType::ProcessingInstruction, _) => Event::Instruction { target: name, data: value },
        (NodeType::EntityReference, _) if store.is_expanded(slot) => {
            let expansion = if store.first_child(slot).is_some() {
                Expansion::Follows
            } else {
                Expansion::Empty
            };
            return next.other(cx, Event::Reference { name, expansion }, slot);
        }
        (NodeType::EntityReference, _) => Event::Reference { name, expansion: Expansion::Unknown },
        // The text that an attribute's value implies is not known to need no escaping as text.
        (NodeType::Text, _) => {
            let value = Value { flags: value.flags & Flags::POOLED, ..value };
            let text = TextEvent { value, place: slot, may_continue: false };
            return next.text(cx, text).map(|()| Flow::PassOver);
        }
        _ => return Ok(Flow::Enter),
    };
    next.other(cx, event, slot).map(|_| Flow::PassOver)
}

#[cold]
fn end_ancestors<'a, N>(
    cx: &mut TreeContext<'a>,
    next: &mut N,
    mut slot: Slot,
    root: Slot,
) -> Outcome
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let store = cx.source.store();
    while slot != root
        && let Some(parent) = store.parent(slot)
    {
        slot = parent;
        if store.is_element(slot) {
            next.end_element(cx, slot)?;
        }
    }
    Ok(())
}
