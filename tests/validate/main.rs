//! Validation against a DTD, through the public API.

mod attributes;
mod content;
mod declarations;
mod models;
mod requests;
mod standalone;
mod trees;
mod unknown_values;

use domls::{DOMError, ErrorKind, LSInput, LSParser, ResourceRequest, Severity, parameter};

/// Every error of `xml`, whose external resources all have the text `external`.
#[track_caller]
fn errors_with(xml: &str, external: Option<&str>) -> Vec<DOMError> {
    let mut errors = Vec::new();
    let mut parser = LSParser::lossless();
    let config = parser.dom_config_mut();
    config.set(parameter::VALIDATE, true).unwrap();
    config.set_resource_resolver(|_: &ResourceRequest<'_>| {
        external.map(|text| LSInput::from_string(text.to_owned()))
    });
    config.set_error_handler(|error: &DOMError| {
        errors.push(error.clone());
        true
    });
    let failure = parser.parse(xml).err();
    drop(parser);
    assert_eq!(failure.map(|error| error.to_string()), errors.first().map(DOMError::to_string));
    for error in &errors {
        assert_eq!((error.kind(), error.severity()), (ErrorKind::Invalid, Severity::Error));
        assert!(error.location().line().is_some(), "{error}");
    }
    errors
}

/// A document of two lines: a doctype for the root `r`, and `content`.
fn document(dtd: &str, content: &str) -> String {
    format!("<!DOCTYPE r [{dtd}]>\n{content}")
}

/// Each error as `line:column message`.
#[track_caller]
fn messages(dtd: &str, content: &str) -> Vec<String> {
    let describe = |error: &DOMError| {
        let at = error.location();
        format!("{}:{} {}", at.line().unwrap(), at.column().unwrap(), error.message())
    };
    errors_with(&document(dtd, content), None).iter().map(describe).collect()
}

#[track_caller]
fn types(dtd: &str, content: &str) -> Vec<&'static str> {
    errors_with(&document(dtd, content), None).iter().map(DOMError::error_type).collect()
}

const VALID: [&str; 0] = [];
