//! No schema panics or hangs. What follows a NUL is an instance, which must get one verdict as a
//! stream and as a tree.
#![no_main]

use domls::{DOMConfiguration, Document, LSInput, ResourceRequest, Schema, XmlReader};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (schema, instance) = text.split_once('\0').unwrap_or((text, "<a>1</a>"));
    let mut config = DOMConfiguration::for_parser();
    // Every address stands for the schema itself, so no file is opened.
    let own = schema.to_owned();
    config.set_resource_resolver(move |_: &ResourceRequest<'_>| {
        Some(LSInput::from_string(own.clone()))
    });
    let Ok(schema) = Schema::from_inputs([LSInput::from_string(schema)], &config) else { return };
    let Ok(tree) = Document::parse(instance) else { return };
    let mut config = DOMConfiguration::for_parser();
    config.set_schema(&schema);
    let reader = XmlReader::with_config(LSInput::from_string(instance), &config);
    assert_eq!(reader.and_then(|mut it| it.check(&[])).is_ok(), schema.check(&tree).is_empty());
});
