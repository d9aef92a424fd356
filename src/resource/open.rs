//! From an `LSInput` to bytes, and from all of the bytes to text.

use std::io::Read;
use std::sync::Arc;

use super::address::{Address, without_password};
use super::decoded::Resource;
use super::decoding::{Decoding, read_head};
use super::fetch::open_address;
use super::ls_input::{Body, LSInput};
use crate::encoding;
use crate::encoding::Encoding;
use crate::error::{DOMError, DOMLocator, ErrorKind};
use crate::text::MAX_TEXT_LEN;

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
        let cannot_read =
            |cause| DOMError::io(format_args!("cannot read {shown}"), cause).at(whole());
        let (head, rest) = match body {
            Body::Text(text) if text.len() as u64 > limit => return Err(too_large()),
            Body::Text(text) => return Ok(Loaded::from_text(text.into_owned(), name, uri)),
            Body::Bytes(bytes) => (bytes, None),
            Body::Stream(_) if size_hint.is_some_and(|len| len > limit) => return Err(too_large()),
            Body::Stream(reader) => {
                let (head, rest) = read_head(reader.take(limit + 1)).map_err(cannot_read)?;
                (head.into(), rest)
            }
        };
        if head.len() as u64 > limit {
            return Err(too_large());
        }
        let detected = encoding::detect(&head, forced.as_deref())
            .map_err(|error| error.at(Resource::start_of(name.as_deref())))?;
        let (encoding, bom_len) = (detected.encoding, detected.bom_len);
        let expected_len = size_hint.unwrap_or(0).max(head.len() as u64) - bom_len as u64;
        let mut decoding = Decoding::new(&detected, expected_len);
        decoding.push(&head[bom_len..]);
        if let Some(mut rest) = rest {
            decoding.push_all(&mut rest).map_err(cannot_read)?;
            if rest.limit() == 0 {
                return Err(too_large());
            }
        }
        decoding.finish();
        let Decoding { text, legal_len, raw, failure, .. } = decoding;
        if text.len() > MAX_TEXT_LEN {
            return Err(too_large());
        }
        let resource = Resource::new(text, name, encoding, bom_len);
        Ok(Loaded {
            decoding_error: failure.map(|failure| resource.locate_at_end(failure)),
            resource,
            legal_len,
            uri,
            encoding: Some(encoding),
            has_byte_order_mark: bom_len > 0,
            raw: raw.map(Arc::from),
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

#[cfg(test)]
mod tests {
    use std::io;

    use super::*;

    fn load(reader: impl Read, size_hint: Option<u64>, limit: usize) -> Result<Loaded, ErrorKind> {
        let input = LSInput::from_reader(reader).open(Transport::default()).unwrap();
        OpenInput { size_hint, ..input }.load(Some(limit as u64)).map_err(|error| error.kind())
    }

    #[test]
    fn the_limit_holds_whatever_size_is_announced() {
        for len in [3, 16 * 1024 - 1, 16 * 1024, 100_000] {
            for hint in [None, Some(1), Some(len as u64)] {
                let loaded = load(io::repeat(b'a').take(len as u64), hint, len).unwrap();
                assert_eq!(loaded.resource.text(), "a".repeat(len));
                assert_eq!(load(io::repeat(b'a'), hint, len).err(), Some(ErrorKind::Limit));
            }
        }
        assert_eq!(load(io::empty(), Some(4), 3).err(), Some(ErrorKind::Limit));
    }

    #[test]
    fn a_stream_is_decoded_by_a_declaration_that_passes_the_first_read() {
        let declaration = format!("<?xml version='1.0'{}encoding='sjis'?>", " ".repeat(20_001));
        let bytes = [declaration.as_bytes(), &b"\x82\xA0".repeat(60_000)].concat();
        let loaded = load(&bytes[..], None, bytes.len()).unwrap();
        assert!(loaded.resource.text() == declaration + &"\u{3042}".repeat(60_000));
        assert!(loaded.raw.as_deref() == Some(&bytes[..]));
    }
}
