//! Between bytes and characters.
//!
//! Errors from here have no location: the caller knows the resource and the text read so far.

mod decoder;
mod detect;
mod encoder;
mod labels;
mod multi_byte;
mod scheme;
mod splice;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use decoder::{DecodeError, Decoder};
pub(crate) use detect::{Detected, Evidence, detect, head_is_complete};
pub(crate) use encoder::{Encoder, in_utf16};
pub(crate) use scheme::Encoding;
use scheme::{ByteOrder, Scheme};
pub(crate) use splice::{Piece, splice};
