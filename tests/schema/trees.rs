//! What validation adds to a tree.

use domls::{
    DOMConfiguration, Derivation, Document, LSInput, LSParser, LSSerializer, Schema, parameter,
};

use crate::{compile, load, root_with};

const XSD: Option<&str> = Some("http://www.w3.org/2001/XMLSchema");
const SOURCE: &str = "<r  id='k'>\n <n> 7 </n>\n <n/>\n</r>";

fn schema() -> Schema {
    compile(&root_with(
        "<xs:sequence><xs:element name='n' type='xs:short' default='3' maxOccurs='2'/></xs:sequence>
         <xs:attribute name='id' type='xs:ID'/><xs:attribute name='unit' type='xs:token' default='kg'/>",
    ))
    .unwrap()
}

fn saved(doc: &Document, switch: &str, on: bool) -> String {
    let mut serializer = LSSerializer::new();
    serializer.dom_config_mut().set(parameter::XML_DECLARATION, false).unwrap();
    serializer.dom_config_mut().set_parameter(switch, on).unwrap();
    serializer.write_to_string(doc).unwrap()
}

#[test]
fn loading_and_normalizing_give_types_defaults_ids_and_white_space() {
    let mut normalized = Document::parse(SOURCE).unwrap();
    let mut config = DOMConfiguration::for_document();
    config.set_schema(&schema());
    normalized.normalize_document(&config).unwrap();
    assert!(normalized.document_element().unwrap().schema_type_info().type_name().is_some());
    for doc in [load(&schema(), SOURCE), normalized.clone(), normalized] {
        let root = doc.get_element_by_id("k").unwrap();
        let unit = root.attribute_node("unit").unwrap();
        assert_eq!((unit.value(), unit.specified()), ("kg", false));
        assert_eq!(unit.schema_type_info().type_name(), Some("token"));
        assert!(root.first_child().unwrap().as_text().unwrap().is_element_content_whitespace());
        let number = root.child_elements().next().unwrap().schema_type_info();
        assert_eq!((number.type_namespace(), number.type_name()), (XSD, Some("short")));
        assert!(number.is_derived_from(XSD, "decimal", Derivation::RESTRICTION));
        assert!(!number.is_derived_from(XSD, "decimal", Derivation::EXTENSION));
        assert!(!saved(&doc, "discard-default-content", true).contains("kg"));
        assert!(saved(&doc, "discard-default-content", false).contains("unit=\"kg\""));
    }
}

#[test]
fn a_preserving_save_gives_the_same_bytes() {
    let mut doc = load(&schema(), SOURCE);
    assert_eq!(saved(&doc, "preserve-source", true), SOURCE);
    doc.set_attribute(doc.document_element().unwrap().id(), "id", "m").unwrap();
    assert_eq!(saved(&doc, "preserve-source", true), SOURCE.replace("'k'", "'m'"));
}

#[test]
fn datatype_normalization_gives_normalized_values_and_defaults() {
    let mut parser = LSParser::new();
    parser.dom_config_mut().set_schema(&schema());
    parser.dom_config_mut().set(parameter::DATATYPE_NORMALIZATION, true).unwrap();
    parser.dom_config_mut().set(parameter::ELEMENT_CONTENT_WHITESPACE, false).unwrap();
    let doc = parser.parse(LSInput::from_string(SOURCE.replace("'k'", "' k '"))).unwrap();
    assert_eq!(saved(&doc, "comments", true), r#"<r id="k"><n>7</n><n>3</n></r>"#);
}

#[test]
fn a_subtree_is_judged_by_its_local_declaration() {
    let doc = Document::parse("<r><n>1</n><n>x</n><other/></r>").unwrap();
    let children = doc.document_element().unwrap().child_elements();
    let verdicts: Vec<_> =
        children.map(|child| schema().validate(child).map_err(|it| it.error_type())).collect();
    assert_eq!(verdicts, [Ok(()), Err("cvc-datatype-valid.1.2.1"), Err("cvc-elt.1")]);
}

#[test]
fn a_default_is_supplied_in_its_canonical_spelling() {
    for (of_type, given, supplied) in [
        ("boolean", "1", "true"),
        ("decimal", "+05", "5.0"),
        ("int", "+05", "5"),
        ("float", "100", "1.0E2"),
        ("double", "-INF", "-INF"),
        ("dateTime", "2023-12-31T23:30:00.50-05:00", "2024-01-01T04:30:00.5Z"),
        ("dateTime", "2024-02-28T24:00:00", "2024-02-29T00:00:00"),
        ("hexBinary", "0a", "0A"),
    ] {
        let attribute = format!("<xs:attribute name='a' type='xs:{of_type}' default='{given}'/>");
        let doc = load(&compile(&root_with(&attribute)).unwrap(), "<r/>");
        assert_eq!(doc.document_element().unwrap().attribute("a"), Some(supplied));
    }
}
