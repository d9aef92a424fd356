//! XInclude 1.0, second edition. It works on finished trees, since a pointer may look anywhere.

mod budget;
mod copy;
mod directive;
mod expansion;
mod fixup;
mod loading;
mod pointer;
mod processor;
mod resources;
mod source;
