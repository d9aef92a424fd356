use domls::{Document, Severity, XmlVersion};

use crate::support::*;

#[test]
fn white_space_in_attributes_becomes_references() {
    let mut doc = parse("<e w=\"&lt;\t.\"/>");
    doc.set_attribute(find(&doc, "e"), "v", "1\t2\n3\r4\"'").unwrap();
    assert_eq!(write(&doc, &[]), r#"<e w="&lt; ." v="1&#x9;2&#xA;3&#xD;4&quot;'"/>"#);
}

#[test]
fn a_carriage_return_survives_any_line_end() {
    let doc = parse("<r><t>up&#13;down\n</t></r>");
    for new_line in ["\n", "\r\n", "\r"] {
        let mut serializer = serializer(&[]);
        serializer.set_new_line(new_line);
        assert_eq!(
            serializer.write_to_string(&doc).unwrap(),
            format!("<r><t>up&#xD;down{new_line}</t></r>")
        );
    }
    let section = holding(|doc| doc.create_cdata_section("a\rb"));
    assert_eq!(write(&section, &[]), "<r><![CDATA[a]]>&#xD;<![CDATA[b]]></r>");
}

#[test]
fn a_line_end_that_xml_does_not_know_is_refused() {
    let mut serializer = serializer(&[]);
    serializer.set_new_line("\u{85}");
    assert_eq!(
        serializer.write_to_string(&parse("<r/>")).unwrap_err().error_type(),
        "invalid-new-line"
    );
    assert_eq!(
        serializer.write_to_string(&parse("<?xml version='1.1'?><r>\n</r>")).unwrap(),
        "<r>\u{85}</r>"
    );
    serializer.set_new_line(None);
    assert!(serializer.new_line().ends_with('\n'));
}

#[test]
fn a_cdata_section_is_split_at_its_terminator() {
    let doc = holding(|doc| doc.create_cdata_section("m[i[0]]>1"));
    let split = "<r><![CDATA[m[i[0]]]]><![CDATA[>1]]></r>".to_owned();
    assert_eq!(
        write_reporting(&doc, &[]),
        (split, vec![(Severity::Warning, "cdata-sections-splitted")])
    );
    assert_eq!(refusal(&doc, &["split-cdata-sections=false"]), "wf-invalid-character");
    assert_eq!(write(&doc, &["cdata-sections=false"]), "<r>m[i[0]]&gt;1</r>");
    assert_eq!(
        write_reporting(&doc, &["split-cdata-sections=false"]),
        (String::new(), vec![(Severity::Error, "wf-invalid-character")])
    );
}

#[test]
fn a_string_is_never_given_after_an_error() {
    let doc = holding(|doc| doc.create_comment("run --fast"));
    let (mut serializer, mut told) = (crate::support::serializer(&[]), 0);
    serializer.dom_config_mut().set_error_handler(|_: &domls::DOMError| {
        told += 1;
        true
    });
    assert_eq!(serializer.write_to_string(&doc).unwrap_err().error_type(), "wf-invalid-character");
    assert!(serializer.write_to_utf16(&doc).is_err());
    drop(serializer);
    assert_eq!(told, 2);
}

#[test]
fn what_no_parser_would_accept_is_an_error() {
    let documents = [
        holding(|doc| doc.create_text_node("ding\u{7}")),
        holding(|doc| doc.create_text_node("\u{FFFF}")),
        holding(|doc| doc.create_cdata_section("\0")),
        holding(|doc| doc.create_comment("run --fast")),
        holding(|doc| doc.create_comment("dash-")),
        holding(|doc| doc.create_comment("a\rb")),
        holding(|doc| doc.create_processing_instruction("p", "?>")),
        holding(|doc| doc.create_processing_instruction("p", " lost")),
    ];
    for doc in documents {
        assert_eq!(refusal(&doc, &[]), "wf-invalid-character");
        let (text, reported) = write_reporting(&doc, &[]);
        assert_eq!(reported, [(Severity::Error, "wf-invalid-character")]);
        assert!(parse(&text).document_element().unwrap().children().count() <= 1, "{text}");
    }
}

#[test]
fn without_the_check_content_is_written_as_it_is() {
    assert_eq!(
        write(&holding(|doc| doc.create_comment("a--b")), &["well-formed=false"]),
        "<r><!--a--b--></r>"
    );
}

#[test]
fn invalid_characters_can_be_replaced_or_dropped() {
    let doc = holding(|doc| doc.create_text_node("a\u{7}b"));
    let warned = vec![(Severity::Warning, "wf-invalid-character")];
    assert_eq!(
        write_reporting(&doc, &["invalid-characters=replace"]),
        ("<r>a\u{FFFD}b</r>".into(), warned.clone())
    );
    assert_eq!(write_reporting(&doc, &["invalid-characters=drop"]), ("<r>ab</r>".into(), warned));
    let closing = holding(|doc| doc.create_comment("-\u{7}->"));
    assert_eq!(refusal(&closing, &["invalid-characters=drop"]), "wf-invalid-character");
}

#[test]
fn xml_1_1_writes_controls_and_its_line_ends_as_references() {
    let mut doc = holding(|doc| doc.create_text_node("\u{7}\u{7F}\u{85}\u{2028}é"));
    doc.set_xml_version(XmlVersion::V1_1);
    let expected = "<r>&#x7;&#x7F;&#x85;&#x2028;é</r>".to_owned();
    assert_eq!(
        write_reporting(&doc, &[]),
        (expected, vec![(Severity::Warning, "xml-declaration-needed")])
    );
}

#[test]
fn what_the_encoding_lacks_is_a_reference_or_an_error() {
    let latin = |doc: Document| encode(&doc, "ISO-8859-1", &[]).map_err(|error| error.error_type());
    assert_eq!(
        latin(parse("<r a='€'>a€é😀</r>")).unwrap(),
        b"<r a=\"&#x20AC;\">a&#x20AC;\xE9&#x1F600;</r>"
    );
    assert_eq!(
        latin(parse("<r><![CDATA[a€b]]></r>")).unwrap(),
        b"<r><![CDATA[a]]>&#x20AC;<![CDATA[b]]></r>"
    );
    assert_eq!(latin(parse("<r><!--a€b--></r>")), Err("wf-invalid-character"));
    assert_eq!(latin(parse("<r><a€b/></r>")), Err("wf-invalid-character-in-node-name"));
    assert_eq!(encode(&parse("<r>¥\\</r>"), "Shift_JIS", &[]).unwrap(), b"<r>&#xA5;&#x5C;</r>");
}

#[test]
fn the_internal_subset_survives_in_any_encoding_that_can_express_it() {
    let doc = parse(
        "<!DOCTYPE r [<!ENTITY e 'a€&amp;'><!-- it's --><!ATTLIST r u CDATA \"€\">]><r>&e;</r>",
    );
    let bytes = encode(&doc, "US-ASCII", &[]).unwrap();
    assert_eq!(bytes, b"<!DOCTYPE r [<!ENTITY e 'a&#x20AC;&amp;'><!-- it's --><!ATTLIST r u CDATA \"&#x20AC;\">]>\n<r>&e;</r>");
    for subset in ["<!ENTITY e SYSTEM '€'>", "<!--€-->", "<!ELEMENT € ANY>", "<!ENTITY e '&€;'>"]
    {
        assert!(
            encode(&parse(&format!("<!DOCTYPE r [{subset}]><r/>")), "US-ASCII", &[]).is_err(),
            "{subset}"
        );
    }
}

#[test]
fn characters_are_normalized_by_default_with_a_warning() {
    let doc = parse("<r><e\u{301} a='e\u{301}'>e\u{301}</e\u{301}></r>");
    let (text, reported) = write_reporting(&doc, &[]);
    assert_eq!(text, "<r><é a=\"é\">é</é></r>");
    assert!(
        !reported.is_empty()
            && reported.iter().all(|&fault| fault == (Severity::Warning, "characters-normalized"))
    );
    assert!(write(&doc, &["normalize-characters=false"]).contains(">e\u{301}<"));
    assert!(doc.to_string().contains(">e\u{301}<"));
}

#[test]
fn normalization_reaches_across_adjacent_text_nodes() {
    let mut doc = parse("<r><t>e</t></r>");
    doc.append_text(find(&doc, "t"), "\u{301}").unwrap();
    assert_eq!(write(&doc, &[]), "<r><t>é</t></r>");
}

#[test]
fn normalization_does_not_merge_two_attributes_silently() {
    assert_eq!(refusal(&parse("<r é='1' e\u{301}='2'/>"), &[]), "duplicate-attribute");
}

#[test]
fn the_normalization_check_reports_what_is_not_fully_normalized() {
    let check = ["normalize-characters=false", "check-character-normalization=true"];
    for text in ["<r><t>e\u{301}</t></r>", "<r><t>\u{301}</t></r>"] {
        assert_eq!(refusal(&parse(text), &check), "check-character-normalization-failure");
    }
    assert_eq!(rewrite("<r>é</r>", &check), "<r>é</r>");
    let unassigned = parse("<r><t>\u{378}</t></r>");
    assert_eq!(
        write_reporting(&unassigned, &check).1,
        [(Severity::Warning, "unknown-character-denormalization")]
    );
    assert_eq!(
        refusal(&unassigned, &["ignore-unknown-character-denormalizations=false"]),
        "unknown-character-denormalization"
    );
}
