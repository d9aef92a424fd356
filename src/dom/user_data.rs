//! Values that a program attaches to nodes.

use std::sync::Arc;

use super::document::{
    Document, Node, UserData, UserDataEntry, UserDataEvent, UserDataHandler, UserDataOperation,
    UserDataOwner,
};
use super::store::Slot;
use crate::error::{DOMException, NodeId};

impl UserDataEntry {
    /// Tells the handler, and gives what it hands on.
    fn report(
        &self,
        operation: UserDataOperation,
        source: Option<Node<'_>>,
        destination: Option<Node<'_>>,
    ) -> Option<Self> {
        let event =
            UserDataEvent { operation, key: &self.key, data: &self.data, source, destination };
        Some(Self { data: self.handler.as_ref()?.handle(event)?, ..self.clone() })
    }
}

impl<'doc> Node<'doc> {
    /// What [`Document::set_user_data`] attached under `key`.
    #[doc(alias = "getUserData")]
    pub fn user_data(self, key: &str) -> Option<&'doc UserData> {
        let mut entries = self.document.entries(self.slot).iter();
        entries.find(|entry| &*entry.key == key).map(|entry| &entry.data)
    }
}

impl Document {
    /// Attaches `data` to a node under `key`, and returns what was there. Copies of the node get
    /// no data, unless `handler` hands it on. Read-only nodes take data too.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use domls::{Document, UserDataEvent};
    ///
    /// let mut doc = Document::new();
    /// let row = doc.create_element("row")?;
    /// let hand_on = |event: UserDataEvent<'_>| Some(event.data.clone());
    /// doc.set_user_data(row, "height", Arc::new(12_u32), Some(Arc::new(hand_on)))?;
    ///
    /// let copy = doc.clone_node(row, true)?;
    /// assert_eq!(doc.node(copy)?.user_data("height").unwrap().downcast_ref(), Some(&12_u32));
    /// # Ok::<(), domls::DOMException>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`node`](Self::node).
    #[doc(alias = "setUserData")]
    pub fn set_user_data(
        &mut self,
        node: NodeId,
        key: &str,
        data: UserData,
        handler: Option<Arc<dyn UserDataHandler>>,
    ) -> Result<Option<UserData>, DOMException> {
        let slot = self.store.resolve_mut(node)?;
        Ok(self.store_entry(slot, UserDataEntry { key: key.into(), data, handler }))
    }

    /// Takes away the data under `key`, and returns it.
    ///
    /// # Errors
    ///
    /// Those of [`node`](Self::node).
    pub fn remove_user_data(
        &mut self,
        node: NodeId,
        key: &str,
    ) -> Result<Option<UserData>, DOMException> {
        let owner = self.owner(self.store.resolve(node)?);
        let Some(entries) = self.user_data.get_mut(&owner) else { return Ok(None) };
        let removed = entries.extract_if(.., |entry| &*entry.key == key).next();
        if entries.is_empty() {
            self.user_data.remove(&owner);
        }
        Ok(removed.map(|entry| entry.data))
    }

    fn owner(&self, slot: Slot) -> UserDataOwner {
        let id = self.store.id(slot);
        (id.slot, id.generation)
    }

    fn entries(&self, slot: Slot) -> &[UserDataEntry] {
        self.user_data.get(&self.owner(slot)).map_or(&[], Vec::as_slice)
    }

    fn store_entry(&mut self, slot: Slot, entry: UserDataEntry) -> Option<UserData> {
        let entries = self.user_data.entry(self.owner(slot)).or_default();
        if let Some(old) = entries.iter_mut().find(|old| old.key == entry.key) {
            return Some(std::mem::replace(old, entry).data);
        }
        entries.push(entry);
        None
    }

    #[inline]
    pub(super) fn has_user_data(&self, slot: Slot) -> bool {
        !self.user_data.is_empty() && !self.entries(slot).is_empty()
    }

    /// Tells the handlers of `slot`, and gives what they hand on.
    pub(super) fn notify(
        &self,
        operation: UserDataOperation,
        slot: Slot,
        copy: Option<Node<'_>>,
    ) -> Vec<UserDataEntry> {
        let source = Some(Node::new(self, slot));
        self.entries(slot)
            .iter()
            .filter_map(|entry| entry.report(operation, source, copy))
            .collect()
    }

    pub(super) fn store_handed_on(&mut self, slot: Slot, entries: Vec<UserDataEntry>) {
        for entry in entries {
            self.store_entry(slot, entry);
        }
    }

    pub(super) fn take_over_user_data(&mut self, slot: Slot, source: &mut Self, original: Slot) {
        let entries = source.user_data.remove(&source.owner(original));
        self.store_handed_on(slot, entries.unwrap_or_default());
    }

    /// Drops the data of all that hangs from `root`, which is about to be freed.
    #[inline]
    pub(super) fn delete_user_data(&mut self, root: Slot, with_root: bool) {
        if self.user_data.is_empty() {
            return;
        }
        let roots = std::iter::once(root).chain(self.store.declared_by(root));
        let doomed = roots.flat_map(|root| self.store.subtree_with_attributes(root));
        for slot in doomed.skip(usize::from(!with_root)) {
            for entry in self.user_data.remove(&self.owner(slot)).unwrap_or_default() {
                entry.report(UserDataOperation::Deleted, None, None);
            }
        }
    }
}
