//! Copies a document's source with replacements, and gives it the encoding that it had.

use std::ops::Range;

use crate::dom::Store;
use crate::encoding::{self, Encoder, Encoding};
use crate::error::{DOMError, ErrorKind, LSException};
use crate::text::{Piece, Span};

pub(super) struct Rewriter<'d> {
    store: &'d Store,
    pub(super) source: &'d str,
    text: String,
    /// How much of the source has been copied or replaced.
    done: usize,
    /// For an encoding with two spellings: each replaced range, and what stands there in `text`.
    replacements: Option<Vec<(Range<usize>, Range<usize>)>>,
}

impl<'d> Rewriter<'d> {
    pub(super) fn new(store: &'d Store) -> Self {
        let source = store.source.text();
        Self {
            store,
            source,
            text: String::with_capacity(source.len() + source.len() / 4),
            done: 0,
            replacements: store.source_bytes.raw.is_some().then(Vec::new),
        }
    }

    #[inline(always)]
    pub(super) fn old(&self, range: Range<usize>) -> Piece<'d> {
        Piece::new(self.source, Span::new(range))
    }

    /// Ranges must come in the order of the source.
    #[inline(always)]
    pub(super) fn replace(&mut self, range: Range<usize>, new: &str) {
        if self.source.as_bytes()[range.clone()] == *new.as_bytes() {
            return;
        }
        self.text.push_str(&self.source[self.done..range.start]);
        self.done = range.end;
        if let Some(replacements) = &mut self.replacements {
            replacements.push((range, self.text.len()..self.text.len() + new.len()));
        }
        self.text.push_str(new);
    }

    pub(super) fn finish(mut self) -> Result<Vec<u8>, LSException> {
        self.text.push_str(&self.source[self.done..]);
        let encoding = self.store.properties.input_encoding.unwrap_or(Encoding::UTF_8);
        let mut bytes = Vec::new();
        if self.store.source_bytes.has_byte_order_mark {
            bytes.extend_from_slice(encoding.byte_order_mark());
        } else if encoding.is_utf8() {
            return Ok(self.text.into_bytes());
        }
        self.encode(encoding, &mut bytes).map_err(|character| {
            let message = format!("{} has no U+{:04X}", encoding.name(), u32::from(character));
            let error = DOMError::fatal(ErrorKind::Encoding, "wf-invalid-character", message);
            LSException::serialize(error)
        })?;
        Ok(bytes)
    }

    fn encode(&self, encoding: Encoding, bytes: &mut Vec<u8>) -> Result<(), char> {
        let (Some(raw), Some(replacements)) = (&self.store.source_bytes.raw, &self.replacements)
        else {
            let mut encoder = Encoder::new(encoding);
            encoder.encode(&self.text, bytes)?;
            encoder.finish(bytes);
            return Ok(());
        };
        let mut pieces = Vec::new();
        let mut done = 0;
        for (old, new) in replacements {
            pieces.extend([
                encoding::Piece::Source(done..old.start),
                encoding::Piece::New(&self.text[new.clone()]),
            ]);
            done = old.end;
        }
        if done < self.source.len() {
            pieces.push(encoding::Piece::Source(done..self.source.len()));
        }
        encoding::splice(&mut Encoder::new(encoding), raw, self.source, &pieces, bytes)
    }
}
