//! What errors say.

use domls::{DOMConfiguration, DOMError, Document, ErrorKind, LSInput, Schema, parameter};

use crate::{compile, errors, messages, root_of, root_with, wrapped};

const LINE: &str = "<xs:choice maxOccurs='unbounded'><xs:element name='quantity' type='xs:int'/><xs:element name='price' type='xs:decimal'/></xs:choice>";

#[test]
fn every_error_has_its_place_path_node_and_code() {
    let doc = Document::parse("<r>\n <qty/>\n <price>x</price>\n <cost/></r>").unwrap();
    let errors = compile(&root_with(LINE)).unwrap().check(&doc);
    let seen: Vec<_> =
        errors.iter().map(|it| (it.location().line(), it.error_type(), it.message())).collect();
    assert_eq!(
        seen,
        [
            (
                Some(2),
                "cvc-complex-type.2.4",
                "`qty` is not allowed here; expected `quantity` or `price` (at /r)"
            ),
            (Some(3), "cvc-datatype-valid.1.2.1", "`x` is not a valid `decimal` (at /r/price)"),
            (
                Some(4),
                "cvc-complex-type.2.4",
                "`cost` is not allowed here; expected `quantity` or `price` (at /r)"
            ),
        ]
    );
    assert_eq!(errors[0].location().column(), Some(2));
    assert_eq!(doc.node(errors[0].related_node().unwrap()).unwrap().node_name(), "qty");
}

#[test]
fn a_missing_child_is_one_error() {
    let model = root_with(
        "<xs:sequence><xs:element name='a'/><xs:element name='b'/><xs:element name='c'/></xs:sequence>",
    );
    assert_eq!(
        messages(&model, "<r><b/><c/></r>"),
        ["`b` is not allowed here; expected `a` (at /r)"]
    );
    assert_eq!(messages(&model, "<r><a/></r>"), ["`r` ends too early; expected `b` (at /r)"]);
}

#[test]
fn a_root_in_the_wrong_namespace_is_told_so() {
    assert_eq!(
        messages(&root_with(""), "<r xmlns='urn:x'/>"),
        ["`r` is in the namespace `urn:x`, but is expected in no namespace"]
    );
}

#[test]
fn a_pattern_with_anchors_gets_a_hint() {
    let messages = messages(&root_of("string", "<xs:pattern value='^a+$'/>"), "<r>aa</r>");
    assert!(messages[0].contains("`^` and `$` are ordinary characters"), "{messages:?}");
}

#[test]
fn an_assertion_is_named_as_version_1_1() {
    let error = compile(&root_with("<xs:assert test='true()'/>")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Schema);
    assert!(error.message().contains("XML Schema 1.1"), "{error}");
}

#[test]
fn an_unread_import_is_the_one_cause() {
    let text = wrapped(
        "<xs:import namespace='urn:x' schemaLocation='absent/x.xsd'/><xs:element xmlns:x='urn:x' name='a' type='x:A'/><xs:element xmlns:x='urn:x' name='b' type='x:B'/>",
    );
    let mut heard = Vec::new();
    let mut config = DOMConfiguration::for_parser();
    config.set_error_handler(|error: &DOMError| {
        heard.push(error.error_type());
        true
    });
    let error = Schema::from_inputs([LSInput::from_string(text)], &config).unwrap_err();
    drop(config);
    assert!(error.message().contains("`absent/x.xsd` was not read"), "{error}");
    assert_eq!(heard, ["unread-schema", "src-resolve"]);
}

#[test]
fn an_ambiguous_model_shows_both_particles_and_can_be_allowed() {
    let text = wrapped(&root_with(
        "<xs:sequence>\n<xs:element name='a' minOccurs='0'/>\n<xs:element name='a'/></xs:sequence>",
    ));
    let error = Schema::parse(&text).unwrap_err();
    assert_eq!((error.error_type(), error.location().line()), ("cos-nonambig", Some(3)));
    assert_eq!(error.error().related_location().unwrap().line(), Some(2));

    let mut config = DOMConfiguration::for_parser();
    config.set(parameter::ALLOW_AMBIGUOUS_CONTENT, true).unwrap();
    let schema = Schema::from_inputs([LSInput::from_string(text)], &config).unwrap();
    let accepts = |count| {
        schema
            .validate(&Document::parse(&format!("<r>{}</r>", "<a/>".repeat(count))).unwrap())
            .is_ok()
    };
    assert_eq!([0, 1, 2, 3].map(accepts), [false, true, true, false]);
}

#[test]
fn keys_compare_typed_values() {
    let keyed = |of_type: &str| {
        format!(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='v' type='xs:{of_type}' maxOccurs='9'/></xs:sequence></xs:complexType>
         <xs:unique name='u'><xs:selector xpath='v'/><xs:field xpath='.'/></xs:unique></xs:element>"
    )
    };
    for (of_type, a, b, is_equal) in [
        ("decimal", "1.0", "+01", true),
        ("string", "1.0", "+01", false),
        ("dateTime", "2024-02-29T23:00:00-01:00", "2024-03-01T00:00:00Z", true),
        ("dateTime", "2024-03-01T00:00:00", "2024-03-01T00:00:00Z", false),
        ("duration", "P1Y", "P12M", true),
        ("decimal", "0.100000000000000000000000000000000000000001", "0.1", false),
    ] {
        let errors = errors(&keyed(of_type), &format!("<r><v>{a}</v><v>{b}</v></r>"));
        assert_eq!(errors.len(), usize::from(is_equal), "{a} and {b}");
    }
}
