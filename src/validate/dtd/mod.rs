//! The validity constraints of XML and of Namespaces in XML.

mod attributes;
mod content;
mod declarations;
mod events;
mod model;
mod report;
mod validator;

pub(crate) use events::DtdValidator;
