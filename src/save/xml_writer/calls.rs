use std::fmt;

use super::session::{Session, Setup, out_of_order};
use crate::dom::Node;
use crate::error::{DOMError, LSException, Outcome};
use crate::resource::LSOutput;
use crate::save::emitter::OutputKind;
use crate::save::ls_serializer::LSSerializer;
use crate::text::XmlVersion;

/// Writes XML, HTML or XHTML from a series of calls, without a tree and with the guarantees of
/// [`LSSerializer`]. Its memory grows with the depth of elements, not with the size of the output.
///
/// ```
/// use domls::{LSOutput, XmlWriter};
///
/// let mut xml = String::new();
/// let mut writer = XmlWriter::new(LSOutput::from_fmt(&mut xml));
/// writer.start_element_ns(Some("urn:shop"), "order")?;
/// writer.attribute("id", "7")?;
/// writer.text_element("item", "salt & pepper")?;
/// writer.end_element()?;
/// writer.finish()?;
/// assert!(xml.ends_with(r#"<order xmlns="urn:shop" id="7"><item>salt &amp; pepper</item></order>"#));
/// # Ok::<(), domls::LSException>(())
/// ```
///
/// Any call fails if the output does, and a start tag is only written, and fully checked, by the
/// first call after its attributes. Once a call has failed, all later ones give the same error.
/// Only [`finish`](Self::finish) completes the output: without it, a file or a web resource is
/// left as it was.
#[doc(alias = "ContentHandler", alias = "EventWriter")]
#[must_use = "the output is not complete without `finish`"]
pub struct XmlWriter<'a> {
    state: State<'a>,
}

enum State<'a> {
    /// The output is opened by the first call, which may yet choose the version. `None` while it is.
    Ready(Option<Box<Setup<'a>>>),
    Writing(Box<Session<'a>>),
    Failed(LSException),
}

impl<'a> XmlWriter<'a> {
    /// A writer with the parameters of [`LSSerializer::lossless`]. The encoding is UTF-8 unless
    /// the output names another.
    pub fn new(output: LSOutput<'a>) -> Self {
        Self::with_serializer(output, &LSSerializer::lossless())
    }

    /// A writer with the parameters, the error handler and the line end of `serializer`, but not
    /// its filter.
    ///
    /// ```
    /// use domls::{LSOutput, LSSerializer, XmlWriter, parameter};
    ///
    /// let mut serializer = LSSerializer::lossless();
    /// serializer.dom_config_mut().set(parameter::XML_DECLARATION, false)?;
    /// let mut xml = String::new();
    /// let mut writer = XmlWriter::with_serializer(LSOutput::from_fmt(&mut xml), &serializer);
    /// writer.text_element("p", "")?;
    /// writer.finish()?;
    /// assert_eq!(xml, "<p/>");
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn with_serializer(output: LSOutput<'a>, serializer: &LSSerializer<'a>) -> Self {
        let (config, new_line) = (serializer.dom_config().clone(), serializer.new_line().into());
        Self { state: State::Ready(Some(Box::new(Setup { output, config, new_line }))) }
    }

    /// Starts a document. Without this call it is in XML 1.0, and says nothing of `standalone`.
    ///
    /// # Errors
    /// If it is not the first call, the parameters conflict, or the output cannot be opened.
    #[doc(alias = "startDocument")]
    pub fn start_document(
        &mut self,
        version: XmlVersion,
        standalone: Option<bool>,
    ) -> Result<(), LSException> {
        self.start(OutputKind::Document, version, standalone)
    }

    /// Starts content rather than a document: any text and any number of elements, with neither
    /// an XML declaration nor a doctype.
    ///
    /// # Errors
    /// As [`start_document`](Self::start_document).
    pub fn start_fragment(&mut self) -> Result<(), LSException> {
        self.start(OutputKind::Content, XmlVersion::V1_0, None)
    }

    /// Binds a prefix, or with `""` the default namespace, on the element that is started next.
    /// Names that are given with their namespace need no such call.
    ///
    /// # Errors
    /// If the prefix is not a name without a colon. The next call must start an element.
    #[doc(alias = "startPrefixMapping")]
    pub fn prefix_mapping(&mut self, prefix: &str, namespace: &str) -> Result<(), LSException> {
        self.send(|session| session.prefix_mapping(prefix, namespace))
    }

    /// Starts an element, in the namespace that its prefix, or its having none, means here.
    ///
    /// # Errors
    /// If `name` is not an XML name, nothing binds its prefix, or it would be a second root.
    #[doc(alias = "startElement")]
    #[inline]
    pub fn start_element(&mut self, name: &str) -> Result<(), LSException> {
        self.send(|session| session.start_element(name, None))
    }

    /// Starts an element in `namespace`, which is declared if it needs to be.
    ///
    /// # Errors
    /// If the name is not a qualified name that fits the namespace, or it would be a second root.
    pub fn start_element_ns(
        &mut self,
        namespace: Option<&str>,
        qualified_name: &str,
    ) -> Result<(), LSException> {
        self.send(|session| session.start_element(qualified_name, namespace.or(Some(""))))
    }

    /// Gives the element that was just started an attribute, or a namespace declaration.
    ///
    /// # Errors
    /// If the element has content already, or `name` is not an XML name or is repeated.
    #[inline]
    pub fn attribute(&mut self, name: &str, value: &str) -> Result<(), LSException> {
        self.send(|session| session.attribute(name, None, value))
    }

    /// Like [`attribute`](Self::attribute), in `namespace`. A prefix is found or declared for it.
    ///
    /// # Errors
    /// As `attribute`, and if the name is not a qualified name that fits the namespace.
    pub fn attribute_ns(
        &mut self,
        namespace: Option<&str>,
        qualified_name: &str,
        value: &str,
    ) -> Result<(), LSException> {
        self.send(|session| session.attribute(qualified_name, namespace.or(Some("")), value))
    }

    /// Keeps pretty-printing out of the element that was just started, as `xml:space="preserve"`
    /// would. Mixed content needs it if it starts with markup, as `<p><b>un</b>tie</p>` does.
    ///
    /// # Errors
    /// If the element has content already.
    #[doc(alias = "startPreserving")]
    pub fn preserve_space(&mut self) -> Result<(), LSException> {
        self.send(Session::preserve_space)
    }

    /// Ends the innermost open element.
    ///
    /// # Errors
    /// If none is open.
    #[doc(alias = "endElement")]
    #[inline]
    pub fn end_element(&mut self) -> Result<(), LSException> {
        self.send(Session::end_element)
    }

    /// Writes an element that holds only `text`.
    ///
    /// # Errors
    /// As [`start_element`](Self::start_element) and [`text`](Self::text).
    pub fn text_element(&mut self, name: &str, text: &str) -> Result<(), LSException> {
        self.start_element(name)?;
        self.text(text)?;
        self.end_element()
    }

    /// Writes text, escaping what needs it. A long text may be sent in pieces.
    ///
    /// # Errors
    /// If it holds a character that XML does not allow, or is more than white space outside the root.
    #[doc(alias = "characters")]
    #[inline]
    pub fn text(&mut self, text: &str) -> Result<(), LSException> {
        self.send(|session| session.text(text))
    }

    /// Writes white space that is not data, unless `element-content-whitespace` is off.
    ///
    /// # Errors
    /// If it is not all white space.
    #[doc(alias = "ignorableWhitespace")]
    pub fn ignorable_whitespace(&mut self, space: &str) -> Result<(), LSException> {
        self.send(|session| session.ignorable_whitespace(space))
    }

    /// Writes a CDATA section, split around what one cannot hold.
    ///
    /// # Errors
    /// As [`text`](Self::text), and if it must be split but `split-cdata-sections` is off.
    #[doc(alias = "startCDATA")]
    pub fn cdata_section(&mut self, data: &str) -> Result<(), LSException> {
        self.send(|session| session.cdata_section(data))
    }

    /// Writes a comment, which may stand in the doctype too.
    ///
    /// # Errors
    /// If it holds `--`, ends with `-`, or holds a character that only a reference could give.
    pub fn comment(&mut self, data: &str) -> Result<(), LSException> {
        self.send(|session| session.comment(data))
    }

    /// Writes a processing instruction, which may stand in the doctype too.
    ///
    /// # Errors
    /// If the target is `xml` or not a name, or the data would not be read back as it is.
    #[doc(alias = "processingInstruction")]
    pub fn processing_instruction(&mut self, target: &str, data: &str) -> Result<(), LSException> {
        self.send(|session| session.processing_instruction(target, data))
    }

    /// Writes `&name;`.
    ///
    /// # Errors
    /// If the doctype neither declares the entity nor could, or its text is not well-formed here.
    #[doc(alias = "skippedEntity")]
    pub fn entity_reference(&mut self, name: &str) -> Result<(), LSException> {
        self.send(|session| session.entity_reference(name))
    }

    /// Writes markup as it is. Never pass it text that you do not trust.
    ///
    /// # Errors
    /// If the encoding lacks one of its characters, or it is not well-formed content with all its
    /// elements closed. The latter is not checked for the method `html`, or if `well-formed` is off.
    #[doc(alias = "startNonEscaping", alias = "raw")]
    pub fn unescaped(&mut self, markup: &str) -> Result<(), LSException> {
        self.send(|session| session.unescaped(markup))
    }

    /// Writes a node with all that it holds, declaring the namespaces that it needs here. An
    /// attribute goes to the element that was just started.
    ///
    /// ```
    /// use domls::{Document, LSOutput, XmlWriter};
    ///
    /// let record = Document::parse("<row n='1'/>")?;
    /// let mut xml = String::new();
    /// let mut writer = XmlWriter::new(LSOutput::from_fmt(&mut xml));
    /// writer.start_element("rows")?;
    /// writer.node(&record)?;
    /// writer.end_element()?;
    /// writer.finish()?;
    /// assert!(xml.ends_with(r#"<rows><row n="1"/></rows>"#));
    /// # Ok::<(), domls::LSException>(())
    /// ```
    ///
    /// # Errors
    /// If the node cannot stand here, or its content cannot be written.
    pub fn node<'doc>(&mut self, node: impl Into<Node<'doc>>) -> Result<(), LSException> {
        self.send(|session| session.node(node.into()))
    }

    /// Completes the output and flushes it. Returns `false` if the error handler chose to go on
    /// after an error.
    ///
    /// # Errors
    /// If an earlier call failed, an element is still open, a document has no root, or the output fails.
    #[doc(alias = "endDocument")]
    pub fn finish(mut self) -> Result<bool, LSException> {
        self.send(Session::end)?;
        match self.state {
            State::Writing(mut session) => session.complete().map_err(LSException::serialize),
            State::Failed(failure) => Err(failure),
            State::Ready(_) => Err(LSException::serialize(out_of_order("nothing was written"))),
        }
    }

    fn start(
        &mut self,
        kind: OutputKind,
        version: XmlVersion,
        standalone: Option<bool>,
    ) -> Result<(), LSException> {
        let setup = match &mut self.state {
            State::Failed(failure) => return Err(failure.clone()),
            State::Ready(setup) => setup.take(),
            State::Writing(_) => None,
        };
        let Some(setup) = setup else {
            return Err(self.fail(out_of_order("only the first call can start the output")));
        };
        let reporter = setup.config.reporter();
        match Session::open(*setup, kind, version, standalone) {
            Ok(session) => self.state = State::Writing(Box::new(session)),
            Err(error) => return Err(self.fail(reporter.conclude(error))),
        }
        self.send(Session::end_event)
    }

    #[inline]
    pub(super) fn send(
        &mut self,
        event: impl FnOnce(&mut Session<'a>) -> Outcome,
    ) -> Result<(), LSException> {
        loop {
            if let State::Writing(session) = &mut self.state {
                return event(session).map_err(|error| self.fail(error));
            }
            self.start_document(XmlVersion::V1_0, None)?;
        }
    }

    /// Drops the output, and with it a file's replacement.
    #[cold]
    fn fail(&mut self, mut error: DOMError) -> LSException {
        if let State::Writing(session) = &mut self.state {
            error = session.conclude(error);
        }
        let failure = LSException::serialize(error);
        self.state = State::Failed(failure.clone());
        failure
    }
}

impl fmt::Debug for XmlWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("XmlWriter").finish_non_exhaustive()
    }
}
