//! What a source in a legacy encoding means for the save.

use domls::{
    CanonicalMethod, Canonicalizer, Document, LSInput, LSOutput, LSParser, LSSerializer, parameter,
};

use crate::{declared, text_of};

fn saved(document: &Document, mut serializer: LSSerializer<'_>, label: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    serializer.write(document, LSOutput::from_writer(&mut bytes).with_encoding(label)).unwrap();
    bytes
}

fn with(switch: domls::ParameterKey<bool>) -> LSSerializer<'static> {
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set(switch, true).unwrap();
    serializer
}

#[test]
fn what_was_read_is_written_with_the_same_bytes() {
    let cases: [(&str, &[u8]); 7] = [
        ("Big5-HKSCS", b"\x9D\xEF"),
        ("Big5-HKSCS", b"\x9D\xF8\x88\x66"),
        ("EUC-JP", b"\x8F\xAB\xB1"),
        ("Shift_JIS", b"\\\x87\x40\x81\x60\x87\x90"),
        ("ISO-2022-JP", b"a\x1B(I\x31\x1B(Bb\x1B$B\x2D\x21\x1B(Bc"),
        ("GBK", b"\x81\x30\x81\x30"),
        ("windows-1252", b"\x81"),
    ];
    for (label, code) in cases {
        let source = declared(label, &[code, b"<!--", code, b"-->"].concat());
        let document = Document::from_bytes(&source).unwrap();
        assert_eq!(saved(&document, LSSerializer::lossless(), label), source, "{label}");
    }
}

#[test]
fn a_reference_in_the_source_vouches_for_no_bytes() {
    let source = declared("Shift_JIS", b"&#x2460;&#xFF5E;");
    let document = Document::from_bytes(&source).unwrap();
    assert_eq!(saved(&document, LSSerializer::lossless(), ""), source);
}

#[test]
fn new_text_is_spelled_as_the_source_spells_it() {
    let mut document = Document::from_bytes(&declared("EUC-JP", b"\x8F\xAB\xB1")).unwrap();
    document.append_text(document.document_element().unwrap().id(), "é①").unwrap();
    let expected = declared("EUC-JP", b"\x8F\xAB\xB1\x8F\xAB\xB1&#x2460;");
    assert_eq!(saved(&document, with(parameter::PRESERVE_SOURCE), ""), expected);
}

#[test]
fn choosing_the_encoding_corrects_a_false_label() {
    let source = declared("latin1", "é".as_bytes());
    let document =
        LSParser::new().parse(LSInput::from_bytes(&source).with_encoding("UTF-8")).unwrap();
    assert_eq!(saved(&document, with(parameter::PRESERVE_SOURCE), ""), source);
    let expected = declared("UTF-8", "é".as_bytes());
    assert_eq!(saved(&document, with(parameter::PRESERVE_SOURCE), "UTF-8"), expected);
}

#[test]
fn escape_sequences_may_follow_each_other() {
    let source = declared("ISO-2022-JP", b"\x1B(J\x1B(B\x1B$B\x24\x22\x1B(B\x1B$B\x24\x24\x1B(B");
    let document = Document::from_bytes(&source).unwrap();
    assert_eq!(text_of(&document), "あい");
    assert_eq!(saved(&document, with(parameter::PRESERVE_SOURCE), ""), source);
}

#[test]
fn the_canonical_form_composes_only_what_came_from_a_legacy_encoding() {
    let cases: [(&str, &[u8], &str); 3] = [
        ("windows-1258", b"a\xEC", "<n>\u{E1}</n>"),
        ("windows-1258", b"a&#x301;", "<n>a\u{301}</n>"),
        ("UTF-8", b"a\xCC\x81", "<n>a\u{301}</n>"),
    ];
    for (label, content, expected) in cases {
        let document = Document::from_bytes(&declared(label, content)).unwrap();
        assert_eq!(saved(&document, with(parameter::CANONICAL_FORM), ""), expected.as_bytes());
        let node_set = Canonicalizer::new(CanonicalMethod::Exclusive)
            .write_subtrees(&[(&document).into()], &[]);
        assert_eq!(node_set.unwrap(), expected);
    }
}
