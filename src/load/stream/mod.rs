//! Reading documents that are larger than memory.
//!
//! `feed` decodes the input, and `pull` runs the tokenizer and the stages into a `queue` of events.
//! `XmlReader` gives them out one at a time, or as the records or texts that a path selects.

mod capture;
mod check;
mod event;
mod feed;
mod pull;
mod queue;
mod record;
mod records;
mod retry;
mod selection;
#[cfg(test)]
mod tests;
mod texts;
mod view;
mod xml_reader;

pub use event::{DoctypeDeclaration, ElementStart, QualifiedName, TagAttribute, XmlEvent};
pub use record::Record;
pub use records::Records;
pub use texts::Texts;
pub use xml_reader::XmlReader;
