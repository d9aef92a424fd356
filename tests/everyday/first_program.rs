//! A program that imports everything, and loads, validates, queries, changes and saves.

use domls::*;

fn annotate(input: impl std::io::Read) -> Result<Vec<u8>> {
    let mut doc = Document::from_reader(input)?;
    let schema = Schema::load("samples/order.xsd")?;
    schema.validate(&doc)?;

    let root = doc.document_element().unwrap();
    let line = root.child("customer").and_then(|customer| customer.next_element_sibling());
    let first: Option<u32> = line.and_then(|line| line.text().parse().ok());
    assert_eq!((line.map(Element::tag_name), first), (Some("line"), None));
    assert!(doc.select_first("//ship:parcel[../line/title = 'Stoneware cup']")?.is_some());
    let total: f64 = doc.evaluate("sum(//@quantity)")?.number();
    let compiled = XmlPath::with_prefixes("count(//ship:*)", &Prefixes::in_scope_at(&doc))?;
    let count = compiled.evaluate(&doc)?;
    assert_eq!((total, count.number()), (60.0, 1.0));
    doc.append_element_ns(root.id(), Some("urn:x"), "x:note")?;
    Ok(doc.to_bytes()?)
}

#[test]
fn it_runs() {
    let saved = annotate(std::fs::File::open("samples/order.xml").unwrap()).unwrap();
    assert!(saved.ends_with(b"<x:note xmlns:x=\"urn:x\"/></order>\n"));
}

#[test]
fn result_still_takes_an_error_type() {
    let parsed: Result<u8, std::num::ParseIntError> = "7".parse();
    assert_eq!(parsed, Ok(7));
}

#[test]
fn shared_settings_hold_a_schema() {
    let mut settings = XmlSettings::new();
    settings.set_schema(&Schema::load("samples/order.xsd").unwrap());
    assert!(settings.parse(std::path::Path::new("samples/order.xml")).is_ok());
    let refused = settings.parse_async("<order><colour/></order>", |_| {}).wait().unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Invalid);
}
