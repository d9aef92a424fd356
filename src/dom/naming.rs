//! Checking names, and changing them.

use super::document::{Document, Node, UserDataOperation};
use super::node::non_empty;
use super::node_type::NodeType;
use super::store::Slot;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::{Flags, NameId, chars, is_name, is_name_char, is_qname};

#[inline]
pub(super) fn check_name(name: &str) -> Result<(), DOMException> {
    if is_name(name) {
        return Ok(());
    }
    let message = match (name.chars().find(|&c| !is_name_char(c)), name.chars().next()) {
        (Some(c), _) => format!("{name:?} is not an XML name, since it holds {c:?}"),
        (None, Some(c)) => format!("{name:?} is not an XML name, since it starts with {c:?}"),
        (None, None) => "an XML name cannot be empty".to_owned(),
    };
    Err(DOMException::new(ExceptionCode::InvalidCharacter, message))
}

#[inline]
pub(super) fn check_qualified_name(name: &str) -> Result<(), DOMException> {
    if is_qname(name) {
        return Ok(());
    }
    // Both errors fit a name with a misplaced colon and a bad character; the colon is told first.
    if name.is_empty()
        || name.split(':').enumerate().all(|(index, part)| index < 2 && !part.is_empty())
    {
        check_name(name)?;
    }
    Err(misnamed(format!(
        "`{name}` is not a qualified name: one colon may stand between two names"
    )))
}

fn misnamed(message: String) -> DOMException {
    DOMException::new(ExceptionCode::Namespace, message)
}

impl Document {
    /// Checks and interns a name with its namespace.
    #[inline(always)]
    pub(super) fn namespaced_name(
        &mut self,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<NameId, DOMException> {
        let namespace = namespace.unwrap_or_default();
        if let Some(known) = self.store.names().find_checked(Some(namespace), qualified_name) {
            return Ok(known);
        }
        self.new_namespaced_name(namespace, qualified_name)
    }

    #[inline(never)]
    fn new_namespaced_name(
        &mut self,
        namespace: &str,
        qualified_name: &str,
    ) -> Result<NameId, DOMException> {
        check_qualified_name(qualified_name)?;
        chars::check_namespace_of(qualified_name, namespace).map_err(misnamed)?;
        Ok(self.store.pool.names.namespaced(namespace, qualified_name))
    }

    /// Gives an element or an attribute another name and namespace. It keeps its id and its place.
    ///
    /// An element trades its default attributes for those of the new name. An attribute replaces
    /// one that has the new name already, which is freed.
    ///
    /// # Errors
    ///
    /// `NOT_SUPPORTED_ERR` for another type of node, and those of
    /// [`create_element_ns`](Self::create_element_ns).
    #[doc(alias = "renameNode")]
    pub fn rename_node(
        &mut self,
        node: NodeId,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<NodeId, DOMException> {
        let slot = self.store.resolve(node)?;
        if !matches!(self.store.node_type(slot), NodeType::Element | NodeType::Attribute) {
            let message = format!(
                "{} cannot be renamed; only elements and attributes can",
                self.store.describe(slot)
            );
            return Err(DOMException::new(ExceptionCode::NotSupported, message));
        }
        self.store.check_writable(slot)?;
        let name = self.namespaced_name(namespace, qualified_name)?;
        if name != self.store.name(slot) {
            if slot.is_attribute() {
                self.rename_attribute(slot, name)?
            } else {
                self.rename_element(slot, name)?
            }
        }
        let handed_on = self.notify(UserDataOperation::Renamed, slot, None);
        self.store_handed_on(slot, handed_on);
        Ok(node)
    }

    fn rename_element(&mut self, element: Slot, name: NameId) -> Result<(), DOMException> {
        if self.store.dtd().is_none() && self.store.types.is_none() {
            self.write_name(element, name);
            return Ok(());
        }
        let store = &self.store;
        let as_it_was = |attribute| {
            (attribute, store.flags(attribute), store.is_declared_id(element, attribute))
        };
        let attributes: Vec<_> = store.attributes(element).map(as_it_was).collect();
        self.write_name(element, name);
        for (attribute, flags, was_declared_id) in attributes {
            if flags.contains(Flags::DEFAULTED) {
                self.take_attribute(attribute);
                self.discard(attribute);
            } else if was_declared_id || !flags.contains(Flags::ID) {
                self.write_id_flag(attribute, self.store.is_declared_id(element, attribute));
            }
        }
        self.tracked(|store, _| {
            let mut next = store.first_child(element);
            while let Some(child) = next {
                store.review_whitespace(child);
                next = store.next_sibling(child);
            }
        });
        self.apply_defaults(element)
    }

    fn rename_attribute(&mut self, attribute: Slot, name: NameId) -> Result<(), DOMException> {
        let Some(element) = self.store.owner_element(attribute) else {
            self.write_name(attribute, name);
            return Ok(());
        };
        let (old_name, names) = (self.store.name(attribute), self.store.names());
        let rival =
            self.store.find_attribute_ns(element, Some(names.namespace(name)), names.local(name));
        if let Some(rival) = rival.filter(|&rival| rival != attribute) {
            self.take_attribute(rival);
            self.discard(rival);
        }
        if self.store.is_declared_id(element, attribute) {
            self.write_id_flag(attribute, false);
        }
        self.write_name(attribute, name);

        if self.store.is_declared_id(element, attribute) {
            self.write_id_flag(attribute, true);
        }
        self.restore_default(element, old_name, Some(attribute))
    }

    /// Changes the prefix of an element or an attribute, which stays in its namespace. Other types
    /// of node are left alone.
    ///
    /// # Errors
    ///
    /// Those of [`create_element_ns`](Self::create_element_ns) for the name that would result.
    pub fn set_prefix(&mut self, node: NodeId, prefix: Option<&str>) -> Result<(), DOMException> {
        let slot = self.store.resolve(node)?;
        if !matches!(self.store.node_type(slot), NodeType::Element | NodeType::Attribute) {
            return Ok(());
        }
        self.store.check_writable(slot)?;
        let (node, prefix) = (Node::new(self, slot), prefix.and_then(non_empty));
        if prefix == node.prefix() {
            return Ok(());
        }
        let (namespace, local_name) = self.store.expanded_name(slot);
        let qualified_name = match prefix {
            Some(_) if node.node_name() == "xmlns" => {
                return Err(misnamed(
                    "the declaration of the default namespace takes no prefix".to_owned(),
                ));
            }
            Some(prefix) => format!("{prefix}:{local_name}"),
            None => local_name.to_owned(),
        };
        let namespace = namespace.to_owned();
        let name = self.namespaced_name(Some(&namespace), &qualified_name)?;
        self.write_name(slot, name);
        // A DTD goes by qualified names, and would supply the new one's defaults on loading.
        if self.store.is_element(slot) { self.apply_defaults(slot) } else { Ok(()) }
    }
}
