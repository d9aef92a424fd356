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
use crate::text::{AttributeRecord, Flags, NameId, Pool, Value, XmlVersion};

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
    pub(crate) imported: Option<HashMap<NameId, NameId>>,
    /// The source, and the text of the document's pool.
    holders: [&'a str; 2],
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
            holders: [store.source.text(), &store.pool.text],
        };
        let (names, text, attributes) = (store.names().clone(), String::new(), Vec::new());
        Context::new(source, Pool { names, text, attributes })
    }

    #[inline(always)]
    pub(crate) fn store(&self) -> &'a Store {
        &self.document.store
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
            return &cx.pool.text;
        }
        cx.source.holders[usize::from(flags.contains(Flags::POOLED))]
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

    fn report(cx: &Context<Self>, error: DOMError) -> Outcome {
        if cx.source.reports_only_validity && error.kind() != ErrorKind::Invalid {
            return Ok(());
        }
        cx.source.reporter.report(Self::with_path(cx, error))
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
        let sent = send_edges(cx, to, at, cx.source.store().edge_into(at));
        cx.source.keeps_spelling = kept_spelling;
        sent.map(drop)
    }
}

/// Sends the events of the context's root; `false` if a stage asked for a pause, which ends them.
pub(crate) fn send_tree<'a, N>(cx: &mut TreeContext<'a>, next: &mut N) -> Result<bool, DOMError>
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let root = cx.source.root;
    let is_whole = send_edges(cx, next, root, Edge::Enter(root))?;
    next.other(cx, Event::End, root).map(|_| is_whole)
}

#[inline(never)]
fn send_edges<'a, N>(
    cx: &mut TreeContext<'a>,
    next: &mut N,
    root: Slot,
    first: Edge,
) -> Result<bool, DOMError>
where
    N: Stage<TreeSource<'a>> + ?Sized,
{
    let (store, mut edge) = (cx.source.store(), first);
    loop {
        let done = match edge {
            Edge::Enter(slot) => {
                let flow = match store.nodes.get(slot.0 as usize) {
                    Some(node) if node.node_type == NodeType::Text => {
                        next.text(cx, text_event(cx, slot, node)).map(|()| Flow::PassOver)?
                    }
                    Some(node) if node.node_type == NodeType::Element => {
                        if let Some(markup) = copyable_markup(&cx.source, node)
                            && let Some(last) = next.copy(cx, markup, slot)?
                        {
                            let Some(after) = store.edge_after(last, root) else { return Ok(true) };
                            edge = after;
                            continue;
                        }
                        let mut tag = start_tag(cx, slot, node);
                        tag.is_orphan = slot == root;
                        next.start_element(cx, &mut tag)?
                    }
                    _ => send_other(cx, next, slot)?,
                };
                if flow == Flow::Enter {
                    edge = store.edge_into(slot);
                    continue;
                } else if next.wants_pause() {
                    return end_ancestors(cx, next, slot, root).map(|()| false);
                }
                slot
            }
            Edge::Leave(slot) => {
                match store.node_type(slot) {
                    NodeType::Element => next.end_element(cx, slot)?,
                    NodeType::EntityReference => _ = next.other(cx, Event::EndReference, slot)?,
                    _ => {}
                }
                slot
            }
        };
        let Some(after) = store.edge_after(done, root) else { return Ok(true) };
        edge = after;
    }
}

#[inline(always)]
fn copyable_markup<'a>(source: &TreeSource<'a>, node: &NodeRecord) -> Option<&'a str> {
    let is_offered = match source.copyable {
        Copyable::None => false,
        Copyable::PlainlySpelled => node.is_plainly_spelled,
        Copyable::All => true,
    };
    if !is_offered || node.flags.intersects(Flags::CHANGED) {
        return None;
    }
    source.holders[0].get(node.source_range()?)
}

#[inline(always)]
fn text_event(cx: &TreeContext<'_>, slot: Slot, node: &NodeRecord) -> TextEvent<Slot> {
    let (store, mut value) = (cx.source.store(), node.value());
    if cx.source.finds_whitespace && store.is_element_content_whitespace(slot) {
        value.flags |= Flags::ELEMENT_CONTENT_WHITESPACE;
    }
    let may_continue = match store.nodes.get(node.next as usize) {
        Some(sibling) => sibling.node_type != NodeType::Element,
        // The end of an entity reference does not end a text.
        None => node.flags.contains(Flags::READ_ONLY),
    };
    TextEvent { value, place: slot, may_continue }
}

#[inline(always)]
fn start_tag(cx: &mut TreeContext<'_>, slot: Slot, node: &NodeRecord) -> StartTag<Slot> {
    cx.pool.text.clear();
    if !cx.references.is_empty() {
        cx.references.clear();
    }
    cx.pool.attributes.clear();
    let imports = cx.source.imported.is_some();
    let (attributes, mut index) = (&cx.source.store().pool.attributes[..], node.first_attribute());
    while let Some(attribute) = attributes.get(index as usize) {
        if attribute.flags.intersects(Flags::HAS_CHILDREN | Flags::ENTITY_BASE) | imports {
            add_attribute_of_tree(cx, Slot::attribute(index));
        } else {
            cx.pool.attributes.push(AttributeRecord::in_event(
                index,
                attribute.name,
                attribute.value(),
            ));
        }
        index = attribute.next;
    }
    let mut tag =
        StartTag::new(if imports { name_in_events(cx, node.name) } else { node.name }, 0, slot);
    tag.is_unbound = node.flags.contains(Flags::UNBOUND);

    tag
}

/// Gives the present start tag an attribute of the tree, with its references to unread entities.
#[inline(never)]
pub(crate) fn add_attribute_of_tree(cx: &mut TreeContext<'_>, attribute: Slot) {
    let (store, key) = (cx.source.store(), attribute.attribute_index() as u32);
    if store.flags(attribute).contains(Flags::HAS_CHILDREN) {
        cx.references.insert(key, store.unread_references(attribute));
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
