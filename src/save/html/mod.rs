//! The methods html and xhtml: a stage before the emitter, which passes each event on in the form
//! that an HTML parser reads back as it was meant, or reports that there is none.
//!
//! It looks at no later event, so trees and streams are written alike. After an error it leaves
//! out what would have been misread, in case the handler goes on.

mod attributes;
mod charset;
mod content;
mod elements;
mod end_tags;
mod language;
mod layout;
mod raw_text;
mod stage;
mod state;
mod tag;
mod writer;

pub(crate) use stage::HtmlMethod;
