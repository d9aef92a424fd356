//! Reading and writing in every family of encodings.

mod other_readers;
mod reading;
mod real_files;
mod source_spelling;
mod writing;

use domls::Document;

fn text_of(document: &Document) -> String {
    document.document_element().unwrap().text_content().into_owned()
}

fn utf16le(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn utf16be(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

/// An element `n` around `content`, after a declaration of `label`.
fn declared(label: &str, content: &[u8]) -> Vec<u8> {
    let start = format!("<?xml version=\"1.0\" encoding=\"{label}\"?>\n<n>");
    [start.as_bytes(), content, b"</n>"].concat()
}
