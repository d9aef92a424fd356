//! An entity reference keeps its meaning when it loses its doctype or changes its document.

use domls::{Document, NodeId};

use crate::content::content;
use crate::support::*;

fn without_doctype(xml: &str) -> Document {
    let mut doc = parse(xml);
    doc.detach(doc.doctype().unwrap().id()).unwrap();
    doc
}

#[test]
fn an_empty_entity_is_written_as_nothing_once_the_doctype_is_removed() {
    let doc = without_doctype("<!DOCTYPE r [<!ENTITY e ''>]><r>a&e;b</r>");
    for parameter in ["entities=true", "entities=false", "canonical-form=true"] {
        assert_eq!(save(&doc, &[parameter]).as_deref(), Ok("<r>ab</r>"), "{parameter}");
    }
}

#[test]
fn an_empty_entity_in_an_attribute_is_written_as_nothing_once_the_doctype_is_removed() {
    let doc = without_doctype("<!DOCTYPE r [<!ENTITY e ''>]><r k='a&e;b'/>");
    assert_eq!(save(&doc, &[]).as_deref(), Ok(r#"<r k="ab"/>"#));
}

#[test]
fn an_unread_entity_is_still_an_error_once_the_doctype_is_removed() {
    let doc = without_doctype("<!DOCTYPE r [<!ENTITY e SYSTEM 'absent.xml'>]><r>a&e;b</r>");
    assert_eq!(save(&doc, &[]), Err("undeclared-entity"));
}

const DOCTYPE: &str = "<!DOCTYPE r [<!ENTITY e '<plain p:k=\"1\"><p:prefixed/></plain>'>]>";

/// The names in the entity are bound by an ancestor of `moved`, which stays behind.
fn source() -> Document {
    parse(&format!("{DOCTYPE}<r xmlns='urn:d' xmlns:p='urn:p'><moved>&e;</moved></r>"))
}

fn target() -> Document {
    parse(&format!("{DOCTYPE}<r/>"))
}

#[track_caller]
fn assert_namespaces_are_kept(mut target: Document, moved: NodeId) {
    target.append_child(root(&target), moved).unwrap();
    let plain = element(&target, "plain");
    assert_eq!(plain.namespace_uri(), Some("urn:d"));
    assert_eq!(plain.attribute_ns(Some("urn:p"), "k"), Some("1"));
    assert_eq!(element(&target, "p:prefixed").namespace_uri(), Some("urn:p"));
    assert_eq!(content(element(&target, "moved")), content(element(&source(), "moved")));
}

#[test]
fn the_entity_content_of_an_adopted_element_keeps_its_namespaces() {
    let mut source = source();
    let mut target = target();
    let original = element(&source, "moved").id();
    let moved = target.adopt_node(&mut source, original).unwrap();
    assert_namespaces_are_kept(target, moved);
}

#[test]
fn the_entity_content_of_an_imported_element_keeps_its_namespaces() {
    let mut target = target();
    let moved = target.import_node(element(&source(), "moved"), true).unwrap();
    assert_namespaces_are_kept(target, moved);
}

#[test]
fn the_entity_content_of_an_adopted_element_is_saved_in_its_namespace() {
    let doctype = "<!DOCTYPE r [<!ENTITY e '<inner/>'>]>";
    let mut source = parse(&format!("{doctype}<r xmlns='urn:d'><moved>&e;</moved></r>"));
    let mut target = parse(&format!("{doctype}<r/>"));
    let original = element(&source, "moved").id();
    let moved = target.adopt_node(&mut source, original).unwrap();
    target.append_child(root(&target), moved).unwrap();

    let reloaded = parse(&save(&target, &[]).unwrap());
    assert_eq!(element(&reloaded, "inner").namespace_uri(), Some("urn:d"));
}
