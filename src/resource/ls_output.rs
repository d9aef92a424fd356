use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::address::{Address, without_password};
use super::destination::Destination;
use crate::encoding::Encoding;
use crate::error::{DOMError, ErrorKind, Reporter};

/// Where XML goes: a character stream, a byte stream or a system identifier, in that order of
/// precedence; and in which encoding.
///
/// ```
/// use domls::{Document, LSOutput, LSSerializer};
///
/// let doc = Document::parse("<price>5€</price>")?;
/// let mut bytes = Vec::new();
/// let output = LSOutput::from_writer(&mut bytes).with_encoding("US-ASCII");
/// LSSerializer::lossless().write(&doc, output)?;
/// assert!(bytes.ends_with(b"<price>5&#x20AC;</price>"));
/// # Ok::<(), domls::LSException>(())
/// ```
#[derive(Default)]
pub struct LSOutput<'a> {
    characters: Option<Box<dyn fmt::Write + 'a>>,
    bytes: Option<Box<dyn io::Write + 'a>>,
    path: Option<PathBuf>,
    system_id: Option<String>,
    encoding: Option<String>,
}

/// An output that has been opened.
pub(crate) enum Target<'a> {
    Memory(String),
    Characters(Box<dyn fmt::Write + 'a>),
    Bytes(Box<dyn io::Write + 'a>),
    Resource(Box<Destination>, Address),
}

impl<'a> LSOutput<'a> {
    /// An output with nowhere to write yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A byte stream. It is written in large pieces, and flushed at the end.
    pub fn from_writer(writer: impl io::Write + 'a) -> Self {
        Self::new().with_byte_stream(writer)
    }

    /// A character stream, such as a `&mut String`. The encoding is only declared, and decides
    /// which characters become references: the caller must encode the text in it.
    pub fn from_fmt(writer: impl fmt::Write + 'a) -> Self {
        Self::new().with_character_stream(writer)
    }

    /// A file, which is replaced atomically. The path is never taken for a URL.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        Self { path: Some(path.as_ref().to_owned()), ..Self::default() }
    }

    /// A path, a `file:` URL or, with the feature `http`, an `http:` or `https:` URL to PUT to.
    pub fn from_uri(uri: impl Into<String>) -> Self {
        Self::new().with_system_id(uri)
    }

    /// Sets the character stream.
    #[must_use]
    #[doc(alias = "characterStream")]
    pub fn with_character_stream(mut self, writer: impl fmt::Write + 'a) -> Self {
        self.characters = Some(Box::new(writer));
        self
    }

    /// Sets the byte stream.
    #[must_use]
    #[doc(alias = "byteStream")]
    pub fn with_byte_stream(mut self, writer: impl io::Write + 'a) -> Self {
        self.bytes = Some(Box::new(writer));
        self
    }

    /// Sets the system identifier.
    #[must_use]
    pub fn with_system_id(mut self, system_id: impl Into<String>) -> Self {
        self.system_id = Some(system_id.into());
        self
    }

    /// Sets the encoding. Without one, a document is written in the encoding that it was read in,
    /// or else the one that it declares, or else UTF-8.
    #[must_use]
    pub fn with_encoding(mut self, encoding: impl Into<String>) -> Self {
        self.encoding = Some(encoding.into());
        self
    }

    /// The system identifier.
    #[doc(alias = "systemId")]
    pub fn system_id(&self) -> Option<&str> {
        self.system_id.as_deref()
    }

    /// The encoding.
    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    pub(crate) fn open(
        self,
        media_type: &str,
        encoding: Encoding,
        reporter: &Reporter<'_>,
    ) -> Result<Target<'a>, DOMError> {
        let address = match (self.characters, self.bytes, self.path, self.system_id) {
            (Some(characters), ..) => return Ok(Target::Characters(characters)),
            (_, Some(bytes), ..) => return Ok(Target::Bytes(bytes)),
            (_, _, Some(path), _) => Address::from_path(&path),
            (.., Some(system_id)) if !system_id.is_empty() => Address::parse(&system_id, None)?,
            _ => {
                let message = "the output has neither a stream nor a system identifier";
                return Err(DOMError::fatal(
                    ErrorKind::Unsupported,
                    "no-output-specified",
                    message,
                ));
            }
        };
        let destination = Destination::create(&address, media_type, encoding.name())?;
        destination.warnings.iter().try_for_each(|warning| reporter.report(warning.clone()))?;
        Ok(Target::Resource(Box::new(destination), address))
    }
}

impl fmt::Debug for LSOutput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LSOutput")
            .field("path", &self.path)
            .field("system_id", &self.system_id.as_deref().map(without_password))
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}
