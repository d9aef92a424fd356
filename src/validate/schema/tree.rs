//! Validation of a tree, and what it adds to the tree.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::components::{Components, TypeId};
use super::content::ElementId;
use super::defaults::is_earlier_default;
use super::instance::{Finding, SchemaValidator, Wanted};
use super::names::{Name, XSI_NAMESPACE, split_prefix};
use crate::config::{Amplification, COST_OF_ADDING, DOMConfiguration, parameter};
use crate::dom::{
    Document, Node, NodeType, Slot, Store, TreeContext, TreeSource, TypeTable, send_tree,
    store_is_full,
};
use crate::error::{DOMError, DOMException, NodeId, Outcome, Reporter, SharedErrorHandler};
use crate::event::{Answer, Event, Flow, Stage, StartTag, TextEvent};
use crate::text::{Atom, Flags, NameId};

impl Components {
    /// The declaration that an element's ancestors lead to, by their names and types.
    pub(super) fn declaration_in_place(&self, node: Node<'_>) -> Option<ElementId> {
        let store = &node.document.store;
        let lineage: Vec<_> =
            store.lineage(node.slot).filter(|&slot| store.is_element(slot)).collect();
        let (mut declaration, mut type_id) = (None, None::<TypeId>);
        for element in lineage.into_iter().rev().map(|slot| Node::new(node.document, slot)) {
            let name = match element.local_name() {
                Some(local) => self.symbols.find(element.namespace_uri().unwrap_or(""), local),
                None => self.expand(element, element.node_name()),
            };
            let model = type_id.and_then(|id| self.types[id].model.as_ref());
            declaration = model
                .and_then(|model| model.declaration_of(name))
                .or_else(|| self.global_elements.get(&name).copied());
            let given =
                element.as_element().and_then(|it| it.attribute_ns(Some(XSI_NAMESPACE), "type"));
            let given =
                given.and_then(|it| self.global_types.get(&self.expand(element, it.trim())));
            type_id = given.copied().or(declaration.map(|id| self.elements[id].type_id));
        }
        declaration
    }

    /// What a qualified name means in `element`.
    fn expand(&self, element: Node<'_>, qualified: &str) -> Name {
        let (prefix, local) = split_prefix(qualified);
        let namespace = element.lookup_namespace_uri((!prefix.is_empty()).then_some(prefix));
        self.symbols.find(namespace.unwrap_or(""), local)
    }
}

#[derive(Debug)]
enum Change {
    AddDefault { namespace: String, qualified: String, value: String },
    RemoveDefault,
    MarkId,
    MarkWhitespace,
    UnmarkWhitespace,
    SetValue(String),
    SetText(String),
}

/// Keeps the namespaces in scope, shows the validator a tree, and notes its findings.
struct Walk {
    validator: SchemaValidator<Slot>,
    wanted: Wanted,
    changes: Vec<(Slot, Change)>,
    /// Set if the changes are wanted.
    amplification: Option<Amplification>,
    types: HashMap<NodeId, TypeId>,
}

impl Walk {
    fn over<'t>(
        schema: &Arc<Components>,
        node: Node<'t>,
        reporter: Rc<Reporter<'t>>,
        wanted: Wanted,
        amplification: Option<Amplification>,
    ) -> Result<Self, DOMError> {
        let mut cx = TreeSource::context(node, reporter);
        let mut validator = SchemaValidator::new(Arc::clone(schema), wanted);
        if node.slot != Slot::DOCUMENT {
            validator
                .expect_subtree(node.as_element().and_then(|_| schema.declaration_in_place(node)));
            cx.scope.enter();
            for (prefix, namespace) in node.document.store.namespaces_in_scope(node.slot) {
                let (prefix, namespace) =
                    (cx.pool.names.atom(prefix), cx.pool.names.atom(namespace));
                cx.scope.bind(prefix, namespace);
            }
        }
        let mut walk = Self {
            validator,
            wanted,
            changes: Vec::new(),
            amplification,
            types: HashMap::default(),
        };
        send_tree::<dyn Stage<TreeSource<'t>>>(&mut cx, &mut walk)?;
        Ok(walk)
    }

    /// The same without a word about errors. Only a limit ends it.
    fn quietly(
        schema: &Arc<Components>,
        document: &Document,
        wanted: Wanted,
        amplification: Option<Amplification>,
    ) -> Result<Self, DOMError> {
        let reporter = Reporter::new(Some(SharedErrorHandler::new(|_: &DOMError| true)));
        Self::over(schema, document.as_node(), Rc::new(reporter), wanted, amplification)
    }

    /// Counts a default of `len` bytes against the size of the tree.
    fn charge(
        amplification: &mut Option<Amplification>,
        store: &Store,
        len: usize,
        element: Slot,
    ) -> Outcome {
        let Some(amplification) = amplification else { return Ok(()) };
        let size =
            store.source.text().len() + store.pool.text.len() + COST_OF_ADDING * store.nodes.len();
        let charged =
            amplification.charge(len + COST_OF_ADDING, size as u64, "the schema's defaults");
        charged.map_err(|limit| limit.at(store.locate(element)))
    }

    fn drop_earlier_defaults(&mut self, cx: &mut TreeContext<'_>, tag: &mut StartTag<Slot>) {
        let Wanted { defaults_and_ids, values, types } = self.wanted;
        // Those two alone are looked for in a tree that this very schema has completed.
        if !defaults_and_ids && (values || types) {
            return;
        }
        let original = *tag;
        cx.retain_attributes(tag, |cx, attribute| {
            if !is_earlier_default(cx, &original, &attribute) {
                return Some(attribute);
            } else if defaults_and_ids {
                self.changes.push((Slot::attribute(attribute.key()), Change::RemoveDefault));
            }
            None
        });
    }

    fn note_findings(&mut self, cx: &mut TreeContext<'_>, element: Slot) -> Outcome {
        let store = cx.source.store();
        let (findings, schema) = self.validator.take_findings();
        for finding in findings {
            let attribute = |ordinal: usize| Slot::attribute(cx.pool.attributes[ordinal].key());
            match finding {
                Finding::Id(ordinal) => self.changes.push((attribute(ordinal), Change::MarkId)),
                Finding::AttributeValue(ordinal, value) => {
                    self.changes.push((attribute(ordinal), Change::SetValue(value)))
                }
                Finding::AttributeType(ordinal, id) => {
                    _ = self.types.insert(store.id(attribute(ordinal)), id)
                }
                Finding::Text(text) => self.changes.push((element, Change::SetText(text))),
                Finding::Type(id) => _ = self.types.insert(store.id(element), id),
                Finding::DefaultText(len) => {
                    Self::charge(&mut self.amplification, store, len, element)?
                }
                Finding::Default { name, value } => {
                    Self::charge(&mut self.amplification, store, value.len(), element)?;
                    let name = schema.attribute_name(cx, name);
                    let (namespace, qualified) =
                        (cx.names().namespace(name).into(), cx.names().qualified(name).into());
                    self.changes
                        .push((element, Change::AddDefault { namespace, qualified, value }));
                }
            }
        }
        Ok(())
    }
}

/// Binds the prefixes that a parser would find on the tag once it is saved.
fn bind_prefixes(cx: &mut TreeContext<'_>, tag: &StartTag<Slot>) {
    for index in 0..cx.pool.attributes.len() {
        let attribute = cx.pool.attributes[index];
        if let Some(prefix) = cx.names().record(attribute.name).declared_prefix() {
            let namespace = cx.atom_of(attribute.value());
            cx.scope.bind(prefix, namespace);
        }
    }
    // A save would declare the prefixes of the names, that of the element above all.
    for index in 0..cx.pool.attributes.len() {
        let name = *cx.names().record(cx.pool.attributes[index].name);
        if name.prefix != Atom::EMPTY
            && !name.is_irregular
            && cx.scope.namespace(name.prefix) == Atom::EMPTY
        {
            cx.scope.bind(name.prefix, name.namespace);
        }
    }
    let name = *cx.names().record(tag.name);
    if !name.level_1 && cx.scope.namespace(name.prefix) != name.namespace {
        cx.scope.bind(name.prefix, name.namespace);
    }
}

impl<'t> Stage<TreeSource<'t>> for Walk {
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        cx.scope.enter();
        bind_prefixes(cx, tag);
        self.drop_earlier_defaults(cx, tag);
        self.validator.start_element(cx, tag)?;
        self.note_findings(cx, tag.place)?;
        Ok(Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        self.validator.end_element(cx, place)?;
        self.note_findings(cx, place)?;
        cx.scope.leave();
        Ok(())
    }

    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        let is_layout = self.validator.check_text(cx, text)?;
        if self.wanted.defaults_and_ids && is_layout {
            self.changes.push((text.place, Change::MarkWhitespace));
        } else if self.wanted.defaults_and_ids
            && text.value.flags.contains(Flags::ELEMENT_CONTENT_WHITESPACE)
        {
            self.changes.push((text.place, Change::UnmarkWhitespace));
        }
        Ok(())
    }

    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        self.validator.other(cx, event, place)
    }
}

pub(super) fn validate<'t>(
    schema: &Arc<Components>,
    node: Node<'t>,
    reporter: Rc<Reporter<'t>>,
) -> Outcome {
    Walk::over(schema, node, reporter, Wanted::default(), None).map(drop)
}

pub(super) fn types_in(schema: &Arc<Components>, document: &Document) -> HashMap<NodeId, TypeId> {
    Walk::quietly(schema, document, Wanted { types: true, ..Wanted::default() }, None)
        .map(|walk| walk.types)
        .unwrap_or_default()
}

impl Document {
    /// Gives a tree that has just been validated what `wanted` asks for, and `types`.
    pub(super) fn complete_from_schema(
        &mut self,
        schema: &Arc<Components>,
        types: TypeTable,
        wanted: Wanted,
        config: &DOMConfiguration<'_>,
    ) -> Outcome {
        self.store.types = Some(Box::new(types));
        if !wanted.changes_tree() {
            return Ok(());
        }
        let keeps_whitespace = config.get(parameter::ELEMENT_CONTENT_WHITESPACE);
        let changes = Walk::quietly(schema, self, wanted, Some(Amplification::of(config)))?.changes;
        changes
            .into_iter()
            .try_for_each(|(slot, change)| self.apply_finding(slot, change, keeps_whitespace))
            .map_err(store_is_full)
    }

    fn apply_finding(
        &mut self,
        slot: Slot,
        change: Change,
        keeps_whitespace: bool,
    ) -> Result<(), DOMException> {
        match change {
            Change::MarkId => self.write_id_flag(slot, true),
            // What an entity reference holds is left alone.
            _ if self.store.is_read_only(slot) => {}
            Change::MarkWhitespace if keeps_whitespace => {
                self.store.insert_flags(slot, Flags::ELEMENT_CONTENT_WHITESPACE)
            }
            Change::MarkWhitespace => self.discard(slot),
            Change::UnmarkWhitespace => self.store.review_whitespace(slot),
            Change::RemoveDefault => {
                self.take_attribute(slot);
                self.discard(slot);
            }
            Change::SetValue(value) => self.write_value(slot, &value)?,
            Change::AddDefault { namespace, qualified, value } => {
                let name = self.store.pool.names.namespaced(&namespace, &qualified);
                let attribute = self.store.create_attribute(name, &value)?;
                self.store.insert_flags(attribute, Flags::DEFAULTED);
                self.put_attribute(slot, attribute, self.store.attributes(slot).last());
            }
            Change::SetText(value) => {
                let is_content = |&it: &Slot| {
                    self.store.is_text(it) || self.store.node_type(it) == NodeType::EntityReference
                };
                let mut old: Vec<_> = self.store.children(slot).filter(is_content).collect();
                if old.first().is_some_and(|&first| self.store.is_text(first)) && !value.is_empty()
                {
                    self.write_value(old.remove(0), &value)?;
                } else if !value.is_empty() {
                    let text = self.store.create_leaf(NodeType::Text, NameId::NONE, &value)?;
                    self.attach(slot, text, None);
                }
                old.into_iter().for_each(|it| self.discard(it));
            }
        }
        Ok(())
    }
}
