//! Builds a document and saves it to the path or URL given, or else to a temporary file.

use domls::{Document, LSSerializer};

fn main() -> Result<(), domls::Error> {
    let mut doc = Document::new();
    let feed = doc.create_element_ns(Some("http://www.w3.org/2005/Atom"), "feed")?;
    doc.append_child(doc.id(), feed)?;
    let title = doc.append_element(feed, "title")?;
    doc.set_text_content(title, "Tea & biscuits")?;

    let folder = tempfile::tempdir()?;
    let uri = std::env::args()
        .nth(1)
        .unwrap_or_else(|| folder.path().join("feed.xml").display().to_string());
    LSSerializer::lossless().write_to_uri(&doc, &uri)?;
    println!("saved to {uri}");
    Ok(())
}
