use std::error::Error;
use std::fmt;
use std::sync::Arc;

use super::locator::DOMLocator;
use super::node_id::NodeId;

/// How serious a [`DOMError`] is. The discriminants are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Processing goes on, unless the handler stops it.
    Warning = 1,
    /// Processing stops, unless the handler chooses to go on.
    Error = 2,
    /// Processing stops, whatever the handler answers.
    FatalError = 3,
}

/// The broad class of a [`DOMError`], for programs that branch on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks a rule of XML or of Namespaces in XML, or the output would.
    NotWellFormed,
    /// A validity or identity constraint does not hold.
    Invalid,
    /// An encoding is unknown, or does not fit the bytes or the characters.
    Encoding,
    /// A file, stream or connection failed.
    Io,
    /// A configured limit was passed.
    Limit,
    /// The call cannot be carried out with the given arguments or parameters.
    Unsupported,
    /// The caller stopped the work.
    Aborted,
    /// The content is changed or left incomplete in a way that the caller may want to know of.
    Content,
    /// An XML Schema is not correct.
    Schema,
}

/// An error or a warning, with its W3C type and its place.
#[derive(Clone)]
pub struct DOMError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    severity: Severity,
    /// Whether a handler may choose to go on.
    is_recoverable: bool,
    kind: ErrorKind,
    error_type: &'static str,
    message: String,
    location: DOMLocator,
    related_location: Option<Box<DOMLocator>>,
    cause: Option<Arc<dyn Error + Send + Sync>>,
}

impl DOMError {
    #[cold]
    pub(crate) fn new(
        severity: Severity,
        kind: ErrorKind,
        error_type: &'static str,
        message: impl Into<String>,
    ) -> Self {
        Self(Box::new(Details {
            severity,
            is_recoverable: severity != Severity::FatalError,
            kind,
            error_type,
            message: message.into(),
            location: DOMLocator::default(),
            related_location: None,
            cause: None,
        }))
    }

    pub(crate) fn fatal(
        kind: ErrorKind,
        error_type: &'static str,
        message: impl Into<String>,
    ) -> Self {
        Self::new(Severity::FatalError, kind, error_type, message)
    }

    pub(crate) fn error(
        kind: ErrorKind,
        error_type: &'static str,
        message: impl Into<String>,
    ) -> Self {
        Self::new(Severity::Error, kind, error_type, message)
    }

    pub(crate) fn warning(error_type: &'static str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, ErrorKind::Content, error_type, message)
    }

    /// The message says "limit" and names the parameter that raises it.
    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::fatal(ErrorKind::Limit, "limit-exceeded", message)
    }

    /// A fatal `io-error`; `action` reads like "cannot read in.xml".
    pub(crate) fn io(action: impl fmt::Display, cause: std::io::Error) -> Self {
        Self::fatal(ErrorKind::Io, "io-error", format!("{action}: {cause}")).caused_by(cause)
    }

    pub(crate) fn at(mut self, location: DOMLocator) -> Self {
        self.0.location = location;
        self
    }

    /// Makes it stop the work as a fatal error does, whatever its severity.
    pub(crate) fn unrecoverable(mut self) -> Self {
        self.0.is_recoverable = false;
        self
    }

    pub(super) fn is_recoverable(&self) -> bool {
        self.0.is_recoverable
    }

    pub(crate) fn also_at(mut self, location: DOMLocator) -> Self {
        self.0.related_location = Some(Box::new(location));
        self
    }

    /// Adds context or advice to the message.
    pub(crate) fn noting(mut self, note: impl fmt::Display) -> Self {
        self.0.message = format!("{}{note}", self.0.message);
        self
    }

    pub(crate) fn caused_by(mut self, cause: impl Error + Send + Sync + 'static) -> Self {
        self.0.cause = Some(Arc::new(cause));
        self
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Its broad class.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The type string, such as `wf-invalid-character`: the W3C's where it names one.
    #[doc(alias = "type")]
    pub fn error_type(&self) -> &'static str {
        self.0.error_type
    }

    /// What happened, without the location.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it happened.
    pub fn location(&self) -> &DOMLocator {
        &self.0.location
    }

    /// A second place that it is about, such as where a duplicate key was first used.
    pub fn related_location(&self) -> Option<&DOMLocator> {
        self.0.related_location.as_deref()
    }

    /// The node that it is about.
    #[doc(alias = "relatedData")]
    pub fn related_node(&self) -> Option<NodeId> {
        self.0.location.related_node
    }

    /// The I/O error behind it.
    #[doc(alias = "relatedException")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.cause.as_deref()?.downcast_ref()
    }
}

impl fmt::Display for DOMError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An I/O message names its file already.
        if self.location().line().is_some() {
            write!(f, "{}: ", self.location())?;
        }
        f.write_str(self.message())
    }
}

impl Error for DOMError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}
