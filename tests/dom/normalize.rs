use domls::{
    DOMConfiguration, DOMError, Document, ErrorKind, LSInput, LSParser, NodeId, ParameterKey,
    ResourceRequest, XMLNS_NAMESPACE, parameter,
};

use crate::{outline, rooted};

fn config(switches: &[(ParameterKey<bool>, bool)]) -> DOMConfiguration<'static> {
    let mut config = DOMConfiguration::for_document();
    switches.iter().for_each(|&(key, on)| config.set(key, on).unwrap());
    config
}

fn root(doc: &Document) -> NodeId {
    doc.document_element().unwrap().id()
}

fn normalized(xml: &str, switches: &[(ParameterKey<bool>, bool)]) -> String {
    let mut doc = Document::parse(xml).unwrap();
    assert!(doc.normalize_document(&config(switches)).unwrap());
    outline(&doc, root(&doc))
}

/// The result, and the type and the node of all that a handler that always goes on hears.
fn heard(doc: &mut Document) -> (bool, Vec<(&'static str, NodeId)>) {
    let mut errors = Vec::new();
    let mut config = DOMConfiguration::for_document();
    config.set_error_handler(|error: &DOMError| {
        errors.push((error.error_type(), error.related_node().unwrap()));
        true
    });
    let is_clean = doc.normalize_document(&config).unwrap();
    drop(config);
    (is_clean, errors)
}

#[test]
fn the_defaults_leave_a_loaded_document_as_it_is() {
    let xml = "<!DOCTYPE r [<!ENTITY e '<b/>'><!ATTLIST r u CDATA 'mm'>]>\
               <r xmlns='urn:r' a = '&#49;'>&e;<![CDATA[c]]><!--n--></r>";
    let mut doc = Document::parse(xml).unwrap();
    assert_eq!(heard(&mut doc), (true, vec![]));
    let mut serializer = domls::LSSerializer::new();
    serializer.dom_config_mut().set(parameter::PRESERVE_SOURCE, true).unwrap();
    assert_eq!(serializer.write_to_string(&doc).unwrap(), xml);
}

#[test]
fn each_switch_removes_its_kind_of_node_and_the_text_is_joined() {
    let xml = "<!DOCTYPE r [<!ENTITY e 'e&f;'><!ENTITY f 'f'>]><r xmlns:p='urn:p'>a<!--n-->b<![CDATA[c]]>&e;</r>";
    let off = |key| normalized(xml, &[(key, false)]);
    assert_eq!(off(parameter::COMMENTS), r#"r[xmlns:p=urn:p]("ab","c",e("e",f("f")))"#);
    assert_eq!(off(parameter::CDATA_SECTIONS), r#"r[xmlns:p=urn:p]("a","n","bc",e("e",f("f")))"#);
    assert_eq!(off(parameter::ENTITIES), r#"r[xmlns:p=urn:p]("a","n","b","c","ef")"#);
    assert_eq!(off(parameter::NAMESPACE_DECLARATIONS), r#"r("a","n","b","c",e("e",f("f")))"#);
}

#[test]
fn only_white_space_in_element_content_is_dropped() {
    let xml = "<!DOCTYPE r [<!ELEMENT r (p)><!ELEMENT p (#PCDATA)>]><r> <p> </p> </r>";
    assert_eq!(normalized(xml, &[(parameter::ELEMENT_CONTENT_WHITESPACE, false)]), r#"r(p(" "))"#);
}

#[test]
fn a_reference_to_an_unread_entity_stays() {
    let xml = "<!DOCTYPE p SYSTEM 'absent.dtd'><p a='&euro;'>5&euro;</p>";
    let mut doc = Document::parse(xml).unwrap();
    doc.normalize_document(&config(&[(parameter::ENTITIES, false)])).unwrap();
    assert_eq!(doc.document_element().unwrap().to_string(), r#"<p a="&euro;">5&euro;</p>"#);
}

#[test]
fn an_expansion_becomes_writable_in_the_namespace_of_its_place() {
    let mut doc = Document::parse(
        "<!DOCTYPE r [<!ENTITY e '<b p:a=\"1\"/>'>]><r xmlns='urn:r' xmlns:p='urn:p'/>",
    )
    .unwrap();
    let reference = doc.create_entity_reference("e").unwrap();
    doc.append_child(root(&doc), reference).unwrap();
    doc.normalize_document(&config(&[(parameter::ENTITIES, false)])).unwrap();
    let b = doc.document_element().unwrap().first_child().unwrap();
    assert_eq!((b.namespace_uri(), b.attribute_ns(Some("urn:p"), "a")), (Some("urn:r"), Some("1")));
    assert!(!b.is_read_only());
}

#[test]
fn the_content_of_an_external_entity_keeps_its_base_uri() {
    let mut parser = LSParser::lossless();
    parser
        .dom_config_mut()
        .set_resource_resolver(|_: &ResourceRequest<'_>| Some(LSInput::from_string("<part/>")));
    let xml = "<!DOCTYPE r [<!ENTITY e SYSTEM 'parts/one.xml'>]><r>&e;</r>";
    let mut doc =
        parser.parse(LSInput::from_string(xml).with_system_id("file:///book/r.xml")).unwrap();
    let base = |doc: &Document| {
        doc.document_element().unwrap().child_elements().next().unwrap().base_uri().unwrap()
    };
    assert_eq!(base(&doc), "file:///book/parts/one.xml");
    doc.normalize_document(&config(&[(parameter::ENTITIES, false)])).unwrap();
    assert_eq!(base(&doc), "file:///book/parts/one.xml");
}

#[test]
fn the_tree_gets_the_declarations_that_a_save_would_write() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let (mut doc, root) = rooted();
        let mut elements = vec![root];
        for _ in 0..12 {
            let parent = elements[random.usize(..elements.len())];
            let namespace = ["urn:1", "urn:2", "urn:3"][random.usize(..3)];
            let (name, declaration) =
                [("n", "xmlns"), ("p:n", "xmlns:p"), ("NS1:n", "xmlns:NS1")][random.usize(..3)];
            match random.usize(..4) {
                0 => doc.set_attribute_ns(parent, Some(namespace), name, "v").unwrap(),
                1 => doc
                    .set_attribute_ns(parent, Some(XMLNS_NAMESPACE), declaration, namespace)
                    .unwrap(),
                kind => {
                    let element = doc
                        .create_element_ns((kind == 2 || name != "n").then_some(namespace), name);
                    elements.push(doc.append_child(parent, element.unwrap()).unwrap());
                }
            }
        }
        let reloaded = Document::parse(&doc.to_string()).unwrap();
        let (is_done, mut reports) = heard(&mut doc);
        reports.retain(|&(error_type, _)| error_type != "declaration-overruled");
        assert_eq!((is_done, reports), (true, vec![]));
        assert!(doc.is_equal_node(&reloaded), "{}\n{reloaded}", outline(&doc, root));
    }
}

#[test]
fn canonical_form_drops_the_doctype_and_repeated_declarations() {
    let xml = "<!DOCTYPE r [<!ATTLIST a u CDATA 'mm'>]><r xmlns='' xmlns:p='urn:p'><a xmlns:p='urn:p'/></r>";
    let mut doc = Document::parse(xml).unwrap();
    doc.normalize_document(&config(&[(parameter::CANONICAL_FORM, true)])).unwrap();
    assert!(doc.is_equal_node(&Document::parse("<r xmlns:p='urn:p'><a u='mm'/></r>").unwrap()));
    assert!(doc.as_node().descendants().flat_map(|node| node.attributes()).all(|a| a.specified()));
}

#[test]
fn a_cdata_section_is_split_at_each_terminator() {
    let (mut doc, root) = rooted();
    let section = doc.create_cdata_section("a]]>b]]>").unwrap();
    doc.append_child(root, section).unwrap();
    let refusing = config(&[(parameter::SPLIT_CDATA_SECTIONS, false)]);
    assert_eq!(doc.normalize_document(&refusing).unwrap_err().related_node(), Some(section));
    assert_eq!(heard(&mut doc), (true, vec![("cdata-sections-splitted", section)]));
    assert_eq!(outline(&doc, root), r#"r("a]]",">b]]",">")"#);
}

#[test]
fn what_xml_cannot_hold_is_reported_with_its_node() {
    let (mut doc, root) = rooted();
    doc.append_text(root, "ding").unwrap();
    let bell = doc.append_text(root, "\u{7}").unwrap();
    let comment = doc.create_comment("run --fast").unwrap();
    doc.append_child(root, comment).unwrap();
    assert_eq!(
        doc.clone().normalize_document(&config(&[])).unwrap_err().kind(),
        ErrorKind::NotWellFormed
    );
    assert!(doc.clone().normalize_document(&config(&[(parameter::WELL_FORMED, false)])).unwrap());
    assert_eq!(
        heard(&mut doc),
        (false, vec![("wf-invalid-character", bell), ("wf-invalid-character", comment)])
    );
}

#[test]
fn a_node_without_namespaces_troubles_only_a_handler() {
    let (mut doc, root) = rooted();
    let plain = doc.create_element("plain").unwrap();
    doc.append_child(root, plain).unwrap();
    assert!(doc.normalize_document(&config(&[])).unwrap());
    assert_eq!(heard(&mut doc), (false, vec![("level-1-node", plain)]));
}

#[test]
fn characters_are_normalized_after_text_is_joined() {
    let on = [(parameter::NORMALIZE_CHARACTERS, true), (parameter::COMMENTS, false)];
    assert_eq!(
        normalized("<e\u{301} a='e\u{301}'>e<!---->\u{301}</e\u{301}>", &on),
        "é[a=é](\"é\")"
    );

    let mut doc = Document::parse("<r><a b='e\u{301}'/><a b='e\u{301}'/></r>").unwrap();
    let first = doc.document_element().unwrap().first_child().unwrap().id();
    doc.normalize_with(first, &config(&on)).unwrap();
    assert_eq!(outline(&doc, root(&doc)), "r(a[b=é],a[b=e\u{301}])");
}

#[test]
fn validation_sees_the_changed_tree() {
    let mut doc =
        Document::parse("<!DOCTYPE r [<!ELEMENT r (a?)><!ELEMENT a EMPTY>]><r><a/></r>").unwrap();
    let validating = config(&[(parameter::VALIDATE, true)]);
    assert!(doc.normalize_document(&validating).unwrap());
    doc.append_element(root(&doc), "a").unwrap();
    assert_eq!(doc.normalize_document(&validating).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn a_deep_tree_is_normalized_without_recursion() {
    let mut doc = Document::new();
    let top = doc.create_element_ns(Some("urn:d"), "d").unwrap();
    doc.append_child(doc.id(), top).unwrap();
    let leaf = (0..100_000).fold(top, |parent, _| doc.append_element(parent, "d").unwrap());
    assert!(doc.normalize_document(&config(&[])).unwrap());
    assert_eq!(
        [top, leaf].map(|id| doc.node(id).unwrap().attribute("xmlns")),
        [Some("urn:d"), None]
    );
}
