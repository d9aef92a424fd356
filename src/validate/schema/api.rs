//! The public face of a compiled schema.

use std::cell::RefCell;
use std::fmt;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::components::Components;
use super::read::Sources;
use super::tree::validate;
use crate::config::{DOMConfiguration, parameter};
use crate::dom::Node;
use crate::error::{DOMError, ErrorKind, LSException, Reporter, SharedErrorHandler};
use crate::resource::LSInput;

/// A compiled XML Schema 1.0. Clones share it, also between threads.
///
/// [`validate`](Self::validate) judges a tree. To validate while loading, streaming, saving or
/// writing, give it to [`DOMConfiguration::set_schema`].
///
/// ```
/// use domls::{Document, Schema};
///
/// let schema = Schema::parse(
///     r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="age" type="byte"/></schema>"#,
/// )?;
/// schema.validate(&Document::parse("<age>42</age>")?)?;
/// let error = schema.validate(&Document::parse("<age>420</age>")?).unwrap_err();
/// assert_eq!(error.message(), "`420` must be at most `127` (at /age)");
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone)]
pub struct Schema(pub(super) Arc<Components>);

impl Schema {
    /// Compiles a file, with the local files that it includes and imports.
    ///
    /// # Errors
    /// If a file cannot be read or is not well-formed, or with the kind
    /// [`Schema`](ErrorKind::Schema) if the schema is not correct.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LSException> {
        Self::from_inputs([LSInput::from_path(path)], &DOMConfiguration::for_parser())
    }

    /// Compiles a text. The local files that it names are relative to the working directory.
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn parse(text: &str) -> Result<Self, LSException> {
        Self::from_inputs([LSInput::from_string(text)], &DOMConfiguration::for_parser())
    }

    /// Compiles several documents as one schema.
    ///
    /// Of a parser's parameters these apply: `error-handler`, which hears of every error,
    /// `resource-resolver`, `allow-network`, `max-resource-bytes`, `disallow-doctype` and
    /// `allow-ambiguous-content`.
    ///
    /// # Errors
    /// As [`load`](Self::load): the first error, or the one at which the handler stopped.
    pub fn from_inputs<'i>(
        inputs: impl IntoIterator<Item = LSInput<'i>>,
        config: &DOMConfiguration<'_>,
    ) -> Result<Self, LSException> {
        let (reporter, mut sources) = (config.reporter(), Sources::new(config));
        let added = inputs.into_iter().try_for_each(|input| sources.add_input(input));
        let schema = added.and_then(|()| sources.follow_references()).and_then(|()| {
            let (components, errors) = sources.compile();
            Components::unless_wrong(components, errors, &reporter).map(Self)
        });
        schema.map_err(|error| LSException::parse(reporter.conclude(error)))
    }

    /// Validates a document, or an element with all that it holds. The tree is not changed.
    ///
    /// An element is judged by the declaration that its ancestors lead to, or else by the global
    /// one of its name. Its references to IDs are not checked.
    ///
    /// # Errors
    /// The first violation. [`check`](Self::check) gives all of them.
    pub fn validate<'doc>(&self, node: impl Into<Node<'doc>>) -> Result<(), DOMError> {
        self.report(node.into(), Reporter::default())
    }

    /// Every violation that [`validate`](Self::validate) would find, each with its node.
    pub fn check<'doc>(&self, node: impl Into<Node<'doc>>) -> Vec<DOMError> {
        let errors = RefCell::new(Vec::new());
        let collect = |error: &DOMError| {
            errors.borrow_mut().push(error.clone());
            true
        };
        // The handler has heard of an error that ends the work too.
        _ = self.report(node.into(), Reporter::new(Some(SharedErrorHandler::new(collect))));
        errors.into_inner()
    }

    fn report<'t>(&self, node: Node<'t>, reporter: Reporter<'t>) -> Result<(), DOMError> {
        if node.as_element().is_none() && node.child_elements().next().is_none() {
            return reporter.report(DOMError::error(
                ErrorKind::Invalid,
                "cvc-elt.1",
                "there is no element to validate",
            ));
        }
        validate(&self.0, node, Rc::new(reporter))
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (elements, types) = (self.0.elements.len(), self.0.types.len());
        f.debug_struct("Schema")
            .field("elements", &elements)
            .field("types", &types)
            .finish_non_exhaustive()
    }
}

impl DOMConfiguration<'_> {
    /// Validates against `schema`, rather than against a DTD, `schema-location` or a document's
    /// hints. It turns `validate` on, unless `validate-if-schema` is.
    pub fn set_schema(&mut self, schema: &Schema) {
        self.compiled_schema = Some(Arc::clone(&schema.0) as _);
        if !self.get(parameter::VALIDATE_IF_SCHEMA) {
            self.switch(parameter::VALIDATE, true);
        }
    }
}
