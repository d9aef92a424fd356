//! A value that refers to an entity which was not read equals nothing.

use domls::{
    DOMError, Document, IdentityConstraint, KeyFields, LSInput, LSParser, Severity, XmlReader,
};

#[test]
fn it_is_warned_of_and_no_duplicate() {
    for (field, content) in [
        ("@k", "<a k='&v;1'/><a k='&w;1'/><a k='1'/>"),
        (".", "<a>&v;1</a><a>1&w;</a><a>1</a>"),
        ("text()", "<a>&v;1</a><a>1&w;</a><a>1</a>"),
    ] {
        let source = format!("<!DOCTYPE o SYSTEM 'absent.dtd'><o>{content}</o>");
        let key = IdentityConstraint::key(KeyFields::new("a", [field]).unwrap());
        let in_tree = key.check(&Document::parse(&source).unwrap());

        let mut in_stream = Vec::new();
        let mut parser = LSParser::lossless();
        parser.dom_config_mut().set_error_handler(|error: &DOMError| {
            in_stream.extend((error.error_type() == "unknown-key-value").then(|| error.clone()));
            true
        });
        let reader = XmlReader::with_config(LSInput::from_string(&source), parser.dom_config());
        assert!(reader.unwrap().check(&[key]).unwrap(), "{field}");
        drop(parser);
        for errors in [in_tree, in_stream] {
            assert_eq!(
                errors.iter().map(DOMError::severity).collect::<Vec<_>>(),
                [Severity::Warning; 2],
                "{field}"
            );
        }
    }
}
