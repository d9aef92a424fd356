//! The document type declaration and the markup declarations in it.

mod attribute_list;
mod element;
mod entity;
mod subsets;
mod tokens;

pub(crate) use subsets::{holds_whole_doctype, read_doctype};
