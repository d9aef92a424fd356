//! Keeps the entity references of attribute values, as children of the attributes.
//!
//! The tokenizer gives a value in one piece. Few documents have such references, so they are found
//! afterwards, by laying the source's spelling beside the value.

use std::sync::Arc;

use crate::dom::{Document, NodeType, Slot, Store};
use crate::error::DOMException;
use crate::text::{Flags, NameId, SourceAttributes, predefined_entity};

enum Piece<'t> {
    Text(&'t str),
    Reference(&'t str),
}

pub(super) fn keep_attribute_references(document: &mut Document) -> Result<(), DOMException> {
    if document.store.dtd().is_none_or(|dtd| dtd.entities.is_empty()) {
        return Ok(());
    }
    let source = Arc::clone(&document.store.source);
    for (attribute, spelling) in spellings(&document.store, source.text()) {
        let value = document.store.value(attribute).to_owned();
        if let Some(pieces) = split(&document.store, spelling, &value) {
            give_children(document, attribute, &pieces)?;
            document.store.store_value(attribute, &value)?;
        }
    }
    Ok(())
}

/// The attributes that are as the source has them and may hold a reference, with their spellings.
/// A namespace declaration stays text, since the names that it binds do not follow an entity.
fn spellings<'t>(store: &Store, source: &'t str) -> Vec<(Slot, &'t str)> {
    let is_candidate = |attribute: Slot| {
        let flags = store.flags(attribute);
        flags.contains(Flags::POOLED | Flags::IN_SOURCE)
            && !flags.intersects(Flags::EDITED | Flags::HAS_CHILDREN)
            && !store.names().record(store.name(attribute)).is_declaration()
    };
    let mut found = Vec::new();
    for element in store.subtree(Slot::DOCUMENT) {
        let Some(tag) = store.nodes[element.0 as usize].source_range() else { continue };
        if !store.attributes(element).any(is_candidate) {
            continue;
        }
        let mut spelled = SourceAttributes::new(source, tag.start);
        for attribute in store.attributes(element).filter(|&attribute| is_candidate(attribute)) {
            let name = store.names().qualified(store.name(attribute));
            let spelling = spelled.find(|spelling| source[spelling.name.clone()] == *name);
            found.extend(spelling.map(|spelling| (attribute, &source[spelling.value])));
        }
    }
    found
}

/// The children that `value` is made of. `None` if it has no reference, or if the entities' nodes
/// would not add up to it, as when its type has taken spaces out.
fn split<'t>(store: &Store, mut spelling: &'t str, mut value: &'t str) -> Option<Vec<Piece<'t>>> {
    let (mut pieces, mut characters) = (Vec::new(), 0);
    let count = |literal: &str| literal.chars().count() - literal.matches("\r\n").count();
    while let Some((literal, rest)) = spelling.split_once('&') {
        let (name, rest) = rest.split_once(';')?;
        spelling = rest;
        characters += count(literal);
        if name.starts_with('#') || predefined_entity(name).is_some() {
            characters += 1;
            continue;
        }
        let mut ends = value.char_indices().map(|(at, _)| at).chain([value.len()]);
        let (text, rest) = value.split_at(ends.nth(std::mem::take(&mut characters))?);
        pieces.extend([Piece::Text(text), Piece::Reference(name)]);
        value = strip_expansion(store, name, rest)?;
    }
    let adds_up = value.chars().count() == characters + count(spelling);
    pieces.push(Piece::Text(value));
    (adds_up && pieces.len() > 1).then_some(pieces)
}

fn strip_expansion<'t>(store: &Store, name: &str, value: &'t str) -> Option<&'t str> {
    let is_plain_text = |name| {
        let data = store.entity(name).and_then(|entity| store.entity_data(entity));
        data.is_some_and(|data| data.is_expanded && data.declaration.is_plain_text())
    };
    store.subtree(store.entity(name)?).try_fold(value, |rest, node| match store.node_type(node) {
        NodeType::Text => rest.strip_prefix(&store.value(node).replace(['\t', '\n', '\r'], " ")),
        _ => is_plain_text(store.qualified_name(node)).then_some(rest),
    })
}

fn give_children(
    document: &mut Document,
    attribute: Slot,
    pieces: &[Piece<'_>],
) -> Result<(), DOMException> {
    // Without a value there is no implicit text to become the first child.
    document.store.store_value(attribute, "")?;
    document.store.make_children_explicit(attribute)?;
    for piece in pieces {
        let store = &mut document.store;
        match *piece {
            Piece::Text("") => {}
            Piece::Text(text) => {
                let text = store.create_leaf(NodeType::Text, NameId::NONE, text)?;
                store.link(attribute, text, None);
            }
            Piece::Reference(name) => {
                let name = store.pool.names.level_1(name);
                let reference = store.create_container(NodeType::EntityReference, name)?;
                document.expand_reference(reference)?;
                document.store.link(attribute, reference, None);
            }
        }
    }
    Ok(())
}
