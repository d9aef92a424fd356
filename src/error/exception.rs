use std::borrow::Cow;
use std::sync::Arc;
use std::{fmt, io};

use super::dom_error::{DOMError, ErrorKind};
use super::locator::DOMLocator;
use super::path_error::PathError;

/// The W3C code of a [`DOMException`]. The discriminants are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExceptionCode {
    /// An offset is out of range, or splits a surrogate pair.
    IndexSize = 1,
    /// The text or the tree would outgrow a document's 32-bit storage.
    DomstringSize = 2,
    /// The node does not belong in that place.
    HierarchyRequest = 3,
    /// The node belongs to another document.
    WrongDocument = 4,
    /// A name holds a character that XML does not allow there.
    InvalidCharacter = 5,
    /// The node holds no data.
    NoDataAllowed = 6,
    /// The node is read-only.
    NoModificationAllowed = 7,
    /// There is no such node or parameter.
    NotFound = 8,
    /// The operation or value is not supported.
    NotSupported = 9,
    /// The attribute belongs to another element.
    InuseAttribute = 10,
    /// The node has been freed.
    InvalidState = 11,
    /// A string is malformed.
    Syntax = 12,
    /// The change would alter the type of the object.
    InvalidModification = 13,
    /// The name and the namespace do not go together.
    Namespace = 14,
    /// The node is not of a type that offers the operation.
    InvalidAccess = 15,
    /// The change would make the node invalid.
    Validation = 16,
    /// The value is not of the parameter's type.
    TypeMismatch = 17,
}

impl fmt::Display for ExceptionCode {
    /// Writes the W3C name, such as `NOT_FOUND_ERR`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::IndexSize => "INDEX_SIZE_ERR",
            Self::DomstringSize => "DOMSTRING_SIZE_ERR",
            Self::HierarchyRequest => "HIERARCHY_REQUEST_ERR",
            Self::WrongDocument => "WRONG_DOCUMENT_ERR",
            Self::InvalidCharacter => "INVALID_CHARACTER_ERR",
            Self::NoDataAllowed => "NO_DATA_ALLOWED_ERR",
            Self::NoModificationAllowed => "NO_MODIFICATION_ALLOWED_ERR",
            Self::NotFound => "NOT_FOUND_ERR",
            Self::NotSupported => "NOT_SUPPORTED_ERR",
            Self::InuseAttribute => "INUSE_ATTRIBUTE_ERR",
            Self::InvalidState => "INVALID_STATE_ERR",
            Self::Syntax => "SYNTAX_ERR",
            Self::InvalidModification => "INVALID_MODIFICATION_ERR",
            Self::Namespace => "NAMESPACE_ERR",
            Self::InvalidAccess => "INVALID_ACCESS_ERR",
            Self::Validation => "VALIDATION_ERR",
            Self::TypeMismatch => "TYPE_MISMATCH_ERR",
        })
    }
}

/// A call on a tree or a configuration that was refused. Nothing was changed.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message} ({code})")]
pub struct DOMException {
    code: ExceptionCode,
    message: Cow<'static, str>,
}

impl DOMException {
    #[cold]
    pub(crate) fn new(code: ExceptionCode, message: impl Into<Cow<'static, str>>) -> Self {
        Self { code, message: message.into() }
    }

    /// The W3C code.
    pub fn code(&self) -> ExceptionCode {
        self.code
    }

    /// What was refused, and why.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// Whether loading or saving failed. The discriminants are the W3C constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LSExceptionCode {
    /// `PARSE_ERR`
    Parse = 81,
    /// `SERIALIZE_ERR`
    Serialize = 82,
}

/// A load or a save that failed, with the [`DOMError`] that stopped it.
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct LSException(Stopped);

#[derive(Clone, Debug, thiserror::Error)]
enum Stopped {
    #[error(transparent)]
    Parse(DOMError),
    #[error(transparent)]
    Serialize(DOMError),
}

impl LSException {
    pub(crate) fn parse(error: DOMError) -> Self {
        Self(Stopped::Parse(error))
    }

    pub(crate) fn serialize(error: DOMError) -> Self {
        Self(Stopped::Serialize(error))
    }

    /// The W3C code.
    pub fn code(&self) -> LSExceptionCode {
        match self.0 {
            Stopped::Parse(_) => LSExceptionCode::Parse,
            Stopped::Serialize(_) => LSExceptionCode::Serialize,
        }
    }

    /// The error that stopped the work.
    pub fn error(&self) -> &DOMError {
        let (Stopped::Parse(error) | Stopped::Serialize(error)) = &self.0;
        error
    }

    /// The error's broad class.
    pub fn kind(&self) -> ErrorKind {
        self.error().kind()
    }

    /// The error's type string, such as `unsupported-encoding`.
    pub fn error_type(&self) -> &'static str {
        self.error().error_type()
    }

    /// What happened, without the location.
    pub fn message(&self) -> &str {
        self.error().message()
    }

    /// Where the error happened.
    pub fn location(&self) -> &DOMLocator {
        self.error().location()
    }
}

/// Any failure: `?` converts each of this crate's errors, and an [`io::Error`], into it.
///
/// ```
/// fn tidy(xml: &str, mut out: impl std::io::Write) -> Result<(), domls::Error> {
///     let mut doc = domls::Document::parse(xml)?;
///     for draft in doc.select("//draft")?.ids() {
///         doc.detach(draft)?;
///     }
///     doc.normalize_document(&domls::DOMConfiguration::for_document())?;
///     Ok(write!(out, "{doc}")?)
/// }
///
/// let mut out = Vec::new();
/// tidy("<a><draft/>done</a>", &mut out)?;
/// assert_eq!(out, b"<a>done</a>");
/// assert!(matches!(tidy("<a/>", &mut [0; 1][..]), Err(domls::Error::Io(_))));
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tree refused the change.
    #[error(transparent)]
    Dom(#[from] DOMException),
    /// The XML could not be read or written.
    #[error(transparent)]
    LoadSave(#[from] LSException),
    /// A path did not compile.
    #[error(transparent)]
    Path(#[from] PathError),
    /// Normalizing or checking a tree found a fault.
    #[error(transparent)]
    Check(#[from] DOMError),
    /// The caller's own input or output failed. That of a load or a save is a
    /// [`LoadSave`](Self::LoadSave) of the kind [`ErrorKind::Io`].
    #[error(transparent)]
    Io(Arc<io::Error>),
}

/// The result of a function that may fail in several of this crate's ways.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(Arc::new(error))
    }
}
