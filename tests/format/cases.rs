use domls::{Document, EmptyElement, Formatter, LSParser, Quote, XmlPath, parameter};

use crate::formatted;

#[track_caller]
fn gives(text: &str, expected: &str) {
    assert_eq!(formatted(&Formatter::new(), text), expected);
}

#[track_caller]
fn leaves(element: &str) {
    gives(&format!("<r>\n{element}</r>"), &format!("<r>\n  {element}\n</r>\n"));
}

#[test]
fn every_token_keeps_its_spelling() {
    for element in [
        "<a k='&#160;'>&#xE96E;&quot;></a>",
        "<a k = 'say \"hi\"'  l=\"1\"/>",
        "<a />",
        "<script></script >",
        "<a k='one\n   two'/>",
        "<a> </a>",
        "<?pi   data ?>",
    ] {
        leaves(element);
    }
    let prolog = "<?xml version='1.0'  encoding='utf-8' ?>\n\n<!DOCTYPE a  [ ]>\n";
    gives(&format!("{prolog}<a/>"), &format!("{prolog}<a/>\n"));
}

#[test]
fn attributes_on_several_lines_are_indented_anew() {
    gives(
        "<r><a b='1'\n         c='2' d='3'\n/></r>",
        "<r>\n  <a b='1'\n    c='2' d='3'\n  />\n</r>\n",
    );
}

#[test]
fn a_width_gives_each_attribute_a_line() {
    let narrow = Formatter::new().with_line_width(18);
    assert_eq!(
        formatted(
            &narrow,
            "<r>\n<a b='1' c='2'/><a b='1' c='23'/><a only='is never wrapped'/></r>"
        ),
        "<r>\n  <a b='1' c='2'/>\n  <a\n    b='1'\n    c='23'/>\n  <a only='is never wrapped'/>\n</r>\n"
    );
}

#[test]
fn tags_are_respelled_on_request_also_among_text() {
    let formatter =
        Formatter::new().with_quote(Quote::Double).with_empty_element(EmptyElement::Spaced);
    assert_eq!(
        formatted(&formatter, "<r>\n<p k='\"&#160;'>x<b l='1'></b></p><e/></r>"),
        "<r>\n  <p k=\"&quot;&#160;\">x<b l=\"1\" /></p>\n  <e />\n</r>\n"
    );
}

#[test]
fn white_space_that_is_not_written_as_itself_is_text() {
    leaves("<p><b>a</b>&#32;<i>b</i></p>");
    leaves("<p><b/><![CDATA[ ]]></p>");
    leaves("<p xml:space='preserve'><b><c/></b></p>");
}

#[test]
fn a_comment_stays_on_the_line_that_it_is_about() {
    gives(
        "<r> <!-- r -->\n<a/> <!-- a -->\n<b/><!--b-->\n<!-- c -->\n<c/><!--d--><d/></r>",
        "<r> <!-- r -->\n  <a/> <!-- a -->\n  <b/><!--b-->\n  <!-- c -->\n  <c/>\n  <!--d-->\n  <d/>\n</r>\n",
    );
}

#[test]
fn no_white_space_is_added_where_it_would_be_seen() {
    for element in [
        "<text xmlns='http://www.w3.org/2000/svg'><tspan>Hel</tspan><tspan>lo</tspan></text>",
        "<div xmlns='http://www.w3.org/1999/xhtml'><b>Hel</b><i>lo</i></div>",
        "<source xmlns='urn:oasis:names:tc:xliff:document:1.2'><x/><x/></source>",
        "<t:p xmlns:t='urn:oasis:names:tc:opendocument:xmlns:text:1.0'><t:s/></t:p>",
        "<para xmlns='http://docbook.org/ns/docbook'><footnote/></para>",
    ] {
        leaves(element);
    }
    for text in [
        "<!DOCTYPE para PUBLIC '-//OASIS//DTD DocBook XML V4.5//EN' 'd'>\n<para><a/></para>\n",
        "<!DOCTYPE p [<!ELEMENT p (#PCDATA|a)*>]>\n<p><a/></p>\n",
    ] {
        gives(text, text);
    }
    gives("<text><tspan/></text>\n", "<text>\n  <tspan/>\n</text>\n");
}

#[test]
fn an_empty_value_stays_empty() {
    leaves("<version><!-- none --></version>");
    leaves("<text xmlns='http://www.w3.org/1999/XSL/Transform'> <!-- a space --></text>");
    gives("<r><l>\n<!-- none -->\n</l></r>", "<r>\n  <l>\n    <!-- none -->\n  </l>\n</r>\n");
}

#[test]
fn a_standalone_document_gets_no_white_space_that_an_unread_declaration_may_forbid() {
    let start = "<?xml version='1.0' standalone='yes'?>\n";
    for (doctype, expected) in [
        ("SYSTEM 'r.dtd'", "<r>\n  <a><b/></a>\n</r>"),
        ("[<!ENTITY % d SYSTEM 'r.dtd'>%d;]", "<r>\n  <a><b/></a>\n</r>"),
        ("SYSTEM 'r.dtd' [<!ATTLIST a k CDATA #IMPLIED>]", "<r>\n  <a><b/></a>\n</r>"),
        ("SYSTEM 'r.dtd' [<!ELEMENT a (b)>]", "<r>\n  <a>\n    <b/>\n  </a>\n</r>"),
        ("[]", "<r>\n  <a>\n    <b/>\n  </a>\n</r>"),
    ] {
        let prolog = format!("{start}<!DOCTYPE r {doctype}>\n");
        gives(&format!("{prolog}<r> <a><b/></a></r>"), &format!("{prolog}{expected}\n"));
    }
}

#[test]
fn a_path_keeps_other_elements() {
    let formatter = Formatter::new().keeping(XmlPath::new("//string").unwrap());
    assert_eq!(
        formatted(&formatter, "<r><string><b>a</b><i>b</i></string></r>\n"),
        "<r>\n  <string><b>a</b><i>b</i></string>\n</r>\n"
    );
}

#[test]
fn a_character_with_two_spellings_keeps_its_bytes() {
    let start = b"<?xml version='1.0' encoding='Shift_JIS'?>\n";
    let bytes = [&start[..], b"<r><a>\x87\x90\x81\xE0</a></r>"].concat();
    let formatted = Formatter::new().format(&Document::from_bytes(&bytes).unwrap()).unwrap();
    assert_eq!(formatted, [&start[..], b"<r>\n  <a>\x87\x90\x81\xE0</a>\n</r>\n"].concat());
}

#[test]
fn edits_are_formatted_too() {
    let mut doc = Document::parse("<r>\n<a k='&#160;' /></r>").unwrap();
    doc.append_element(doc.document_element().unwrap().id(), "b").unwrap();
    let formatted = Formatter::new().format(&doc).unwrap();
    assert_eq!(formatted, b"<r>\n  <a k='&#160;' />\n  <b/>\n</r>\n");
}

#[test]
fn a_reference_is_kept_even_if_the_parser_expanded_it() {
    let text = "<!DOCTYPE r [<!ENTITY e '<a/>'>]>\n<r><b/>&e;</r>\n";
    for keeps_references in [true, false] {
        let mut parser = LSParser::lossless();
        parser.dom_config_mut().set(parameter::ENTITIES, keeps_references).unwrap();
        assert_eq!(Formatter::new().format(&parser.parse(text).unwrap()).unwrap(), text.as_bytes());
    }
}

#[test]
fn minifying_removes_only_layout() {
    let mut doc = Document::parse("<r>\n <a> </a>\n <p><b/>&#32;<i/></p>\n</r>").unwrap();
    Formatter::new().minify(&mut doc);
    assert_eq!(doc.to_string(), "<r><a> </a><p><b/> <i/></p></r>");

    let mut doc = Document::parse("<p> <b/> <i/></p>").unwrap();
    let first = doc.document_element().unwrap().first_child().unwrap().id();
    doc.set_text_content(first, "now text").unwrap();
    Formatter::new().minify(&mut doc);
    assert_eq!(doc.to_string(), "<p>now text<b/> <i/></p>");
}
