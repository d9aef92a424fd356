//! Every way judges a tree as a parser would find it once it is saved.

use domls::{DOMConfiguration, Document, LSOutput, LSSerializer, Schema, XmlWriter, parameter};

use crate::{compile, load, root_of, root_with};

const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

fn serializer(schema: &Schema) -> LSSerializer<'static> {
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set_schema(schema);
    serializer.dom_config_mut().set(parameter::FORMAT_PRETTY_PRINT, true).unwrap();
    serializer
}

fn normalize(doc: &mut Document, schema: &Schema) -> bool {
    let mut config = DOMConfiguration::for_document();
    config.set_schema(schema);
    doc.normalize_document(&config).is_ok()
}

/// What is written is loaded again, with validation.
#[track_caller]
fn assert_verdict(schema: &Schema, doc: &Document, is_valid: bool) {
    assert_eq!(schema.validate(doc).is_ok(), is_valid);
    assert_eq!(normalize(&mut doc.clone(), schema), is_valid);
    let mut written = Vec::new();
    let mut writer = XmlWriter::with_serializer(LSOutput::from(&mut written), &serializer(schema));
    assert_eq!(writer.node(doc).and_then(|()| writer.finish()).is_ok(), is_valid);
    let saved = serializer(schema).write_to_string(doc);
    assert_eq!(saved.is_ok(), is_valid);
    if let Ok(saved) = saved {
        load(schema, &saved);
        load(schema, str::from_utf8(&written).unwrap());
    }
}

#[test]
fn entities_comments_and_the_defaults_of_a_dtd_count_alike() {
    let number = compile(&root_of("int", "")).unwrap();
    let empty =
        compile(&root_with("<xs:attribute name='n' type='xs:int' use='required'/>")).unwrap();
    for (schema, xml, is_valid) in [
        (&number, "<!DOCTYPE r [<!ENTITY e '1'>]><r>&e;</r>", true),
        (&number, "<!DOCTYPE r [<!ENTITY e 'x'>]><r>1&e;</r>", false),
        (&empty, "<r n='1'><!--c--></r>", true),
        (&empty, "<!DOCTYPE r [<!ATTLIST r n CDATA '1'>]><r/>", true),
        (&empty, "<!DOCTYPE r [<!ATTLIST r n CDATA 'x'>]><r/>", false),
    ] {
        assert_verdict(schema, &Document::parse(xml).unwrap(), is_valid);
    }
}

#[test]
fn a_validating_writer_takes_no_markup_that_it_cannot_see() {
    let schema = compile(&root_of("string", "<xs:length value='1'/>")).unwrap();
    let mut writer =
        XmlWriter::with_serializer(LSOutput::from_writer(Vec::new()), &serializer(&schema));
    writer.start_element("r").unwrap();
    writer.entity_reference("amp").unwrap();
    assert_eq!(
        writer.unescaped("more").unwrap_err().error().error_type(),
        "conflicting-parameters"
    );
}

#[test]
fn an_earlier_default_is_no_content() {
    let with = |rest| compile(&root_with(&format!("<xs:attribute name='a' {rest}/>"))).unwrap();
    let mut doc = load(&with("fixed='1'"), "<r/>");
    assert_verdict(&with("fixed='2'"), &doc, true);
    assert_verdict(&with("use='required'"), &doc, false);
    assert!(normalize(&mut doc, &with("fixed='2'")));
    assert_eq!(doc.document_element().unwrap().attribute("a"), Some("2"));
    doc.rename_node(doc.document_element().unwrap().id(), None, "other").unwrap();
    assert_eq!(doc.to_string(), "<other/>");
}

#[test]
fn a_qualified_default_stays_unwritten() {
    let schema = Schema::parse(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:t'><element name='r'>
         <complexType><attribute name='a' form='qualified' default='1'/></complexType></element></schema>").unwrap();
    let mut doc = load(&schema, "<r xmlns='urn:t'/>");
    doc.normalize_document(&DOMConfiguration::for_document()).unwrap();
    assert_eq!(doc.to_string(), r#"<r xmlns="urn:t"/>"#);
}

#[test]
fn a_subtree_is_found_through_the_type_that_its_parent_names() {
    let schema = compile(
        "<xs:element name='r'/><xs:complexType name='D'><xs:sequence><xs:element name='y' type='xs:int'/></xs:sequence>
         <xs:attribute name='id' type='xs:ID'/></xs:complexType>").unwrap();
    let doc = load(&schema, &format!("<r {XSI} xsi:type='D' id=' z '><y>1</y></r>"));
    schema.validate(doc.select_first("//y").unwrap().unwrap()).unwrap();
    assert!(doc.get_element_by_id("z").is_some());
}
