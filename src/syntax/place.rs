//! Where an event stands in the texts that have been read.

use std::sync::Arc;

use crate::error::{DOMLocator, TextPosition};
use crate::resource::Resource;

/// An event's markup. In an internal entity, it is the start of the outermost reference.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextPlace {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(super) origin: TextOrigin,
}

impl TextPlace {
    #[inline(always)]
    pub(super) fn in_document(markup: std::ops::Range<usize>) -> Self {
        Self { start: markup.start as u32, end: markup.end as u32, origin: TextOrigin::DOCUMENT }
    }

    #[inline(always)]
    pub(crate) fn is_in_entity(self) -> bool {
        self.origin != TextOrigin::DOCUMENT
    }
}

/// The number of a resource in `Resources`, and in the lowest bit whether an internal entity was
/// entered from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TextOrigin(u32);

impl TextOrigin {
    pub(super) const DOCUMENT: Self = Self(0);

    pub(super) fn through_internal_entity(self) -> Self {
        Self(self.0 | 1)
    }

    pub(super) fn is_internal_entity(self) -> bool {
        self.0 & 1 == 1
    }

    fn external_index(self) -> Option<usize> {
        (self.0 as usize / 2).checked_sub(1)
    }
}

/// A place that outlasts the text around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TextMark {
    origin: TextOrigin,
    /// Counted from the start of its resource, whatever a stream has dropped.
    offset: u64,
    /// In a stream, the line, the column and the byte offset.
    position: Option<(TextPosition, u64)>,
}

/// The document and the external entities that have been loaded for it.
#[derive(Debug)]
pub(crate) struct Resources {
    pub(super) document: Arc<Resource>,
    externals: Vec<Arc<Resource>>,
    /// For a stream, how much of the document has been read and dropped.
    pub(super) dropped: Option<u64>,
}

impl Resources {
    pub(super) fn new(document: Arc<Resource>) -> Self {
        Self { document, externals: Vec::new(), dropped: None }
    }

    /// The part of the document that is in memory. It holds the values which are not `POOLED`.
    #[inline(always)]
    pub(crate) fn document(&self) -> &Resource {
        &self.document
    }

    pub(super) fn add(&mut self, external: Arc<Resource>) -> TextOrigin {
        self.externals.push(external);
        TextOrigin(2 * self.externals.len() as u32)
    }

    pub(super) fn of(&self, origin: TextOrigin) -> &Arc<Resource> {
        origin.external_index().map_or(&self.document, |index| &self.externals[index])
    }

    #[inline(always)]
    pub(crate) fn locate(&self, place: TextPlace) -> DOMLocator {
        self.of(place.origin).locate(place.start as usize)
    }

    pub(super) fn mark(&self, origin: TextOrigin, offset: usize) -> TextMark {
        match (origin.external_index(), self.dropped) {
            (None, Some(dropped)) => {
                let position = Some(self.document.position(offset));
                TextMark { origin, offset: dropped + offset as u64, position }
            }
            _ => TextMark { origin, offset: offset as u64, position: None },
        }
    }

    pub(super) fn locate_mark(&self, mark: &TextMark) -> DOMLocator {
        let Some((position, byte_offset)) = mark.position else {
            return self.of(mark.origin).locate(mark.offset as usize);
        };
        match mark.offset.checked_sub(self.dropped.unwrap_or(0)) {
            Some(offset) => self.document.locate(offset as usize),
            None => {
                let (position, byte_offset) = (Some(position), Some(byte_offset));
                DOMLocator { position, byte_offset, ..DOMLocator::default() }
                    .in_resource(self.document.name.as_deref())
            }
        }
    }
}
