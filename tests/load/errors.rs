//! Where an error points, and what it says.

use domls::{ErrorKind, LSExceptionCode, LSInput, LSParser, Severity};

use crate::{failure, reports, supply};

#[test]
fn an_error_points_at_its_cause_and_names_the_way_out() {
    let cases = [
        ("<r>\n  tea & jam</r>", (2, 7), "write `&amp;`"),
        ("<r>&nbsp;</r>", (1, 4), "write `&#160;`"),
        ("<r>1 < 2</r>", (1, 7), "write `&lt;`"),
        ("<r>]]></r>", (1, 4), "write `]]&gt;`"),
        ("<r>\r\n<a>\r\n</b></r>", (3, 1), "expected `</a>` for the element opened on line 2"),
        ("<r>\n<a>", (2, 4), "ends before `</a>`"),
        ("<r a='1' a='2'/>", (1, 10), "`a` appears twice"),
        ("<r xmlns:p='u' xmlns:q='u' p:a='' q:a=''/>", (1, 35), "are the same attribute"),
        ("<r checked/>", (1, 11), "unlike HTML"),
        ("<r a=1/>", (1, 6), "in quotes"),
        ("<r a='x><b/></r>", (1, 9), "missing quote"),
        ("<é><p:e/></é>", (1, 5), "add `xmlns:p="),
        ("<r b='' p:a=''/>", (1, 9), "`p` is not declared"),
        ("<r><!-- a -- b --></r>", (1, 11), "may not contain `--`"),
        ("<r><!-- a </r>", (1, 4), "`-->` is missing"),
        ("<r><![CDATA[a</r>", (1, 4), "`]]>` is missing"),
        ("<r>\u{1}</r>", (1, 4), "U+0001"),
        ("<r>&#xD800;</r>", (1, 4), "does not allow"),
        ("\n\n<?xml version='1.0'?><r/>", (3, 1), "must come first"),
        ("<r wor×ld=''/>", (1, 7), "a name may not contain `×`"),
        ("<!DOCTYPE r SYSTEM 'a'><r k='&p:e;'/>", (1, 31), "may not contain a colon"),
        ("<a/><b/>", (1, 5), "one root element"),
        ("<a/>b", (1, 5), "may follow the root"),
        ("", (1, 1), "empty"),
        ("<!--c-->", (1, 9), "without a root"),
        ("{\"a\": 1}", (1, 1), "JSON"),
        ("<!doctype html><html/>", (1, 1), "HTML"),
        ("<html><br></html>", (1, 11), "HTML parser"),
        ("<!DOCTYPE r [<!ELEMENT r (a|b,c)>]><r/>", (1, 30), "one kind of separator"),
        ("<!DOCTYPE r [<!ENTITY e '<a'>]>\n<r>&e;</r>", (2, 4), "in the entity `e`"),
    ];
    for (xml, (line, column), words) in cases {
        let error = failure(xml);
        let at = error.location();
        assert_eq!((at.line(), at.column()), (Some(line), Some(column)), "{xml}: {error}");
        assert!(error.to_string().contains(words), "{xml}: {error}");
        assert_eq!(
            (error.code(), error.kind()),
            (LSExceptionCode::Parse, ErrorKind::NotWellFormed)
        );
    }
}

#[test]
fn a_location_has_the_name_the_byte_offset_and_the_line() {
    let bytes: Vec<u8> =
        "\u{FEFF}<r>\né & b</r>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let error = failure(LSInput::from_bytes(&bytes).with_system_id("in.xml"));
    assert!(error.to_string().starts_with("in.xml:2:3: "), "{error}");
    assert_eq!(error.location().byte_offset(), Some(14));
    assert_eq!(error.location().excerpt(), Some(("é & b</r>", 3)));
}

#[test]
fn an_error_in_an_external_entity_is_located_there() {
    let mut parser = LSParser::new();
    supply(&mut parser, &[("part.xml", "\n<a>&</a>"), ("r.dtd", "\n\n<!ELEMNT")]);
    let mut place = |xml: &str| parser.parse(xml).unwrap_err().location().to_string();
    assert_eq!(place("<!DOCTYPE r [<!ENTITY e SYSTEM 'part.xml'>]><r>&e;</r>"), "part.xml:2:4");
    assert_eq!(place("<!DOCTYPE r SYSTEM 'r.dtd'><r/>"), "r.dtd:3:1");
}

#[test]
fn the_first_fault_in_the_file_is_the_one_reported() {
    assert_eq!(failure(&b"<r></b><a/>\xFF\x01"[..]).error_type(), "mismatched-tag");
    assert_eq!(failure(&b"<r>\x01</b>\xFF"[..]).error_type(), "wf-invalid-character");
    assert_eq!(failure(&b"<r>\xFF\x01</b>"[..]).kind(), ErrorKind::Encoding);
}

#[test]
fn a_document_cut_anywhere_is_refused() {
    let xml = "<?xml version='1.0'?><!DOCTYPE r [<!ENTITY e 'x'><!ATTLIST r b (x|y) 'x'>]>\
               <r a=\"&e;\"><!--c--><?p d?><![CDATA[x]]>&#65;&e;<e /></r >";
    for end in 0..xml.len() {
        assert_eq!(failure(&xml[..end]).kind(), ErrorKind::NotWellFormed, "{}", &xml[..end]);
    }
}

#[test]
fn a_handler_hears_of_a_fatal_error_once_and_cannot_overrule_it() {
    assert_eq!(reports(&LSParser::new(), "<a></b></c>"), ["mismatched-tag"]);
    assert_eq!(reports(&LSParser::new(), LSInput::new()), ["no-input-specified"]);
}

#[test]
fn a_misplaced_character_has_the_w3c_type_and_severity_and_still_ends_the_load() {
    let cases =
        [("<h×2>", "wf-invalid-character-in-node-name"), ("<r a='<'>", "wf-invalid-character")];
    for (xml, error_type) in cases {
        assert_eq!(reports(&LSParser::new(), xml), [error_type]);
        assert_eq!(failure(xml).error().severity(), Severity::Error);
    }
    assert_eq!(failure("<r>").error().severity(), Severity::FatalError);
}

#[test]
fn a_parser_can_be_used_after_a_failure() {
    let mut parser = LSParser::new();
    assert!(parser.parse("<!DOCTYPE a [<!ENTITY e 'x'>]><a xmlns:p='u'>").is_err());
    assert_eq!(parser.parse("<p:a/>").unwrap_err().error_type(), "unbound-prefix");
    assert!(parser.parse("<a/>").is_ok());
}

#[test]
fn an_excerpt_is_clipped_around_the_place() {
    let xml = format!("<a>\n{}&{}\n</a>", "\u{e9}".repeat(500), "b".repeat(500));
    let error = LSParser::new().parse(&xml).unwrap_err();
    let place = error.location();
    let (line, index) = place.excerpt().unwrap();
    assert_eq!((place.line(), place.column()), (Some(2), Some(501)));
    assert_eq!((line.len(), &line[index..=index]), (200, "&"));
}
