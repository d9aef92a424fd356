//! Collects all that is wrong with a document, instead of stopping at the first fault.

use domls::{Document, ErrorList, LSSerializer};

fn main() -> domls::Result<()> {
    let mut doc = Document::parse("<log>\n  <entry/>\n  <entry/>\n</log>")?;
    for entry in doc.select("//entry")?.ids() {
        doc.set_attribute(entry, "output", "\u{1B}[31mfailed")?;
    }

    let errors = ErrorList::new();
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set_error_handler(errors.clone());
    let is_faithful = serializer.write_to(&doc, &mut Vec::new())?;
    println!("written faithfully: {is_faithful}");
    for error in errors.take() {
        println!("{}: {error}", error.error_type());
    }
    Ok(())
}
