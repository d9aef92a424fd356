//! Every way through the library composes the same characters, and refuses the same ones.

use domls::{DOMError, Severity, XmlPath};

use crate::content::{Item, content};
use crate::support::*;

const COMPOSE: &[&str] = &["normalize-characters=true"];

#[test]
fn adjacent_texts_are_composed_under_a_filter_too() {
    let mut doc = parse("<r>e</r>");
    doc.append_text(root(&doc), "\u{301}").unwrap();
    assert_eq!(save(&doc, COMPOSE).as_deref(), Ok("<r>é</r>"));
    assert_eq!(save_filtered(&doc, COMPOSE, accept_all).as_deref(), Ok("<r>é</r>"));
}

#[test]
fn text_is_composed_with_a_cdata_section_that_becomes_text() {
    let xml = "<r>e<![CDATA[\u{301}]]></r>";
    let parameters = ["normalize-characters=true", "cdata-sections=false"];
    let expected = vec![Item::Start("{}r".into()), Item::Text("é".into()), Item::End];
    assert_eq!(content(&load(xml, &parameters).unwrap()), expected);
    assert_eq!(stream(xml, &parameters), Ok(expected));

    let mut records = reader(xml, &parameters).select(&XmlPath::new("/r").unwrap());
    assert_eq!(records.next().unwrap().unwrap().to_string(), "<r>é</r>");
}

#[test]
fn a_comment_with_a_carriage_return_fails_normalizing_as_it_fails_a_save() {
    let mut doc = parse("<r/>");
    let comment = doc.create_comment("one\rtwo").unwrap();
    doc.append_child(root(&doc), comment).unwrap();
    assert_eq!(save(&doc, &[]), Err("wf-invalid-character"));
    assert_eq!(normalize(&mut doc, &[]), Err("wf-invalid-character"));
}

/// The element's name is not in form C, and the DTD gives it a default.
const DECLARED_ELEMENT: &str =
    "<!DOCTYPE r [<!ATTLIST e\u{301} unit CDATA 'mm'>]><r><e\u{301}/></r>";

#[test]
fn an_element_name_that_the_written_dtd_declares_keeps_its_defaults() {
    let doc = parse(DECLARED_ELEMENT);
    let reloaded = parse(&save(&doc, COMPOSE).unwrap());
    assert_eq!(content(&reloaded), content(&doc));
    assert_eq!(element(&reloaded, "e\u{301}").attribute("unit"), Some("mm"));
}

#[test]
fn an_attribute_name_that_the_written_dtd_declares_still_overrides_its_default() {
    let doc = parse("<!DOCTYPE r [<!ATTLIST r e\u{301} CDATA 'default'>]><r e\u{301}='own'/>");
    assert_eq!(after_doctype(save(&doc, COMPOSE)), "<r e\u{301}=\"own\"/>");
}

#[test]
fn a_name_that_is_left_as_it_is_gets_a_warning() {
    let mut severities = Vec::new();
    let mut serializer = serializer(COMPOSE);
    serializer.dom_config_mut().set_error_handler(|error: &DOMError| {
        severities.push(error.severity());
        true
    });
    let saved = serializer.write_to_string(&parse(DECLARED_ELEMENT)).unwrap();
    drop(serializer);
    assert!(saved.ends_with("<r><e\u{301}/></r>"), "{saved}");
    severities.dedup();
    assert_eq!(severities, [Severity::Warning]);
}

#[test]
fn normalizing_leaves_a_declared_name_as_a_save_does() {
    let mut doc = parse(DECLARED_ELEMENT);
    normalize(&mut doc, COMPOSE).unwrap();
    assert_eq!(after_doctype(save(&doc, &[])), "<r><e\u{301}/></r>");
}

#[test]
fn a_name_that_no_written_dtd_declares_is_composed() {
    let saved = save(&parse(DECLARED_ELEMENT), &["normalize-characters=true", "omit-doctype=true"]);
    assert_eq!(saved.as_deref(), Ok(r#"<r><é unit="mm"/></r>"#));

    let undeclared = parse("<!DOCTYPE r [<!ELEMENT r ANY>]><r><e\u{301}/></r>");
    assert_eq!(after_doctype(save(&undeclared, COMPOSE)), "<r><é/></r>");
}
