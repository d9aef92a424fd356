use std::fmt;

use super::filter::LSParserFilter;
use super::progress::{AbortHandle, LSProgress};
use crate::config::DOMConfiguration;
use crate::dom::{Document, Node};
use crate::error::LSException;
use crate::resource::LSInput;

/// Loads documents, under the control of parameters, a filter and a resolver.
///
/// [`Document::load`], [`Document::parse`] and [`Document::from_bytes`] are shorter when the
/// defaults will do. `'h` is how long the filter and the callbacks may borrow.
///
/// ```
/// use domls::{LSParser, parameter};
///
/// let mut parser = LSParser::lossless();
/// parser.dom_config_mut().set(parameter::COMMENTS, false)?;
/// let doc = parser.parse("<note><!-- draft -->Hello</note>")?;
/// assert_eq!(doc.to_string(), "<note>Hello</note>");
/// # Ok::<(), domls::Error>(())
/// ```
pub struct LSParser<'h> {
    pub(super) config: DOMConfiguration<'h>,
    pub(super) filter: Option<Box<dyn LSParserFilter + 'h>>,
    pub(super) progress: Option<Box<dyn FnMut(LSProgress) + 'h>>,
    pub(super) abort: Option<AbortHandle>,
    pub(super) mode: ParserMode,
}

/// How a parser made by [`DOMImplementation`](crate::DOMImplementation) works. The discriminants
/// are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParserMode {
    /// `parse` returns when the document is loaded.
    Synchronous = 1,
    /// The parser is meant for [`LSParser::parse_async`]. Its `parse` still waits.
    Asynchronous = 2,
}

/// What a load is for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose<'doc> {
    Document,
    /// A whole document for `parse_with_context`, which does not validate.
    Replacement,
    /// Content to go under this node. The result holds it in a fragment, which is its `Slot(1)`.
    ContentOf(Node<'doc>),
}

impl<'h> LSParser<'h> {
    /// A parser with the Recommendation's defaults. Among them is `infoset`, so entity references
    /// are replaced by their expansions and CDATA sections become text.
    pub fn new() -> Self {
        Self::with_config(DOMConfiguration::for_parser())
    }

    /// A parser that keeps entity references and CDATA sections, as [`Document::load`] does.
    pub fn lossless() -> Self {
        Self::with_config(DOMConfiguration::lossless_parser())
    }

    pub(crate) fn with_config(config: DOMConfiguration<'h>) -> Self {
        Self { config, filter: None, progress: None, abort: None, mode: ParserMode::Synchronous }
    }

    /// Whether it was made with [`ParserMode::Asynchronous`].
    #[doc(alias = "async")]
    pub fn is_async(&self) -> bool {
        self.mode == ParserMode::Asynchronous
    }

    /// The parameters.
    #[doc(alias = "domConfig")]
    pub fn dom_config(&self) -> &DOMConfiguration<'h> {
        &self.config
    }

    /// The parameters, to change them.
    pub fn dom_config_mut(&mut self) -> &mut DOMConfiguration<'h> {
        &mut self.config
    }

    /// The filter.
    pub fn filter(&self) -> Option<&(dyn LSParserFilter + 'h)> {
        self.filter.as_deref()
    }

    /// Sets the filter.
    pub fn set_filter(&mut self, filter: impl LSParserFilter + 'h) {
        self.filter = Some(Box::new(filter));
    }

    /// Removes the filter.
    pub fn clear_filter(&mut self) {
        self.filter = None;
    }

    /// Calls `callback` after every 64 KiB or so of a document, and at its end.
    pub fn set_progress_callback(&mut self, callback: impl FnMut(LSProgress) + 'h) {
        self.progress = Some(Box::new(callback));
    }

    /// A handle that stops this parser's loads, and tells whether one is under way.
    #[doc(alias = "abort", alias = "busy")]
    pub fn abort_handle(&mut self) -> AbortHandle {
        self.abort.get_or_insert_with(AbortHandle::new).clone()
    }

    /// Loads a document. If the filter interrupts, the result is what had been loaded by then.
    ///
    /// # Errors
    /// If the input cannot be read, is not well-formed, passes a limit or fails a check that was
    /// asked for, such as `validate`. An error handler that goes on is told of all validity errors,
    /// and the load then fails with the first. It also fails while an asynchronous load is under way.
    pub fn parse<'i>(&mut self, input: impl Into<LSInput<'i>>) -> Result<Document, LSException> {
        self.load(input.into(), Purpose::Document).map_err(LSException::parse)
    }

    /// Loads the document at a path, a `file:` URL or, with the feature `http`, a web address.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    #[doc(alias = "parseURI")]
    pub fn parse_uri(&mut self, uri: &str) -> Result<Document, LSException> {
        self.parse(LSInput::from_uri(uri))
    }
}

impl Default for LSParser<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for LSParser<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LSParser").field("config", &self.config).finish_non_exhaustive()
    }
}
