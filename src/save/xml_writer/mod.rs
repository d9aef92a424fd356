//! XmlWriter: from a program's calls to the writer's events.

mod calls;
mod content;
mod declarations;
mod doctype;
mod names;
mod nodes;
mod session;
mod start_tag;
mod subset;

pub use calls::XmlWriter;
pub use subset::AttributeDefault;
