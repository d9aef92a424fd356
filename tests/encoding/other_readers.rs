//! What we write, read by iconv.

use std::process::Command;

use domls::{DOMError, Document, LSOutput, LSSerializer};

use crate::{declared, text_of};

/// Our names, with iconv's after `=` where they differ.
const SINGLE_BYTE: &str = "US-ASCII ISO-8859-1 ISO-8859-2 ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 \
    ISO-8859-7 ISO-8859-8 ISO-8859-9 ISO-8859-10 ISO-8859-11 ISO-8859-13 ISO-8859-14 ISO-8859-15 \
    ISO-8859-16 TIS-620 windows-874 windows-1250 windows-1251 windows-1252 windows-1253 windows-1254 \
    windows-1255 windows-1256 windows-1257 windows-1258 KOI8-R KOI8-U IBM437 IBM850 IBM852 IBM855 \
    IBM00858=IBM858 IBM866 macintosh MacRoman=macintosh MacCyrillic x-mac-cyrillic=MacCyrillic";
const MULTI_BYTE: &str = "\
    Shift_JIS Windows-31J EUC-JP ISO-2022-JP GB2312 GBK GB18030 Big5 Big5-HKSCS cp950 \
    windows-950=cp950 EUC-KR CP949 windows-949=UHC KS_C_5601-1987=EUC-KR";

/// The bytes, and the types of the warnings.
fn write(document: &Document, label: &str) -> (Vec<u8>, Vec<&'static str>) {
    let (mut bytes, mut warnings) = (Vec::new(), Vec::new());
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set_error_handler(|warning: &DOMError| {
        warnings.push(warning.error_type());
        true
    });
    serializer.write(document, LSOutput::from_writer(&mut bytes).with_encoding(label)).unwrap();
    drop(serializer);
    (bytes, warnings)
}

fn assert_iconv_reads(labels: &str, characters: impl Iterator<Item = char>) {
    let text = characters.filter(|c| !"<&".contains(*c)).collect::<String>();
    let document = Document::parse(&format!("<n>{text}</n>")).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    for label in labels.split(' ') {
        let (ours, theirs) = label.split_once('=').unwrap_or((label, label));
        std::fs::write(&file, write(&document, ours).0).unwrap();
        let mut iconv = Command::new("iconv");
        let read = iconv.args(["-f", theirs, "-t", "UTF-8"]).arg(file.path()).output().unwrap();
        assert!(read.status.success(), "{label}");
        let read = Document::parse(str::from_utf8(&read.stdout).unwrap()).unwrap();
        assert!(text_of(&read) == text, "{label}");
    }
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs the iconv of glibc")]
fn iconv_reads_every_single_byte_back() {
    let blocks = [' '..='\u{E7F}', '\u{2000}'..='\u{25FF}', '\u{F8FF}'..='\u{FB02}'];
    let marked_letters = "a\u{301}\u{5D1}\u{5BC}".chars();
    assert_iconv_reads(SINGLE_BYTE, blocks.into_iter().flatten().chain(marked_letters));
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs the iconv of glibc")]
fn iconv_reads_east_asian_text_back() {
    assert_iconv_reads(MULTI_BYTE, (' '..='\u{FFFD}').chain('\u{20000}'..='\u{20400}'));
}

#[test]
fn a_disputed_character_is_a_reference_wherever_one_can_stand() {
    let document = Document::parse("<n><a v=\"\\\">①～あ</a><b>\\</b><![CDATA[a①]]></n>").unwrap();
    let (bytes, _) = write(&document, "Shift_JIS");
    let content = b"<a v=\"&#x5C;\">&#x2460;&#xFF5E;\x82\xA0</a><b>&#x5C;</b><![CDATA[a]]>&#x2460;";
    assert_eq!(bytes, declared("Shift_JIS", content));
}

#[test]
fn elsewhere_it_is_written_with_a_warning() {
    let cases: [(&str, &[u8]); 3] =
        [("<!--①-->", b"<!--\x87\x40-->"), ("<?p \\?>", b"<?p \\?>"), ("<髙/>", b"<\xFB\xFC/>")];
    for (xml, content) in cases {
        let document = Document::parse(&format!("<n>{xml}</n>")).unwrap();
        let expected = (declared("Shift_JIS", content), vec!["disputed-character"]);
        assert_eq!(write(&document, "Shift_JIS"), expected);
    }
}

#[test]
fn a_label_is_renamed_only_to_its_equal() {
    let document = Document::parse("<n/>").unwrap();
    let renamed = [("ms949", "windows-949"), ("MS950", "windows-950"), ("MS874", "windows-874")];
    let kept = ["windows-949", "MacRoman", "MacCyrillic", "cp950"].map(|label| (label, label));
    for (given, written) in renamed.into_iter().chain(kept) {
        let text = String::from_utf8(write(&document, given).0).unwrap();
        assert!(text.contains(&format!("\"{written}\"")), "{text}");
    }
    let (bytes, _) = write(&document, "ISO-10646-UCS-4");
    assert!(bytes.starts_with(b"\0\0\0<"));
    assert_eq!(Document::from_bytes(&bytes).unwrap().input_encoding(), Some("ISO-10646-UCS-4"));
}
