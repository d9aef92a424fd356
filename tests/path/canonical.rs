//! Canonical forms of node sets.

use domls::{CanonicalMethod, Canonicalizer, Document, LSSerializer, parameter};
use fastrand::Rng;

use crate::naive::Model;

fn subtree(method: CanonicalMethod, xml: &str, root: &str) -> String {
    let doc = Document::parse(xml).unwrap();
    Canonicalizer::new(method).write_subtrees(doc.evaluate(root).unwrap().nodes(), &[]).unwrap()
}

#[test]
fn a_subtree_is_written_as_a_serializer_writes_it() {
    let mut rng = Rng::with_seed(7);
    for round in 0..200 {
        let doc = Document::parse(&Model::random(&mut rng).xml).unwrap();
        let root = rng.choice(doc.select("/ | //*").unwrap().collect::<Vec<_>>()).unwrap();
        let method = [CanonicalMethod::V1_0, CanonicalMethod::Exclusive][round % 2];
        let mut serializer = LSSerializer::lossless();
        let config = serializer.dom_config_mut();
        config.set(parameter::CANONICAL_FORM, true).unwrap();
        config.set(parameter::EXCLUSIVE_CANONICAL_FORM, round % 2 == 1).unwrap();
        let expected = serializer.write_to_string(root).unwrap();
        let canonicalizer = Canonicalizer::new(method).with_comments(true);
        assert_eq!(canonicalizer.write_subtrees(&[root.into()], &[]).unwrap(), expected);
        let nodes = root.evaluate(".//. | .//@* | .//namespace::*").unwrap();
        assert_eq!(canonicalizer.write_node_set(nodes.nodes()).unwrap(), expected);
    }
}

#[test]
fn version_1_1_resolves_the_base() {
    let cases = [
        ("http://h/a/b?q", "../c#f", "http://h/c"),
        ("http://h", "c", "http://h/c"),
        ("http://h/a?q", "", "http://h/a?q"),
        ("http://h/a", "//g/./x", "http://g/x"),
        ("a/", "urn:x", "urn:x"),
        ("..", "../x//y/..", "../../x/"),
        ("/a/", "../../..", "/"),
    ];
    for (outer, inner, expected) in cases {
        let xml = format!("<o xml:base='{outer}' xml:id='i'><i xml:base='{inner}'/></o>");
        let form = subtree(CanonicalMethod::V1_1, &xml, "//i");
        assert_eq!(form, format!("<i xml:base=\"{expected}\"></i>"));
    }
}

#[test]
fn what_has_no_canonical_form_is_refused() {
    let canonicalizer = Canonicalizer::new(CanonicalMethod::V1_0);
    let cases = [
        ("<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>", "&e;"),
        ("<!DOCTYPE a SYSTEM 'a.dtd'><a k='&e;'/>", "&e;"),
        ("<?xml version='1.1'?><a/>", "XML 1.1"),
        ("<a xmlns='relative'/>", "relative URI"),
    ];
    for (xml, words) in cases {
        let doc = Document::parse(xml).unwrap();
        let error = canonicalizer.write_subtrees(&[(&doc).into()], &[]).unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
    let [one, other] = [Document::new(), Document::new()];
    assert!(canonicalizer.write_node_set(&[(&one).into(), (&other).into()]).is_err());
}
