//! Every user of the matcher agrees with a naive evaluation.

use std::collections::BTreeSet;

use domls::{
    Document, DocumentPosition, LSParser, LSSerializer, Node, PathFilter, Record, XmlReader,
};
use fastrand::Rng;

use crate::naive::{Kind, Model, random_path};
use crate::path;

/// Calls `check` with many documents, each with a few pairs of paths.
fn for_random_cases(seed: u64, mut check: impl FnMut(&Model, &Document, [&str; 2])) {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..140 {
        let model = Model::random(&mut rng);
        let doc = Document::parse(&model.xml).unwrap();
        for _ in 0..10 {
            check(&model, &doc, [&random_path(&mut rng), &random_path(&mut rng)]);
        }
    }
}

/// The tree's nodes, numbered as the model's are. That they correspond is checked.
fn numbered<'doc>(model: &Model, doc: &'doc Document) -> Vec<Node<'doc>> {
    let nodes: Vec<_> = doc.select("/ | //node() | //@*").unwrap().collect();
    assert_eq!(nodes.len(), model.items.len(), "{}", model.xml);
    for (node, item) in nodes.iter().zip(&model.items) {
        assert_eq!(node.node_name().split('#').next(), Some(item.name));
        assert!(item.value.starts_with(node.node_value().unwrap_or_default()));
    }
    nodes
}

#[test]
fn selecting_from_any_element_of_a_tree() {
    let (mut rng, mut matches) = (Rng::with_seed(0), 0);
    for_random_cases(1, |model, doc, [from_document, from_element]| {
        let nodes = numbered(model, doc);
        let elements = (0..nodes.len()).filter(|&at| model.items[at].kind == Kind::Element);
        let element = rng.choice(elements.collect::<Vec<_>>()).unwrap();
        for (text, context) in [(from_document, 0), (from_element, element)] {
            let expected: Vec<_> =
                model.evaluate(text, context).iter().map(|&at| nodes[at]).collect();
            let found: Vec<_> = path(text).select(nodes[context]).collect();
            assert_eq!(found, expected, "{text} from {context} in {}", model.xml);
            matches += found.len();
        }
    });
    assert!(matches > 5000);
}

/// Parentheses keep a path from the matcher.
#[test]
fn the_evaluator_agrees_with_the_matcher() {
    let mut rng = Rng::with_seed(0);
    for_random_cases(4, |model, doc, [text, _]| {
        let nodes = numbered(model, doc);
        let evaluated = path(&format!("({text})[true()]"));
        assert!(path(text).streaming_obstacle().is_none(), "{text}");
        let streamed = XmlReader::new(&*model.xml).unwrap().count(&path(text)).unwrap();
        assert_eq!(evaluated.select(doc).count() as u64, streamed, "{text} in {}", model.xml);
        let context = rng.usize(..nodes.len());
        let expected: Vec<_> = model.evaluate(text, context).iter().map(|&at| nodes[at]).collect();
        let found: Vec<_> = evaluated.select(nodes[context]).collect();
        assert_eq!(found, expected, "{text} from {context} in {}", model.xml);
    });
}

#[test]
fn an_axis_from_many_nodes_is_the_union_of_the_axes_of_each() {
    const AXES: &str = "ancestor ancestor-or-self attribute child descendant descendant-or-self \
        following following-sibling namespace parent preceding preceding-sibling self";
    let mut axes = AXES.split(' ').cycle();
    for_random_cases(5, |model, doc, [text, _]| {
        let axis = axes.next().unwrap();
        let value = |text: String| path(&text).evaluate(doc).unwrap();
        // A positional predicate has each node walk its own axis.
        let one_by_one = value(format!("({text})/{axis}::node()[position() > 0]"));
        assert_eq!(
            value(format!("({text})/{axis}::node()")),
            one_by_one,
            "{axis} {text} {}",
            model.xml
        );
    });
}

#[test]
fn document_order_is_that_of_the_model() {
    for_random_cases(6, |model, doc, _| {
        let nodes = numbered(model, doc);
        for one in (0..nodes.len()).step_by(19) {
            for other in (0..nodes.len()).step_by(3) {
                let position = nodes[one].compare_document_position(nodes[other]);
                let mut holders =
                    std::iter::successors(model.items[other].parent, |&at| model.items[at].parent);
                assert_eq!(position.contains(DocumentPosition::FOLLOWING), one < other);
                assert_eq!(
                    position.contains(DocumentPosition::CONTAINED_BY),
                    holders.any(|at| at == one)
                );
            }
        }
    });
}

#[test]
fn counting_texts_and_records_of_a_stream() {
    for_random_cases(2, |model, _, [text, _]| {
        let (matches, case) = (model.evaluate(text, 0), format!("{text} in {}", model.xml));
        let reader = || XmlReader::new(&*model.xml).unwrap();
        assert_eq!(reader().count(&path(text)).unwrap(), matches.len() as u64, "{case}");

        let mut texts = reader().select_text(&path(text));
        for &index in &matches {
            assert_eq!(texts.next_text().unwrap(), Some(&*model.string_value(index)), "{case}");
        }
        assert_eq!(texts.next_text().unwrap(), None, "{case}");

        let nothing = BTreeSet::new();
        let expected = matches.iter().map(|&index| outline(model, index, [&nothing; 2]));
        let found = reader().select(&path(text)).map(|record| match record.unwrap() {
            Record::Element(tree) | Record::Document(tree) => outline_of_tree(tree.as_node()),
            Record::Attribute { name, value, .. } => format!("{name}={value};"),
            Record::Comment(data) => format!("={data};"),
            Record::ProcessingInstruction { target, data } => format!("{target}={data};"),
            Record::Text(text) => text,
            other => panic!("{other:?} is not known"),
        });
        assert_eq!(found.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "{case}");
    });
}

#[test]
fn dropping_and_unwrapping_while_loading_and_saving() {
    for_random_cases(3, |model, doc, [dropped, unwrapped]| {
        let case = format!("{dropped} and {unwrapped} in {}", model.xml);
        let filter = PathFilter::dropping(path(dropped)).unwrap();
        let filter = filter.and_unwrapping(path(unwrapped)).unwrap();
        let (mut dropped, mut unwrapped) =
            (model.evaluate(dropped, 0), model.evaluate(unwrapped, 0));
        let takes_root = dropped.remove(&1) | unwrapped.remove(&1);
        let expected = outline(model, 0, [&dropped, &unwrapped]);
        for mut parser in [LSParser::lossless(), LSParser::new()] {
            parser.set_filter(filter.clone());
            let loaded = parser.parse(&*model.xml).unwrap();
            assert_eq!(outline_of_tree(loaded.as_node()), expected, "loading, {case}");
        }
        if !takes_root {
            let mut serializer = LSSerializer::lossless();
            serializer.set_filter(filter);
            let saved = Document::parse(&serializer.write_to_string(doc).unwrap()).unwrap();
            assert_eq!(outline_of_tree(saved.as_node()), expected, "saving, {case}");
        }
    });
}

fn outline(model: &Model, index: usize, left_out: [&BTreeSet<usize>; 2]) -> String {
    let (item, [dropped, unwrapped]) =
        (&model.items[index], left_out.map(|set| set.contains(&index)));
    let kept =
        model.held_by(index).filter(|&at| !unwrapped || model.items[at].kind != Kind::Attribute);
    let inside: String = kept.map(|inner| outline(model, inner, left_out)).collect();
    match item.kind {
        Kind::Document => inside,
        _ if dropped => String::new(),
        _ if unwrapped => inside,
        Kind::Element => format!("{}({inside})", item.name),
        Kind::Text => item.value.clone(),
        _ => format!("{}={};", item.name, item.value),
    }
}

fn outline_of_tree(node: Node<'_>) -> String {
    let attributes = node.attributes().filter(|attribute| !attribute.is_namespace_declaration());
    let held = attributes.map(|attribute| attribute.as_node()).chain(node.children());
    match (node.node_name(), node.node_value()) {
        ("#text" | "#cdata-section", Some(text)) => text.to_owned(),
        ("#comment", Some(data)) => format!("={data};"),
        (name, Some(value)) => format!("{name}={value};"),
        (name, None) if node.as_element().is_some() => {
            format!("{name}({})", held.map(outline_of_tree).collect::<String>())
        }
        _ => held.map(outline_of_tree).collect(),
    }
}
