//! Bytes and entity names that a browser reads as they were meant.

use domls::{Document, LSOutput, LSSerializer, OutputMethod, parameter};

fn as_html(xml: &str, label: &str) -> Vec<u8> {
    let (document, mut bytes) = (Document::parse(xml).unwrap(), Vec::new());
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set(parameter::METHOD, OutputMethod::Html).unwrap();
    serializer.write(&document, LSOutput::from_writer(&mut bytes).with_encoding(label)).unwrap();
    bytes
}

#[test]
fn the_tables_are_those_of_browsers() {
    assert_eq!(as_html("<p>\u{30FB}</p>", "GB2312"), b"<p>&#x30FB;</p>");
    assert_eq!(as_html("<p>\u{255D}</p>", "KOI8-U"), b"<p>&boxUL;</p>");
    assert_eq!(as_html("<p>①\\</p>", "Shift_JIS"), b"<p>\x87\x40\\</p>");
}

#[test]
fn the_label_is_one_that_browsers_know() {
    for (given, written) in [("MacRoman", "macintosh"), ("CP949", "windows-949"), ("cp950", "Big5")]
    {
        let page = String::from_utf8(as_html("<html><head/></html>", given)).unwrap();
        assert!(page.contains(&format!("charset=\"{written}\"")), "{page}");
    }
}

#[test]
fn an_html_4_doctype_gets_only_its_own_entity_names() {
    let page = "<!DOCTYPE p PUBLIC '-//W3C//DTD HTML 4.01//EN' 'strict.dtd'><p>€ő⟨&check;</p>";
    let written = String::from_utf8(as_html(page, "US-ASCII")).unwrap();
    assert!(written.contains("<p>&euro;&#x151;&#x27E8;&#x2713;</p>"), "{written}");
    assert_eq!(as_html("<p>ő</p>", "US-ASCII"), b"<p>&odblac;</p>");
}

#[test]
fn isindex_has_an_end_tag() {
    assert_eq!(as_html("<isindex>a</isindex>", "UTF-8"), b"<isindex>a</isindex>");
}
