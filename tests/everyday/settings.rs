use domls::{Document, ErrorKind, ExceptionCode, XmlSettings, parameter};

#[test]
fn a_parameter_goes_to_whichever_side_has_it() {
    let mut settings = XmlSettings::new();
    settings.set(parameter::MAX_DEPTH, 2).unwrap();
    settings.set(parameter::COMMENTS, false).unwrap();
    settings.set_parameter_from_str("xml-declaration", "false").unwrap();

    assert_eq!(settings.parse("<a><b><c/></b></a>").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(settings.parse("<a><!--c--></a>").unwrap().to_string(), "<a/>");
    let commented = Document::parse("<a><!--c--></a>").unwrap();
    assert_eq!(settings.write_to_string(&commented).unwrap(), "<a/>");
}

#[test]
fn a_refused_parameter_changes_neither_side() {
    let mut settings = XmlSettings::new();
    let unknown = settings.set_parameter_from_str("colour", "red").unwrap_err();
    assert_eq!(unknown.code(), ExceptionCode::NotFound);
    let refused = settings.set(parameter::WELL_FORMED, false).unwrap_err();
    assert_eq!(refused.code(), ExceptionCode::NotSupported);
    assert!(settings.serializer().dom_config().get(parameter::WELL_FORMED));
}

#[test]
fn an_earlier_document_does_not_change_a_later_one() {
    let documents = [
        "<p:a xmlns:p='urn:1' p:k='1' k=' x '><b/></p:a>",
        "<p:a xmlns:p='urn:2' p:k='1'><b xmlns='urn:3'/></p:a>",
        "<p:a/>",
        "<!DOCTYPE a [<!ATTLIST a k NMTOKEN 'd'>]><a><a k=' x '/></a>",
        "<a k='1' k='2'/>",
        "<?xml version='1.1'?><a k='\u{85}'>\u{85}</a>",
        "<a k=' x '><b/></a>",
    ];
    let describe = |xml: &str| match Document::parse(xml) {
        Ok(doc) => {
            let nodes = doc.as_node().descendant_elements().flat_map(|element| {
                element.attributes().map(|it| it.as_node()).chain([element.as_node()])
            });
            nodes.map(|it| format!("{:?} {it}", it.namespace_uri())).collect()
        }
        Err(error) => error.to_string(),
    };
    for later in documents {
        let alone: String = std::thread::spawn(move || describe(later)).join().unwrap();
        for earlier in documents {
            describe(earlier);
            assert_eq!(describe(later), alone, "after {earlier}");
        }
    }
}
