//! A save that copies unedited elements from the source must equal one that cannot.

use domls::{Document, FilterAction, LSOutput, LSSerializer, Node, parameter};
use fastrand::Rng;

/// Appends an element, mostly spelled as a save would spell it.
fn add_element(xml: &mut String, random: &mut Rng, depth: usize) {
    let name = *random.choice(&["a", "b", "p:c"]).unwrap();
    *xml += &format!("<{name}");
    for attribute in [" k=\"1\"", " p:l=\"\u{e9}\"", " xmlns:p=\"urn:2\"", " m='2'"] {
        if random.usize(..6) == 0 {
            *xml += attribute;
        }
    }
    let count = if depth == 0 { 0 } else { random.usize(..5) };
    if count == 0 {
        return *xml += "/>";
    }
    *xml += ">";
    for _ in 0..count {
        match random.usize(..8) {
            0 => *xml += *random.choice(&["text", "\u{4e2d}", "<!--c-->", "<?t d?>"]).unwrap(),
            1..=3 => *xml += "\n ",
            _ => add_element(xml, random, depth - 1),
        }
    }
    *xml += &format!("</{name}>");
}

/// The same content in a document that has no source.
fn rebuilt(loaded: &Document) -> Document {
    let mut doc = Document::new();
    let root = doc.import_node(loaded.document_element().unwrap(), true).unwrap();
    doc.append_child(doc.id(), root).unwrap();
    doc
}

/// The output under random settings and a filter with random answers, and what that was asked.
fn save_at_random(doc: &Document, seed: u64) -> (Vec<u8>, Vec<String>) {
    let (mut random, mut bytes, mut asked) = (Rng::with_seed(seed), Vec::new(), Vec::new());
    let mut serializer = LSSerializer::new();
    serializer.dom_config_mut().set(parameter::FORMAT_PRETTY_PRINT, random.bool()).unwrap();
    let encoding = *random.choice(&["UTF-8", "US-ASCII"]).unwrap();
    if random.usize(..4) > 0 {
        serializer.set_filter(|node: Node<'_>| {
            asked.push(format!("{} {:?}", node.node_name(), node.node_value()));
            match random.usize(..100) {
                _ if node.node_name() == "r" => FilterAction::Accept,
                0..4 => FilterAction::Reject,
                4..8 => FilterAction::Skip,
                8 => FilterAction::Interrupt,
                _ => FilterAction::Accept,
            }
        });
    }
    serializer.write(doc, LSOutput::from_writer(&mut bytes).with_encoding(encoding)).unwrap();
    drop(serializer);
    (bytes, asked)
}

#[test]
fn copying_changes_neither_the_output_nor_what_a_filter_is_asked() {
    for seed in 0..3000 {
        let mut xml = String::from("<r xmlns:p=\"urn:1\">");
        add_element(&mut xml, &mut Rng::with_seed(seed), 4);
        let loaded = Document::parse(&(xml + "</r>")).unwrap();
        let (bytes, asked) = save_at_random(&loaded, seed);
        let (expected_bytes, expected_asked) = save_at_random(&rebuilt(&loaded), seed);
        assert_eq!(asked, expected_asked, "seed {seed}");
        assert_eq!(str::from_utf8(&bytes), str::from_utf8(&expected_bytes), "seed {seed}");
    }
}
