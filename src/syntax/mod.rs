//! From decoded text to events, with every well-formedness check.

mod attribute_value;
mod attributes;
mod content;
mod cursor;
mod declaration;
mod doctype;
mod entities;
mod fault;
mod frames;
mod input;
mod namespaces;
mod place;
mod prolog;
mod reread;
mod supply;
mod symbols;
mod tag;
mod text;
mod tokenizer;
mod vocabulary;
mod window;

pub(crate) use attribute_value::collapse_spaces;
pub(crate) use declaration::XmlDeclaration;
pub(crate) use input::Input;
pub(crate) use place::{Resources, TextMark, TextPlace};
pub(crate) use reread::Rereader;
pub(crate) use tokenizer::{Progress, Tokenizer};
