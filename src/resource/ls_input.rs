use std::borrow::Cow;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

/// XML to be read: a string, bytes, a reader, a path or a URI.
///
/// Data beats a system identifier, which then only names it in errors and is the base of its
/// relative references.
///
/// ```
/// use domls::{LSInput, LSParser};
///
/// let input = LSInput::from_bytes(b"<price>5\x80</price>").with_encoding("windows-1252");
/// let doc = LSParser::new().parse(input)?;
/// assert_eq!(doc.document_element().unwrap().to_string(), "<price>5€</price>");
/// # Ok::<(), domls::LSException>(())
/// ```
#[derive(Default)]
pub struct LSInput<'a> {
    pub(super) body: Option<Body<'a>>,
    pub(super) path: Option<PathBuf>,
    pub(super) system_id: Option<String>,
    pub(super) base_uri: Option<String>,
    pub(super) encoding: Option<String>,
    /// The bytes hold code units, which no label can make anything else.
    pub(super) is_utf16: bool,
    /// A catalog gave it, so an address on another host still needs `allow-network`.
    pub(crate) is_granted_only_if_local: bool,
    public_id: Option<String>,
    certified_text: bool,
}

impl<'a> LSInput<'a> {
    /// An input with nothing to read yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Text that is already decoded: a declared encoding is ignored, and so is a leading U+FEFF.
    #[doc(alias = "stringData")]
    pub fn from_string(text: impl Into<Cow<'a, str>>) -> Self {
        Self { body: Some(Body::Text(text.into())), ..Self::default() }
    }

    /// Like [`from_string`](Self::from_string), from UTF-16 code units. A surrogate without its
    /// partner fails the load.
    pub fn from_utf16(units: &[u16]) -> Self {
        let bytes: Vec<u8> = units.iter().flat_map(|unit| unit.to_be_bytes()).collect();
        Self { is_utf16: true, ..bytes.into() }
    }

    /// Bytes, in the encoding that they declare or show.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Self { body: Some(Body::Bytes(bytes.into())), ..Self::default() }
    }

    /// A stream of bytes. For a stream of characters, add [`with_encoding`](Self::with_encoding).
    #[doc(alias = "byteStream", alias = "characterStream")]
    pub fn from_reader(reader: impl Read + 'a) -> Self {
        Self { body: Some(Body::Stream(Box::new(reader))), ..Self::default() }
    }

    /// A file. The path is never taken for a URL.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        Self { path: Some(path.as_ref().to_owned()), ..Self::default() }
    }

    /// A path, a `file:` URL or, with the feature `http`, an `http:` or `https:` URL.
    pub fn from_uri(uri: impl Into<String>) -> Self {
        Self::default().with_system_id(uri)
    }

    /// Sets the system identifier.
    #[must_use]
    pub fn with_system_id(mut self, system_id: impl Into<String>) -> Self {
        self.system_id = Some(system_id.into());
        self
    }

    /// Sets the public identifier, which a parser gives to its resolver if there is nothing else.
    #[must_use]
    pub fn with_public_id(mut self, public_id: impl Into<String>) -> Self {
        self.public_id = Some(public_id.into());
        self
    }

    /// Sets what the system identifier, or without one the document's references, are relative to.
    #[must_use]
    pub fn with_base_uri(mut self, base_uri: impl Into<String>) -> Self {
        self.base_uri = Some(base_uri.into());
        self
    }

    /// Reads the bytes in this encoding, whatever they declare. A byte order mark still wins.
    #[must_use]
    pub fn with_encoding(mut self, encoding: impl Into<String>) -> Self {
        self.encoding = Some(encoding.into());
        self
    }

    /// Vouches that the text is fully normalized, so that a parser need not check it.
    #[must_use]
    pub fn with_certified_text(mut self, certified: bool) -> Self {
        self.certified_text = certified;
        self
    }

    /// The system identifier.
    #[doc(alias = "systemId")]
    pub fn system_id(&self) -> Option<&str> {
        self.system_id.as_deref()
    }

    /// The public identifier.
    #[doc(alias = "publicId")]
    pub fn public_id(&self) -> Option<&str> {
        self.public_id.as_deref()
    }

    /// The base URI.
    #[doc(alias = "baseURI")]
    pub fn base_uri(&self) -> Option<&str> {
        self.base_uri.as_deref()
    }

    /// The encoding that overrides the declared one.
    pub fn encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    /// Whether the text is vouched for as fully normalized.
    #[doc(alias = "certifiedText")]
    pub fn certified_text(&self) -> bool {
        self.certified_text
    }

    /// Completes what a resolver gave for the resource at `uri`, referred to from `base_uri`.
    pub(crate) fn standing_in_for(mut self, uri: Option<String>, base_uri: Option<&str>) -> Self {
        if self.body.is_none() {
            self.base_uri = self.base_uri.or_else(|| base_uri.map(str::to_owned));
        } else if self.system_id.is_none() && self.base_uri.is_none() {
            self.base_uri = uri;
        }
        self
    }

    /// Whether there is neither data nor an address to read from.
    pub(crate) fn is_unspecified(&self) -> bool {
        self.body.is_none() && self.path.is_none() && self.system_id().is_none_or(str::is_empty)
    }
}

impl<'a> From<&'a str> for LSInput<'a> {
    /// The XML itself, not a path.
    fn from(text: &'a str) -> Self {
        Self::from_string(text)
    }
}

impl<'a> From<&'a String> for LSInput<'a> {
    /// The XML itself, not a path.
    fn from(text: &'a String) -> Self {
        Self::from_string(text)
    }
}

impl From<String> for LSInput<'_> {
    /// The XML itself, not a path.
    fn from(text: String) -> Self {
        Self::from_string(text)
    }
}

impl<'a, const N: usize> From<&'a [u8; N]> for LSInput<'a> {
    fn from(bytes: &'a [u8; N]) -> Self {
        Self::from_bytes(bytes)
    }
}

impl<'a> From<&'a Vec<u8>> for LSInput<'a> {
    fn from(bytes: &'a Vec<u8>) -> Self {
        Self::from_bytes(bytes)
    }
}

impl<'a> From<&'a [u8]> for LSInput<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self::from_bytes(bytes)
    }
}

impl From<Vec<u8>> for LSInput<'_> {
    fn from(bytes: Vec<u8>) -> Self {
        Self { body: Some(Body::Bytes(bytes.into())), ..Self::default() }
    }
}

impl fmt::Debug for LSInput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LSInput")
            .field("path", &self.path)
            .field("system_id", &self.system_id)
            .field("base_uri", &self.base_uri)
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}

pub(crate) enum Body<'a> {
    Text(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
    Stream(Box<dyn Read + 'a>),
}
