use std::io::{self, Write};
use std::path::Path;

use super::address::Address;
use super::destination::{Destination, is_replaceable};
use crate::error::{DOMError, LSException};

/// A file or web resource that changes completely or not at all, for output that is more than one
/// call of a serializer. A single document needs only [`LSOutput::from_uri`](crate::LSOutput::from_uri).
///
/// Dropped without [`commit`](Self::commit), it leaves a file as it was and sends nothing. A device,
/// pipe or descriptor is written directly. Writes to a file are not buffered.
///
/// ```
/// use std::io::Write;
///
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("lines.txt");
/// let doc = domls::Document::parse("<log><a/><b/></log>")?;
/// let mut output = domls::AtomicOutput::from_path(&path)?;
/// for entry in doc.select("/log/*")? {
///     writeln!(output, "{entry}")?;
/// }
/// assert!(!path.exists());
/// output.commit()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "<a/>\n<b/>\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "nothing is saved without `commit`"]
pub struct AtomicOutput(Destination);

impl AtomicOutput {
    /// Prepares to replace or create a file. The path is never taken for a URL.
    ///
    /// # Errors
    /// If the file is read-only, or no file can be created beside it.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, LSException> {
        let address = Address::from_path(path.as_ref());
        Destination::create(&address, "", "").map(Self).map_err(LSException::serialize)
    }

    /// Prepares to write to a path, a `file:` URL or, with the feature `http`, a web address.
    /// `media_type` and `charset` make the `Content-Type` of the PUT.
    ///
    /// # Errors
    /// As [`from_path`](Self::from_path), and if the URL is malformed or not supported.
    pub fn from_uri(uri: &str, media_type: &str, charset: &str) -> Result<Self, LSException> {
        let destination = Address::parse(uri, None)
            .and_then(|address| Destination::create(&address, media_type, charset));
        destination.map(Self).map_err(LSException::serialize)
    }

    /// Whether output to `path` would take the place of what is there. It would not for a device,
    /// a pipe, or a descriptor such as `/dev/stdout`, so those cannot be edited in place.
    pub fn replaces(path: impl AsRef<Path>) -> bool {
        is_replaceable(path.as_ref())
    }

    /// What the file will lose on [`commit`](Self::commit), such as its other hard links.
    pub fn warnings(&self) -> &[DOMError] {
        &self.0.warnings
    }

    /// Puts what was written in place, or sends it.
    ///
    /// # Errors
    /// If the file cannot be synced or renamed, or the server does not answer with success.
    pub fn commit(self) -> Result<(), LSException> {
        self.0.commit().map_err(LSException::serialize)
    }
}

impl Write for AtomicOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
