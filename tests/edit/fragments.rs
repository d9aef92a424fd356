use domls::rctree::Node as Handle;
use domls::{
    Document, ExceptionCode, Fragment, FragmentElement, FragmentNode, LSOutput, LSSerializer,
};

use crate::support::*;

fn paste(fragment: &Fragment, into: &str) -> String {
    edited(into, |doc| {
        let root = doc.document_element().unwrap().id();
        let nodes = doc.import_fragment(root, fragment)?;
        doc.append_with_layout(root, nodes)
    })
}

#[test]
fn a_fragment_outlives_its_document_and_keeps_its_namespaces() {
    let mut doc = Document::parse(
        "<s xmlns:v='urn:v' xmlns:t='urn:t' xmlns:u='urn:u'>\n <v:bolt type='t:metric'/>\n</s>",
    )
    .unwrap();
    let bolt = doc.cut_fragment(find(&doc, "v:bolt")).unwrap();
    assert!(doc.to_string().ends_with(">\n</s>"));
    drop(doc);
    assert_eq!(
        paste(&bolt, "<o xmlns:v='urn:other'/>"),
        "<o xmlns:v='urn:other'><v:bolt xmlns:v=\"urn:v\" type=\"t:metric\" xmlns:t=\"urn:t\"/></o>"
    );
    assert_eq!(
        paste(&bolt, "<o xmlns:v='urn:v' xmlns:t='urn:t'/>"),
        "<o xmlns:v='urn:v' xmlns:t='urn:t'><v:bolt type=\"t:metric\"/></o>"
    );
}

#[test]
fn a_prefix_keeps_its_meaning_however_a_value_mentions_it() {
    let declarations = ["w", "w14", "wp14", "wps"].map(|it| format!(" xmlns:{it}='urn:{it}'"));
    for (content, expected) in [
        ("<Choice Requires='wps'/>", &["wps"][..]),
        ("<p xmlns:mc='urn:mc' mc:Ignorable='w14\n wp14'/>", &["w14", "wp14"]),
        ("<if test='ancestor::w:p and 1 -w14:size'/>", &["w", "w14"]),
        ("<code>wps:Failure</code>", &["wps"]),
        ("<p title='w140 w-14 new:w'>w is a word</p>", &[]),
    ] {
        let text = format!("<r{}><top>{content}</top></r>", declarations.concat());
        let doc = Document::parse(&text).unwrap();
        let fragment = Fragment::copy_of(doc.node(find(&doc, "top")).unwrap()).unwrap();
        let pasted = Document::parse(&paste(&fragment, "<o xmlns:wps='urn:other'/>")).unwrap();
        let top = pasted.node(find(&pasted, "top")).unwrap();
        let is_kept = |it: &&str| top.lookup_namespace_uri(Some(it)) == Some(&format!("urn:{it}"));
        let kept: Vec<_> = ["w", "w14", "wp14", "wps"].into_iter().filter(is_kept).collect();
        assert_eq!(kept, expected, "{content}");
    }
}

#[test]
fn a_fragment_is_built_through_handles_and_written() {
    let mut element = FragmentElement::new(Some("urn:n"), "note");
    element.set_attribute("to", "a&b");
    let (fragment, note) = (Fragment::new(), Handle::new(FragmentNode::Element(element)));
    note.append(Handle::new(FragmentNode::Text("<hi>".into())));
    fragment.root().append(note.clone());
    let copy = fragment.clone();
    note.insert_after(Handle::new(FragmentNode::Comment("end".into())));

    let mut text = String::new();
    LSSerializer::new().write_fragment(&fragment, LSOutput::from_fmt(&mut text)).unwrap();
    assert_eq!(text, r#"<note xmlns="urn:n" to="a&amp;b">&lt;hi&gt;</note><!--end-->"#);
    assert_eq!(copy.to_string(), text.replace("<!--end-->", ""));
}

#[test]
fn entities_are_expanded_if_known_and_kept_if_not() {
    let doc =
        Document::parse("<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY k '<b/>'>]><r a='x&u;'>&k;&u;</r>")
            .unwrap();
    assert_eq!(Fragment::copy_of(&doc).unwrap().to_string(), "<r a=\"x&u;\"><b/>&u;</r>");
}

#[test]
fn a_malformed_fragment_is_refused() {
    let mut doc = Document::parse("<r/>").unwrap();
    let mut refusal = |node: Handle<FragmentNode>| {
        let fragment = Fragment::new();
        fragment.root().append(node);
        doc.import_fragment(find(&doc, "r"), &fragment).unwrap_err().code()
    };
    assert_eq!(
        refusal(Handle::new(FragmentNode::Element(FragmentElement::new(None, "a b")))),
        ExceptionCode::InvalidCharacter
    );
    let text = Handle::new(FragmentNode::Text("x".into()));
    text.append(Handle::new(FragmentNode::Text("y".into())));
    assert_eq!(refusal(text), ExceptionCode::HierarchyRequest);
}

#[test]
fn a_deep_fragment_is_copied_cloned_and_dropped() {
    const DEPTH: usize = 100_000;
    let mut doc = Document::new();
    (0..DEPTH).fold(doc.id(), |parent, _| doc.append_element(parent, "a").unwrap());
    assert_eq!(Fragment::copy_of(&doc).unwrap().clone().to_string(), doc.to_string());
}

#[test]
fn a_cycle_is_an_error() {
    let doc = Document::parse("<a><b/></a>").unwrap();
    for as_sibling in [false, true] {
        let fragment = Fragment::copy_of(doc.document_element().unwrap()).unwrap();
        let inner = fragment.root().first_child().unwrap().first_child().unwrap();
        if as_sibling {
            inner.insert_after(fragment.root())
        } else {
            inner.append(fragment.root())
        }
        for cyclic in [&fragment, &fragment.clone()] {
            let mut other = Document::new();
            let refusal = other.import_fragment(other.id(), cyclic).unwrap_err();
            assert_eq!(refusal.code(), ExceptionCode::HierarchyRequest);
            assert!(cyclic.to_string().contains("inside itself"));
            assert!(
                LSSerializer::new()
                    .write_fragment(cyclic, LSOutput::from_writer(Vec::new()))
                    .is_err()
            );
        }
        fragment.root().detach();
        assert_eq!(fragment.to_string(), "<a><b/></a>");
    }
}
