//! From an input to a tree, or to a stream of events and records.

mod asynchronous;
mod attribute_references;
mod builder;
mod conveniences;
mod entity_nodes;
mod filter;
mod filtering;
mod in_context;
mod ls_parser;
mod progress;
mod run;
mod stream;
mod xinclude;

pub use asynchronous::{AsyncLoad, LoadEvent};
pub(crate) use filter::{Internal, Questions};
pub use filter::{LSParserFilter, ParsedNode};
pub use in_context::ContextAction;
pub use ls_parser::{LSParser, ParserMode};
pub(crate) use progress::Busy;
pub use progress::{AbortHandle, LSProgress};
pub use stream::{
    DoctypeDeclaration, ElementStart, QualifiedName, Record, Records, TagAttribute, Texts,
    XmlEvent, XmlReader,
};
