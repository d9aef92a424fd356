//! Builds the tree of a record from a stream's events.

use super::pull::Pull;
use super::queue::{Item, Kind};
use super::view::View;
use crate::dom::{Document, Node, NodeRecord, NodeType, Slot, Store};
use crate::error::{DOMError, DOMException, Outcome};
use crate::event::Binding;
use crate::load::builder::{NOT_IN_SOURCE, TreeBuilder};
use crate::text::{Atom, Flags, NameId, Pool, Value, ValueKind};

const REMEMBERED_NAMES: usize = 256;
/// A draft with more names, or more content, is given away rather than copied.
const MAX_COPIED_NAME_BYTES: usize = 16 * 1024;
const MAX_COPIED_BYTES: usize = 256 * 1024;

#[derive(Debug)]
pub(super) struct Capture {
    /// Each record is built here and then copied, so that the next finds its names interned.
    draft: TreeBuilder,
    pool: Box<Pool>,
    /// The draft's names, by those of the stream.
    names: Box<[(NameId, NameId); REMEMBERED_NAMES]>,
    name_epoch: u64,
    /// The declarations in scope, for one revision of the scope, as names and values.
    inherited: (Option<u64>, Vec<(NameId, String)>),
    has_attribute_children: bool,
    max_nodes: u64,
}

impl Capture {
    pub(super) fn new(max_nodes: u64) -> Self {
        Self {
            draft: TreeBuilder::new(Store::default(), max_nodes),
            pool: Box::default(),
            names: Box::new([(NameId::NONE, NameId::NONE); REMEMBERED_NAMES]),
            name_epoch: 0,
            inherited: (None, Vec::new()),
            has_attribute_children: false,
            max_nodes,
        }
    }

    /// Adds an event to the record. Gives the open node, which after a start tag is its element.
    #[inline]
    pub(super) fn add(&mut self, pull: &Pull<'_>, item: &Item) -> Result<Slot, DOMError> {
        if self.name_epoch != pull.cx().name_epoch {
            self.name_epoch = pull.cx().name_epoch;
            self.names.fill((NameId::NONE, NameId::NONE));
        }
        self.try_add(pull, item).map_err(|error| error.at(pull.view().locate(item)))?;
        Ok(self.draft.parent())
    }

    #[inline]
    fn try_add(&mut self, pull: &Pull<'_>, item: &Item) -> Outcome {
        let view = pull.view();
        if item.kind != Kind::Text {
            self.draft.end_text(&mut self.pool)?;
        }
        let name = self.name(view, item.name);
        let mut append_leaf = |node_type| {
            let value = copy_value(&mut self.pool, view, item.value)?;
            self.draft.append(NodeRecord::leaf(node_type, name, value), NOT_IN_SOURCE);
            Ok::<_, DOMError>(())
        };
        match item.kind {
            Kind::Doctype => {}
            Kind::Cdata => append_leaf(NodeType::CDATASection)?,
            Kind::Comment => append_leaf(NodeType::Comment)?,
            Kind::ProcessingInstruction => append_leaf(NodeType::ProcessingInstruction)?,
            Kind::Start => self.open_element(pull, item, name)?,
            Kind::End => _ = self.draft.ascend(),
            Kind::Text => {
                let value = copy_value(&mut self.pool, view, item.value)?;
                self.draft.add_text(&self.pool, value, NOT_IN_SOURCE);
            }
            Kind::UnreadReference => self
                .draft
                .append(NodeRecord::container(NodeType::EntityReference, name), NOT_IN_SOURCE),
        }
        let Some(limit) = self.draft.passed_limit(&self.pool) else { return Ok(()) };
        Err(too_large(format_args!(
            "it has more than {limit} nodes; raise `max-nodes`, or select smaller parts"
        )))
    }

    #[inline]
    fn open_element(&mut self, pull: &Pull<'_>, item: &Item, name: NameId) -> Outcome {
        let (view, first) = (pull.view(), self.pool.attributes.len());
        if self.draft.parent() == Slot::DOCUMENT {
            self.add_inherited_declarations(view)?;
        }
        let first_own = self.pool.attributes.len();
        for attribute in view.records(item) {
            let name = self.name(view, attribute.name);
            let value = copy_value(&mut self.pool, view, attribute.value())?;
            self.pool.push_attribute(name, value);
        }
        self.draft.open_element(&mut self.pool, name, first, NOT_IN_SOURCE);
        for (index, attribute) in (first_own..).zip(view.records(item)) {
            if let references @ [_, ..] = pull.cx().references_in(attribute) {
                self.has_attribute_children = true;
                self.draft.add_references(&mut self.pool, index, references)?;
            }
        }
        Ok(())
    }

    /// Adds the declarations that the element which has just started has from its ancestors.
    fn add_inherited_declarations(&mut self, view: View<'_>) -> Outcome {
        let (revision, inherited) = &mut self.inherited;
        let names = &mut self.pool.names;
        if revision.replace(view.scope.revision()) != Some(view.scope.revision()) {
            let outer = view
                .scope
                .visible()
                .filter(|it| it.depth < view.scope.depth() && it.namespace != Atom::EMPTY);
            let declaration = |binding: &Binding| {
                let prefix = names.atom(view.names().text(binding.prefix));
                (names.declaration_of(prefix), view.names().text(binding.namespace).to_owned())
            };
            *inherited = outer.map(declaration).collect();
        }
        for (name, namespace) in inherited {
            let value = self.pool.add(namespace, ValueKind::Attribute).ok_or_else(too_much_text)?;
            self.pool.push_attribute(*name, value);
        }
        Ok(())
    }

    #[inline(always)]
    fn name(&mut self, view: View<'_>, name: NameId) -> NameId {
        let known = &mut self.names[name.index() % REMEMBERED_NAMES];
        if name == NameId::NONE {
            return name;
        } else if known.0 != name {
            *known = (name, self.pool.names.import(view.names(), name));
        }
        known.1
    }

    /// Gives the record, and gets ready for the next.
    pub(super) fn finish(&mut self, pull: &Pull<'_>) -> Document {
        self.draft.complete_links();
        let size = self.pool.text.len()
            + size_of_val(&self.draft.document.store.nodes[..])
            + size_of_val(&self.pool.attributes[..]);
        let is_small = size <= MAX_COPIED_BYTES
            && self.pool.names.footprint() <= MAX_COPIED_NAME_BYTES + size / 2;
        let mut record = if is_small && !self.has_attribute_children {
            let copy = self.draft.with_document(&mut self.pool, |draft| {
                let mut copy = draft.store.clone();
                copy.is_loading = false;
                draft.store.roll_back(Slot::DOCUMENT, 1, 0);
                draft.store.pool.text.clear();
                copy
            });
            self.draft.resume_in(Slot::DOCUMENT);
            Document::from_store(copy)
        } else {
            let Self { draft, mut pool, .. } = std::mem::replace(self, Self::new(self.max_nodes));
            draft.finish(&mut pool)
        };
        let properties = &mut record.store.properties;
        properties.version = pull.cx().source.version;
        properties.input_encoding = pull.feed.encoding;
        properties.document_uri.clone_from(&pull.uri);
        record
    }
}

#[inline(always)]
fn copy_value(pool: &mut Pool, view: View<'_>, value: Value) -> Result<Value, DOMError> {
    const KEPT: Flags = Flags::PLAIN.union(Flags::ID).union(Flags::ELEMENT_CONTENT_WHITESPACE);
    let span = pool.append(view.text(value)).ok_or_else(too_much_text)?;
    Ok(Value { span, flags: value.flags & KEPT | Flags::POOLED })
}

/// The record for an element inside the record `outer`.
pub(super) fn copy_inner(outer: &Document, element: Slot) -> Result<Document, DOMError> {
    let copy = || {
        let mut document = Document::new();
        let root = document.import_node(Node::new(outer, element), true)?;
        let store = &mut document.store;
        store.properties.clone_from(&outer.store.properties);
        let (root, mut previous) = (store.resolve(root)?, None);
        store.link(Slot::DOCUMENT, root, None);
        let in_scope =
            outer.store.parent(element).map(|parent| outer.store.namespaces_in_scope(parent));
        for (prefix, namespace) in in_scope.unwrap_or_default() {
            let prefix = store.pool.names.atom(prefix);
            let name = store.pool.names.declaration_of(prefix);
            if outer.store.find_attribute(element, store.names().qualified(name)).is_none() {
                let declaration = store.create_attribute(name, namespace)?;
                store.insert_attribute(root, declaration, previous.replace(declaration));
            }
        }
        Ok(document)
    };
    copy().map_err(|refusal: DOMException| too_large(refusal.message()))
}

fn too_much_text() -> DOMError {
    too_large("it has more than 4 GiB of text; select smaller parts")
}

fn too_large(why: impl std::fmt::Display) -> DOMError {
    DOMError::limit(format!("the record passes a limit: {why}"))
}
