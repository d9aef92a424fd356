//! Between bytes and characters.
//!
//! Errors from here have no location: the caller knows the resource and the text read so far.

mod decoder;
mod detect;
mod disputed;
mod dos;
mod encoder;
mod labels;
mod multi_byte;
mod repertoire;
mod scheme;
mod source;
mod spellings;
mod splice;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use decoder::{DecodeError, Decoder};
pub(crate) use detect::{Detected, Evidence, detect, head_is_complete};
pub(crate) use encoder::{Encoder, in_utf16};
pub(crate) use repertoire::{Fit, Readers, Repertoire};
pub(crate) use scheme::Encoding;
use scheme::{ByteOrder, Scheme};
pub(crate) use source::SourceStudy;
pub(crate) use spellings::Spellings;
pub(crate) use splice::{Piece, splice};
