use domls::{Document, LSSerializer};

use crate::support::*;

const GREETING: &str = "<!DOCTYPE r [<!ENTITY hi 'Hi <b>you</b>'>]>\n<r><p>&hi;!</p></r>";

#[test]
fn references_are_kept_or_expanded() {
    assert_eq!(rewrite(GREETING, &[]), GREETING);
    assert!(rewrite(GREETING, &["entities=false"]).ends_with("<p>Hi <b>you</b>!</p></r>"));
}

#[test]
fn a_reference_is_expanded_where_its_declaration_is_left_behind() {
    assert_eq!(write_subtree(GREETING, "p", &[]), "<p>Hi <b>you</b>!</p>");
    assert_eq!(rewrite(GREETING, &["omit-doctype=true"]), "<r><p>Hi <b>you</b>!</p></r>");
}

#[test]
fn references_to_unread_entities_survive_in_text_and_attributes() {
    let text = "<!DOCTYPE p SYSTEM \"absent.dtd\">\n<p><q title=\"a&x;b&y;\">5&euro;</q></p>";
    assert_eq!(rewrite(text, &[]), text);
    assert_eq!(rewrite(text, &["entities=false"]), text);
    for parameters in [&["omit-doctype=true"][..], &["xml-declaration=true", "standalone=yes"]] {
        assert_eq!(refusal(&parse(text), parameters), "undeclared-entity");
    }
    assert_eq!(refusal(&parse(text), &["canonical-form=true"]), "unread-entity");
}

#[test]
fn a_reference_that_nothing_could_declare_is_an_error() {
    let doc = holding(|doc| doc.create_entity_reference("nbsp"));
    assert_eq!(refusal(&doc, &[]), "undeclared-entity");
    assert_eq!(
        write(&doc, &["doctype-system=page.dtd"]),
        "<!DOCTYPE r SYSTEM \"page.dtd\">\n<r>&nbsp;</r>"
    );
}

#[test]
fn a_reference_is_not_written_where_its_prefixes_mean_something_else() {
    let text = "<!DOCTYPE r [<!ENTITY e '<p:x/>'>]><r><a xmlns:p='urn:1'>&e;</a><b xmlns:p='urn:2'/><c/></r>";
    let mut doc = parse(text);
    let reference = doc.node(find(&doc, "a")).unwrap().first_child().unwrap().id();
    doc.append_child(find(&doc, "b"), reference).unwrap();
    assert!(write(&doc, &[]).contains(r#"<b xmlns:p="urn:2"><p:x xmlns:p="urn:1"/></b>"#));
    doc.append_child(find(&doc, "c"), reference).unwrap();
    assert_eq!(refusal(&doc, &[]), "unbound-prefix-in-entity-reference");
}

#[test]
fn defaults_are_discarded_unless_asked_for() {
    let text = "<!DOCTYPE r [<!ATTLIST s unit CDATA 'mm'>]><r><s/></r>";
    assert!(rewrite(text, &[]).ends_with("<r><s/></r>"));
    assert!(rewrite(text, &["discard-default-content=false"]).ends_with("<r><s unit=\"mm\"/></r>"));
    assert_eq!(rewrite(text, &["canonical-form=true"]), "<r><s unit=\"mm\"></s></r>");
}

#[test]
fn an_entity_is_written_as_an_external_entity() {
    let doc = parse(GREETING);
    let entity = doc.doctype().unwrap().entities().next().unwrap();
    let written = LSSerializer::new().write_to_string(entity).unwrap();
    assert_eq!(written, r#"<?xml version="1.0" encoding="UTF-8"?>Hi <b>you</b>"#);
    let unread = Document::parse("<!DOCTYPE r [<!ENTITY e SYSTEM 'e.xml'>]><r/>").unwrap();
    assert_eq!(refusal(unread.doctype().unwrap().entities().next().unwrap(), &[]), "unread-entity");
}

#[test]
fn a_prefixed_default_that_could_not_be_loaded_fails_the_save() {
    const DOCTYPE: &str = "<!DOCTYPE r [<!ATTLIST b p:d CDATA 'v'>]>";
    let mut doc = Document::parse(&format!("{DOCTYPE}<r/>")).unwrap();
    doc.append_element(doc.document_element().unwrap().id(), "b").unwrap();
    assert_eq!(refusal(&doc, &[]), "unbound-prefix");

    let mut doc =
        Document::parse(&format!("{DOCTYPE}<b xmlns:p='urn:1' xmlns:q='urn:1'/>")).unwrap();
    doc.set_attribute_ns(doc.document_element().unwrap().id(), Some("urn:1"), "q:d", "x").unwrap();
    assert_eq!(refusal(&doc, &[]), "duplicate-attribute");
}

#[test]
fn an_expansion_does_not_lose_a_prefix_that_nothing_declares() {
    let mut doc = Document::parse("<!DOCTYPE r [<!ENTITY m '<p:a/>'>]><r/>").unwrap();
    let reference = doc.create_entity_reference("m").unwrap();
    doc.append_child(doc.document_element().unwrap().id(), reference).unwrap();
    assert_eq!(refusal(&doc, &["entities=false"]), "unbound-prefix");
}
