//! What errors say.

use domls::{DOMConfiguration, DOMError, Document, ErrorKind, LSInput, Schema, parameter};

use crate::{compile, messages, root_of, root_with, wrapped};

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
    for (pattern, is_anchored) in [("^a+$", true), ("(^a+$)|b", true), ("[^a]", false)] {
        let schema = root_of("string", &format!("<xs:pattern value='{pattern}'/>"));
        let message = &messages(&schema, "<r>aa</r>")[0];
        assert_eq!(
            message.contains("`^` and `$` are ordinary characters"),
            is_anchored,
            "{message}"
        );
    }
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
fn a_type_of_version_1_1_is_named_so() {
    let error = compile("<xs:element name='r' type='xs:dateTimeStamp'/>").unwrap_err();
    assert!(error.message().contains("XML Schema 1.1"), "{error}");
}

#[test]
fn a_union_says_what_its_members_expect() {
    let union = "<xs:element name='r'><xs:simpleType><xs:union memberTypes='xs:int'><xs:simpleType>
        <xs:restriction base='xs:token'><xs:enumeration value='auto'/></xs:restriction>
        </xs:simpleType></xs:union></xs:simpleType></xs:element>";
    assert_eq!(
        messages(union, "<r>x</r>"),
        ["`x` fits no member of the union; it is not a valid `int`; it is not `auto` (at /r)"]
    );
}

#[test]
fn an_abstract_element_without_substitutes_is_named() {
    let schema = root_with("<xs:sequence><xs:element ref='item'/></xs:sequence>")
        + "<xs:element name='item' abstract='true'/>";
    assert_eq!(
        messages(&schema, "<r/>"),
        ["`r` ends too early; expected a substitute for the abstract `item` (at /r)"]
    );
}

#[test]
fn a_path_has_the_names_that_the_schema_does_not_know() {
    let schema = "<xs:element name='r'/><xs:element name='n' type='xs:int'/>";
    assert_eq!(
        messages(schema, "<r><one><two/><r><three><n>x</n></three></r></one></r>"),
        ["`x` is not a valid `int` (at /r/one/r/three/n)"]
    );
}

#[test]
fn one_child_out_of_place_is_one_error() {
    let definitions = root_with(
        "<xs:sequence><xs:element name='a'/><xs:element name='b'/>
         <xs:any namespace='##other' processContents='skip' minOccurs='0' maxOccurs='9'/></xs:sequence>");
    for instance in ["<r><b/><a/></r>", "<r xmlns:o='o'><a/><o:x/><o:y/></r>"] {
        assert_eq!(messages(&definitions, instance).len(), 1, "{instance}");
    }
}

#[test]
fn a_restriction_is_told_which_element_it_leaves_out() {
    let sequence = |names: &str| {
        let elements: String =
            names.chars().map(|it| format!("<xs:element name='{it}'/>")).collect();
        format!("<xs:sequence>{elements}</xs:sequence>")
    };
    for (kept, lost) in [("ac", "`b`"), ("ab", "`c`")] {
        let (base, own) = (sequence("abc"), sequence(kept));
        let error = compile(&format!(
            "<xs:complexType name='B'>{base}</xs:complexType><xs:complexType name='D'><xs:complexContent>
             <xs:restriction base='B'>{own}</xs:restriction></xs:complexContent></xs:complexType>")).unwrap_err();
        assert!(
            error.message().contains("leaves out") && error.message().contains(lost),
            "{error}"
        );
    }
}
