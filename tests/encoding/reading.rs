use domls::{Document, ErrorKind, LSInput, LSParser};

use crate::{declared, text_of, utf16be, utf16le};

#[test]
fn a_byte_order_mark_is_skipped_in_bytes_and_in_a_string() {
    let text = "\u{feff}<?xml version=\"1.0\"?><r>a</r>";
    assert_eq!(text_of(&Document::from_bytes(text.as_bytes()).unwrap()), "a");
    assert_eq!(text_of(&Document::parse(text).unwrap()), "a");
}

#[test]
fn utf16_and_utf32_load_in_both_byte_orders_with_or_without_a_mark() {
    for text in ["\u{feff}<n>å😀</n>", "<n>å😀</n>"] {
        let utf32 =
            |bytes: fn(u32) -> [u8; 4]| text.chars().flat_map(|c| bytes(c.into())).collect();
        for bytes in
            [utf16le(text), utf16be(text), utf32(u32::to_le_bytes), utf32(u32::to_be_bytes)]
        {
            assert_eq!(text_of(&Document::from_bytes(&bytes).unwrap()), "å😀");
        }
    }
}

#[test]
fn legacy_encodings_are_read_as_declared() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("windows-1252", b"\x80", "€"),
        ("iso-8859-1", b"\x80\xF8", "\u{80}ø"),
        ("KOI8-R", b"\xC4\xC1", "да"),
        ("Shift_JIS", b"\x95\x5C", "表"),
        ("EUC-JP", b"\xC9\xBD", "表"),
        ("ISO-2022-JP", b"\x1B$BI=\x1B(B", "表"),
        ("GB2312", b"\xB1\xED", "表"),
    ];
    for (label, bytes, text) in cases {
        assert_eq!(
            text_of(&Document::from_bytes(&declared(label, bytes)).unwrap()),
            text,
            "{label}"
        );
    }
}

#[test]
fn a_string_is_not_decoded_again() {
    for label in ["ISO-8859-1", "UTF-16"] {
        let text = String::from_utf8(declared(label, "ø".as_bytes())).unwrap();
        assert_eq!(text_of(&Document::parse(&text).unwrap()), "ø");
    }
}

#[test]
fn a_byte_outside_ascii_is_an_error_with_its_position() {
    let bytes = declared("US-ASCII", b"ab\xE9");
    let error = Document::from_bytes(&bytes).unwrap_err();
    let place = error.location();
    assert_eq!(error.kind(), ErrorKind::Encoding);
    assert_eq!((place.line(), place.column()), (Some(2), Some(6)));
    assert_eq!(bytes[place.byte_offset().unwrap() as usize], 0xE9);
}

#[test]
fn a_syntax_error_has_the_byte_offset_of_the_original_encoding() {
    let error = Document::from_bytes(&utf16le("\u{feff}<n>😀\u{1}</n>")).unwrap_err();
    assert_eq!(error.location().byte_offset(), Some(12));
}

#[test]
fn bad_bytes_after_the_root_are_not_overlooked() {
    let mut half_a_unit = utf16le("\u{feff}<n/>");
    half_a_unit.push(b'\n');
    for bytes in [&b"<n/>\xC3"[..], &half_a_unit] {
        assert_eq!(Document::from_bytes(bytes).unwrap_err().error_type(), "invalid-byte-sequence");
    }
}

#[test]
fn an_unknown_encoding_is_refused() {
    let error = Document::from_bytes(&declared("x-unknown", b"a")).unwrap_err();
    assert_eq!(error.error_type(), "unsupported-encoding");
}

#[test]
fn an_override_beats_the_declaration() {
    let bytes = declared("UTF-16", b"\x80");
    let input = LSInput::from_bytes(&bytes).with_encoding("cp1252");
    assert_eq!(text_of(&LSParser::new().parse(input).unwrap()), "€");
}

#[test]
fn names_mean_what_iana_says() {
    let cases: [(&str, &[u8], Option<&str>); 12] = [
        ("US-ASCII", b"\x80", None),
        ("ISO-8859-1", b"\x80\xFF", Some("\u{80}\u{ff}")),
        ("windows-1252", b"\x80", Some("\u{20ac}")),
        ("ISO-8859-9", b"\x80\xD0", Some("\u{80}\u{11e}")),
        ("ISO-8859-11", b"\x80\xA0\xA1", Some("\u{80}\u{a0}\u{e01}")),
        ("TIS-620", b"\x80", None),
        ("TIS-620", b"\xA0", None),
        ("KOI8-U", b"\xAE", Some("\u{255d}")),
        ("GB2312", b"\xD6\xD0", Some("\u{4e2d}")),
        ("GB2312", b"\x81\x40", None),
        ("EUC-KR", b"\x81\x41", None),
        ("CP949", b"\x81\x41", Some("\u{ac02}")),
    ];
    for (label, bytes, text) in cases {
        let read = Document::from_bytes(&declared(label, bytes));
        let read = read.map(|document| text_of(&document)).map_err(|error| error.kind());
        assert_eq!(read, text.map(String::from).ok_or(ErrorKind::Encoding), "{label} {bytes:x?}");
    }
}

#[test]
fn a_bad_byte_is_placed_after_the_byte_order_mark() {
    let error = Document::from_bytes(b"\xEF\xBB\xBF<a>\xE9</a>").unwrap_err();
    assert_eq!(error.location().byte_offset(), Some(6));
    assert_eq!(error.location().excerpt(), Some(("<a>", 3)));
}

#[test]
fn a_declaration_may_not_contradict_the_bytes() {
    let cases = [
        ("UTF-8", "", "UTF-16"),
        ("UTF-8", "\u{feff}", "ISO-8859-1"),
        ("UTF-16LE", "\u{feff}", "UTF-8"),
        ("UTF-16LE", "", "UTF-16BE"),
        ("UTF-32BE", "", "UTF-16"),
    ];
    for (actual, mark, declared) in cases {
        let text = format!("{mark}<?xml version='1.0' encoding='{declared}'?><a/>");
        let bytes = match actual {
            "UTF-16LE" => utf16le(&text),
            "UTF-32BE" => text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            _ => text.into_bytes(),
        };
        assert_eq!(Document::from_bytes(&bytes).unwrap_err().error_type(), "encoding-mismatch");
        let input = LSInput::from_bytes(&bytes).with_encoding(actual);
        assert_eq!(LSParser::new().parse(input).unwrap().input_encoding(), Some(actual));
    }
}
