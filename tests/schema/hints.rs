//! Hints below the root.

use std::fs;

use domls::{
    DOMConfiguration, DOMError, Document, LSInput, LSParser, ResourceRequest, XmlReader, parameter,
};

const XS: &str = "xmlns='http://www.w3.org/2001/XMLSchema' xmlns:e='urn:e'";

fn schema_text(location: &str) -> Option<String> {
    let (namespace, content) = match location {
        "e.xsd" => (
            "urn:e",
            "<element name='item' abstract='true'/>
             <group name='g'><sequence>
               <element ref='e:item' minOccurs='0' maxOccurs='2'/>
               <any namespace='urn:n' minOccurs='0' maxOccurs='3'/>
             </sequence></group>
             <element name='e'><complexType><group ref='e:g'/></complexType>
               <unique name='u'><selector xpath='*'/><field xpath='.'/></unique>
             </element>",
        ),
        "n.xsd" => (
            "urn:n",
            "<element name='n' type='int'><unique name='u'><selector xpath='.'/><field xpath='.'/></unique></element>",
        ),
        "other.xsd" => ("urn:n", "<element name='m'/>"),
        "s.xsd" => (
            "urn:s",
            "<import namespace='urn:e'/><element name='s' type='int' substitutionGroup='e:item'/>",
        ),
        "r.xsd" => ("urn:r", "<import namespace='urn:e' schemaLocation='again.xsd'/>"),
        "again.xsd" => (
            "urn:e",
            "<redefine schemaLocation='e.xsd'><group name='g'><sequence><group ref='e:g'/><element name='z'/></sequence></group></redefine>",
        ),
        _ => return None,
    };
    Some(format!("<schema {XS} targetNamespace='{namespace}'>{content}</schema>"))
}

fn envelope(content: &str) -> String {
    format!(
        "<e xmlns='urn:e' xmlns:n='urn:n' xmlns:s='urn:s' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'
            xsi:schemaLocation='urn:e e.xsd'>{}</e>",
        content.replace("hint=", "xsi:schemaLocation=")
    )
}

fn with_schemas(config: &mut DOMConfiguration<'_>) {
    config.set(parameter::VALIDATE, true).unwrap();
    config.set_resource_resolver(|request: &ResourceRequest<'_>| {
        schema_text(request.system_id).map(LSInput::from_string)
    });
}

/// The types of the errors and warnings, which a stream and a tree must agree on.
#[track_caller]
fn heard(content: &str) -> Vec<&'static str> {
    let [as_stream, as_tree] = [true, false].map(|is_stream| {
        let (text, mut heard) = (envelope(content), Vec::new());
        let mut config = DOMConfiguration::for_parser();
        with_schemas(&mut config);
        config.set_error_handler(|error: &DOMError| {
            heard.push(error.error_type());
            true
        });
        if is_stream {
            _ = XmlReader::with_config(&*text, &config).unwrap().check(&[]);
        } else {
            _ = Document::parse(&text).unwrap().normalize_document(&config);
        }
        drop(config);
        heard
    });
    assert_eq!(as_stream, as_tree);
    as_stream
}

#[test]
fn a_hint_holds_from_its_element_to_the_end_of_the_document() {
    let first = "<n:n hint='urn:n n.xsd'>1</n:n>";
    assert_eq!(heard(&format!("{first}<n:n hint='urn:n n.xsd'>2</n:n><n:n>3</n:n>")), [""; 0]);
    assert_eq!(heard(&format!("{first}<n:n>x</n:n>")), ["cvc-datatype-valid.1.2.1"]);
}

#[test]
fn open_elements_keep_their_counts_and_keys_and_learn_of_substitutes() {
    let first = "<s:s hint='urn:s s.xsd'>1</s:s>";
    let duplicate = format!("{first}<n:n hint='urn:n n.xsd'>01</n:n>");
    assert_eq!(heard(&duplicate), ["cvc-identity-constraint.4.1"]);
    let too_many = format!("{first}<s:s hint='urn:n n.xsd'>2</s:s><s:s>3</s:s>");
    assert_eq!(heard(&too_many), ["cvc-complex-type.2.4"]);
}

#[test]
fn a_hint_cannot_change_what_has_been_used() {
    let late = "<n:n hint='urn:n n.xsd'>1</n:n><n:n hint='urn:n other.xsd'>2</n:n>";
    assert_eq!(heard(late), ["late-schema-location"]);
    assert_eq!(heard("<n:n hint='urn:r r.xsd'>1</n:n>"), ["late-schema-location"]);
}

#[test]
fn a_tree_gets_the_types_of_all_hints() {
    let mut parser = LSParser::new();
    with_schemas(parser.dom_config_mut());
    let doc =
        parser.parse(LSInput::from_string(envelope("<n:n hint='urn:n n.xsd'>1</n:n>"))).unwrap();
    let inner = doc.document_element().unwrap().child_elements().next().unwrap();
    assert_eq!(inner.schema_type_info().type_name(), Some("int"));
}

#[test]
fn an_inner_hint_may_read_no_more_than_one_on_the_root() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["e.xsd", "n.xsd"] {
        fs::write(folder.path().join(name), schema_text(name).unwrap()).unwrap();
    }
    let instance = folder.path().join("e.xml");
    fs::write(&instance, envelope("<n:n hint='urn:n n.xsd'>1</n:n>")).unwrap();
    let mut parser = LSParser::new();
    let config = parser.dom_config_mut();
    config.set(parameter::VALIDATE, true).unwrap();
    config.set(parameter::SCHEMA_LOCATION, folder.path().join("e.xsd").to_str().unwrap()).unwrap();
    let error = parser.parse(LSInput::from_path(&instance)).unwrap_err();
    assert!(
        error.message().contains("`n.xsd` was not read; that needs `allow-local-files`"),
        "{error}"
    );
    parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
    parser.parse(LSInput::from_path(&instance)).unwrap();
}
