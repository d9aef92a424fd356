//! The tree: DOM Level 3 Core over the store.

mod attributes;
mod base_uri;
mod budget;
mod cache;
mod character_data;
mod children;
mod compare;
mod copy;
mod create;
mod declared;
mod doctype;
mod document;
mod edit;
mod element;
mod exposed_children;
mod filter;
mod implementation;
mod location;
mod named_node_map;
mod namespace_declaration;
mod namespaces;
mod naming;
mod navigate;
mod node;
mod node_list;
mod node_type;
mod position;
mod standalone;
mod store;
#[cfg(test)]
mod tests;
mod text;
mod text_content;
mod tree_source;
mod type_info;
mod type_table;
mod uncloned;
mod user_data;
mod views;

pub(crate) use base_uri::instruction_loses_base;
pub(crate) use cache::{Outline, Tag, TagTest};
pub use document::{Document, Node, UserData, UserDataEvent, UserDataHandler, UserDataOperation};
pub use filter::{FilterAction, WhatToShow};
pub use implementation::{DOMImplementation, UnownedDocumentType};
pub use named_node_map::NamedNodeMap;
pub use node_list::NodeList;
pub use node_type::NodeType;
pub use position::DocumentPosition;
pub(crate) use store::{
    Declaration, DoctypeData, Edge, EntityData, NodeRecord, Properties, Slot, SourceBytes, Store,
    store_is_full,
};
pub(crate) use tree_source::{
    Copyable, TreeContext, TreeSource, add_attribute_of_tree, name_in_events, send_tree,
};
pub use type_info::{Derivation, TypeInfo};
#[cfg(feature = "schema")]
pub(crate) use type_table::{TypeSystem, TypeTable};
pub use views::{
    Attr, CDATASection, CharacterData, Comment, DocumentFragment, DocumentType, Element, Entity,
    EntityReference, Notation, ProcessingInstruction, Text,
};
