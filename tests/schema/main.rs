//! XML Schema: what the W3C's suite does not show.

mod documents;
mod errors;
mod hints;
mod keys;
mod limits;
mod missing;
mod models;
mod revalidation;
mod trees;
mod ways;

use domls::{DOMError, Document, LSException, LSInput, LSParser, Schema};

fn wrapped(definitions: &str) -> String {
    format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{definitions}</xs:schema>")
}

fn compile(definitions: &str) -> Result<Schema, LSException> {
    Schema::parse(&wrapped(definitions))
}

/// The definition of a root `r` with this content.
fn root_with(content: &str) -> String {
    format!("<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>")
}

/// The definition of a root `r` whose text is a restriction of `base`.
fn root_of(base: &str, facets: &str) -> String {
    format!(
        "<xs:element name='r'><xs:simpleType><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType></xs:element>"
    )
}

#[track_caller]
fn errors(definitions: &str, instance: &str) -> Vec<DOMError> {
    compile(definitions).unwrap().check(&Document::parse(instance).unwrap())
}

#[track_caller]
fn messages(definitions: &str, instance: &str) -> Vec<String> {
    errors(definitions, instance).iter().map(|error| error.message().to_owned()).collect()
}

#[track_caller]
fn load(schema: &Schema, instance: &str) -> Document {
    let mut parser = LSParser::lossless();
    parser.dom_config_mut().set_schema(schema);
    parser.parse(LSInput::from_string(instance)).unwrap()
}
