use std::cell::RefCell;

use domls::{DOMError, Document, ExceptionCode, LSSerializer, XMLNS_NAMESPACE};

use crate::support::*;

#[test]
fn names_move_with_their_declaration_and_keep_their_spelling() {
    let text = "<r xmlns:p='urn:old'><p:a p:k='&#160;' /><b xmlns:p='urn:old'><p:c/></b></r>";
    let mut doc = Document::parse(text).unwrap();
    doc.set_namespace_declaration(find(&doc, "r"), Some("p"), "urn:new").unwrap();
    assert_eq!(saved(&doc), text.replacen("urn:old", "urn:new", 1).as_bytes());
    let node = |name| doc.node(find(&doc, name)).unwrap();
    assert_eq!(node("p:a").attribute_ns(Some("urn:new"), "k"), Some("\u{a0}"));
    assert_eq!(node("p:c").namespace_uri(), Some("urn:old"));
}

#[test]
fn what_an_entity_or_the_dtd_supplies_moves_without_being_written_out() {
    let text = "<!DOCTYPE r [<!ENTITY e '<a/>'><!ATTLIST r d CDATA '1'>]><r>&e;</r>";
    assert_eq!(
        edited(text, |doc| doc.set_namespace_declaration(
            doc.document_element().unwrap().id(),
            None,
            "urn:r"
        )),
        text.replace("<r>", "<r xmlns=\"urn:r\">")
    );
}

#[test]
fn an_impossible_declaration_changes_nothing() {
    let text = "<r xmlns:p='urn:p' xmlns:q='urn:q' p:k='1' q:k='2'/>";
    let mut doc = Document::parse(text).unwrap();
    for (prefix, namespace) in [("p", "urn:q"), ("p", ""), ("xml", "urn:x"), ("a:b", "urn:x")] {
        let refusal = doc.set_namespace_declaration(find(&doc, "r"), Some(prefix), namespace);
        assert_eq!(refusal.unwrap_err().code(), ExceptionCode::Namespace);
    }
    assert_eq!(saved(&doc), text.as_bytes());
}

#[test]
fn xmlns_set_as_an_attribute_is_written() {
    let mut doc = Document::new();
    let svg = doc.append_element(doc.id(), "svg").unwrap();
    doc.append_element(svg, "g").unwrap();
    doc.set_attribute(svg, "xmlns", "urn:s").unwrap();
    let note = doc.append_element(svg, "note").unwrap();
    doc.set_attribute(note, "xmlns", "urn:n").unwrap();
    assert_eq!(doc.to_string(), r#"<svg xmlns="urn:s"><g/><note xmlns="urn:n"/></svg>"#);
}

#[test]
fn a_declaration_that_is_overruled_is_warned_of() {
    let mut doc = Document::parse("<r/>").unwrap();
    doc.set_attribute_ns(find(&doc, "r"), Some(XMLNS_NAMESPACE), "xmlns", "urn:r").unwrap();
    let warnings = RefCell::new(Vec::new());
    let mut serializer = LSSerializer::new();
    serializer.dom_config_mut().set_error_handler(|warning: &DOMError| {
        warnings.borrow_mut().push(warning.error_type());
        true
    });
    serializer.write_to_string(&doc).unwrap();
    assert_eq!(*warnings.borrow(), ["declaration-overruled"]);
}
