//! From an `LSInput` to bytes, and from all of the bytes to text.

use std::sync::Arc;

use super::address::{Address, without_password};
use super::decoded::Resource;
use super::fetch::{open_address, read_limited};
use super::ls_input::{Body, LSInput};
use crate::encoding;
use crate::encoding::{Decoder, Encoding};
use crate::error::{DOMError, DOMLocator, ErrorKind};
use crate::text::{MAX_TEXT_LEN, XmlVersion};

const DECODING_STEP: usize = 16 * 1024;

/// How to treat what a protocol says about a resource.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Transport {
    pub(crate) charset_overrides: bool,
    pub(crate) xml_media_types_only: bool,
}

/// An input whose file or connection is open.
pub(crate) struct OpenInput<'a> {
    pub(crate) body: Body<'a>,
    /// The name to show in errors.
    pub(crate) name: Option<String>,
    /// The absolute URI, against which references in it are resolved.
    pub(crate) uri: Option<String>,
    /// The encoding that overrides the declared one.
    pub(crate) encoding: Option<String>,
    pub(crate) size_hint: Option<u64>,
    pub(crate) is_remote: bool,
}

/// An input that has been read and decoded.
pub(crate) struct Loaded {
    pub(crate) resource: Resource,
    pub(crate) uri: Option<String>,
    /// `None` for text that came decoded.
    pub(crate) encoding: Option<Encoding>,
    pub(crate) has_byte_order_mark: bool,
    /// The bytes after the mark, if the text alone does not tell them.
    pub(crate) raw: Option<Arc<[u8]>>,
    /// How much of the text is known to hold only characters of XML 1.0.
    pub(crate) legal_len: usize,
    /// Why the text ends early. It is reported unless the text before it has an error.
    pub(crate) decoding_error: Option<DOMError>,
}

impl<'a> LSInput<'a> {
    pub(crate) fn open(self, transport: Transport) -> Result<OpenInput<'a>, DOMError> {
        let system_id = self.system_id.filter(|id| !id.is_empty());
        let address = match (&self.path, &system_id) {
            (Some(path), _) => Some(Ok(Address::from_path(path))),
            (None, Some(id)) => Some(Address::parse(id, self.base_uri.as_deref())),
            (None, None) => None,
        };
        let is_empty_text = matches!(&self.body, Some(Body::Text(text)) if text.is_empty());
        if let Some(body) = self.body
            && (!is_empty_text || address.is_none())
        {
            let uri = address.and_then(Result::ok).map(|address| address.to_uri());
            let uri = uri
                .or_else(|| Some(Address::parse(self.base_uri.as_deref()?, None).ok()?.to_uri()));
            let encoding = if self.is_utf16 { Some("UTF-16".to_owned()) } else { self.encoding };
            return Ok(OpenInput {
                body,
                name: system_id.as_deref().map(without_password),
                uri,
                encoding,
                size_hint: None,
                is_remote: false,
            });
        }
        let address = address.unwrap_or_else(|| {
            let message = "the input has neither data nor a system identifier";
            Err(DOMError::fatal(ErrorKind::Unsupported, "no-input-specified", message))
        })?;
        let opened = open_address(&address)?;
        if transport.xml_media_types_only
            && let Some(media_type) = opened.media_type
            && !is_xml_media_type(&media_type)
        {
            let message = format!(
                "{address} is of type {media_type}, and `supported-media-types-only` is on"
            );
            return Err(DOMError::fatal(ErrorKind::Unsupported, "unsupported-media-type", message));
        }
        let charset = if transport.charset_overrides { opened.charset } else { None };
        Ok(OpenInput {
            body: Body::Stream(opened.reader),
            name: Some(address.to_string()),
            uri: Some(opened.uri),
            encoding: self.encoding.or(charset),
            size_hint: opened.size_hint,
            is_remote: !address.is_local(),
        })
    }
}

/// RFC 3023, section 3 and the `+xml` convention of section 7.
fn is_xml_media_type(media_type: &str) -> bool {
    let media_type = media_type.to_ascii_lowercase();
    let subtype = media_type.split_once('/').map_or("", |(_, subtype)| subtype);
    matches!(subtype, "xml" | "xml-dtd" | "xml-external-parsed-entity") || subtype.ends_with("+xml")
}

impl OpenInput<'_> {
    /// Reads all of it. `max_bytes` is the value of `max-resource-bytes`, where that applies.
    pub(crate) fn load(self, max_bytes: Option<u64>) -> Result<Loaded, DOMError> {
        let Self { body, name, uri, encoding: forced, size_hint, .. } = self;
        let limit = max_bytes.unwrap_or(u64::MAX).min(MAX_TEXT_LEN as u64);
        let shown = name.as_deref().unwrap_or("the input");
        let whole = || DOMLocator::default().in_resource(name.as_deref());
        let too_large = || too_large(shown, max_bytes.filter(|&max| max == limit)).at(whole());
        let bytes = match body {
            Body::Text(text) if text.len() as u64 > limit => return Err(too_large()),
            Body::Bytes(bytes) if bytes.len() as u64 > limit => return Err(too_large()),
            Body::Text(text) => return Ok(Loaded::from_text(text.into_owned(), name, uri)),
            Body::Bytes(bytes) => bytes,
            Body::Stream(reader) => read_limited(reader, size_hint, limit)
                .map_err(|cause| {
                    DOMError::io(format_args!("cannot read {shown}"), cause).at(whole())
                })?
                .ok_or_else(too_large)?
                .into(),
        };
        let detected = encoding::detect(&bytes, forced.as_deref())
            .map_err(|error| error.at(Resource::start_of(name.as_deref())))?;
        let (encoding, bom_len) = (detected.encoding, detected.bom_len);
        let bytes = &bytes[bom_len..];
        let mut text = String::with_capacity(bytes.len());
        let (mut decoder, mut legal_len) = (Decoder::new(&detected), 0);
        // In pieces, so that validating, copying and checking find the bytes in the cache.
        let mut pieces =
            bytes.chunks(DECODING_STEP).map(|piece| (piece, false)).chain([(&[][..], true)]);
        let outcome = pieces.try_for_each(|(piece, is_last)| {
            let start = text.len();
            decoder.decode(piece, is_last, &mut text)?;
            if legal_len == start {
                legal_len =
                    XmlVersion::V1_0.find_illegal(&text, start).map_or(text.len(), |(at, _)| at);
            }
            Ok(())
        });
        if text.len() > MAX_TEXT_LEN {
            return Err(too_large());
        }
        text.shrink_to_fit();
        let resource = Resource::new(text, name, encoding, bom_len);
        Ok(Loaded {
            decoding_error: outcome.err().map(|failure| resource.locate_at_end(failure)),
            resource,
            legal_len,
            uri,
            encoding: Some(encoding),
            has_byte_order_mark: bom_len > 0,
            raw: (!encoding.has_one_spelling()).then(|| bytes.into()),
        })
    }
}

fn too_large(name: &str, configured: Option<u64>) -> DOMError {
    let message = match configured {
        Some(max) => {
            format!("{name} is larger than the limit of {max} bytes; raise `max-resource-bytes`")
        }
        None => format!("{name} is larger than the limit of 4 GiB for a tree; read it as a stream"),
    };
    DOMError::limit(message)
}

impl Loaded {
    fn from_text(mut text: String, name: Option<String>, uri: Option<String>) -> Self {
        const MARK: char = '\u{FEFF}';
        let bom_len = if text.starts_with(MARK) { MARK.len_utf8() } else { 0 };
        text.drain(..bom_len);
        Self {
            resource: Resource::new(text, name, Encoding::UTF_8, bom_len),
            uri,
            encoding: None,
            has_byte_order_mark: bom_len > 0,
            raw: None,
            legal_len: 0,
            decoding_error: None,
        }
    }
}
