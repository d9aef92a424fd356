//! Both values of each parameter that shapes the tree.

use domls::{DOMImplementation, ExceptionCode, LSInput, LSParser, ParserMode};

use crate::{parser_with, reports, supply, tree_by};

/// The tree with the parameter on, and with it off.
#[track_caller]
fn on_and_off(name: &str, xml: &str) -> [String; 2] {
    [true, false].map(|on| tree_by(&mut parser_with(name, on), xml))
}

#[test]
fn cdata_sections_are_kept_or_joined_with_the_text_around() {
    assert_eq!(
        on_and_off("cdata-sections", "<r>a<![CDATA[<]]>b<e><![CDATA[]]></e></r>"),
        [r#"r("a",cdata"<","b",e(cdata""))"#, r#"r("a<b",e)"#]
    );
}

#[test]
fn comments_are_kept_or_leave_one_text() {
    assert_eq!(
        on_and_off("comments", "<!--1--><r>a<!--2-->b</r>"),
        [r#"<!--1-->,r("a",<!--2-->,"b")"#, r#"r("ab")"#]
    );
}

#[test]
fn entity_references_are_kept_or_replaced_by_writable_nodes() {
    let xml = "<!DOCTYPE r [<!ENTITY e 'b<i/>&f;'><!ENTITY f 'c'><!ENTITY no ''>]><r>a&e;&no;d</r>";
    assert_eq!(
        on_and_off("entities", xml),
        [r#"r("a",&e("b",i,&f("c")),&no,"d")"#, r#"r("ab",i,"cd")"#]
    );
    let doc = parser_with("entities", false).parse(xml).unwrap();
    assert!(doc.document_element().unwrap().descendants().all(|node| !node.is_read_only()));
}

#[test]
fn an_element_from_a_replaced_external_entity_keeps_its_base_uri() {
    let mut parser = LSParser::new();
    supply(&mut parser, &[("sub/e.xml", "<e><f/></e>")]);
    let xml = "<!DOCTYPE r [<!ENTITY e SYSTEM 'sub/e.xml'>]><r>&e;</r>";
    let input = LSInput::from_string(xml).with_base_uri("app://b/in.xml");
    assert_eq!(tree_by(&mut parser, input), "r(e[xml:base=app://b/sub/e.xml](f))");
}

#[test]
fn white_space_is_dropped_only_where_the_dtd_allows_only_elements() {
    let xml = "<!DOCTYPE r [<!ELEMENT r (a*)><!ELEMENT a (#PCDATA)>]><r>\r\n <a> </a> <b> </b></r>";
    assert_eq!(
        on_and_off("element-content-whitespace", xml),
        [r#"r("\n ",a(" ")," ",b(" "))"#, r#"r(a(" "),b(" "))"#]
    );
}

#[test]
fn without_namespaces_a_colon_is_an_ordinary_character() {
    let xml = "<a:b:c p:x='1' xmlns:xml='other'><?p:i ?></a:b:c>";
    assert_eq!(
        parser_with("namespaces", true).parse(xml).unwrap_err().error_type(),
        "invalid-qualified-name"
    );
    let doc = parser_with("namespaces", false).parse(xml).unwrap();
    let root = doc.document_element().unwrap();
    assert_eq!((root.tag_name(), root.local_name(), root.prefix()), ("a:b:c", None, None));
}

#[test]
fn namespace_declarations_can_be_dropped_without_changing_names() {
    let xml = "<p:r xmlns:p='urn:p' a='1' xmlns='urn:d'/>";
    assert_eq!(
        on_and_off("namespace-declarations", xml),
        ["p:r[xmlns:p=urn:p,a=1,xmlns=urn:d]", "p:r[a=1]"]
    );
    let doc = parser_with("namespace-declarations", false).parse(xml).unwrap();
    assert_eq!(doc.document_element().unwrap().namespace_uri(), Some("urn:p"));
}

#[test]
fn infoset_replaces_references_and_cdata_and_is_the_specified_default() {
    let xml = "<!DOCTYPE r [<!ENTITY e 'a'>]><r>&e;<![CDATA[b]]></r>";
    assert_eq!(on_and_off("infoset", xml), [r#"r("ab")"#, r#"r(&e("a"),cdata"b")"#]);
    assert_eq!(tree_by(&mut LSParser::new(), xml), r#"r("ab")"#);
}

#[test]
fn canonical_form_drops_the_doctype_and_superfluous_declarations() {
    let xml = "<!DOCTYPE r [<!ATTLIST r d CDATA '1'>]><r xmlns='' xmlns:p='u'>\
               <a xmlns:p='v'><b xmlns:p='u'/></a><c xmlns:p='u'/></r>";
    let mut parser = parser_with("canonical-form", true);
    assert_eq!(tree_by(&mut parser, xml), "r[xmlns:p=u,d=1](a[xmlns:p=v](b[xmlns:p=u]),c)");
    let doc = parser.parse(xml).unwrap();
    assert!(doc.doctype().is_none());
    assert!(doc.document_element().unwrap().attributes().all(|a| a.specified()));
    assert!(parser_with("canonical-form", false).parse(xml).unwrap().doctype().is_some());
}

#[test]
fn characters_are_normalized_on_request() {
    assert_eq!(
        on_and_off(
            "normalize-characters",
            "<e\u{301} a='e\u{301}'><!--e&#x301;e\u{301}--></e\u{301}>"
        ),
        ["é[a=é](<!--e&#x301;é-->)", "e\u{301}[a=e\u{301}](<!--e&#x301;e\u{301}-->)"]
    );
    assert_eq!(on_and_off("normalize-characters", "<r>e&#x301;</r>")[0], r#"r("é")"#);
}

#[test]
fn normalization_is_checked_on_request_unless_the_text_is_certified() {
    let (name, xml) = ("check-character-normalization", "<r>e\u{301}</r>");
    assert_eq!(reports(&parser_with(name, true), xml), ["check-character-normalization-failure"]);
    assert_eq!(parser_with(name, true).parse(xml).unwrap_err().location().column(), Some(4));
    assert!(reports(&parser_with(name, false), xml).is_empty());
    let certified = LSInput::from_string(xml).with_certified_text(true);
    assert!(reports(&parser_with(name, true), certified).is_empty());
}

#[test]
fn an_unassigned_character_stops_normalization_only_on_request() {
    for ignores in [true, false] {
        let mut parser = parser_with("ignore-unknown-character-denormalizations", ignores);
        parser.dom_config_mut().set_parameter("normalize-characters", true).unwrap();
        let error = parser.parse("<r>\u{90000}</r>").err().map(|error| error.error_type());
        assert_eq!(error, (!ignores).then_some("unknown-character-denormalization"));
    }
}

#[test]
fn a_doctype_can_be_refused() {
    let load = |on| parser_with("disallow-doctype", on).parse("<!DOCTYPE r><r/>");
    assert_eq!(load(true).unwrap_err().error_type(), "doctype-not-allowed");
    assert!(load(false).is_ok());
}

#[test]
fn what_is_not_supported_is_refused() {
    let mut parser = LSParser::new();
    let refusal = parser.dom_config_mut().set_parameter("well-formed", false).unwrap_err();
    assert_eq!(refusal.code(), ExceptionCode::NotSupported);
    let create = |mode, schema| DOMImplementation::default().create_ls_parser(mode, schema).is_ok();
    assert!(create(ParserMode::Synchronous, Some("http://www.w3.org/TR/REC-xml")));
    assert!(!create(ParserMode::Synchronous, Some("http://relaxng.org/ns/structure/1.0")));
    assert!(create(ParserMode::Asynchronous, None));
}
