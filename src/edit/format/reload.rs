//! Formatting works on a source, so a tree that has left its source behind needs a new one.

use super::rewriter::Rewriter;
use crate::config::parameter;
use crate::dom::{Document, Slot, Store};
use crate::edit::as_loaded::{parser_for, uses_namespaces};
use crate::error::Error;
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
    let mut serializer = LSSerializer::lossless();
    // No one source spells a tree with includes, so that is spelled anew.
    let closest = if store.properties.has_inclusions {
        parameter::KEEP_FILE_FORMAT
    } else {
        parameter::PRESERVE_SOURCE
    };
    serializer.dom_config_mut().set(closest, true)?;
    serializer.dom_config_mut().set(parameter::NAMESPACES, uses_namespaces(document))?;
    let mut bytes = Vec::new();
    serializer.write(document, LSOutput::from_writer(&mut bytes))?;
    // A load marks some nodes as changed that are not, such as those from external entities.
    if store.flags(Slot::DOCUMENT).intersects(Flags::CHANGED)
        && store.nodes.iter().all(|node| !node.flags.contains(Flags::MOVED))
        && Rewriter::new(store).finish()? == bytes
    {
        return Ok(None);
    }
    let mut parser = parser_for(document)?;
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
        && !properties.has_inclusions
        && !store.flags(Slot::DOCUMENT).intersects(Flags::CHANGED)
        && declared.and_then(|it| it.version).unwrap_or_default() == properties.version
        && declared.and_then(|it| it.standalone) == properties.standalone
        // A string may declare an encoding that it is not in.
        && (properties.input_encoding.is_some() || properties.xml_encoding.is_none())
}
