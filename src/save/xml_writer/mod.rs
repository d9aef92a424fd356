//! `XmlWriter`: writes a document from a program's calls, without building a tree.

mod calls;
mod content;
mod declarations;
mod doctype;
mod names;
mod nodes;
mod session;
mod start_tag;
mod subset;
mod validated;

pub use calls::XmlWriter;
pub use subset::AttributeDefault;
