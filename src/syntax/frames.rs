//! The entities that are being read, and those that have been loaded.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::declaration::XmlDeclaration;
use super::place::TextOrigin;
use crate::encoding::Encoding;
use crate::event::EntityDeclaration;
use crate::resource::Resource;

#[derive(Clone, Debug)]
pub(super) enum EntityText {
    /// A document or an external entity, as it was decoded.
    Raw(Arc<Resource>),
    /// The replacement text of an internal entity.
    Replacement(Arc<str>),
}

impl EntityText {
    pub(super) fn as_str(&self) -> &str {
        match self {
            Self::Raw(resource) => resource.text(),
            Self::Replacement(text) => text,
        }
    }
}

/// An external entity or subset that has been loaded.
#[derive(Debug)]
pub(crate) struct ExternalText {
    pub(super) origin: TextOrigin,
    pub(super) resource: Arc<Resource>,
    pub(crate) uri: Option<Arc<str>>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) declaration: XmlDeclaration,
}

/// An entity, or the external subset, that is being read.
#[derive(Debug)]
pub(super) struct Frame {
    pub(super) text: EntityText,
    pub(super) entity: Option<Arc<EntityDeclaration>>,
    pub(super) origin: TextOrigin,
    /// Where the reference stands; in an internal entity, where the outermost reference does.
    pub(super) referred_at: u32,
    /// Where to go on in the text that refers to it.
    pub(super) resume_at: usize,
    pub(super) base_uri: Option<Arc<str>>,
    /// It, or an entity around it, is external.
    pub(super) is_within_external: bool,
    /// Tells it from every other frame, also of the same entity.
    pub(super) serial: u64,
    /// How many elements, or conditional sections, were open when it was entered, if it must leave
    /// as many open.
    pub(super) balanced_at: Option<usize>,
}

#[derive(Default)]
pub(super) struct Entities {
    pub(super) frames: Vec<Frame>,
    pub(super) entered: u64,
    /// The addresses of the declarations in `frames`.
    pub(super) active: HashSet<usize>,
    /// External entities by the address of their declaration; `None` for one that stays unread.
    pub(super) loaded: HashMap<usize, Option<Arc<ExternalText>>>,
    /// The URIs that have been counted as input. Many entities may name one.
    pub(super) counted: HashSet<Arc<str>>,
}
