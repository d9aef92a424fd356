//! What has left an external entity keeps its base URI in the tree, but no save shows that.

use domls::{Document, LSInput};

use crate::support::*;

/// A valid document that refers to one external entity, which holds an element `a`.
fn referring_to(system_id: &str, attribute_list: &str) -> String {
    format!(
        "<!DOCTYPE r [<!ELEMENT r (a)><!ELEMENT a EMPTY>{attribute_list}\
         <!ENTITY e SYSTEM '{system_id}'>]><r>&e;</r>"
    )
}

fn without_own_base() -> String {
    referring_to("sub/plain.xml", "")
}

/// The entity holds `<a xml:base='k/'/>`.
fn with_own_base() -> String {
    referring_to("sub/based.xml", "<!ATTLIST a xml:base CDATA #IMPLIED>")
}

fn replaced_by_parser(xml: &str) -> Document {
    load(xml, &["entities=false"]).unwrap()
}

fn replaced_by_normalizing(xml: &str) -> Document {
    let mut doc = parse(xml);
    normalize(&mut doc, &["entities=false"]).unwrap();
    doc
}

/// The value of the `xml:base` of `a`, and whether it is specified.
fn base_attribute(doc: &Document) -> (&str, bool) {
    let attribute = element(doc, "a").as_element().unwrap().attribute_node("xml:base").unwrap();
    (attribute.value(), attribute.specified())
}

#[track_caller]
fn assert_own_base_is_kept(doc: &Document) {
    assert_eq!(element(doc, "a").base_uri().as_deref(), Some("app://host/sub/k/"));
    assert_eq!(base_attribute(doc), ("k/", true));
    assert_eq!(after_doctype(save(doc, &[])), r#"<r><a xml:base="k/"/></r>"#);
}

#[test]
fn an_own_base_is_resolved_against_the_entity_that_a_parser_replaced() {
    let kept = parse(&with_own_base());
    assert_eq!(element(&kept, "a").base_uri().as_deref(), Some("app://host/sub/k/"));
    assert_own_base_is_kept(&replaced_by_parser(&with_own_base()));
}

#[test]
fn an_own_base_is_resolved_against_the_entity_that_normalizing_replaced() {
    assert_own_base_is_kept(&replaced_by_normalizing(&with_own_base()));
}

#[test]
fn the_added_base_is_an_unspecified_attribute() {
    let xml = without_own_base();
    for doc in [replaced_by_parser(&xml), replaced_by_normalizing(&xml)] {
        assert_eq!(base_attribute(&doc), ("app://host/sub/plain.xml", false));
        assert_eq!(element(&doc, "a").base_uri().as_deref(), Some("app://host/sub/plain.xml"));
    }
}

#[test]
fn the_added_base_leaves_a_valid_document_valid() {
    let mut doc = parse(&without_own_base());
    assert_eq!(normalize(&mut doc, &["entities=false", "validate=true"]), Ok(()));
    assert_eq!(after_doctype(save(&doc, &["validate=true"])), "<r><a/></r>");
}

#[track_caller]
fn assert_no_base_is_written(parameter: &str, expected_end: &str) {
    let xml = without_own_base();
    for doc in [replaced_by_parser(&xml), replaced_by_normalizing(&xml)] {
        let saved = save(&doc, &[parameter]).unwrap();
        assert!(saved.ends_with(expected_end), "{saved}");
    }
}

#[test]
fn the_added_base_is_not_in_the_canonical_form() {
    assert_no_base_is_written("canonical-form=true", "<r><a></a></r>");
    assert_no_base_is_written("exclusive-canonical-form=true", "<r><a></a></r>");
}

#[test]
fn the_added_base_is_not_written_when_the_doctype_is_omitted() {
    assert_no_base_is_written("omit-doctype=true", "<r><a/></r>");
}

#[test]
fn the_added_base_is_not_written_with_the_default_attributes() {
    assert_no_base_is_written("discard-default-content=false", "<r><a/></r>");
}

#[test]
fn the_added_base_is_not_written_after_normalizing_to_the_canonical_form() {
    let mut doc = parse(&without_own_base());
    normalize(&mut doc, &["canonical-form=true"]).unwrap();
    assert_eq!(save(&doc, &[]).as_deref(), Ok("<r><a/></r>"));
}

#[test]
fn the_canonical_form_of_a_subtree_does_not_inherit_the_added_base() {
    let mut doc = replaced_by_parser(&without_own_base());
    let inner = doc.append_element(element(&doc, "a").id(), "inner").unwrap();
    let saved = serializer(&["canonical-form=true"]).write_to_string(doc.node(inner).unwrap());
    assert_eq!(saved.unwrap(), "<inner></inner>");
}

#[test]
fn the_canonical_form_does_not_depend_on_where_the_file_lies() {
    let canonical_at = |xml: &str, uri: &str| {
        let input = LSInput::from_string(xml).with_system_id(uri);
        let doc = parser(&["entities=false"]).parse(input).unwrap();
        save(&doc, &["canonical-form=true"]).unwrap()
    };
    for xml in [without_own_base(), with_own_base()] {
        assert_eq!(canonical_at(&xml, "app://one/in.xml"), canonical_at(&xml, "app://two/in.xml"));
    }
}
