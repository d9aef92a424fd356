//! Documents that are derived from others, without the help of domls.

use anyhow::{Context, Result};

use crate::peers::rust::load_roxmltree;

/// The text without the white space that stands alone between two tags.
pub fn without_blanks(text: &str) -> String {
    let pieces = text.split('<').map(|piece| match piece.trim_ascii_end() {
        tag if tag.ends_with('>') => tag,
        _ => piece,
    });
    pieces.collect::<Vec<_>>().join("<")
}

/// The document without the elements that have this name and no namespace.
pub fn without_elements(text: &str, name: &str) -> Result<String> {
    let (mut kept, mut position) = (String::new(), 0);
    for node in load_roxmltree(text)?.descendants() {
        let (tag, range) = (node.tag_name(), node.range());
        let has_no_namespace = tag.namespace().is_none_or(str::is_empty);
        if tag.name() == name && has_no_namespace && range.start >= position {
            kept += &text[position..range.start];
            position = range.end;
        }
    }
    Ok(kept + &text[position..])
}

/// The document with the content of its root element ten times over.
pub fn tenfold(text: &str) -> Result<String> {
    let document = load_roxmltree(text)?;
    let root = document.root_element();
    let start = root.first_child().context("the root element is empty")?.range().start;
    let end = text[..root.range().end].rfind("</").context("the root has no end tag")?;
    Ok([&text[..start], &text[start..end].repeat(10), &text[end..]].concat())
}
