//! HTML facts, and the output methods html and xhtml as html5ever reads them.

mod charset;
mod encodings;
mod facts;
mod generated;
mod generator;
mod layout;
mod outline;
mod refusals;
mod spelling;
mod support;
