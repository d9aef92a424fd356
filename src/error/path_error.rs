use super::dom_error::{DOMError, ErrorKind};

/// A path that is not XPath 1.0, or does not suit its use.
///
/// ```
/// let error = domls::XmlPath::new("//item/]").unwrap_err();
/// assert_eq!((error.path(), error.offset()), ("//item/]", 7));
/// ```
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("in the path `{path}` at column {}: {message}", self.column())]
pub struct PathError {
    path: String,
    offset: usize,
    message: String,
}

impl PathError {
    #[cold]
    pub(crate) fn new(path: &str, offset: usize, message: impl Into<String>) -> Self {
        Self { path: path.to_owned(), offset, message: message.into() }
    }

    /// The text of the path.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The byte offset of the fault in the path, from 0.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The column of the fault in characters, from 1.
    pub fn column(&self) -> usize {
        self.path[..self.offset].chars().count() + 1
    }

    /// What is wrong, without the location.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl PathError {
    /// The error of a load or a stream that was given a path which cannot stream.
    pub(crate) fn to_refusal(&self) -> DOMError {
        DOMError::fatal(ErrorKind::Unsupported, "unstreamable-path", self.to_string())
    }
}
