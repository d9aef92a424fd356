//! Formatting changes only the white space between markup.

mod cases;
mod generated;

use domls::{Document, Formatter};

/// Formats `text`, and checks that formatting the result changes nothing.
#[track_caller]
fn formatted(formatter: &Formatter, text: &str) -> String {
    let format = |bytes: &[u8]| formatter.format(&Document::from_bytes(bytes).unwrap()).unwrap();
    let once = String::from_utf8(format(text.as_bytes())).unwrap();
    assert_eq!(String::from_utf8(format(once.as_bytes())).unwrap(), once, "from {text:?}");
    once
}
