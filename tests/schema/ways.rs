//! One schema on every way that a document can take.

use domls::{
    Document, ErrorKind, LSException, LSInput, LSOutput, LSParser, LSSerializer, Schema, XmlWriter,
};

use crate::{compile, load, root_of, root_with};

#[test]
fn the_sample_is_valid_on_any_thread() {
    let schema = Schema::load("samples/order.xsd").unwrap();
    let verdict =
        std::thread::spawn(move || schema.validate(&Document::load("samples/order.xml").unwrap()));
    verdict.join().unwrap().unwrap();
}

#[test]
fn a_schema_that_is_asked_for_beats_the_dtd() {
    let source = "<!DOCTYPE r [<!ELEMENT r EMPTY><!ENTITY n '12'>]><r>&n;</r>";
    load(&compile(&root_of("int", "")).unwrap(), source);
    let mut parser = LSParser::new();
    parser.dom_config_mut().set_parameter("validate", true).unwrap();
    assert_eq!(
        parser.parse(LSInput::from_string(source)).unwrap_err().error_type(),
        "invalid-content"
    );
}

#[test]
fn an_invalid_tree_is_not_saved() {
    let mut serializer = LSSerializer::new();
    serializer.dom_config_mut().set_schema(&compile(&root_of("int", "")).unwrap());
    serializer.write_to_string(&Document::parse("<r>1</r>").unwrap()).unwrap();
    let mut bytes = Vec::new();
    let error = serializer
        .write(&Document::parse("<r>x</r>").unwrap(), LSOutput::from_writer(&mut bytes))
        .unwrap_err();
    assert_eq!((error.kind(), bytes.len()), (ErrorKind::Invalid, 0));
}

#[test]
fn a_writer_validates_calls_and_nodes_together() {
    let schema = compile(&root_with("<xs:sequence><xs:element name='n' type='xs:int' minOccurs='2' maxOccurs='2'/></xs:sequence>")).unwrap();
    let write = |text: &str, node: &str| -> Result<bool, LSException> {
        let mut serializer = LSSerializer::new();
        serializer.dom_config_mut().set_schema(&schema);
        let mut writer = XmlWriter::with_serializer(LSOutput::from_writer(Vec::new()), &serializer);
        writer.start_element("r")?;
        writer.start_element("n")?;
        writer.text(text)?;
        writer.end_element()?;
        writer.node(Document::parse(node)?.document_element().unwrap())?;
        writer.end_element()?;
        writer.finish()
    };
    assert!(write("1", "<n>2</n>").unwrap());
    assert_eq!(write("x", "<n>2</n>").unwrap_err().message(), "`x` is not a valid `int` (at /r/n)");
    assert_eq!(write("1", "<m/>").unwrap_err().error_type(), "cvc-complex-type.2.4");
}
