//! Formatting works on a source, so a tree that has left its source behind needs a new one.

use super::rewriter::Rewriter;
use crate::config::parameter;
use crate::dom::{Document, Slot, Store};
use crate::error::Error;
use crate::load::LSParser;
use crate::resource::{LSInput, LSOutput};
use crate::save::LSSerializer;
use crate::syntax::XmlDeclaration;
use crate::text::Flags;

/// The document saved and loaded again; `None` if its source still spells it.
pub(super) fn reloaded(document: &Document) -> Result<Option<Document>, Error> {
    let store = &document.store;
    if is_as_loaded(store) {
        return Ok(None);
    }
    let was_loaded_without_namespaces = document.document_element().is_some_and(|root| {
        store.source_range(root.slot).is_some()
            && store.names().record(store.name(root.slot)).level_1
    });
    let mut serializer = LSSerializer::lossless();
    serializer.dom_config_mut().set(parameter::PRESERVE_SOURCE, true)?;
    serializer.dom_config_mut().set(parameter::NAMESPACES, !was_loaded_without_namespaces)?;
    let mut bytes = Vec::new();
    serializer.write(document, LSOutput::from_writer(&mut bytes))?;
    // A load marks some nodes as changed that are not, such as those from external entities.
    if store.flags(Slot::DOCUMENT).intersects(Flags::CHANGED)
        && store.nodes.iter().all(|node| !node.flags.contains(Flags::MOVED))
        && Rewriter::new(store).finish()? == bytes
    {
        return Ok(None);
    }
    let mut parser = LSParser::lossless();
    parser.dom_config_mut().set(parameter::NAMESPACES, !was_loaded_without_namespaces)?;
    // The text is our own, and the limits were the business of the first load.
    parser.dom_config_mut().set(parameter::MAX_DEPTH, u64::from(u32::MAX))?;
    let mut input = LSInput::from(bytes);
    if let Some(encoding) = store.properties.input_encoding {
        input = input.with_encoding(encoding.name());
    }
    Ok(Some(parser.parse(input)?))
}

fn is_as_loaded(store: &Store) -> bool {
    let (source, properties) = (store.source.text(), &store.properties);
    let declaration = XmlDeclaration::of(source);
    let declared = declaration.as_ref();
    !source.is_empty()
        && !store.flags(Slot::DOCUMENT).intersects(Flags::CHANGED)
        && declared.and_then(|it| it.version).unwrap_or_default() == properties.version
        && declared.and_then(|it| it.standalone) == properties.standalone
        // A string may declare an encoding that it is not in.
        && (properties.input_encoding.is_some() || properties.xml_encoding.is_none())
}
