//! Load, change and save XML: W3C DOM Level 3 Core with Load and Save.
//!
//! - **A save never lies.** It writes well-formed XML that loads back to the same content, or it
//!   reports why it cannot.
//! - **An edit changes only what was edited**, with [`Document::save_preserving`].
//! - **Every check is on.** Nothing outside the input is read unless you allow it.
//!
//! ```
//! use domls::{Document, LSOutput, LSSerializer};
//!
//! let mut doc = Document::parse("<menu><tea price='3'>Sencha</tea></menu>")?;
//! let tea = doc.select_first("//tea")?.unwrap().id();
//! doc.set_attribute(tea, "price", "4 €")?;
//!
//! let mut serializer = LSSerializer::lossless();
//! serializer.dom_config_mut().set_parameter("format-pretty-print", true)?;
//! let mut bytes = Vec::new();
//! serializer.write(&doc, LSOutput::from_writer(&mut bytes).with_encoding("ISO-8859-1"))?;
//! assert!(Document::from_bytes(&bytes)?.to_string().contains(r#"<tea price="4 €">"#));
//! # Ok::<(), domls::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Load | [`Document::load`], or [`LSParser`] for parameters, validation and filters |
//! | Read and change a tree | [`Node`], [`Document`], [`Node::select`] |
//! | Save | [`Document::save`], or [`LSSerializer`] for parameters, filters and any output |
//! | Read more than fits in memory | [`XmlReader`] |
//! | Write without a tree | [`XmlWriter`] |
//! | Query with XPath | [`Document::evaluate`], [`XmlPath`] |
//! | Validate | `Schema`, or [`parameter::VALIDATE`] for a DTD |
//! | Share settings between threads | [`XmlSettings`] |
//!
//! The [guide](manual::guide) goes through the everyday jobs, and the [`manual`] has the rest.
//!
//! The feature `schema`, which is on by default, adds XML Schema. `http` adds loading from and saving
//! to web addresses, and `cli` builds the `domls` command.

mod catalog;
mod config;
mod dom;
mod edit;
mod encoding;
mod error;
mod event;
pub mod html;
mod load;
#[cfg(any(doc, doctest))]
pub mod manual;
mod query;
mod resource;
mod save;
mod settings;
mod syntax;
mod text;
mod validate;

pub use catalog::Catalog;
pub use config::{
    DOMConfiguration, EmptyElement, InvalidCharacters, OutputMethod, ParameterKey, ParameterType,
    ParameterValue, Quote, Standalone, parameter,
};
pub use dom::{
    Attr, CDATASection, CharacterData, Comment, DOMImplementation, Derivation, Document,
    DocumentFragment, DocumentPosition, DocumentType, Element, Entity, EntityReference,
    FilterAction, NamedNodeMap, Node, NodeList, NodeType, Notation, ProcessingInstruction, Text,
    TypeInfo, UnownedDocumentType, UserData, UserDataEvent, UserDataHandler, UserDataOperation,
    WhatToShow,
};
pub use edit::{Formatter, Fragment, FragmentAttribute, FragmentElement, FragmentNode, PathFilter};
pub use error::{
    DOMError, DOMErrorHandler, DOMException, DOMLocator, Error, ErrorKind, ErrorList,
    ExceptionCode, LSException, LSExceptionCode, NodeId, PathError, Result, Severity,
    SharedErrorHandler,
};
pub use load::{
    AbortHandle, AsyncLoad, ContextAction, DoctypeDeclaration, ElementStart, LSParser,
    LSParserFilter, LSProgress, LoadEvent, ParsedNode, ParserMode, QualifiedName, Record, Records,
    TagAttribute, Texts, XmlEvent, XmlReader,
};
pub use query::{Bindings, IntoXmlPath, Matches, PathNode, PathValue, Prefixes, XmlPath};
/// The crate whose handles hold the nodes of a [`Fragment`].
pub use rctree;
pub use resource::{
    AtomicOutput, LSInput, LSOutput, LSResourceResolver, ResourceRequest, SharedResourceResolver,
};
pub use save::{
    AttributeDefault, CanonicalMethod, Canonicalizer, LSSerializer, LSSerializerFilter, XmlWriter,
};
pub use settings::XmlSettings;
pub use text::{XML_NAMESPACE, XMLNS_NAMESPACE, XmlVersion};
#[cfg(feature = "schema")]
pub use validate::Schema;
pub use validate::{IdentityConstraint, KeyFields};
