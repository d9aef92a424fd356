use domls::{ContextAction, Document};

use crate::{Folder, parser, spelled};

#[test]
fn an_element_keeps_its_base_language_and_namespaces() {
    let folder = Folder::with(&[
        ("in.xml", "<r xmlns='urn:r' xml:lang='en'><include href='a/b.xml' xpointer='it'/></r>"),
        ("a/b.xml", "<o xmlns:q='urn:q' xml:lang='fr'><e xml:id='it' type='q:t'/></o>"),
    ]);
    let saved = Document::parse(&folder.root()).unwrap();
    let element = saved.document_element().unwrap().first_child().unwrap();
    assert_eq!(element.namespace_uri(), None);
    assert_eq!(element.lookup_namespace_uri(Some("q")), Some("urn:q"));
    assert_eq!(element.attribute("xml:base"), Some("a/b.xml"));
    assert_eq!(element.attribute("xml:lang"), Some("fr"));
}

#[test]
fn an_element_keeps_what_its_own_dtd_gave_it() {
    let dtd = "<!DOCTYPE e [<!ATTLIST e id ID #IMPLIED unit CDATA 'mm'><!ENTITY t 'inner'>]>";
    let folder = Folder::with(&[
        ("in.xml", "<!DOCTYPE r [<!ENTITY t 'outer'>]><r>&t;<include href='b.xml'/></r>"),
        ("b.xml", &format!("{dtd}<e id='x'>&t;</e>")),
    ]);
    assert_eq!(folder.root(), r#"<r>outer<e id="x" unit="mm" xml:base="b.xml">inner</e></r>"#);
    assert_eq!(folder.load().unwrap().get_element_by_id("x").unwrap().tag_name(), "e");
}

#[test]
fn an_include_in_an_external_entity_starts_from_that_entity() {
    let folder = Folder::with(&[
        ("in.xml", "<!DOCTYPE r [<!ENTITY e SYSTEM 'a/e.ent'>]><r>&e;</r>"),
        ("a/e.ent", "<include href='b.xml'/>"),
        ("a/b.xml", "<b/>"),
    ]);
    assert_eq!(folder.root(), r#"<r><b xml:base="a/b.xml"/></r>"#);
}

#[test]
fn text_stays_text_and_joins_its_neighbours() {
    let folder = Folder::with(&[
        (
            "in.xml",
            "<r>[<include href='t' parse='text'/><include href='t' parse='text' encoding='latin1'/>]</r>",
        ),
        ("t", "<é>\r\n"),
    ]);
    let document = folder.load().unwrap();
    let texts: Vec<_> = document.document_element().unwrap().children().collect();
    assert_eq!(texts.len(), 1);
    assert_eq!(texts[0].node_value(), Some("[<é>\r\n<Ã©>\r\n]"));
}

#[test]
fn a_path_may_use_prefixes_and_escapes_and_select_text() {
    let pointer = "xpointer(//none) xmlns(p = urn:^(p) xpointer(//p:e/text())";
    let folder = Folder::with(&[
        ("in.xml", &*format!("<r><include href='b.xml' xpointer='{pointer}'/></r>")),
        ("b.xml", "<o xmlns='urn:(p'><e>a<![CDATA[b]]>c</e><e>d</e></o>"),
    ]);
    assert_eq!(folder.root(), "<r>a<![CDATA[b]]>cd</r>");
}

#[test]
fn a_document_may_point_into_itself_by_its_own_name() {
    let xml = "<r><a/><include href='in.xml' xpointer='element(/1/1)'/></r>";
    assert_eq!(Folder::with(&[("in.xml", xml)]).root(), "<r><a/><a/></r>");
}

#[test]
fn content_for_a_context_is_expanded_too() {
    let mut document = Document::parse("<r/>").unwrap();
    let root = document.document_element().unwrap().id();
    let content = spelled("<a/><include xpointer='element(/1)'/>");
    let action = ContextAction::AppendAsChildren;
    parser().parse_with_context(&content, &mut document, root, action).unwrap();
    assert_eq!(document.to_string(), "<r><a/><a/></r>");
}

#[test]
fn a_long_chain_needs_no_stack() {
    let link = |n| (format!("{n}.xml"), format!("<include href='{}.xml'/>", n + 1));
    let mut files: Vec<_> = (0..1000).map(link).collect();
    files.push(("1000.xml".into(), "<end/>".into()));
    files.push(("in.xml".into(), "<include href='0.xml'/>".into()));
    let load = move || Folder::with(&files).root();
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(load).unwrap();
    assert_eq!(thread.join().unwrap(), r#"<end xml:base="1000.xml"/>"#);
}
