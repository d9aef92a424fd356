//! A document, the handle on one of its nodes, and user data. They are defined together because a
//! document owns handlers that are given nodes, and a node borrows its document.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, MutexGuard};

use foldhash::{HashMap, HashSet};

use super::cache::Caches;
use super::store::{Slot, Store};
use super::uncloned::Uncloned;
use crate::encoding::Encoding;
use crate::error::{DOMException, ExceptionCode, NodeId};
use crate::text::XmlVersion;

/// An XML document, which owns all of its nodes.
///
/// Read it through [`Node`] handles, and change it by passing their [`NodeId`]s to its methods. A
/// refused call changes nothing. A clone is another document, with ids of its own.
///
/// ```
/// use domls::Document;
///
/// let mut doc = Document::new();
/// let shelf = doc.create_element_ns(Some("urn:kitchen"), "shelf")?;
/// doc.append_child(doc.id(), shelf)?;
/// let jar = doc.append_element(shelf, "jar")?;
/// doc.set_attribute(jar, "size", "large")?;
/// doc.set_text_content(jar, "jam")?;
///
/// let jar = doc.document_element().unwrap().child_elements().next().unwrap();
/// assert_eq!(jar.namespace_uri(), Some("urn:kitchen"));
/// assert_eq!(jar.text_content(), "jam");
/// # Ok::<(), domls::DOMException>(())
/// ```
///
/// # Errors that any call can give
///
/// | Code | When |
/// |---|---|
/// | `WRONG_DOCUMENT_ERR` | An id is of another document. |
/// | `INVALID_STATE_ERR` | An id's node has been freed. |
/// | `INVALID_ACCESS_ERR` | The node is not of a type that the call is for. |
/// | `NO_MODIFICATION_ALLOWED_ERR` | The node to change [is read-only](Node::is_read_only). |
/// | `DOMSTRING_SIZE_ERR` | The document would pass 2<sup>30</sup> nodes or 4 GiB of edited text. |
///
/// # The life of a node
///
/// A call that hands back the node that it takes out, such as [`remove_child`](Self::remove_child),
/// only detaches it: the id stays good until [`free`](Self::free). A call that drops nodes without
/// handing them back, such as [`set_text_content`](Self::set_text_content),
/// [`remove_attribute`](Self::remove_attribute) or [`normalize`](Self::normalize), frees them, so
/// that a long-lived document does not grow. To keep such a node, detach it first. The one
/// exception is setting an attribute's value, which only detaches children whose ids were taken.
#[derive(Clone)]
pub struct Document {
    pub(crate) store: Store,
    pub(super) caches: Uncloned<Caches>,
    pub(super) user_data: HashMap<UserDataOwner, Vec<UserDataEntry>>,
    /// The attributes whose children the program has ids of.
    pub(super) exposed_children: Uncloned<HashSet<Slot>>,
    /// Room to put names and text together without allocating.
    pub(super) scratch: String,
    /// It only holds a doctype that no document owns yet.
    pub(super) is_placeholder: bool,
    strict_error_checking: bool,
}

/// A read handle on one node of a [`Document`].
///
/// Handles are equal when they are the same node; [`is_equal_node`](Self::is_equal_node) compares
/// content. To change a node, take its [`id`](Self::id) to the document.
///
/// ```
/// use domls::{Document, NodeType};
///
/// let mut doc = Document::new();
/// let shelf = doc.append_element(doc.id(), "shelf")?;
/// doc.set_text_content(shelf, "jam")?;
///
/// let text = doc.node(shelf)?.first_child().unwrap();
/// assert_eq!((text.node_type(), text.node_value()), (NodeType::Text, Some("jam")));
/// # Ok::<(), domls::DOMException>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'doc> {
    pub(crate) document: &'doc Document,
    pub(crate) slot: Slot,
}

impl Document {
    /// An XML 1.0 document without children.
    pub fn new() -> Self {
        Self::from_store(Store::default())
    }

    pub(crate) fn from_store(store: Store) -> Self {
        Self {
            store,
            caches: Uncloned::default(),
            user_data: HashMap::default(),
            exposed_children: Uncloned::default(),
            scratch: String::new(),
            is_placeholder: false,
            strict_error_checking: true,
        }
    }

    pub(crate) fn cached(&self) -> MutexGuard<'_, Caches> {
        let mut caches = self.caches.lock();
        caches.forget_if_stale(&self.store);
        caches
    }

    /// Runs a change that tells the caches whatever concerns them.
    #[inline(always)]
    pub(crate) fn tracked<R>(&mut self, change: impl FnOnce(&mut Store, &mut Caches) -> R) -> R {
        let caches = self.caches.get_mut();
        caches.forget_if_stale(&self.store);
        let result = change(&mut self.store, caches);
        caches.revision = self.store.revision();
        result
    }

    /// The node that `id` names.
    ///
    /// # Errors
    ///
    /// `WRONG_DOCUMENT_ERR` if it is of another document, `INVALID_STATE_ERR` if it has been freed.
    #[inline]
    pub fn node(&self, id: NodeId) -> Result<Node<'_>, DOMException> {
        Ok(Node::new(self, self.store.resolve(id)?))
    }

    /// The document's own node, the parent of the root element.
    #[inline]
    pub fn as_node(&self) -> Node<'_> {
        Node::from(self)
    }

    /// The id of the document's own node.
    #[inline]
    pub fn id(&self) -> NodeId {
        self.store.id(Slot::DOCUMENT)
    }

    /// Whether `other` is a document with equal children; see [`Node::is_equal_node`].
    #[doc(alias = "isEqualNode")]
    pub fn is_equal_node<'other>(&self, other: impl Into<Node<'other>>) -> bool {
        self.as_node().is_equal_node(other)
    }

    /// The version of XML that it follows.
    #[doc(alias = "xmlVersion")]
    pub fn xml_version(&self) -> XmlVersion {
        self.store.properties.version
    }

    /// Sets the version. Saving checks the content against it.
    pub fn set_xml_version(&mut self, version: XmlVersion) {
        if version != self.xml_version() {
            self.store.properties.version = version;
            self.store.mark_edited(Slot::DOCUMENT);
        }
    }

    /// Whether the declaration says `standalone="yes"`.
    #[doc(alias = "xmlStandalone")]
    pub fn xml_standalone(&self) -> bool {
        self.store.properties.standalone == Some(true)
    }

    /// Sets what the declaration says of `standalone`. Only validation checks that it is true.
    pub fn set_xml_standalone(&mut self, standalone: bool) {
        if standalone != self.xml_standalone() {
            self.store.properties.standalone = Some(standalone);
            self.store.mark_edited(Slot::DOCUMENT);
        }
    }

    /// The encoding that the declaration names.
    #[doc(alias = "xmlEncoding")]
    pub fn xml_encoding(&self) -> Option<&str> {
        self.store.properties.xml_encoding.as_deref()
    }

    /// The encoding that the bytes were read in; `None` if it was not loaded from bytes. For UTF-16
    /// with a byte order mark it tells the order: `UTF-16BE` or `UTF-16LE`.
    #[doc(alias = "inputEncoding")]
    pub fn input_encoding(&self) -> Option<&str> {
        let encoding = self.store.properties.input_encoding?;
        let is_marked_alike = |ordered: &Encoding| {
            self.store.source_bytes.has_byte_order_mark
                && ordered.byte_order_mark() == encoding.byte_order_mark()
        };
        Some(
            [Encoding::UTF_16BE, Encoding::UTF_16LE]
                .into_iter()
                .find(is_marked_alike)
                .unwrap_or(encoding)
                .name(),
        )
    }

    /// Where the document was loaded from, which relative URIs in it start from.
    #[doc(alias = "documentURI")]
    pub fn document_uri(&self) -> Option<&str> {
        self.store.properties.document_uri.as_deref()
    }

    /// Sets the document's URI, without checking it.
    pub fn set_document_uri(&mut self, uri: Option<&str>) {
        self.store.properties.document_uri = uri.map(str::to_owned);
    }

    /// Whether the program insists on every check. It is true at first.
    #[doc(alias = "strictErrorChecking")]
    pub fn strict_error_checking(&self) -> bool {
        self.strict_error_checking
    }

    /// With false, the DOM allows checks to be left out. This library makes them all the same.
    pub fn set_strict_error_checking(&mut self, strict: bool) {
        self.strict_error_checking = strict;
    }
}

impl std::str::FromStr for XmlVersion {
    type Err = DOMException;

    /// Reads `1.0` or `1.1`. Any other version is `NOT_SUPPORTED_ERR`.
    fn from_str(text: &str) -> Result<Self, DOMException> {
        [Self::V1_0, Self::V1_1].into_iter().find(|version| version.as_str() == text).ok_or_else(
            || {
                let message = format!("{text:?} is not a version of XML; there are 1.0 and 1.1");
                DOMException::new(ExceptionCode::NotSupported, message)
            },
        )
    }
}

impl Default for Document {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("document_uri", &self.document_uri())
            .field("document_element", &self.document_element())
            .finish_non_exhaustive()
    }
}

/// A value attached to a node. A cloned [`Document`] shares it.
#[doc(alias = "DOMUserData")]
pub type UserData = Arc<dyn Any + Send + Sync>;

/// What happened to a node that has user data. The discriminants are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UserDataOperation {
    /// [`Document::clone_node`] copied it.
    Cloned = 1,
    /// [`Document::import_node`] copied it.
    Imported = 2,
    /// It is being freed. Dropping the whole document is not reported.
    Deleted = 3,
    /// [`Document::rename_node`] renamed it.
    Renamed = 4,
    /// [`Document::adopt_node`] moved it.
    Adopted = 5,
}

/// What a [`UserDataHandler`] is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UserDataEvent<'a> {
    /// What happened.
    pub operation: UserDataOperation,
    /// The key of the data.
    pub key: &'a str,
    /// The data.
    pub data: &'a UserData,
    /// The node that has the data; `None` when it is deleted.
    #[doc(alias = "src")]
    pub source: Option<Node<'a>>,
    /// The copy, if one was made.
    #[doc(alias = "dst")]
    pub destination: Option<Node<'a>>,
}

/// Hears what happens to a node with user data. Any fitting closure is one.
pub trait UserDataHandler: Send + Sync {
    /// Data that it returns is attached under the same key and with this handler: to the copy if
    /// there is one, or else to the node, unless that is being deleted.
    fn handle(&self, event: UserDataEvent<'_>) -> Option<UserData>;
}

impl<F: Fn(UserDataEvent<'_>) -> Option<UserData> + Send + Sync> UserDataHandler for F {
    fn handle(&self, event: UserDataEvent<'_>) -> Option<UserData> {
        self(event)
    }
}

#[derive(Clone)]
pub(super) struct UserDataEntry {
    pub(super) key: Arc<str>,
    pub(super) data: UserData,
    pub(super) handler: Option<Arc<dyn UserDataHandler>>,
}

/// A node's id without its document, which a clone does not share.
pub(super) type UserDataOwner = (u32, u32);
