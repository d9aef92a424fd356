//! Gives the doctype's entity nodes their children, once the document has been read.

use std::sync::Arc;

use super::builder::TreeBuilder;
use crate::dom::{Declaration, Document, EntityData, Properties};
use crate::syntax::{Tokenizer, XmlDeclaration};

pub(super) fn properties_of(declaration: XmlDeclaration) -> Properties {
    Properties {
        version: declaration.version.unwrap_or_default(),
        standalone: declaration.standalone,
        xml_encoding: declaration.encoding,
        ..Properties::default()
    }
}

/// Each entity node gets its expansion, as far as that is known.
pub(super) fn expand_entities(builder: &mut TreeBuilder, tokenizer: &mut Tokenizer<'_>) {
    let Some((_, doctype)) = builder.document.store.doctype() else { return };
    for entity in doctype.entities.clone() {
        let Some(data) = builder.document.store.entity_data(entity) else { continue };
        let declaration = Arc::clone(&data.declaration);
        builder.expect_expansion_of(entity);
        let node_count = builder.document.store.nodes.len();
        let attribute_count = tokenizer.cx.pool.attributes.len();
        let is_expanded = tokenizer.expand_entity(&declaration, builder);
        if !is_expanded {
            let roll_back =
                |it: &mut Document| it.store.roll_back(entity, node_count, attribute_count);
            builder.with_document(&mut tokenizer.cx.pool, roll_back);
        }
        let external = tokenizer.cx.source.external_text(&declaration);
        let input = external.map(|text| {
            Box::new(Properties {
                input_encoding: text.encoding,
                document_uri: text.uri.as_deref().map(crate::resource::without_password),
                ..properties_of(text.declaration.clone())
            })
        });
        let declares_version = external.is_some_and(|text| text.declaration.version.is_some());
        let data = EntityData { declaration, is_expanded, input, declares_version };
        builder.document.store.declarations.insert(entity, Declaration::Entity(data));
    }
}
