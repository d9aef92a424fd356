//! Validation on save judges what is written, which may differ from the tree.

use domls::FilterAction::{Reject, Skip};

use crate::support::*;

const VALIDATE: &[&str] = &["validate=true"];
const ONE_CHILD: &str = "<!DOCTYPE r [<!ELEMENT r (a)><!ELEMENT a EMPTY>]>";

#[test]
fn a_filter_that_rejects_a_required_child_fails_the_save() {
    let doc = parse(&format!("{ONE_CHILD}<r><a/></r>"));
    assert_eq!(after_doctype(save(&doc, VALIDATE)), "<r><a/></r>");
    assert_eq!(save_filtered(&doc, VALIDATE, answer_for("a", Reject)), Err("invalid-content"));
}

#[test]
fn a_filter_that_rejects_a_required_attribute_fails_the_save() {
    let doc = parse("<!DOCTYPE r [<!ELEMENT r EMPTY><!ATTLIST r k CDATA #REQUIRED>]><r k='1'/>");
    assert_eq!(save_filtered(&doc, VALIDATE, answer_for("k", Reject)), Err("missing-attribute"));
}

#[test]
fn a_filter_that_removes_what_is_invalid_lets_the_save_pass() {
    let doc = parse(&format!("{ONE_CHILD}<r><wrapper><a/></wrapper></r>"));
    assert!(save(&doc, VALIDATE).is_err());
    let saved = save_filtered(&doc, VALIDATE, answer_for("wrapper", Skip));
    assert_eq!(after_doctype(saved), "<r><a/></r>");
}

/// Saves a document whose `a` is in a namespace that no attribute of the tree declares.
fn save_with_added_declaration(attribute_list: &str) -> Outcome<String> {
    let mut doc =
        parse(&format!("<!DOCTYPE r [<!ELEMENT r (a)><!ELEMENT a EMPTY>{attribute_list}]><r/>"));
    let child = doc.create_element_ns(Some("urn:a"), "a").unwrap();
    doc.append_child(root(&doc), child).unwrap();
    save(&doc, VALIDATE)
}

#[test]
fn a_namespace_declaration_that_the_save_adds_must_be_in_the_dtd() {
    assert_eq!(save_with_added_declaration(""), Err("undeclared-attribute"));
}

#[test]
fn a_namespace_declaration_that_the_save_adds_counts_as_present() {
    let saved = save_with_added_declaration("<!ATTLIST a xmlns CDATA #REQUIRED>");
    assert_eq!(after_doctype(saved), r#"<r><a xmlns="urn:a"/></r>"#);
}
