//! Copies included nodes into the result.
//!
//! `import_node` would not do: it drops the defaults and IDs of the included document's DTD, which
//! are part of its content, and it cannot stop at a limit or at a further include.

use super::budget::Budget;
use super::directive::{invalid_include, xinclude_name};
use super::fixup::Surroundings;
use super::source::SourceTree;
use crate::dom::{Document, Edge, Node, NodeType, Slot, Store, store_is_full};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{AttributeType, EntityDeclaration};
use crate::resource::resolve_uri;
use crate::text::{Flags, NameId};

/// About what the markup of a node takes besides its name and its value.
const MARKUP_LEN: usize = 8;

/// An include that is yet to be carried out.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    /// The element in the document as it was read.
    pub(super) original: Slot,
    /// The node in the result that is to be replaced.
    pub(super) placeholder: Slot,
}

/// Whether an element is replaced, or refused, as a whole.
pub(super) fn is_directive(node: Node<'_>) -> bool {
    matches!(xinclude_name(node), Some("include" | "fallback"))
}

pub(super) struct Copier<'a> {
    pub(super) source: &'a SourceTree,
    pub(super) target: &'a mut Document,
    pub(super) budget: &'a mut Budget,
    /// The source is the target, as it was read.
    pub(super) is_same_document: bool,
    pub(super) keeps_declarations: bool,
}

impl Copier<'_> {
    /// Puts copies of `items` before `placeholder`, and gives the includes among and in them.
    pub(super) fn copy(
        mut self,
        items: &[Slot],
        placeholder: Slot,
    ) -> Result<Vec<Pending>, DOMError> {
        let parent = self.target.store.parent(placeholder).unwrap_or(Slot::DOCUMENT);
        let depth = self.target.store.lineage(parent).count() - 1;
        let surroundings = Surroundings::of(self.target, parent, self.keeps_declarations);
        self.budget.charge(depth + surroundings.cost())?;
        let mut pending = Vec::new();
        for &item in items {
            let copy = self.copy_subtree(item, depth, &mut pending)?;
            let original = self.source.node(item);
            if original.node_type() == NodeType::Element && !is_directive(original) {
                self.fix_up(original, copy, &surroundings)?;
            }
            self.target.attach(parent, copy, Some(placeholder));
        }
        Ok(pending)
    }

    /// A detached copy, for a place that has `depth` elements around it.
    fn copy_subtree(
        &mut self,
        root: Slot,
        depth: usize,
        pending: &mut Vec<Pending>,
    ) -> Result<Slot, DOMError> {
        let store = &self.source.document.store;
        let mut open: Vec<Slot> = Vec::new();
        let mut root_copy = Slot::NOWHERE;
        let mut next = Some(Edge::Enter(root));
        while let Some(edge @ (Edge::Enter(original) | Edge::Leave(original))) = next {
            next = store.edge_after(original, root);
            if edge == Edge::Leave(original) {
                open.pop();
                continue;
            }
            let copy = self.create_like(original)?;
            match open.last() {
                Some(&parent) => self.target.attach(parent, copy, None),
                None => root_copy = copy,
            }
            if is_directive(self.source.node(original)) {
                pending.push(Pending { original, placeholder: copy });
            } else if store.is_element(original) {
                open.push(copy);
                self.budget.check_depth("elements", depth + open.len())?;
                self.copy_attributes(original, copy)?;
                if let Some(uri) = store.entity_bases.get(&original)
                    && original != root
                {
                    self.target.store.keep_entity_base(copy, uri).map_err(store_is_full)?;
                }
                next = Some(store.edge_into(original));
            }
        }
        Ok(root_copy)
    }

    fn create_like(&mut self, original: Slot) -> Result<Slot, DOMError> {
        let source = &self.source.document.store;
        let (node_type, value) = (source.node_type(original), source.value(original));
        let mut name = source.name(original);
        let mut len = MARKUP_LEN + value.len();
        if name != NameId::NONE {
            len += source.qualified_name(original).len();
            name = self.target.store.pool.names.import(source.names(), name);
        }
        self.budget.charge(len)?;
        if node_type == NodeType::EntityReference {
            self.check_unread_reference(original)?;
        }
        let target = &mut self.target.store;
        self.budget.check_node_count(target.nodes.len() + target.pool.attributes.len())?;
        let copy = match node_type {
            NodeType::Attribute => target.create_attribute(name, value),
            _ if node_type.holds_text() => target.create_leaf(node_type, name, value),
            _ => target.create_container(node_type, name),
        };
        let copy = copy.map_err(store_is_full)?;
        if node_type == NodeType::EntityReference {
            target.insert_flags(copy, Flags::READ_ONLY);
        }
        Ok(copy)
    }

    fn copy_attributes(&mut self, element: Slot, element_copy: Slot) -> Outcome {
        let source = &self.source.document.store;
        let mut last_copy = None;
        for original in source.attributes(element).filter(|&it| !source.is_entity_base(it)) {
            self.check_attribute(element, original)?;
            let copy = self.create_like(original)?;
            self.target.put_attribute(element_copy, copy, last_copy.replace(copy));
            self.target.store.insert_flags(copy, source.flags(original) & Flags::ID);
        }
        Ok(())
    }

    fn fix_up(&mut self, original: Node<'_>, copy: Slot, surroundings: &Surroundings) -> Outcome {
        self.budget.charge(original.ancestors().count())?;
        let element = self.target.store.id(copy);
        for addition in surroundings.additions_for(original) {
            let (name, value) = (&addition.name, &addition.value);
            self.budget.charge(MARKUP_LEN + name.len() + value.len())?;
            let set = self.target.set_attribute_ns(element, Some(addition.namespace), name, value);
            set.map_err(store_is_full)?;
        }
        Ok(())
    }

    /// A reference without text can stay only if it means the same in the result.
    fn check_unread_reference(&self, reference: Slot) -> Outcome {
        let name = self.source.document.store.qualified_name(reference);
        if self.is_same_document || self.declares_alike(name) == Some(true) {
            return Ok(());
        }
        Err(self.unread_entity(name, reference))
    }

    fn unread_entity(&self, name: &str, place: Slot) -> DOMError {
        let message = format!(
            "the entity `{name}` was not read, so its text cannot be included; \
             turn on `allow-local-files`, use a catalog, or turn on `allow-network`"
        );
        DOMError::fatal(ErrorKind::Content, "unread-entity", message).at(self.source.locate(place))
    }

    /// A value must be known, and may not come to name another unparsed entity (section 4.5.1).
    fn check_attribute(&self, element: Slot, attribute: Slot) -> Outcome {
        let source = &self.source.document.store;
        let Some(dtd) = source.dtd() else { return Ok(()) };
        let is_reference = |&child: &Slot| source.node_type(child) == NodeType::EntityReference;
        if let Some(reference) = source.children(attribute).find(is_reference) {
            return Err(self.unread_entity(source.qualified_name(reference), element));
        }
        let declared =
            dtd.attribute(source.qualified_name(element), source.qualified_name(attribute));
        let value_type = declared.map(|declared| &declared.value_type);
        if matches!(value_type, Some(AttributeType::Entity | AttributeType::Entities))
            && let Some(name) =
                source.value(attribute).split(' ').find(|it| self.declares_alike(it) == Some(false))
        {
            let message = format!("the including document declares the entity `{name}` otherwise");
            return Err(invalid_include(message).at(self.source.locate(element)));
        }
        Ok(())
    }

    /// Whether both documents mean the same external entity by a name, if both declare it.
    fn declares_alike(&self, name: &str) -> Option<bool> {
        let one = declaration(&self.source.document.store, name)?;
        let other = declaration(&self.target.store, name)?;
        let uri = |entity: &EntityDeclaration| {
            resolve_uri(entity.external_id.system_id.as_deref()?, entity.base_uri.as_deref())
        };
        let is_same_resource = one.external_id == other.external_id || uri(one) == uri(other);
        Some(other.replacement.is_none() && one.notation == other.notation && is_same_resource)
    }
}

fn declaration<'s>(store: &'s Store, name: &str) -> Option<&'s EntityDeclaration> {
    Some(store.dtd()?.entities.get(name)?)
}
