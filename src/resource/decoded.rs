//! Decoded text, with what is needed to say where an offset in it lies.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use crate::encoding::{DecodeError, Encoding};
use crate::error::{DOMError, DOMLocator, TextPosition};
use crate::text::{SourceAttribute, SourceAttributes};

/// Bytes between remembered positions: locating costs at most this much scanning.
const CHECKPOINT_INTERVAL: usize = 1024;

/// A document, an external entity, or the part of a stream that is in memory.
#[derive(Clone, Debug)]
pub(crate) struct Resource {
    /// Without the byte order mark.
    text: String,
    /// The name to show in errors.
    pub(crate) name: Option<String>,
    pub(crate) encoding: Encoding,
    origin: Checkpoint,
    checkpoints: OnceLock<Vec<Checkpoint>>,
    last_tag: LastTag,
}

/// The attributes of the tag that was asked about last, so that many errors in one stay linear.
#[derive(Debug, Default)]
struct LastTag(Mutex<Option<(usize, HashMap<String, SourceAttribute>)>>);

impl Clone for LastTag {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[derive(Clone, Copy, Debug)]
struct Checkpoint {
    offset: usize,
    position: TextPosition,
    byte_offset: u64,
    /// The character before it, which tells the state that a stateful encoding is in.
    previous: Option<char>,
}

impl Default for Resource {
    fn default() -> Self {
        Self::new(String::new(), None, Encoding::UTF_8, 0)
    }
}

impl Resource {
    pub(crate) fn new(
        text: String,
        name: Option<String>,
        encoding: Encoding,
        bom_len: usize,
    ) -> Self {
        let (position, byte_offset) = (TextPosition::START, bom_len as u64);
        let origin = Checkpoint { offset: 0, position, byte_offset, previous: None };
        Self {
            text,
            name,
            encoding,
            origin,
            checkpoints: OnceLock::new(),
            last_tag: LastTag::default(),
        }
    }

    #[inline]
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn text_mut(&mut self) -> &mut String {
        self.checkpoints.take();
        self.last_tag = LastTag::default();
        &mut self.text
    }

    /// Forgets the text before `offset`; later locations still count it.
    pub(crate) fn discard_before(&mut self, offset: usize) {
        self.origin = Checkpoint { offset: 0, ..self.advance(self.origin, offset) };
        self.text_mut().drain(..offset);
    }

    pub(crate) fn locate(&self, offset: usize) -> DOMLocator {
        let at = self.checkpoint_at(offset);
        let mut locator = DOMLocator::with_excerpt(&self.text, at.position, at.offset);
        locator.byte_offset = Some(at.byte_offset);
        locator.in_resource(self.name.as_deref())
    }

    /// The attribute of this name in the start tag at `tag`.
    pub(crate) fn attribute_in(&self, tag: usize, name: &str) -> Option<SourceAttribute> {
        let mut last = self.last_tag.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(offset, _)| *offset != tag);
        let named = |found: SourceAttribute| (self.text[found.name.clone()].to_owned(), found);
        let read = || (tag, SourceAttributes::new(&self.text, tag).map(named).collect());
        last.get_or_insert_with(read).1.get(name).cloned()
    }

    /// The first character of a resource that could not be decoded at all.
    pub(crate) fn start_of(name: Option<&str>) -> DOMLocator {
        Self::default().locate(0).in_resource(name)
    }

    /// Locates bytes that could not be decoded, which follow the text.
    pub(crate) fn locate_at_end(&self, failure: DecodeError) -> DOMError {
        let location = self.locate(self.text.len());
        failure.error.at(DOMLocator { byte_offset: Some(failure.byte_offset), ..location })
    }

    /// The line, the column and the byte offset of `offset`.
    pub(crate) fn position(&self, offset: usize) -> (TextPosition, u64) {
        let at = self.checkpoint_at(offset);
        (at.position, at.byte_offset)
    }

    fn checkpoint_at(&self, offset: usize) -> Checkpoint {
        let offset = offset.min(self.text.len());
        let checkpoints = self.checkpoints.get_or_init(|| {
            let targets = (0..=self.text.len()).step_by(CHECKPOINT_INTERVAL);
            let step = |at: &mut Checkpoint, target| {
                *at = self.advance(*at, target);
                Some(*at)
            };
            targets.scan(self.origin, step).collect()
        });
        self.advance(checkpoints[offset / CHECKPOINT_INTERVAL], offset)
    }

    fn advance(&self, from: Checkpoint, target: usize) -> Checkpoint {
        let mut on_boundary = (from.offset..=target).filter(|&at| self.text.is_char_boundary(at));
        let offset = on_boundary.next_back().unwrap_or(from.offset);
        let passed = &self.text[from.offset..offset];
        let len = |text: &str| self.encoding.encoded_len(text);
        let passed_bytes = match from.previous {
            Some(previous) if self.encoding.is_stateful() => {
                len(&format!("{previous}{passed}")) - len(&previous.to_string())
            }
            _ => len(passed),
        };
        Checkpoint {
            offset,
            position: from.position.after(passed),
            byte_offset: from.byte_offset + passed_bytes,
            previous: passed.chars().next_back().or(from.previous),
        }
    }
}

/// An offset in a resource, which becomes a line and a column only if someone asks.
#[derive(Clone, Debug)]
pub(crate) struct ResourceOffset {
    pub(crate) resource: Arc<Resource>,
    pub(crate) offset: usize,
}

impl ResourceOffset {
    pub(crate) fn locate(&self) -> DOMLocator {
        self.resource.locate(self.offset)
    }
}
