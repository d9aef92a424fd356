//! Cloning, importing and adopting, which all copy a subtree.

use foldhash::HashMap;

use super::document::{Document, Node, UserDataOperation};
use super::node_type::NodeType;
use super::store::{Declaration, Edge, Slot, Store};
use super::uncloned::Uncloned;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::event::Scope;
use crate::text::{Flags, NameId, predefined_entity};

impl Document {
    /// A parentless copy of a node, with its attributes and, if `deep`, its descendants. The
    /// children of an attribute or an entity reference are always copied. A copy of what an
    /// entity holds can be changed.
    ///
    /// # Errors
    ///
    /// `NOT_SUPPORTED_ERR` for the document's own node: use [`Clone`].
    #[doc(alias = "cloneNode")]
    pub fn clone_node(&mut self, node: NodeId, deep: bool) -> Result<NodeId, DOMException> {
        let slot = self.store.resolve(node)?;
        if slot == Slot::DOCUMENT {
            let action = "cloned into itself; use `Document::clone`";
            return Err(unsupported(&self.store, slot, action));
        }
        let mut copier = Copier::new(self, None);
        let copy = copier.copy(slot, deep)?;
        for (original, copy) in copier.with_user_data {
            let handed_on =
                self.notify(UserDataOperation::Cloned, original, Some(Node::new(self, copy)));
            self.store_handed_on(copy, handed_on);
        }
        Ok(self.store.id(copy))
    }

    /// A parentless copy of a node of another document, as [`clone_node`](Self::clone_node) makes
    /// it. Names keep their namespaces. Default attributes and the expansions of entity
    /// references come from this document's DTD, not from the other's.
    ///
    /// A prefix that is used only inside a value, as in `xsi:type="p:kind"` or `Requires="wps"`,
    /// loses its declaration if that stands on an ancestor. To keep it, copy with
    /// [`Fragment::copy_of`](crate::Fragment::copy_of) and [`import_fragment`](Self::import_fragment).
    ///
    /// ```
    /// use domls::Document;
    ///
    /// let mut stock = Document::new();
    /// let bolt = stock.create_element_ns(Some("urn:parts"), "bolt")?;
    ///
    /// let mut order = Document::new();
    /// let copy = order.import_node(stock.node(bolt)?, true)?;
    /// order.append_child(order.id(), copy)?;
    /// assert_eq!(order.document_element().unwrap().namespace_uri(), Some("urn:parts"));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `NOT_SUPPORTED_ERR` for a document or a doctype.
    #[doc(alias = "importNode")]
    pub fn import_node<'other>(
        &mut self,
        node: impl Into<Node<'other>>,
        deep: bool,
    ) -> Result<NodeId, DOMException> {
        let Node { document: source, slot } = node.into();
        if matches!(source.store.node_type(slot), NodeType::Document | NodeType::DocumentType) {
            return Err(unsupported(&source.store, slot, "imported"));
        }
        let mut copier = Copier::new(self, Some(source));
        let copy = copier.copy(slot, deep)?;
        for (original, copy) in copier.with_user_data {
            let handed_on =
                source.notify(UserDataOperation::Imported, original, Some(Node::new(self, copy)));
            self.store_handed_on(copy, handed_on);
        }
        Ok(self.store.id(copy))
    }

    /// Moves a node and all that it holds out of the document `from`, as
    /// [`import_node`](Self::import_node) would copy it, and with its user data. Returns its new
    /// id: the old ids are freed. With `None` for `from`, a node of this document is detached.
    ///
    /// To keep the declarations of prefixes that are used inside values, move it with
    /// [`cut_fragment`](Self::cut_fragment) and [`import_fragment`](Self::import_fragment).
    ///
    /// ```
    /// use domls::Document;
    ///
    /// let (mut inbox, mut archive) = (Document::new(), Document::new());
    /// let letter = inbox.append_element(inbox.id(), "letter")?;
    /// let letter = archive.adopt_node(&mut inbox, letter)?;
    /// archive.append_child(archive.id(), letter)?;
    /// assert!(inbox.document_element().is_none());
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `NOT_SUPPORTED_ERR` for a document or a doctype, `NO_MODIFICATION_ALLOWED_ERR` for an
    /// entity, a notation or a node inside something read-only.
    #[doc(alias = "adoptNode")]
    pub fn adopt_node<'other>(
        &mut self,
        from: impl Into<Option<&'other mut Document>>,
        node: NodeId,
    ) -> Result<NodeId, DOMException> {
        let Some(source) = from.into() else {
            let slot = self.store.adoptable(node)?;
            self.detach(node)?;
            self.notify_adopted(self.store.subtree_with_attributes(slot).collect());
            return Ok(node);
        };
        let slot = source.store.adoptable(node)?;
        let mut copier = Copier::new(self, Some(source));
        let copy = copier.copy(slot, true)?;
        let moved = copier.with_user_data;
        for &(original, copy) in &moved {
            self.take_over_user_data(copy, source, original);
        }
        source.free(node)?;
        self.notify_adopted(moved.into_iter().map(|(_, copy)| copy).collect());
        Ok(self.store.id(copy))
    }

    /// A deep copy of a node that was read under this document's DTD, exactly as it is.
    pub(crate) fn import_verbatim(&mut self, node: Node<'_>) -> Result<Slot, DOMException> {
        Copier { changes_dtd: false, ..Copier::new(self, Some(node.document)) }
            .copy(node.slot, true)
    }

    /// Gives a childless entity reference the expansion that the document knows for it.
    pub(crate) fn expand_reference(&mut self, reference: Slot) -> Result<(), DOMException> {
        let name = self.store.qualified_name(reference);
        let (predefined, entity) = (predefined_entity(name), self.store.entity(name));
        self.tracked(|store, _| {
            store.insert_flags(reference, Flags::READ_ONLY);
            if let Some(c) = predefined {
                let text =
                    store.create_leaf(NodeType::Text, NameId::NONE, c.encode_utf8(&mut [0; 4]))?;
                store.insert_flags(text, Flags::READ_ONLY);
                store.link(reference, text, None);
            }
            Ok(())
        })?;
        let (None, Some(entity)) = (predefined, entity) else { return Ok(()) };
        let copied = Copier { is_expanding: true, ..Copier::new(self, None) }
            .copy_children(entity, reference);
        if self.store.entity_data(entity).is_some_and(|data| data.is_expanded) {
            self.tracked(|store, _| store.insert_flags(reference, Flags::EXPANDED));
        }
        if self.store.parent(reference).is_some() {
            // The copies have joined a tree without the caches being told.
            self.caches = Uncloned::default();
        }
        copied
    }

    fn notify_adopted(&mut self, slots: Vec<Slot>) {
        for slot in slots {
            let handed_on = self.notify(UserDataOperation::Adopted, slot, None);
            self.store_handed_on(slot, handed_on);
        }
    }
}

fn unsupported(store: &Store, slot: Slot, action: &str) -> DOMException {
    let message = format!("{} cannot be {action}", store.describe(slot));
    DOMException::new(ExceptionCode::NotSupported, message)
}

impl Store {
    fn adoptable(&mut self, node: NodeId) -> Result<Slot, DOMException> {
        let slot = self.resolve_mut(node)?;
        match self.node_type(slot) {
            NodeType::Document | NodeType::DocumentType => Err(unsupported(self, slot, "adopted")),
            NodeType::Entity | NodeType::Notation => self.check_writable(slot),
            _ => self.check_removable(slot),
        }?;
        Ok(slot)
    }
}

pub(super) struct Copier<'a> {
    target: &'a mut Document,
    /// `None` when copying within the target.
    foreign: Option<&'a Document>,
    /// Defaults, IDs and expansions come from the target's DTD, not from the originals.
    changes_dtd: bool,
    /// The originals are an entity's text, which was read out of context.
    is_expanding: bool,
    /// The target's names for those of the foreign document.
    names: HashMap<NameId, NameId>,
    /// Each original that has user data, and its copy.
    with_user_data: Vec<(Slot, Slot)>,
}

impl<'a> Copier<'a> {
    pub(super) fn new(target: &'a mut Document, foreign: Option<&'a Document>) -> Self {
        Self {
            target,
            foreign,
            changes_dtd: foreign.is_some(),
            is_expanding: false,
            names: HashMap::default(),
            with_user_data: Vec::new(),
        }
    }

    fn source(&self) -> &Store {
        &self.foreign.unwrap_or(self.target).store
    }

    pub(super) fn copy(&mut self, root: Slot, deep: bool) -> Result<Slot, DOMException> {
        let copy = self.create_like(root)?;
        let is_deep = deep || self.source().node_type(root) == NodeType::EntityReference;
        let filled = self.fill(root, copy).and_then(|has_children_left| {
            if has_children_left && is_deep { self.copy_children(root, copy) } else { Ok(()) }
        });
        filled.inspect_err(|_| self.target.discard(copy))?;
        Ok(copy)
    }

    fn copy_children(&mut self, root: Slot, root_copy: Slot) -> Result<(), DOMException> {
        let (mut edge, mut parent_copy) = (Some(self.source().edge_into(root)), root_copy);
        while let Some(Edge::Enter(original) | Edge::Leave(original)) = edge {
            if edge == Some(Edge::Leave(original)) {
                parent_copy = self.target.store.parent(parent_copy).unwrap_or(root_copy);
            } else {
                let copy = self.create_like(original)?;
                let mut flags = self.kept_flags(original);
                flags.set(Flags::READ_ONLY, self.target.store.is_read_only(parent_copy));
                self.target.tracked(|store, _| {
                    store.link(parent_copy, copy, None);
                    store.insert_flags(copy, flags);
                });
                if self.fill(original, copy)? {
                    parent_copy = copy;
                    edge = Some(self.source().edge_into(original));
                    continue;
                }
            }
            edge = self.source().edge_after(original, root);
        }
        Ok(())
    }

    /// Gives the names in a new expansion the namespaces that they have at the original reference.
    fn bind_expansion(&mut self, original: Slot, copy: Slot) {
        let (Some(foreign), store) = (self.foreign, &mut self.target.store) else { return };
        if !store.subtree(copy).any(|slot| store.is_element(slot)) {
            return;
        }
        let mut scope = Scope::default();
        for (prefix, namespace) in foreign.store.namespaces_in_scope(original) {
            scope.bind(store.pool.names.atom(prefix), store.pool.names.atom(namespace));
        }
        for edge in store.edges(copy).collect::<Vec<_>>() {
            match edge {
                Edge::Enter(element) if store.is_element(element) => {
                    scope.enter();
                    store.bind_names(element, &mut scope);
                }
                Edge::Leave(element) if store.is_element(element) => scope.leave(),
                _ => {}
            }
        }
    }

    /// What a DTD found out about a node holds for a copy in a copy of its place, under that DTD.
    fn kept_flags(&self, original: Slot) -> Flags {
        let mut kept = Flags::DEFAULTED | Flags::ID | Flags::ELEMENT_CONTENT_WHITESPACE;
        let is_element = self.source().is_element(original);
        kept.set(Flags::ENTITY_BASE, original.is_attribute());
        kept.set(Flags::UNBOUND, is_element);
        if self.changes_dtd {
            Flags::empty()
        } else if self.is_expanding && is_element {
            Flags::UNBOUND
        } else {
            self.source().flags(original) & kept
        }
    }

    /// A detached node with the type, the name and the value of `original`.
    fn create_like(&mut self, original: Slot) -> Result<Slot, DOMException> {
        let node_type = self.source().node_type(original);
        let mut name = self.source().name(original);
        let foreign = self.foreign;
        if let Some(foreign) = foreign
            && name != NameId::NONE
        {
            let names = &mut self.target.store.pool.names;
            name = *self
                .names
                .entry(name)
                .or_insert_with(|| names.import(foreign.store.names(), name));
        }
        let copy = self.target.with_scratch(|target, text| {
            let source = &foreign.unwrap_or(target).store;
            if !source.flags(original).contains(Flags::HAS_CHILDREN) {
                text.push_str(source.value(original));
            }
            match node_type {
                NodeType::Attribute => target.store.create_attribute(name, text),
                _ if node_type.holds_text() => target.store.create_leaf(node_type, name, text),
                _ => target.store.create_container(node_type, name),
            }
        })?;
        if foreign.unwrap_or(self.target).has_user_data(original) {
            self.with_user_data.push((original, copy));
        }
        Ok(copy)
    }

    /// Copies what belongs even to a shallow copy, and tells whether children may be left to copy.
    /// It recurses only from an element to its attributes, and from a doctype to its entities.
    fn fill(&mut self, original: Slot, copy: Slot) -> Result<bool, DOMException> {
        match self.source().node_type(original) {
            NodeType::Element => self.copy_attributes(original, copy).map(|()| true),
            NodeType::Attribute => self.copy_attribute_children(original, copy).map(|()| false),
            NodeType::EntityReference if self.changes_dtd => {
                self.target.expand_reference(copy)?;
                self.bind_expansion(original, copy);
                Ok(false)
            }
            NodeType::EntityReference => {
                let flags = Flags::READ_ONLY | self.kept_flags(original);
                self.target.tracked(|store, _| store.insert_flags(copy, flags));
                Ok(true)
            }
            NodeType::DocumentType | NodeType::Entity | NodeType::Notation => {
                self.copy_declaration(original, copy).map(|()| true)
            }
            node_type => Ok(!node_type.holds_text()),
        }
    }

    fn copy_attributes(&mut self, element: Slot, element_copy: Slot) -> Result<(), DOMException> {
        let inherited = self.target.store.flags(element_copy) & Flags::READ_ONLY;
        let (mut next, mut last_copy) = (self.source().first_attribute(element), None);
        while let Some(original) = next {
            next = self.source().next_attribute(original);
            if self.changes_dtd && self.source().flags(original).contains(Flags::DEFAULTED) {
                continue;
            }
            let copy = self.create_like(original)?;
            self.target.put_attribute(element_copy, copy, last_copy.replace(copy));
            self.target.tracked(|store, _| store.insert_flags(copy, inherited));
            self.copy_attribute_children(original, copy)?;
            let kept = self.kept_flags(original);
            self.target.tracked(|store, _| store.insert_flags(copy, kept));
        }
        if self.changes_dtd { self.target.apply_defaults(element_copy) } else { Ok(()) }
    }

    fn copy_attribute_children(&mut self, original: Slot, copy: Slot) -> Result<(), DOMException> {
        if self.source().flags(original).contains(Flags::HAS_CHILDREN) {
            self.target.tracked(|store, _| store.make_children_explicit(copy))?;
            self.copy_children(original, copy)?;
            self.target.tracked(|store, _| store.children_changed(copy));
        }
        Ok(())
    }

    fn copy_declaration(&mut self, original: Slot, copy: Slot) -> Result<(), DOMException> {
        let Some(mut declaration) = self.source().declarations.get(&original).cloned() else {
            return Ok(());
        };
        if let Declaration::Doctype(data) = &mut declaration {
            for slot in data.entities.iter_mut().chain(&mut data.notations) {
                *slot = self.copy(*slot, true)?;
            }
        }
        self.target.store.declarations.insert(copy, declaration);
        self.target.tracked(|store, _| store.insert_flags(copy, Flags::READ_ONLY));
        Ok(())
    }
}
