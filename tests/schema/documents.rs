//! Which documents are read.

use std::fs;

use domls::{DOMConfiguration, Document, LSInput, LSParser, ResourceRequest, Schema, parameter};
use tempfile::TempDir;

use crate::{compile, root_with, wrapped};

fn folder(files: &[(&str, String)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn in_namespace(element: &str) -> String {
    format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:x'><element name='{element}'/></schema>"
    )
}

#[test]
fn two_imports_of_a_namespace_are_read_and_two_spellings_of_a_file_once() {
    let imports = ["a.xsd", "sub/b.xsd", "sub/../%61.xsd"]
        .map(|it| format!("<xs:import namespace='urn:x' schemaLocation='{it}'/>"));
    let folder = folder(&[
        (
            "main.xsd",
            format!("<!DOCTYPE xs:schema SYSTEM 'absent.dtd'>{}", wrapped(&imports.concat())),
        ),
        ("a.xsd", in_namespace("a")),
        ("sub/b.xsd", in_namespace("b")),
    ]);
    let schema = Schema::load(folder.path().join("main.xsd")).unwrap();
    for root in ["<a xmlns='urn:x'/>", "<b xmlns='urn:x'/>"] {
        schema.validate(&Document::parse(root).unwrap()).unwrap();
    }
}

#[test]
fn a_hint_is_followed_only_as_far_as_an_entity_would_be() {
    let instance = "<r xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' xsi:noNamespaceSchemaLocation='r.xsd'/>";
    let folder = folder(&[("r.xsd", wrapped(&root_with(""))), ("r.xml", instance.to_owned())]);
    let mut parser = LSParser::new();
    parser.dom_config_mut().set(parameter::VALIDATE, true).unwrap();
    let error = parser.parse(LSInput::from_path(folder.path().join("r.xml"))).unwrap_err();
    assert!(error.message().contains("allow-local-files"), "{error}");
    parser.dom_config_mut().set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
    parser.parse(LSInput::from_path(folder.path().join("r.xml"))).unwrap();
}

#[test]
fn the_network_is_not_used_unless_it_is_allowed() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let address = server.local_addr().unwrap();
    let error = compile(&format!(
        "<xs:include schemaLocation='http://{address}/t.xsd'/><xs:element name='r' type='T'/>"
    ))
    .unwrap_err();
    assert!(error.message().contains("allow-network"), "{error}");
    assert!(server.accept().is_err());
}

#[test]
fn a_resolver_is_told_the_namespace_of_an_import() {
    let mut config = DOMConfiguration::for_parser();
    config.set_resource_resolver(|request: &ResourceRequest<'_>| {
        (request.namespace_uri == Some("urn:x")).then(|| LSInput::from_string(in_namespace("a")))
    });
    let schema = Schema::from_inputs(
        [LSInput::from_string(wrapped("<xs:import namespace='urn:x'/>"))],
        &config,
    )
    .unwrap();
    schema.validate(&Document::parse("<a xmlns='urn:x'/>").unwrap()).unwrap();
}

#[test]
fn the_attributes_of_xml_are_built_in() {
    let schema = compile(&root_with("<xs:attribute ref='xml:lang'/>")).unwrap();
    let accepts = |language| {
        schema.validate(&Document::parse(&format!("<r xml:lang='{language}'/>")).unwrap()).is_ok()
    };
    assert_eq!(["fi-FI", "", "no language"].map(accepts), [true, true, false]);
}

#[test]
fn includes_that_never_repeat_an_address_pass_a_limit() {
    const ENDLESS: &str = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><include schemaLocation='deeper/a.xsd'/></schema>";
    let mut config = domls::DOMConfiguration::for_parser();
    config.set_resource_resolver(|_: &ResourceRequest<'_>| Some(ENDLESS.into()));
    let input = domls::LSInput::from_string(ENDLESS).with_system_id("a.xsd");
    let error = domls::Schema::from_inputs([input], &config).unwrap_err();
    assert!(error.message().contains("deeper than the limit of 256"), "{error}");
}

#[test]
fn copies_of_a_document_are_one_but_different_documents_clash() {
    let imports = ["a.xsd", "sub/a.xsd"]
        .map(|it| format!("<xs:import namespace='urn:x' schemaLocation='{it}'/>"));
    let load = |second: String| {
        let folder = folder(&[
            ("main.xsd", wrapped(&imports.concat())),
            ("a.xsd", in_namespace("a")),
            ("sub/a.xsd", second),
        ]);
        Schema::load(folder.path().join("main.xsd")).map(drop).map_err(|it| it.error_type())
    };
    assert_eq!(load(in_namespace("a").replace("<element", "\n<annotation/><element")), Ok(()));
    assert_eq!(
        load(in_namespace("a").replace("'a'", "'a' type='int'")),
        Err("sch-props-correct.2")
    );
}

#[test]
fn a_catalog_that_fits_a_namespace_does_not_hide_the_files_of_a_schema() {
    let of = |namespace: &str, content: &str| {
        format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='{namespace}'>{content}</schema>"
        )
    };
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <uri name='urn:x' uri='x.xsd'/><rewriteURI uriStartString='urn:site:' rewritePrefix='sub/'/></catalog>";
    let references =
        "<include schemaLocation='a.xsd'/><import namespace='urn:site:y' schemaLocation='y.xsd'/>";
    let folder = folder(&[
        ("catalog.xml", catalog.to_owned()),
        ("x.xsd", of("urn:x", references)),
        ("a.xsd", in_namespace("a")),
        ("y.xsd", of("urn:site:y", "<element name='b'/>")),
    ]);
    let mut config = DOMConfiguration::for_parser();
    config.set_resource_resolver(domls::Catalog::load(folder.path().join("catalog.xml")).unwrap());
    let schema = Schema::from_inputs(
        [LSInput::from_string(wrapped("<xs:import namespace='urn:x'/>"))],
        &config,
    )
    .unwrap();
    for root in ["<a xmlns='urn:x'/>", "<b xmlns='urn:site:y'/>"] {
        schema.validate(&Document::parse(root).unwrap()).unwrap();
    }
}

#[test]
fn an_unread_entity_is_an_error_outside_annotations() {
    let parse = |definitions: &str| {
        Schema::parse(&format!("<!DOCTYPE xs:schema SYSTEM 'absent.dtd'>{}", wrapped(definitions)))
    };
    for definitions in [&root_with("&more;"), "<xs:element name='r' type='xs:int' fixed='1&z;'/>"] {
        assert_eq!(parse(definitions).unwrap_err().error().error_type(), "unread-entity");
    }
    parse("<xs:annotation><xs:documentation>&nbsp;</xs:documentation></xs:annotation>").unwrap();
}

#[test]
fn redefinitions_apply_in_any_order_of_documents_and_their_copies() {
    let sequence = |name| format!("<xs:sequence><xs:element name='{name}'/></xs:sequence>");
    let redefining = |file, name| {
        wrapped(&format!(
        "<xs:redefine schemaLocation='{file}'><xs:complexType name='T'><xs:complexContent>
         <xs:extension base='T'>{}</xs:extension></xs:complexContent></xs:complexType></xs:redefine>", sequence(name)))
    };
    let first = wrapped(&format!(
        "<xs:element name='r' type='T'/><xs:complexType name='T'>{}</xs:complexType>",
        sequence("a")
    ));
    let folder = folder(&[
        ("a.xsd", first.clone()),
        ("sub/a.xsd", first),
        ("b.xsd", redefining("a.xsd", "b")),
        ("sub/b.xsd", redefining("a.xsd", "b")),
        ("c.xsd", redefining("b.xsd", "c")),
    ]);
    for files in ["a b c", "c b a", "b c", "sub/a c", "c sub/b", "sub/b c"] {
        let inputs =
            files.split(' ').map(|it| LSInput::from_path(folder.path().join(format!("{it}.xsd"))));
        let schema = Schema::from_inputs(inputs, LSParser::new().dom_config()).unwrap();
        schema.validate(&Document::parse("<r><a/><b/><c/></r>").unwrap()).unwrap();
    }
}

#[test]
fn an_import_is_not_blamed_if_another_document_supplies_its_namespace() {
    let main = wrapped(&format!(
        "<xs:import namespace='urn:x'/>{}",
        root_with("<xs:sequence><xs:element ref='x:typo' xmlns:x='urn:x'/></xs:sequence>")
    ));
    let inputs = [main, in_namespace("a")].map(LSInput::from_string);
    let error = Schema::from_inputs(inputs, LSParser::new().dom_config()).unwrap_err();
    assert!(error.message().contains("there is no element `typo`"), "{error}");
}

#[test]
fn a_lax_wildcard_checks_xml_attributes_only_after_an_import() {
    let root = root_with("<xs:anyAttribute processContents='lax'/>");
    let instance = Document::parse("<r xml:lang='en_US'/>").unwrap();
    compile(&root).unwrap().validate(&instance).unwrap();
    let import = "<xs:import namespace='http://www.w3.org/XML/1998/namespace'/>";
    compile(&format!("{import}{root}")).unwrap().validate(&instance).unwrap_err();
}

#[test]
fn a_hint_in_an_external_entity_is_relative_to_it() {
    let xsi = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
    let folder = folder(&[
        ("r.xsd", wrapped(&root_with("<xs:sequence><xs:any/></xs:sequence>"))),
        (
            "r.xml",
            format!(
                "<!DOCTYPE r [<!ENTITY a SYSTEM 'sub/a.xml'>]><r {xsi} xsi:noNamespaceSchemaLocation='r.xsd'>&a;</r>"
            ),
        ),
        ("sub/a.xsd", in_namespace("a")),
        ("sub/a.xml", "<a xmlns='urn:x' xsi:schemaLocation='urn:x a.xsd'/>".to_owned()),
    ]);
    let mut parser = LSParser::new();
    let config = parser.dom_config_mut();
    config.set(parameter::ALLOW_LOCAL_FILES, true).unwrap();
    config.set(parameter::SCHEMA_TYPE, "http://www.w3.org/2001/XMLSchema").unwrap();
    config.set(parameter::VALIDATE, true).unwrap();
    parser.parse(LSInput::from_path(folder.path().join("r.xml"))).unwrap();
}

#[test]
fn an_input_may_include_a_later_one() {
    let main =
        in_namespace("a").replace("<element", "<include schemaLocation='later.xsd'/><element");
    let inputs = [(main, "main.xsd"), (wrapped("<xs:element name='b'/>"), "later.xsd")];
    let inputs = inputs.map(|(text, name)| LSInput::from_string(text).with_system_id(name));
    let schema = Schema::from_inputs(inputs, LSParser::new().dom_config()).unwrap();
    schema.validate(&Document::parse("<b xmlns='urn:x'/>").unwrap()).unwrap();
}
