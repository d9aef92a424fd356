//! Writes to an `LSOutput` in a legacy encoding. What the encoding lacks becomes a reference.

use domls::{Document, LSOutput, LSSerializer};

fn main() -> Result<(), domls::Error> {
    let doc = Document::parse("<price currency='€'>Café, 3 €</price>")?;
    let mut bytes = Vec::new();
    LSSerializer::lossless()
        .write(&doc, LSOutput::from_writer(&mut bytes).with_encoding("ISO-8859-1"))?;
    println!("{}", bytes.escape_ascii());
    Ok(())
}
