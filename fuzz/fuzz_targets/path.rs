//! No expression panics, and one that can stream matches as often in a stream as in a tree.
#![no_main]

use domls::{Bindings, CanonicalMethod, Canonicalizer, Document, Prefixes, XmlPath, XmlReader};

const SAMPLE: &str = "<a xmlns:p='urn:p' k='v' xml:lang='fi'>t<b k='2'><a p:k=''><b/>é<![CDATA[v]]></a></b><!--c--><p:b/><?t d?><b>1</b></a>";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let bindings = Bindings::from(Prefixes::new().with("p", "urn:p")).with_variable("v", "v");
    let path = match XmlPath::with_bindings(text, &bindings) {
        Ok(path) => path,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let document = Document::parse(SAMPLE).unwrap();
    let selected: Vec<_> = path.select(&document).collect();
    let value = path.evaluate(&document).unwrap();
    assert!(value.nodes().iter().filter_map(|node| node.as_node()).eq(selected.iter().copied()));
    path.evaluate(document.document_element().unwrap()).unwrap().string();
    Canonicalizer::new(CanonicalMethod::V1_1).write_node_set(value.nodes()).unwrap();
    if path.streaming_obstacle().is_none() {
        let records = XmlReader::new(SAMPLE).unwrap().select(&path);
        assert_eq!(records.map(Result::unwrap).count(), selected.len());
    }
});
