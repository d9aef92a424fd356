//! From events to markup: layout, spelling and encoding.
//!
//! What goes wrong in an event is queued and something harmless is written, so that only the end
//! of an event can fail.

mod escape;
mod literal;
mod markup;
mod output;
mod printer;
mod prolog;
mod sections;
mod settings;
mod speller;

pub(crate) use markup::Emitter;
pub(crate) use output::Output;
pub(crate) use settings::{
    DEFAULT_NEW_LINE, EmptyTag, OutputKind, Settings, chosen_encoding, is_web_label,
    standalone_to_declare,
};
pub(crate) use speller::Speller;
