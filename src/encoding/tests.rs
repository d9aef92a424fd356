//! Tests across all encodings.

use super::*;

fn named(label: &str) -> Encoding {
    Encoding::for_label(label).unwrap()
}

fn encodings() -> impl Iterator<Item = Encoding> {
    labels::all().map(|(encoding, _)| encoding)
}

fn encode(encoding: Encoding, text: &str) -> Result<Vec<u8>, char> {
    let (mut encoder, mut bytes) = (Encoder::new(encoding), Vec::new());
    encoder.encode(text, &mut bytes)?;
    encoder.finish(&mut bytes);
    Ok(bytes)
}

/// The text, and the offset and message of the error that ended it.
fn decode_in_steps(
    encoding: Encoding,
    bytes: &[u8],
    step: usize,
) -> (String, Option<(u64, String)>) {
    let mut decoder =
        Decoder::new(&Detected { encoding, bom_len: 0, evidence: Evidence::Declaration });
    let mut text = String::new();
    let outcome = bytes
        .chunks(step)
        .try_for_each(|piece| decoder.decode(piece, false, &mut text))
        .and_then(|()| decoder.decode(&[], true, &mut text));
    (text, outcome.err().map(|bad| (bad.byte_offset, bad.error.message().to_owned())))
}

fn decode(encoding: Encoding, bytes: &[u8]) -> Option<String> {
    let (text, error) = decode_in_steps(encoding, bytes, usize::MAX);
    error.is_none().then_some(text)
}

fn random_text(rng: &mut fastrand::Rng, encoding: Encoding, len: usize) -> String {
    const SAMPLE: &str = "a<\\~\n\u{85}\u{a5}\u{e9}\u{3b1}\u{416}\u{5d0}\u{627}\u{e01}\u{203e}\u{20ac}\
                          \u{2212}\u{3042}\u{4e2d}\u{ac00}\u{ff71}\u{1f600}";
    let alphabet: Vec<_> = SAMPLE.chars().filter(|&c| encoding.can_encode(c)).collect();
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

#[test]
fn every_name_and_alias_finds_its_own_encoding() {
    for (encoding, aliases) in labels::all() {
        for label in aliases.split_ascii_whitespace().chain([encoding.name()]) {
            assert_eq!(named(&label.to_lowercase()), encoding, "{label}");
        }
    }
    for label in ["", "-", "replacement", "x-user-defined", "ISO-2022-KR", "UTF-7"] {
        assert_eq!(Encoding::for_label(label).unwrap_err().error_type(), "unsupported-encoding");
    }
}

#[test]
fn gb2312_has_its_7445_characters() {
    let encoding = named("GB2312");
    assert_eq!(('\u{80}'..='\u{ffff}').filter(|&c| encoding.can_encode(c)).count(), 7445);
}

#[test]
fn a_character_that_would_read_back_as_another_is_refused() {
    let cases = [
        ("Shift_JIS", "\u{a5}\u{203e}\u{2212}"),
        ("EUC-JP", "\u{a5}\u{203e}\u{2212}"),
        ("ISO-2022-JP", "\u{1b}\u{2212}\u{ff71}"),
        ("GB18030", "\u{e78d}\u{e5e5}"),
        ("ISO-8859-1", "\u{20ac}"),
        ("windows-1252", "\u{80}\u{81}"),
    ];
    for (label, characters) in cases {
        for character in characters.chars() {
            assert!(!named(label).can_encode(character), "{label} {character:?}");
            assert_eq!(encode(named(label), &format!("a{character}")), Err(character));
        }
    }
}

#[test]
fn text_survives_every_encoding() {
    let mut rng = fastrand::Rng::with_seed(1);
    for encoding in encodings() {
        let len = if matches!(encoding.scheme, Scheme::MultiByte(_)) { 20_000 } else { 500 };
        // A tilde needs the initial shift state, so no escape sequence follows the text.
        let text = random_text(&mut rng, encoding, len) + "~";
        let bytes = encode(encoding, &text).unwrap();
        assert_eq!(encoding.encoded_len(&text), bytes.len() as u64, "{encoding:?}");
        assert_eq!(decode(encoding, &bytes), Some(text), "{encoding:?}");
    }
}

#[test]
fn decoding_does_not_depend_on_how_the_bytes_are_cut() {
    let mut rng = fastrand::Rng::with_seed(2);
    for encoding in encodings() {
        for _ in 0..200 {
            let mut bytes = encode(encoding, &random_text(&mut rng, encoding, 12)).unwrap();
            let damaged = rng.usize(..bytes.len());
            bytes[damaged] = rng.u8(..);
            bytes.truncate(bytes.len() - rng.usize(..3));
            let whole = decode_in_steps(encoding, &bytes, usize::MAX);
            for step in 1..=3 {
                assert_eq!(
                    decode_in_steps(encoding, &bytes, step),
                    whole,
                    "{encoding:?} {bytes:x?}"
                );
            }
            if let (text, Some((offset, _))) = whole {
                assert_eq!(decode(encoding, &bytes[..offset as usize]), Some(text), "{bytes:x?}");
            }
        }
    }
}

#[test]
fn unicode_is_detected_with_and_without_a_mark() {
    for label in ["UTF-16BE", "UTF-16LE", "UTF-32BE", "UTF-32LE"] {
        let (encoding, family) = (named(label), &label[..6]);
        for mark in ["", "\u{feff}"] {
            for declared in [label, family] {
                let text = format!("{mark}<?xml version='1.0' encoding='{declared}'?><a/>");
                let detected = detect(&encode(encoding, &text).unwrap(), None).unwrap();
                assert_eq!(detected.encoding.name(), declared);
                assert_eq!(detected.encoding.byte_order_mark(), encoding.byte_order_mark());
                assert_eq!(detected.bom_len as u64, encoding.encoded_len(mark));
            }
        }
    }
}

#[test]
fn only_a_sound_declaration_names_the_encoding() {
    let cases = [
        ("<?xml version = \"1.0\"\nencoding = 'latin1'?>", "ISO-8859-1"),
        ("<?xml encoding='latin1'?>", "ISO-8859-1"),
        ("<?xml version='1.0'?><a encoding='latin1'/>", "UTF-8"),
        ("<?xml-model encoding='latin1'?>", "UTF-8"),
        ("<?xml version='1.0' encoding=' latin1'?>", "UTF-8"),
        ("<?xml version='1.0' encoding='latin1", "UTF-8"),
        ("", "UTF-8"),
    ];
    for (head, name) in cases {
        assert_eq!(detect(head.as_bytes(), None).unwrap().encoding.name(), name, "{head}");
    }
}

#[test]
fn a_complete_head_gives_the_final_answer() {
    for label in ["KOI8-R", "UTF-16LE", "UTF-32BE"] {
        let text = format!("<?xml version='1.0' encoding='{label}'?><a/>");
        let bytes = encode(named(label), &text).unwrap();
        assert!(head_is_complete(&bytes));
        for head in (0..bytes.len()).map(|len| &bytes[..len]).filter(|head| head_is_complete(head))
        {
            assert_eq!(detect(head, None).unwrap().encoding, named(label));
        }
    }
}

#[test]
fn a_splice_reads_as_its_pieces() {
    let mut rng = fastrand::Rng::with_seed(3);
    for encoding in encodings() {
        for _ in 0..200 {
            let text = random_text(&mut rng, encoding, 20);
            let new = random_text(&mut rng, encoding, 2);
            let raw = encode(encoding, &text).unwrap();
            let cuts: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
            let mut pieces = Vec::new();
            let mut expected = String::new();
            let mut out = Vec::new();
            for _ in 0..5 {
                let start = rng.usize(..cuts.len());
                let range = cuts[start]..cuts[rng.usize(start..cuts.len())];
                let is_new = rng.u8(..3) == 0;
                expected += if is_new { &new } else { &text[range.clone()] };
                pieces.push(if is_new { Piece::New(&new) } else { Piece::Source(range) });
            }
            splice(&mut Encoder::new(encoding), &raw, &text, &pieces, &mut out).unwrap();
            assert_eq!(decode(encoding, &out), Some(expected), "{encoding:?} {pieces:?}");
        }
    }
}

#[test]
fn a_splice_keeps_an_unusual_spelling() {
    let cases: [(&str, &[u8]); 3] = [
        ("Shift_JIS", b"a\x87\x90b"),
        ("EUC-JP", b"a\x8F\xB0\xA1b"),
        ("ISO-2022-JP", b"\x1B(Ja\x1B$@\x24\x22\x1B(Jb\x1B(B"),
    ];
    for (label, raw) in cases {
        let text = decode(named(label), raw).unwrap();
        assert!(!named(label).has_one_spelling());
        for cut in [0, 1, text.len() - 1] {
            let (pieces, mut out) = ([0..cut, cut..text.len()].map(Piece::Source), Vec::new());
            splice(&mut Encoder::new(named(label)), raw, &text, &pieces, &mut out).unwrap();
            assert_eq!(out, raw, "{label} cut at {cut}");
        }
    }
}
