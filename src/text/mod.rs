//! Characters, names and values: their classes, their storage and the scans over them.

pub(crate) mod chars;
pub(crate) mod form_c;
pub(crate) mod markup;
mod names;
mod piece;
mod pool;
mod rarely;
pub(crate) mod scan;
mod suspects;
mod unicode;

pub use chars::{XML_NAMESPACE, XMLNS_NAMESPACE, XmlVersion};
pub(crate) use chars::{is_name, is_name_char, is_qname, predefined_entity};
pub(crate) use markup::{SourceAttribute, SourceAttributes};
pub(crate) use names::{Atom, NameCount, NameId, NameRecord, NameTable};
pub(crate) use piece::{Piece, Short, Span};
pub(crate) use pool::{AttributeRecord, Flags, MAX_TEXT_LEN, NONE, Pool, Value, ValueKind};
pub(crate) use rarely::rarely;
pub(crate) use suspects::Suspects;
pub(crate) use unicode::Normalization;
