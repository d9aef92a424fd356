use std::fmt;

use super::event::XmlEvent;
use super::pull::Pull;
use crate::config::{DOMConfiguration, parameter};
use crate::error::{DOMLocator, LSException};
use crate::query::Prefixes;
use crate::resource::LSInput;
use crate::text::XmlVersion;

/// Reads a document of any size one event, or one match of a path, at a time.
///
/// It makes every check that [`LSParser`](crate::LSParser) makes, and holds only the open elements
/// and the token that it is reading. `'a` is how long the input and the callbacks may borrow.
///
/// ```
/// use domls::{XmlEvent, XmlReader};
///
/// let mut reader = XmlReader::new(r#"<log><entry level="warn"/><entry level="info"/></log>"#)?;
/// let mut warnings = 0;
/// while let Some(event) = reader.next_event()? {
///     if let XmlEvent::StartElement(tag) = event {
///         warnings += usize::from(tag.attribute("level") == Some("warn"));
///     }
/// }
/// assert_eq!(warnings, 1);
/// # Ok::<(), domls::LSException>(())
/// ```
pub struct XmlReader<'a> {
    pub(super) pull: Pull<'a>,
    pub(super) max_nodes: u64,
    pub(super) hint: Option<String>,
}

impl<'a> XmlReader<'a> {
    /// A reader with the parameters of [`LSParser::lossless`](crate::LSParser::lossless). It reads
    /// as much of the input as tells the encoding. A stream needs no buffer of its own.
    ///
    /// # Errors
    /// If the input cannot be opened, or its encoding is not known.
    pub fn new(input: impl Into<LSInput<'a>>) -> Result<Self, LSException> {
        Self::with_config(input, &DOMConfiguration::lossless_parser())
    }

    /// A reader with a parser's parameters, error handler and resolver. All of them apply but
    /// `entities` (an entity that was read is expanded), `namespace-declarations` (they are kept)
    /// and `canonical-form`. `max-nodes` limits each record, and `xinclude` is refused.
    ///
    /// ```
    /// use domls::{DOMConfiguration, XmlReader, parameter};
    ///
    /// let mut config = DOMConfiguration::for_parser();
    /// config.set(parameter::DISALLOW_DOCTYPE, true)?;
    /// let mut reader = XmlReader::with_config("<!DOCTYPE a><a/>", &config)?;
    /// assert!(reader.next_event().is_err());
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_config(
        input: impl Into<LSInput<'a>>,
        config: &DOMConfiguration<'a>,
    ) -> Result<Self, LSException> {
        let pull = Pull::open(input.into(), config)
            .map_err(|error| LSException::parse(config.reporter().conclude(error)))?;
        let max_nodes = config.get(parameter::MAX_NODES);
        Ok(Self { pull, max_nodes, hint: None })
    }

    /// The next event; `None` at the end of a well-formed document. It waits for input only when
    /// what has arrived holds no complete event.
    ///
    /// # Errors
    /// Those of [`LSParser::parse`](crate::LSParser::parse), after the events that precede the
    /// fault; an error that the handler went on after comes in place of the end. Every later call
    /// gives the same error.
    #[inline]
    pub fn next_event(&mut self) -> Result<Option<XmlEvent<'_>>, LSException> {
        let item = self.pull.next().map_err(LSException::parse)?;
        Ok(item.and_then(|item| XmlEvent::new(self.pull.view(), item)))
    }

    /// Where the last event starts; for one from an internal entity, where the reference does.
    pub fn location(&self) -> Option<DOMLocator> {
        self.pull.last().map(|item| self.pull.view().locate(item))
    }

    /// How many elements are open after the last event.
    pub fn depth(&self) -> usize {
        self.pull.depth()
    }

    /// The namespace that a prefix, or `None` for the default, stands for in the open element.
    pub fn lookup_namespace_uri(&self, prefix: Option<&str>) -> Option<&str> {
        self.pull.view().namespace(prefix)
    }

    /// The prefixes that the root element declares, to compile a path with. Before the root, it
    /// reads ahead, and no event is lost. After the root's end there are none.
    ///
    /// ```
    /// use domls::{XmlPath, XmlReader};
    ///
    /// let mut reader = XmlReader::new(r#"<feed xmlns:m="urn:media"><m:clip/><m:clip/></feed>"#)?;
    /// let clips = XmlPath::with_prefixes("//m:clip", &reader.root_prefixes()?)?;
    /// assert_eq!(reader.count(&clips)?, 2);
    /// # Ok::<(), domls::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`next_event`](Self::next_event), up to the root's start tag.
    pub fn root_prefixes(&mut self) -> Result<Prefixes, LSException> {
        let root = match self.pull.depth() {
            0 => self.pull.peek_start().map_err(LSException::parse)?,
            _ => None,
        };
        let (view, names) = (self.pull.view(), self.pull.view().names());
        let open = view.scope.bindings().iter().take_while(|binding| binding.depth == 1);
        let open = open.map(|binding| (binding.prefix, names.text(binding.namespace)));
        let ahead = root.iter().flat_map(|root| view.attributes(root));
        let ahead =
            ahead.filter_map(|(name, value)| Some((names.record(name).declared_prefix()?, value)));
        Ok(Prefixes::declared(open.chain(ahead).map(|(prefix, uri)| (names.text(prefix), uri))))
    }

    /// After a selection or a constraint that matched nothing up to the end: if a default namespace
    /// is the likely cause, how to mend the path.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The version of XML that the document declares, known from the first event on.
    pub fn xml_version(&self) -> XmlVersion {
        self.pull.cx().source.version
    }

    /// The encoding that the bytes are read in; `None` for a string.
    pub fn input_encoding(&self) -> Option<&str> {
        self.pull.feed.encoding.map(|encoding| encoding.name())
    }

    /// The bytes taken from the input so far.
    pub fn bytes_read(&self) -> u64 {
        self.pull.feed.bytes.count
    }

    /// The size of the input in bytes, if it is known.
    pub fn total_size(&self) -> Option<u64> {
        self.pull.feed.bytes.size_hint
    }

    /// Calls `callback` with [`bytes_read`](Self::bytes_read), out of
    /// [`total_size`](Self::total_size), before each read from the input, which takes up to 64 KiB
    /// and may wait.
    pub fn set_progress_callback(&mut self, callback: impl FnMut(u64) + 'a) {
        self.pull.feed.bytes.on_progress = Some(Box::new(callback));
    }
}

impl fmt::Debug for XmlReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("XmlReader")
            .field("bytes_read", &self.bytes_read())
            .field("depth", &self.depth())
            .finish_non_exhaustive()
    }
}
