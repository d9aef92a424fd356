//! A value that lacks the text of an unread entity equals nothing, and is warned of.

use domls::{DOMConfiguration, DOMError, Document, LSParser, PathFilter, XmlReader};

use crate::{labels, path};

const XML: &str =
    "<!DOCTYPE r SYSTEM 'r.dtd'><r><a n='1' k='x'>x</a><a n='2' k='x&v;'>x&w;</a></r>";

#[test]
fn on_a_tree() {
    let doc = Document::parse(XML).unwrap();
    let cases = [
        ("//a[@k = 'x']", "1", 1),
        ("//a[@k != 'y']", "1", 1),
        ("//a[normalize-space(@k) = 'x']", "1", 1),
        ("//a[@k = //a/@k]", "1", 1),
        ("//a[. = 'x']", "1", 1),
        ("//a[text() = 'x']", "1", 1),
        ("//a[@k]", "1 2", 0),
        ("//@k", "x x", 1),
    ];
    for (text, expected, warnings) in cases {
        assert_eq!(labels(path(text).select(&doc.clone())), expected, "{text}");
        assert_eq!(path(text).unread_entities(&doc).len(), warnings, "{text}");
    }
}

#[test]
fn in_a_stream() {
    let cases = [("//a[@k='x']", 1, 1), ("//a[@k!='y']", 1, 1), ("//@k", 2, 1), ("//a[@k]", 2, 0)];
    for (text, matches, expected_warnings) in cases {
        let (mut warnings, mut config) = (0, DOMConfiguration::for_parser());
        config.set_error_handler(|error: &DOMError| {
            warnings += usize::from(error.message().contains("`v` was not read, so its text"));
            true
        });
        let count = XmlReader::with_config(XML, &config).unwrap().count(&path(text)).unwrap();
        drop(config);
        assert_eq!((count, warnings), (matches, expected_warnings), "{text}");
    }
}

#[test]
fn while_loading() {
    let mut parser = LSParser::lossless();
    parser.set_filter(PathFilter::dropping("//a[@k='x']").unwrap());
    assert_eq!(labels(path("//a").select(&parser.parse(XML).unwrap())), "2");
}
