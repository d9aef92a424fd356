//! References to definitions that a schema lacks.

use domls::{DOMConfiguration, DOMError, LSInput, Schema, Severity};

use crate::{compile, messages, root_with, wrapped};

const GOOD: &str = "<xs:element name='good'/>";
const LIST: &str = "<xs:simpleType name='list'><xs:list itemType='absent'/></xs:simpleType>";

#[test]
fn a_root_element_that_lacks_a_definition_is_a_warning_until_it_is_used() {
    for bad in ["type='absent'", "substitutionGroup='absent'"] {
        let definitions = format!("{GOOD}<xs:element name='bad' {bad}/>");
        let mut heard = Vec::new();
        let mut config = DOMConfiguration::for_parser();
        config.set_error_handler(|error: &DOMError| {
            heard.push((error.severity(), error.error_type()));
            true
        });
        Schema::from_inputs([LSInput::from_string(wrapped(&definitions))], &config).unwrap();
        drop(config);
        assert_eq!(heard, [(Severity::Warning, "missing-definition")]);
        assert!(messages(&definitions, "<good/>").is_empty());
        for instance in ["<bad/>", "<good><bad/></good>"] {
            assert!(messages(&definitions, instance)[0].contains("`absent`"), "{instance}");
        }
    }
}

#[test]
fn an_incomplete_list_spoils_its_users() {
    let definitions = format!("{GOOD}{LIST}<xs:element name='bad' type='list'/>");
    let by_type = "<good xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:type='list'/>";
    for instance in ["<bad/>", by_type] {
        assert!(messages(&definitions, instance)[0].contains("no type `absent`"), "{instance}");
    }
}

#[test]
fn a_definition_that_something_is_built_of_must_be_there() {
    let bad = "<xs:element name='bad' type='absent'/>";
    for definitions in [
        bad.to_owned(),
        root_with("<xs:sequence><xs:element ref='bad'/></xs:sequence>") + bad,
        root_with("<xs:sequence><xs:element name='local' type='absent'/></xs:sequence>"),
        root_with("<xs:attribute name='a' type='list'/>") + LIST,
        format!("{GOOD}<xs:element name='bad' type='absent' substitutionGroup='good'/>"),
        format!("{GOOD}<xs:element name='bad' type='xs:absent'/>"),
        format!("{GOOD}<xs:simpleType name='t'><xs:restriction base='absent'/></xs:simpleType>"),
    ] {
        assert_eq!(compile(&definitions).unwrap_err().error_type(), "src-resolve", "{definitions}");
    }
}
