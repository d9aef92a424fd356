use domls::{Document, Element, LSSerializer};

#[test]
fn element_siblings_are_seen_through_entity_references() {
    let dtd = "<!DOCTYPE r [<!ENTITY none ''><!ENTITY c '<c/>t'><!ENTITY b '<b/>&none;&c;'>]>";
    let doc = Document::parse(&format!("{dtd}<r>t<a><x/></a><!--c-->&b;&none;<d/>t</r>")).unwrap();
    let root = doc.document_element().unwrap();
    let forwards = std::iter::successors(root.child("a"), |it| it.next_element_sibling());
    assert_eq!(forwards.map(Element::tag_name).collect::<String>(), "abcd");
    let backwards = std::iter::successors(root.child("d"), |it| it.previous_element_sibling());
    assert_eq!(backwards.map(Element::tag_name).collect::<String>(), "dcba");
    assert_eq!(root.child("x"), None);
}

#[test]
fn every_node_has_a_text() {
    let doc = Document::parse("<!DOCTYPE r><r k='v'>a<!--c--><b>b</b></r>").unwrap();
    let texts: Vec<_> = doc.as_node().descendants().map(|node| node.text()).collect();
    assert_eq!(texts, ["", "ab", "a", "c", "b", "b"]);
    assert_eq!(doc.as_node().text(), "ab");
    assert_eq!(doc.document_element().unwrap().attribute_node("k").unwrap().text(), "v");
}

#[test]
fn a_document_goes_from_a_reader_to_bytes_in_its_own_encoding() {
    let xml = b"<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<r>\xE9</r>\n";
    let mut doc = Document::from_reader(&xml[..]).unwrap();
    assert_eq!(doc.to_bytes().unwrap(), xml);

    let root = doc.document_element().unwrap().id();
    doc.append_element_ns(root, Some("urn:x"), "x:n").unwrap();
    assert_eq!(doc.to_string(), "<r>\u{E9}<x:n xmlns:x=\"urn:x\"/></r>");
}

#[test]
fn a_path_and_a_vector_are_outputs() {
    let doc = Document::parse("<r/>").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.xml");
    let mut bytes = Vec::new();
    LSSerializer::lossless().write_to(&doc, &path).unwrap();
    LSSerializer::lossless().write_to(&doc, &mut bytes).unwrap();
    assert!(bytes.ends_with(b"<r/>"));
    assert_eq!(std::fs::read(path).unwrap(), bytes);
}
