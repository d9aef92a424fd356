use domls::ExceptionCode::{InvalidCharacter, Namespace, NotSupported};
use domls::{DOMImplementation, Document, XMLNS_NAMESPACE};

use crate::{add, outline, refusal, rooted};

#[test]
fn names_are_checked_even_without_strict_error_checking() {
    let (mut doc, root) = rooted();
    doc.set_strict_error_checking(false);
    for name in ["", "1st", "a b", "a><b", "a\"", "\u{D7}"] {
        assert_eq!(refusal(&mut doc, |doc| doc.create_element(name)), InvalidCharacter);
        assert_eq!(refusal(&mut doc, |doc| doc.append_element(root, name)), InvalidCharacter);
        assert_eq!(refusal(&mut doc, |doc| doc.set_attribute(root, name, "")), InvalidCharacter);
        assert_eq!(refusal(&mut doc, |doc| doc.create_entity_reference(name)), InvalidCharacter);
        assert_eq!(refusal(&mut doc, |doc| doc.rename_node(root, None, name)), InvalidCharacter);
    }
}

#[test]
fn a_name_must_fit_its_namespace() {
    let mut doc = Document::new();
    let some = Some("urn:n");
    let unfit = [
        (some, "a:b:c"),
        (some, ":a"),
        (some, "a:1"),
        (None, "p:a"),
        (Some(""), "p:a"),
        (some, "xml:a"),
        (some, "xmlns"),
        (Some(XMLNS_NAMESPACE), "a"),
    ];
    for (namespace, name) in unfit {
        assert_eq!(refusal(&mut doc, |doc| doc.create_attribute_ns(namespace, name)), Namespace);
    }
    let element = doc.create_element_ns(Some(""), "a").unwrap();
    assert_eq!(doc.node(element).unwrap().namespace_uri(), None);
}

#[test]
fn append_element_takes_the_namespace_from_its_place() {
    let mut doc = Document::new();
    let map = doc.create_element_ns(Some("urn:m"), "m:map").unwrap();
    doc.set_attribute(map, "xmlns:x", "urn:x").unwrap();
    let [pin, extra] = add(&mut doc, map, ["pin", "x:extra"]);
    assert_eq!(doc.node(pin).unwrap().namespace_uri(), Some("urn:m"));
    assert_eq!(doc.node(extra).unwrap().namespace_uri(), Some("urn:x"));
    assert_eq!(refusal(&mut doc, |doc| doc.append_element(map, "y:lost")), Namespace);
    assert_eq!(outline(&doc, map), "m:map[xmlns:x=urn:x](m:pin,x:extra)");
}

#[test]
fn an_inner_declaration_hides_an_outer_one() {
    let (mut doc, root) = rooted();
    let [inner] = add(&mut doc, root, ["inner"]);
    doc.set_attribute(root, "xmlns:a", "urn:outer").unwrap();
    doc.set_attribute(root, "xmlns:b", "urn:outer").unwrap();
    doc.set_attribute(inner, "xmlns:a", "urn:inner").unwrap();
    let inner = doc.node(inner).unwrap();
    assert_eq!(inner.lookup_namespace_uri(Some("a")), Some("urn:inner"));
    assert_eq!(inner.lookup_prefix("urn:outer"), Some("b"));
    assert_eq!(inner.lookup_namespace_uri(Some("c")), None);
    assert!(inner.is_default_namespace(None) && !inner.is_default_namespace(Some("urn:outer")));
}

#[test]
fn renaming_keeps_the_node_and_its_place() {
    let (mut doc, root) = rooted();
    for name in ["a", "b", "c"] {
        doc.set_attribute(root, name, name).unwrap();
    }
    let a = doc.node(root).unwrap().attribute_node("a").unwrap().id();
    assert_eq!(doc.rename_node(a, None, "c"), Ok(a));
    doc.rename_node(root, Some("urn:n"), "n:top").unwrap();
    doc.set_prefix(root, Some("m")).unwrap();
    assert_eq!(outline(&doc, root), "m:top[c=a,b=b]");
    assert_eq!(doc.node(root).unwrap().namespace_uri(), Some("urn:n"));
    assert_eq!(refusal(&mut doc, |doc| doc.set_prefix(a, Some("p"))), Namespace);
    assert_eq!(refusal(&mut doc, |doc| doc.rename_node(doc.id(), None, "d")), NotSupported);
}

#[test]
fn the_base_uri_follows_xml_base() {
    let (mut doc, root) = rooted();
    let [inner] = add(&mut doc, root, ["inner"]);
    doc.set_attribute(root, "xml:base", "books/").unwrap();
    doc.set_attribute(inner, "xml:base", "../maps/old.xml").unwrap();
    assert_eq!(doc.node(inner).unwrap().base_uri(), None);
    doc.set_document_uri(Some("http://example.org/library/index.xml"));
    assert_eq!(
        doc.node(inner).unwrap().base_uri().unwrap(),
        "http://example.org/library/maps/old.xml"
    );
}

#[test]
fn features_are_found_in_any_letter_case() {
    let dom = DOMImplementation::new();
    assert!(dom.has_feature("+cOrE", Some("3.0")) && dom.has_feature("ls", Some("")));
    assert!(!dom.has_feature("XML", Some("4.0")) && !dom.has_feature("Events", None));
    assert_eq!(DOMImplementation::with_features("XML 3.0 LS"), Some(dom));
    assert_eq!(DOMImplementation::with_features("XML Events 2.0"), None);
}
