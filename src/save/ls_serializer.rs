use std::fmt;

use super::emitter::DEFAULT_NEW_LINE;
use super::filter::LSSerializerFilter;
use super::filtering::FilterRef;
use super::run::{Save, SaveTo, Saved};
use crate::config::DOMConfiguration;
use crate::dom::Node;
use crate::encoding::{Encoding, in_utf16};
use crate::error::LSException;
use crate::resource::LSOutput;

/// Writes a document, or any node, as XML that loads back to the same content; or says why it cannot.
///
/// It never changes the tree, and can be used again after a failure. `'h` is how long the filter
/// and the error handler may borrow.
///
/// ```
/// use domls::{Document, LSSerializer, parameter};
///
/// let doc = Document::parse("<list><item/></list>")?;
/// let mut serializer = LSSerializer::lossless();
/// serializer.dom_config_mut().set(parameter::FORMAT_PRETTY_PRINT, true)?;
/// serializer.dom_config_mut().set(parameter::XML_DECLARATION, false)?;
/// serializer.set_new_line("\n");
/// assert_eq!(serializer.write_to_string(&doc)?, "<list>\n  <item/>\n</list>");
/// # Ok::<(), domls::Error>(())
/// ```
pub struct LSSerializer<'h> {
    pub(super) config: DOMConfiguration<'h>,
    pub(super) filter: Option<Box<dyn LSSerializerFilter + 'h>>,
    pub(super) new_line: Option<String>,
}

impl<'h> LSSerializer<'h> {
    /// A serializer with the Recommendation's defaults. Among them is `normalize-characters`,
    /// which changes text that is not in Unicode normalization form C, with a warning.
    pub fn new() -> Self {
        Self::with_config(DOMConfiguration::for_serializer())
    }

    /// A serializer that leaves all characters as they are, as [`Document::save`](crate::Document::save) does.
    pub fn lossless() -> Self {
        Self::with_config(DOMConfiguration::lossless_serializer())
    }

    pub(crate) fn with_config(config: DOMConfiguration<'h>) -> Self {
        Self { config, filter: None, new_line: None }
    }

    pub(super) fn save(
        &mut self,
        node: Node<'_>,
        destination: SaveTo<'_>,
    ) -> Result<Saved, LSException> {
        let save = Save {
            config: &self.config,
            filter: self.filter.as_deref_mut().map(|filter| filter as FilterRef<'_>),
            new_line: self.new_line.as_deref(),
        };
        save.run(node, destination)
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

    /// The line end that is written: the platform's unless another was set.
    #[doc(alias = "newLine")]
    pub fn new_line(&self) -> &str {
        self.new_line.as_deref().unwrap_or(DEFAULT_NEW_LINE)
    }

    /// Sets the line end, or with `None` the default. Writing fails if XML does not take it for one.
    pub fn set_new_line<'a>(&mut self, new_line: impl Into<Option<&'a str>>) {
        self.new_line = new_line.into().map(str::to_owned);
    }

    /// The filter.
    pub fn filter(&self) -> Option<&(dyn LSSerializerFilter + 'h)> {
        self.filter.as_deref()
    }

    /// Sets the filter.
    pub fn set_filter(&mut self, filter: impl LSSerializerFilter + 'h) {
        self.filter = Some(Box::new(filter));
    }

    /// Removes the filter.
    pub fn clear_filter(&mut self) {
        self.filter = None;
    }

    /// Writes a node to an output.
    ///
    /// Returns `false` if the error handler chose to go on after an error, or the filter
    /// interrupted. After an interruption a stream has what came before it, with its elements
    /// closed, and a file or a web resource is left as it was.
    ///
    /// # Errors
    /// If the content cannot be written as XML in the encoding, or the output fails. A stream may
    /// then have part of the text; a file or a web resource is left as it was.
    pub fn write<'doc>(
        &mut self,
        node: impl Into<Node<'doc>>,
        output: LSOutput<'_>,
    ) -> Result<bool, LSException> {
        self.save(node.into(), SaveTo::Output(output)).map(|saved| saved.is_faithful)
    }

    /// Like [`write`](Self::write), to a path, a `&mut Vec<u8>` or standard output.
    ///
    /// ```
    /// let doc = domls::Document::parse("<a/>")?;
    /// domls::LSSerializer::lossless().write_to(&doc, std::io::stdout())?;
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// As `write`.
    pub fn write_to<'doc, 'o>(
        &mut self,
        node: impl Into<Node<'doc>>,
        output: impl Into<LSOutput<'o>>,
    ) -> Result<bool, LSException> {
        self.write(node, output.into())
    }

    /// Like [`write_to`](Self::write_to), with `filter` in place of the serializer's own. It is
    /// borrowed for this call only, so what it has noted can be read afterwards.
    ///
    /// ```
    /// use domls::{Document, FilterAction, LSSerializer, LSSerializerFilter, Node};
    ///
    /// struct Redactor {
    ///     dropped: usize,
    /// }
    ///
    /// impl LSSerializerFilter for Redactor {
    ///     fn accept_node(&mut self, node: Node<'_>) -> FilterAction {
    ///         if node.node_name() != "pin" {
    ///             return FilterAction::Accept;
    ///         }
    ///         self.dropped += 1;
    ///         FilterAction::Reject
    ///     }
    /// }
    ///
    /// let doc = Document::parse("<cards><card pin='1'/><card pin='2'/></cards>")?;
    /// let mut redactor = Redactor { dropped: 0 };
    /// let mut bytes = Vec::new();
    /// LSSerializer::lossless().write_filtered(&doc, &mut bytes, &mut redactor)?;
    /// assert_eq!(redactor.dropped, 2);
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn write_filtered<'doc, 'o>(
        &self,
        node: impl Into<Node<'doc>>,
        output: impl Into<LSOutput<'o>>,
        filter: &mut dyn LSSerializerFilter,
    ) -> Result<bool, LSException> {
        let save =
            Save { config: &self.config, filter: Some(filter), new_line: self.new_line.as_deref() };
        save.run(node.into(), SaveTo::Output(output.into())).map(|saved| saved.is_faithful)
    }

    /// Writes a node to a path, a `file:` URL or, with the feature `http`, a web address.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    #[doc(alias = "writeToURI")]
    pub fn write_to_uri<'doc>(
        &mut self,
        node: impl Into<Node<'doc>>,
        uri: &str,
    ) -> Result<bool, LSException> {
        self.write(node, LSOutput::from_uri(uri))
    }

    /// Writes a node to a string. The declaration names UTF-8, which a Rust string is.
    ///
    /// # Errors
    /// If the content cannot be written as XML, even if the error handler chose to go on.
    #[doc(alias = "writeToString")]
    pub fn write_to_string<'doc>(
        &mut self,
        node: impl Into<Node<'doc>>,
    ) -> Result<String, LSException> {
        self.save(node.into(), SaveTo::Memory(Encoding::UTF_8)).map(|saved| saved.text)
    }

    /// Writes a node as UTF-16 code units without a byte order mark, and declares UTF-16: the
    /// Recommendation's `writeToString` to the letter.
    ///
    /// # Errors
    /// If the content cannot be written as XML, even if the error handler chose to go on.
    #[doc(alias = "writeToString")]
    pub fn write_to_utf16<'doc>(
        &mut self,
        node: impl Into<Node<'doc>>,
    ) -> Result<Vec<u16>, LSException> {
        let saved = self.save(node.into(), SaveTo::Memory(Encoding::UTF_16))?;
        let mut units = Vec::with_capacity(saved.text.len());
        in_utf16(&saved.text, |piece| units.extend_from_slice(piece));
        Ok(units)
    }
}

impl Default for LSSerializer<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for LSSerializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LSSerializer")
            .field("config", &self.config)
            .field("new_line", &self.new_line())
            .finish_non_exhaustive()
    }
}
