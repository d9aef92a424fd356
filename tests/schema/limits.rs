//! Hostile schemas are refused, and large counts cost nothing.

use domls::{DOMConfiguration, Document, ErrorKind, LSInput, LSParser};

use crate::{compile, errors, root_of, root_with};

#[track_caller]
fn assert_limited(definitions: &str) {
    let error = compile(definitions).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.message().contains("limit of"), "{error}");
}

/// `count` definitions, each made from its own number and that of the next.
fn chain(count: usize, link: impl Fn(usize, usize) -> String, last: &str) -> String {
    (0..count).map(|it| link(it, it + 1)).collect::<String>()
        + &last.replace("LAST", &format!("n{count}"))
}

const LAST_SIMPLE: &str =
    "<xs:simpleType name='LAST'><xs:restriction base='xs:int'/></xs:simpleType>";
const LAST_GROUP: &str =
    "<xs:group name='LAST'><xs:sequence><xs:element name='a'/></xs:sequence></xs:group>";

#[test]
fn counts_are_not_unrolled() {
    let model =
        "<xs:sequence maxOccurs='50000'><xs:element name='a' maxOccurs='50000'/></xs:sequence>";
    assert!(errors(&root_with(model), &format!("<r>{}</r>", "<a/>".repeat(60_000))).is_empty());
    let model = "<xs:sequence><xs:element name='a' minOccurs='2' maxOccurs='79228162514264337593543950335'/></xs:sequence>";
    assert_eq!(errors(&root_with(model), "<r><a/></r>").len(), 1);
    let model = "<xs:sequence minOccurs='1000' maxOccurs='2000'><xs:element name='a' maxOccurs='2'/></xs:sequence>";
    let faults =
        |count| errors(&root_with(model), &format!("<r>{}</r>", "<a/>".repeat(count))).len();
    assert_eq!([999, 1000, 4000, 4001].map(faults), [1, 0, 0, 1]);
}

#[test]
fn long_chains_are_refused() {
    assert_limited(&chain(
        2000,
        |a, b| format!("<xs:simpleType name='n{a}'><xs:restriction base='n{b}'/></xs:simpleType>"),
        LAST_SIMPLE,
    ));
    assert_limited(&chain(
        2000,
        |a, b| {
            format!(
                "<xs:complexType name='n{a}'><xs:complexContent><xs:extension base='n{b}'/></xs:complexContent></xs:complexType>"
            )
        },
        "<xs:complexType name='LAST'/>",
    ));
    assert_limited(&chain(
        2000,
        |a, b| format!("<xs:element name='n{a}' substitutionGroup='n{b}'/>"),
        "<xs:element name='LAST'/>",
    ));
    assert_limited(&chain(
        2000,
        |a, b| {
            format!(
                "<xs:group name='n{a}'><xs:choice><xs:group ref='n{b}'/></xs:choice></xs:group>"
            )
        },
        LAST_GROUP,
    ));
    assert_limited(&root_with(&("<xs:sequence>".repeat(2000) + &"</xs:sequence>".repeat(2000))));
}

#[test]
fn definitions_that_double_are_refused() {
    assert_limited(&chain(
        60,
        |a, b| {
            format!(
                "<xs:group name='n{a}'><xs:sequence><xs:group ref='n{b}'/><xs:group ref='n{b}'/></xs:sequence></xs:group>"
            )
        },
        LAST_GROUP,
    ));
    assert_limited(&chain(
        60,
        |a, b| {
            format!(
                "<xs:simpleType name='n{a}'><xs:union memberTypes='n{b} n{b}'/></xs:simpleType>"
            )
        },
        LAST_SIMPLE,
    ));
}

#[test]
fn a_pattern_neither_explodes_nor_backtracks() {
    let with = |pattern: &str| root_of("string", &format!("<xs:pattern value='{pattern}'/>"));
    assert_limited(&with("((a{1000}){1000}){1000}"));
    assert_limited(&with(&("(".repeat(5000) + &")".repeat(5000))));
    assert_eq!(errors(&with("(a*)*b"), &format!("<r>{}</r>", "a".repeat(10_000))).len(), 1);
}

#[test]
fn a_deep_instance_needs_no_stack() {
    let schema = root_with("<xs:sequence><xs:element ref='r' minOccurs='0'/></xs:sequence>");
    assert!(errors(&schema, &("<r>".repeat(9000) + &"</r>".repeat(9000))).is_empty());
}

#[test]
fn long_counts_in_a_pattern_serve_any_script() {
    let faults = |pattern: &str, value: &str| {
        let schema = root_of("string", &format!("<xs:pattern value='{pattern}'/>"));
        errors(&schema, &format!("<r>{value}</r>"))
            .iter()
            .map(|it| it.error_type())
            .collect::<String>()
    };
    assert_eq!(faults(r"\w{1,4000}", &"é".repeat(4000)), "");
    assert_eq!(faults(r"\w{1,4000}", &"é".repeat(4001)), "cvc-pattern-valid");
    assert_eq!(faults(r"\w{1,4000}", "é—"), "cvc-pattern-valid");
    assert_eq!(faults(".{1,65535}", "猫"), "");
    assert_eq!(faults(r"[\p{L}-[é]]é\P{L}", "èé😀"), "");
    assert_eq!(faults(r"[\p{L}-[é]]é\P{L}", "éé😀"), "cvc-pattern-valid");
}

#[test]
fn a_wide_choice_that_repeats_needs_one_state() {
    let members: String = (0..5000).map(|it| format!("<xs:element name='a{it}'/>")).collect();
    let children: String = (0..5000).map(|it| format!("<a{it}/>")).collect();
    let schema = root_with(&format!("<xs:choice maxOccurs='unbounded'>{members}</xs:choice>"));
    assert!(errors(&schema, &format!("<r>{children}</r>")).is_empty());
}

#[test]
fn defaults_count_as_amplification() {
    let default = format!("default='{}'", "x".repeat(100_000));
    let of_attribute = format!(
        "><xs:complexType><xs:attribute name='a' {default}/></xs:complexType></xs:element>"
    );
    let of_element = format!(" type='xs:NMTOKEN' {default}/>");
    let xml = format!("<r>{}</r>", "<e/>".repeat(999));
    for rest in [of_attribute, of_element] {
        let content =
            format!("<xs:sequence><xs:element name='e' maxOccurs='999'{rest}</xs:sequence>");
        let schema = compile(&root_with(&content)).unwrap();
        let mut parser = LSParser::new();
        parser.dom_config_mut().set_schema(&schema);
        let error = parser.parse(LSInput::from_string(xml.clone())).unwrap_err();
        assert!(error.message().contains("max-amplification"), "{error}");

        let mut doc = Document::parse(&xml).unwrap();
        let mut config = DOMConfiguration::for_document();
        config.set_schema(&schema);
        assert_eq!(doc.normalize_document(&config).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn long_names_are_not_copied_without_end() {
    let long = "n".repeat(2000);
    let names = root_of("QName", "<xs:enumeration value='a'/>");
    assert_eq!(
        errors(&names, &format!("<r xmlns:p='urn:{long}'>p:a</r>"))[0].kind(),
        ErrorKind::Limit
    );
    let error = &errors(&root_of("int", ""), &format!("<r><{long}><r>x</r></{long}></r>"))[1];
    assert!(error.message().len() < 300, "{error}");
}

#[test]
fn a_long_list_does_not_try_a_large_union_without_end() {
    let members = "xs:boolean ".repeat(2000);
    let list = format!(
        "<xs:element name='r'><xs:simpleType><xs:list><xs:simpleType><xs:union memberTypes='{members} xs:int'/>
         </xs:simpleType></xs:list></xs:simpleType></xs:element>");
    assert_eq!(errors(&list, &format!("<r>{}</r>", "7 ".repeat(2000)))[0].kind(), ErrorKind::Limit);
}
