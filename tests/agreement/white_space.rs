//! White space is dropped and added by what the output holds, however it got there.

use domls::FilterAction::{Reject, Skip};

use crate::support::*;

const PRETTY: &[&str] = &["format-pretty-print=true"];

#[test]
fn appended_white_space_is_dropped_from_element_content_only() {
    let mut doc = parse("<!DOCTYPE r [<!ELEMENT r (p)><!ELEMENT p (#PCDATA)>]><r> <p/></r>");
    doc.append_text(root(&doc), "\n\t").unwrap();
    doc.append_text(element(&doc, "p").id(), " ").unwrap();
    let dropping = ["element-content-whitespace=false"];

    let mut normalized = doc.clone();
    normalize(&mut normalized, &dropping).unwrap();
    assert_eq!(after_doctype(save(&normalized, &[])), "<r><p> </p></r>");
    assert_eq!(after_doctype(save(&doc, &dropping)), "<r><p> </p></r>");
    assert_eq!(after_doctype(save_filtered(&doc, &dropping, accept_all)), "<r><p> </p></r>");
}

#[test]
fn an_element_that_gains_text_from_a_skipped_child_is_not_indented() {
    let doc = parse("<p><b>un</b><i>tie</i></p>");
    let saved = save_filtered(&doc, PRETTY, answer_for("i", Skip)).unwrap();
    assert_eq!(saved.trim_end(), "<p><b>un</b>tie</p>");
}

#[test]
fn an_element_whose_text_is_rejected_is_indented() {
    let doc = parse("<p><b/>text<i/></p>");
    let saved = save_filtered(&doc, PRETTY, answer_for("#text", Reject)).unwrap();
    assert_eq!(saved.trim_end(), "<p>\n  <b/>\n  <i/>\n</p>");
}
