use domls::{Document, ErrorKind, FilterAction, LSParser, Node, XmlReader, parameter};

use crate::{Folder, parser};

fn book() -> Folder {
    Folder::with(&[("in.xml", "<r><include href='b.xml'/></r>"), ("b.xml", "<b/>")])
}

#[test]
fn it_is_off_by_default() {
    let mut parser = LSParser::new();
    parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
    assert!(parser.parse(book().input()).unwrap().to_string().contains("xi:include"));
}

#[test]
fn an_expansion_is_not_saved_as_the_source() {
    let folder = book();
    let path = folder.0.path().join("in.xml");
    let before = std::fs::read(&path).unwrap();
    let error = folder.load().unwrap().save_preserving(&path).unwrap_err();
    assert_eq!(error.error_type(), "conflicting-parameters");
    assert_eq!(std::fs::read(&path).unwrap(), before);

    parser().parse("<r  />").unwrap().save_preserving(&path).unwrap();
    assert_eq!(Document::load(&path).unwrap().source_text(), "<r  />");
}

#[test]
fn what_would_miss_the_includes_is_refused() {
    let stream = XmlReader::with_config(book().input(), parser().dom_config()).unwrap_err();
    assert_eq!(stream.error_type(), "conflicting-parameters");

    let mut filtering = parser();
    filtering.set_filter(|_: Node<'_>| FilterAction::Accept);
    let mut level_1 = parser();
    level_1.dom_config_mut().set(parameter::NAMESPACES, false).unwrap();
    for mut parser in [filtering, level_1] {
        assert_eq!(parser.parse("<r/>").unwrap_err().error_type(), "conflicting-parameters");
    }
}

#[test]
fn the_result_is_what_is_validated() {
    let xml = "<!DOCTYPE r [<!ELEMENT r (b)><!ELEMENT b EMPTY><!ATTLIST b xml:base CDATA #IMPLIED>]>\
               <r><include href='b.xml'/></r>";
    let validate = |included| {
        let mut parser = parser();
        parser.dom_config_mut().set(parameter::VALIDATE, true).unwrap();
        parser.parse(Folder::with(&[("in.xml", xml), ("b.xml", included)]).input())
    };
    assert!(validate("<b/>").is_ok());
    assert_eq!(validate("<b>text</b>").unwrap_err().kind(), ErrorKind::Invalid);
}
