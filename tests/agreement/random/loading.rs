//! A tree, a filtered tree, a stream and records say the same about a document.

use domls::{Document, XmlPath};

use super::dice::Dice;
use super::markup;
use super::nodes::nodes;
use super::search::{check, same};
use crate::content::{Item, content};
use crate::support::*;

const PARAMETERS: &[&str] = &[
    "cdata-sections=false",
    "comments=false",
    "element-content-whitespace=false",
    "entities=false",
    "namespace-declarations=false",
    "normalize-characters=true",
    "validate-if-schema=true",
];

#[derive(Debug)]
struct Case {
    xml: String,
    parameters: Vec<&'static str>,
}

impl Case {
    fn generate(dice: &mut Dice<'_>) -> Self {
        let mut parameters = dice.some_of(PARAMETERS);
        // This check refuses most of the documents, so it is rarely on.
        if dice.one_in(8) {
            parameters.push("check-character-normalization=true");
        }
        Self { xml: markup::document(dice, ""), parameters }
    }

    /// The tree that a stream stands for. A stream always expands entities.
    fn expanded_tree(&self) -> Outcome<Document> {
        load(&self.xml, &[&self.parameters[..], &["entities=false"]].concat())
    }
}

/// Leaves out the `xml:base` that stands for a replaced entity, since only a tree has it.
fn without_added_bases(mut items: Vec<Item>) -> Vec<Item> {
    items.retain(|item| !matches!(item, Item::Attribute(_, value) if value.starts_with("app:")));
    items
}

#[test]
fn a_generated_document_is_well_formed_and_valid() {
    check(Case::generate, |case| {
        let verdict = load(&case.xml, &["validate-if-schema=true"]).map(drop);
        same(("load", verdict), ("expected", Ok(())))
    });
}

#[test]
fn a_parser_filter_that_accepts_everything_changes_nothing() {
    check(Case::generate, |case| {
        let mut parser = parser(&case.parameters);
        parser.set_filter(accept_all);
        let filtered = parser.parse(input(&case.xml)).map_err(|error| error.error_type());
        let plain = load(&case.xml, &case.parameters);
        same(
            ("with the filter", filtered.map(|doc| nodes(&doc))),
            ("without", plain.map(|doc| nodes(&doc))),
        )
    });
}

#[test]
fn a_stream_agrees_with_a_tree() {
    check(Case::generate, |case| {
        let tree = case.expanded_tree().map(|doc| without_added_bases(content(&doc)));
        same(("stream", stream(&case.xml, &case.parameters)), ("tree", tree))
    });
}

#[test]
fn records_agree_with_the_elements_of_a_tree() {
    check(Case::generate, |case| {
        let records = reader(&case.xml, &case.parameters).select(&XmlPath::new("//*").unwrap());
        let records: Outcome<Vec<_>> = records
            .map(|record| match record {
                Ok(record) => Ok(without_added_bases(content(record.element().unwrap()))),
                Err(error) => Err(error.error_type()),
            })
            .collect();
        let elements = case.expanded_tree().map(|doc| {
            let elements = doc.as_node().descendant_elements();
            elements.map(|element| without_added_bases(content(element))).collect()
        });
        same(("records", records), ("tree", elements))
    });
}
