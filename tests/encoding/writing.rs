use domls::{Document, LSException, LSOutput, LSSerializer};

use crate::{declared, text_of, utf16be, utf16le};

fn write(xml: &str, label: &str) -> Result<Vec<u8>, LSException> {
    let (document, mut bytes) = (Document::parse(xml).unwrap(), Vec::new());
    let mut serializer = LSSerializer::lossless();
    serializer.write(&document, LSOutput::from_writer(&mut bytes).with_encoding(label))?;
    Ok(bytes)
}

#[track_caller]
fn assert_ends_with(bytes: &[u8], end: &[u8]) {
    assert!(bytes.ends_with(end), "{}", bytes.escape_ascii());
}

#[test]
fn a_string_declares_utf8_whatever_the_source_was() {
    let document = Document::from_bytes(&declared("ISO-8859-1", b"\xF8")).unwrap();
    let saved = LSSerializer::new().write_to_string(&document).unwrap();
    assert!(saved.contains("encoding=\"UTF-8\""), "{saved}");
    assert_eq!(text_of(&Document::from_bytes(saved.as_bytes()).unwrap()), "ø");
}

#[test]
fn a_missing_character_becomes_a_reference_where_xml_has_them() {
    let bytes = write("<n v='a€b'>a€bø<![CDATA[a€b]]></n>", "ISO-8859-1").unwrap();
    let expected = b"<n v=\"a&#x20AC;b\">a&#x20AC;b\xF8<![CDATA[a]]>&#x20AC;<![CDATA[b]]></n>";
    assert_ends_with(&bytes, expected);
}

#[test]
fn a_missing_character_elsewhere_is_an_error() {
    assert!(write("<n><!--a€b--></n>", "ISO-8859-1").is_err());
    assert!(write("<n><?p a€b?></n>", "ISO-8859-1").is_err());
    let error = write("<a€b/>", "ISO-8859-1").unwrap_err();
    assert_eq!(error.error_type(), "wf-invalid-character-in-node-name");
}

#[test]
fn a_yen_sign_does_not_become_a_backslash() {
    assert_ends_with(&write("<n>¥\\😀</n>", "Shift_JIS").unwrap(), b"<n>&#xA5;&#x5C;&#x1F600;</n>");
}

#[test]
fn only_plain_utf16_gets_a_byte_order_mark() {
    assert!(write("<n/>", "UTF-16").unwrap().starts_with(&utf16be("\u{feff}<?xml")));
    assert!(write("<n/>", "UTF-16BE").unwrap().starts_with(&utf16be("<?xml")));
    assert!(write("<n/>", "UTF-16LE").unwrap().starts_with(&utf16le("<?xml")));
}

#[test]
fn any_text_survives_every_family_of_encodings() {
    let text = "a~\\\u{81}\u{a5}\u{e9}Жก\u{203e}€\u{2212}あ表가\u{e78d}\u{ff71}😀".repeat(2000);
    let labels = "UTF-8 UTF-16 UTF-16LE UTF-32 UTF-32LE US-ASCII ISO-8859-1 ISO-8859-9 TIS-620 \
                  windows-1252 KOI8-U Shift_JIS EUC-JP ISO-2022-JP GB2312 GBK GB18030 Big5 EUC-KR";
    for label in labels.split(' ') {
        let bytes = write(&format!("<n>{text}</n>"), label).unwrap();
        assert!(text_of(&Document::from_bytes(&bytes).unwrap()) == text, "{label}");
    }
}

#[test]
fn an_unknown_output_encoding_is_refused() {
    assert_eq!(write("<n/>", "x-unknown").unwrap_err().error_type(), "unsupported-encoding");
}
