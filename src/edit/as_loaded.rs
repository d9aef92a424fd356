//! Reads more markup the way that a document was read.

use crate::config::parameter;
use crate::dom::Document;
use crate::error::DOMException;
use crate::load::LSParser;

/// Only a document that was loaded with `namespaces` off does not.
pub(super) fn uses_namespaces(document: &Document) -> bool {
    let store = &document.store;
    document.document_element().is_none_or(|root| {
        let was_loaded = store.source_range(root.slot).is_some();
        !was_loaded || !store.names().record(store.name(root.slot)).level_1
    })
}

pub(super) fn parser_for(document: &Document) -> Result<LSParser<'static>, DOMException> {
    let mut parser = LSParser::lossless();
    parser.dom_config_mut().set(parameter::NAMESPACES, uses_namespaces(document))?;
    Ok(parser)
}
