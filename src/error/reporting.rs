//! How the errors leave a program: through `main`, or inside an `io::Error`.

use std::{fmt, io};

use super::dom_error::{DOMError, ErrorKind};
use super::exception::{DOMException, Error, LSException};
use super::path_error::PathError;

macro_rules! debug_as_message {
    ($($error:ty),*) => {$(
        impl fmt::Debug for $error {
            /// Writes the message, since this is what `?` in `main` and `unwrap` show.
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

debug_as_message!(DOMError, DOMException, LSException, PathError, Error);

/// An input or output that failed keeps its kind, such as `NotFound`.
fn io_kind(error: &DOMError) -> io::ErrorKind {
    match error.kind() {
        ErrorKind::Io => error.io_error().map_or(io::ErrorKind::Other, io::Error::kind),
        ErrorKind::Unsupported => io::ErrorKind::Unsupported,
        // Not `Interrupted`, which callers take as a reason to try again.
        ErrorKind::Aborted => io::ErrorKind::Other,
        _ => io::ErrorKind::InvalidData,
    }
}

impl From<DOMError> for io::Error {
    fn from(error: DOMError) -> Self {
        Self::new(io_kind(&error), error)
    }
}

impl From<LSException> for io::Error {
    fn from(error: LSException) -> Self {
        Self::new(io_kind(error.error()), error)
    }
}

impl From<DOMException> for io::Error {
    fn from(error: DOMException) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}

impl From<PathError> for io::Error {
    fn from(error: PathError) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Dom(error) => error.into(),
            Error::LoadSave(error) => error.into(),
            Error::Path(error) => error.into(),
            Error::Check(error) => error.into(),
            Error::Io(error) => Self::new(error.kind(), error),
        }
    }
}
