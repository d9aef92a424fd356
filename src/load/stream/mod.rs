//! Reading documents that are larger than memory.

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
mod texts;
mod view;
mod xml_reader;

pub use event::{DoctypeDeclaration, ElementStart, QualifiedName, TagAttribute, XmlEvent};
pub use record::Record;
pub use records::Records;
pub use texts::Texts;
pub use xml_reader::XmlReader;
