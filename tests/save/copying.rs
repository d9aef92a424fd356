//! A save that copies unedited elements from the source must equal one that cannot.

use domls::{
    Document, FilterAction, LSOutput, LSSerializer, LSSerializerFilter, Node, WhatToShow, parameter,
};
use fastrand::Rng;

/// Appends an element, mostly spelled as a save would spell it, but for the `gap` that ends its tag.
fn add_element(xml: &mut String, random: &mut Rng, depth: usize, gap: &str) {
    let name = *random.choice(&["a", "b", "p:c"]).unwrap();
    *xml += &format!("<{name}");
    for attribute in [" k=\"1\"", " p:l=\"\u{e9}\"", " xmlns:p=\"urn:2\"", " m='2'"] {
        if random.usize(..6) == 0 {
            *xml += attribute;
        }
    }
    *xml += gap;
    let count = if depth == 0 { 0 } else { random.usize(..5) };
    if count == 0 {
        return *xml += "/>";
    }
    *xml += ">";
    for _ in 0..count {
        match random.usize(..8) {
            0 => *xml += *random.choice(&["text", "\u{4e2d}", "<!--c-->", "<?t d?>"]).unwrap(),
            1..=3 => *xml += "\n ",
            _ => add_element(xml, random, depth - 1, gap),
        }
    }
    *xml += &format!("</{name}>");
}

/// With a space for `gap`, the content is the same, but no element can be copied.
fn document(seed: u64, gap: &str) -> Document {
    let mut random = Rng::with_seed(seed);
    let doctype =
        if random.bool() { "<!DOCTYPE r [<!ATTLIST a d CDATA 'x' k CDATA '0'>]>" } else { "" };
    let mut xml = format!("{doctype}<r xmlns:p=\"urn:1\"{gap}>");
    add_element(&mut xml, &mut random, 4, gap);
    Document::parse(&(xml + "</r>")).unwrap()
}

struct RandomFilter {
    random: Rng,
    shown: WhatToShow,
    asked: Vec<String>,
}

impl LSSerializerFilter for RandomFilter {
    fn accept_node(&mut self, node: Node<'_>) -> FilterAction {
        self.asked.push(format!("{} {:?}", node.node_name(), node.node_value()));
        match self.random.usize(..100) {
            _ if node.node_name() == "r" => FilterAction::Accept,
            0..4 => FilterAction::Reject,
            4..8 => FilterAction::Skip,
            8 => FilterAction::Interrupt,
            _ => FilterAction::Accept,
        }
    }

    fn what_to_show(&self) -> WhatToShow {
        self.shown
    }
}

/// The output under random settings and a filter with random answers, and what that was asked.
fn save_at_random(doc: &Document, seed: u64) -> (Vec<u8>, Vec<String>) {
    let (mut random, mut bytes) = (Rng::with_seed(seed), Vec::new());
    let mut serializer = LSSerializer::new();
    let config = serializer.dom_config_mut();
    config.set(parameter::FORMAT_PRETTY_PRINT, random.bool()).unwrap();
    config.set(parameter::DISCARD_DEFAULT_CONTENT, random.usize(..4) > 0).unwrap();
    let encoding = *random.choice(&["UTF-8", "US-ASCII"]).unwrap();
    let shown = [
        WhatToShow::ALL,
        WhatToShow::ALL,
        WhatToShow::ELEMENT,
        WhatToShow::ATTRIBUTE | WhatToShow::TEXT,
        WhatToShow::empty(),
    ];
    let mut filter =
        RandomFilter { shown: *random.choice(&shown).unwrap(), random, asked: Vec::new() };
    let output = LSOutput::from_writer(&mut bytes).with_encoding(encoding);
    if filter.shown.is_empty() {
        serializer.write(doc, output).unwrap();
    } else {
        serializer.write_filtered(doc, output, &mut filter).unwrap();
    }
    (bytes, filter.asked)
}

#[test]
fn copying_changes_neither_the_output_nor_what_a_filter_is_asked() {
    for seed in 0..3000 {
        let (bytes, asked) = save_at_random(&document(seed, ""), !seed);
        let (expected_bytes, expected_asked) = save_at_random(&document(seed, " "), !seed);
        assert_eq!(asked, expected_asked, "seed {seed}");
        assert_eq!(str::from_utf8(&bytes), str::from_utf8(&expected_bytes), "seed {seed}");
    }
}
