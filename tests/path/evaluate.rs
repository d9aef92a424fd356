//! Values, bindings, and the paths that need a tree.

use domls::{
    Bindings, Document, DocumentPosition, LSParser, LSSerializer, PathFilter, PathNode, Prefixes,
    XmlPath, XmlReader,
};

use crate::{labels, path, selected};

#[test]
fn text_sees_the_prefixes_of_the_root() {
    let doc =
        Document::parse("<w:d xmlns:w='urn:w'><w:t>2</w:t><x xmlns:i='urn:i'><i:t/></x></w:d>");
    let doc = doc.unwrap();
    assert_eq!(doc.select("//w:t").unwrap().count(), 1);
    assert_eq!(doc.evaluate("//w:t * 2").unwrap().number(), 4.0);
    let inner = doc.select_first("//x").unwrap().unwrap();
    assert_eq!(inner.select("i:t | ../w:t").unwrap().count(), 2);
    assert!(doc.select("//i:t").is_err());
    assert!(doc.select("count(/)").unwrap_err().message().contains("a number"));
}

#[test]
fn a_default_namespace_is_for_elements_only() {
    let doc =
        Document::parse("<r xmlns='urn:d'><a n='1' k=''/><a n='2' xmlns='' k=''/></r>").unwrap();
    let named = Prefixes::new().with_default_namespace("urn:d");
    for prefixes in [named, Prefixes::in_scope_at(&doc).with_declared_default()] {
        assert_eq!(labels(XmlPath::with_prefixes("//a[@k]", &prefixes).unwrap().select(&doc)), "1");
    }
}

#[test]
fn a_variable_stays_text_and_streams() {
    let xml = r#"<r><a k="' or '1'='1"/><a k="x"/></r>"#;
    let bindings = Bindings::new().with_variable("k", "' or '1'='1");
    let path = XmlPath::with_bindings("//a[@k = $k]", &bindings).unwrap();
    assert_eq!(XmlReader::new(xml).unwrap().count(&path).unwrap(), 1);
}

#[test]
fn nodes_pass_through_variables_and_functions() {
    let doc = Document::parse("<r><a n='1'/><a n='2'/><a n='3'/></r>").unwrap();
    let bindings = Bindings::new()
        .with_variable("all", doc.evaluate("//a").unwrap())
        .with_number_function("twice", 1, |it| 2.0 * it[0].number())
        .with_boolean_function("odd", 1, |it| it[0].number() % 2.0 == 1.0)
        .with_nodes_function("next", 1, |it| {
            let next = it[0].nodes().iter().rev().filter_map(|node| node.as_node()?.next_sibling());
            next.map(PathNode::from).collect()
        });
    let compiled = |text| XmlPath::with_bindings(text, &bindings).unwrap();
    assert_eq!(labels(compiled("next($all)").select(&doc)), "2 3");
    assert_eq!(labels(compiled("$all[twice(1)] | //a[odd(@n)][last()]").select(&doc)), "2 3");
    assert_eq!(compiled("1 + count($all)").evaluate(&doc.clone()).unwrap_err().column(), 11);
}

#[test]
fn an_edit_is_seen_by_the_next_expression() {
    let mut doc = Document::parse("<r><a/></r>").unwrap();
    for count in 1..5 {
        assert_eq!(doc.evaluate("count(//a)").unwrap().number(), f64::from(count));
        assert_eq!(doc.select("//a").unwrap().count(), count as usize);
        let last = doc.select_first("(//a)[last()]").unwrap().unwrap().id();
        doc.append_element(last, "a").unwrap();
    }
}

#[test]
fn a_detached_element_is_the_root_element_of_its_own_tree() {
    let mut doc = Document::parse("<list/>").unwrap();
    let list = doc.create_element("list").unwrap();
    let item = doc.append_element(list, "item").unwrap();
    let item = doc.node(item).unwrap();
    assert_eq!(labels(item.select("ancestor::node() | /list[item]/item").unwrap()), "list item");
    assert_eq!(
        item.evaluate("concat(name(/), name(/*), lang('en'))").unwrap().string(),
        "listfalse"
    );
}

#[test]
fn a_hint_needs_no_run_and_debug_is_short() {
    let doc = Document::parse("<r><a/><b xmlns='urn:b'/></r>").unwrap();
    let hint = |text| doc.select(text).unwrap().hint();
    assert!(hint("//b/..").unwrap().contains("`*:b`"));
    assert!(hint("a").unwrap().contains("root element"));
    assert_eq!((hint("//a"), hint("c")), (None, None));
    assert_eq!(format!("{:?}", doc.select("//a").unwrap()), r#"Matches { path: "//a", .. }"#);
}

#[test]
fn only_a_tree_takes_a_path_that_looks_back() {
    let (xml, text) = ("<r><k/>a<![CDATA[b]]><v/></r>", "//k/following-sibling::node()[1]");
    let refusal = XmlReader::new(xml).unwrap().count(&path(text)).unwrap_err();
    assert!(refusal.message().contains("column 5: this cannot stream"), "{refusal}");
    let mut records = XmlReader::new(xml).unwrap().select(&path(text));
    assert!(records.next().unwrap().is_err() && records.next().is_none());
    assert!(XmlReader::new(xml).unwrap().select_text(&path(text)).next_text().is_err());

    let mut parser = LSParser::new();
    parser.set_filter(PathFilter::dropping(text).unwrap());
    assert_eq!(parser.parse(xml).unwrap_err().error_type(), "unstreamable-path");

    let mut serializer = LSSerializer::lossless();
    serializer.set_filter(PathFilter::dropping(text).unwrap());
    let saved = serializer.write_to_string(&Document::parse(xml).unwrap()).unwrap();
    assert!(saved.ends_with("<r><k/><v/></r>"), "{saved}");
}

#[test]
fn a_constant_set_compares_as_any_other() {
    let xml = "<r><a n='1'/><a n='2'/><a n='3'/><a n='x'/><b k='2.0'/><b k='3'/><c k='2'/></r>";
    assert_eq!(selected(xml, "//a[@n = //b/@k]"), "3");
    assert_eq!(selected(xml, "//a[number(@n) = //b/@k]"), "2 3");
    assert_eq!(selected(xml, "//a[//b/@k > @n]"), "1 2");
    assert_eq!(selected(xml, "//a[@n != //c/@k]"), "1 3 x");
    assert_eq!(selected(xml, "//a[//b/@k <= position()]"), "2 3 x");
}

/// Quadratic work on these sizes would not end in any time that a test is given.
#[test]
fn work_is_shared_between_nodes() {
    const SIZE: usize = 30_000;
    let items: String = (0..SIZE).map(|n| format!("<a k='{n}'/><b k='{}'/>", 2 * n)).collect();
    let doc = Document::parse(&format!("<r>{items}</r>")).unwrap();
    let count = |text: &str| doc.select(text).unwrap().count();
    assert_eq!(count("//a[@k = //b/@k]"), SIZE / 2);
    assert_eq!(count("//a[count(//b) > @k]"), SIZE);
    assert_eq!(count("//a/following::b | //b/preceding-sibling::a"), 2 * SIZE);
    assert_eq!(count("//a/following-sibling::b[1]"), SIZE);

    let mut nodes: Vec<_> = doc.select("//a").unwrap().collect();
    let in_order = nodes.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut nodes);
    nodes.sort_by(|one, other| {
        let follows = |one: &domls::Node<'_>, other| {
            one.compare_document_position(other).contains(DocumentPosition::FOLLOWING)
        };
        follows(other, one).cmp(&follows(one, other))
    });
    assert!(nodes == in_order);

    let doc = Document::parse("<a><b/><b/><b/><b/></a>").unwrap();
    for (open, close) in [("[parent::a/b", "]"), ("[count(../b", ") > position()]")] {
        let nest = format!("//b{}[@absent]{}", open.repeat(20), close.repeat(20));
        assert_eq!(doc.select(nest).unwrap().count(), 0);
    }
}
