//! From the bytes of an input to more text for the tokenizer.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use super::retry::Retry;
use crate::config::{DOMConfiguration, parameter};
use crate::encoding;
use crate::encoding::{DecodeError, Decoder, Detected, Encoding, Evidence};
use crate::error::{DOMError, DOMLocator};
use crate::resource::{Body, OpenInput, Resource};
use crate::syntax::Tokenizer;
use crate::text::MAX_TEXT_LEN;

/// The bytes asked for at once: few enough for their text to stay in the cache.
pub(super) const CHUNK: usize = 64 * 1024;
/// No encoding turns a byte into more bytes of UTF-8 than this.
const MAX_GROWTH: usize = 4;

/// Why no more text will come.
enum End {
    Clean,
    Undecodable(DecodeError),
    Failed(DOMError),
}

/// The input's bytes, counted and limited.
pub(super) struct Bytes<'a> {
    stream: Box<dyn Read + 'a>,
    name: Option<String>,
    pub(super) max_len: u64,
    pub(super) count: u64,
    pub(super) size_hint: Option<u64>,
    pub(super) on_progress: Option<Box<dyn FnMut(u64) + 'a>>,
}

impl Bytes<'_> {
    /// Waits for at least one byte; none are read at the end.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, DOMError> {
        if let Some(callback) = &mut self.on_progress {
            callback(self.count);
        }
        let name = self.name.as_deref().unwrap_or("the input");
        let whole = || DOMLocator::default().in_resource(self.name.as_deref());
        // One byte past the limit is asked for only when all that is within it has been used.
        let room = (self.max_len - self.count).clamp(1, buffer.len() as u64) as usize;
        let len = loop {
            match self.stream.read(&mut buffer[..room]) {
                Ok(len) => break len,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    return Err(DOMError::io(format_args!("cannot read {name}"), cause).at(whole()));
                }
            }
        };
        self.count += len as u64;
        if self.count > self.max_len {
            let message = format!(
                "{name} is larger than the limit of {} bytes; raise `max-resource-bytes`",
                self.max_len
            );
            return Err(DOMError::limit(message).at(whole()));
        }
        Ok(len)
    }
}

pub(super) struct Feed<'a> {
    pub(super) bytes: Bytes<'a>,
    /// `None` for text that came decoded.
    pub(super) encoding: Option<Encoding>,
    decoder: Decoder,
    buffer: Vec<u8>,
    retry: Retry,
    pub(super) max_text_len: usize,
}

impl<'a> Feed<'a> {
    /// Reads until the encoding is known, and gives a tokenizer for the text so far.
    pub(super) fn start(
        input: OpenInput<'a>,
        config: &DOMConfiguration<'a>,
    ) -> Result<(Self, Tokenizer<'a>), DOMError> {
        let is_text = matches!(input.body, Body::Text(_));
        let (stream, size_hint) = match input.body {
            Body::Stream(stream) => (stream, input.size_hint),
            Body::Bytes(bytes) => in_memory(bytes),
            Body::Text(Cow::Borrowed(text)) => in_memory(text.as_bytes().into()),
            Body::Text(Cow::Owned(text)) => in_memory(text.into_bytes().into()),
        };
        let max_len = input.is_remote.then(|| config.get(parameter::MAX_RESOURCE_BYTES));
        let (name, max_len) = (input.name.clone(), max_len.unwrap_or(u64::MAX));
        let mut bytes = Bytes { stream, name, max_len, count: 0, size_hint, on_progress: None };
        // A small input should not pay for clearing a large buffer.
        let room = size_hint
            .filter(|&size| size > 0)
            .map_or(CHUNK, |size| usize::try_from(size).unwrap_or(CHUNK).clamp(CHUNK / 64, CHUNK));
        let mut buffer = vec![0; room];
        let (head, has_ended) = read_head(&mut bytes, &mut buffer)?;
        let detected = match is_text {
            true => Ok(as_decoded(&head)),
            false => encoding::detect(&head, input.encoding.as_deref()),
        };
        let detected =
            detected.map_err(|error| error.at(Resource::start_of(input.name.as_deref())))?;
        let (mut decoder, mut text) = (Decoder::new(&detected), String::new());
        let end = decode(&mut decoder, &head[detected.bom_len..], has_ended, &mut text);
        let source = Resource::new(text, input.name, detected.encoding, detected.bom_len);
        let mut tokenizer = Tokenizer::new(config, Arc::new(source), input.uri.as_deref());
        tokenizer.expect_stream();
        conclude(&mut tokenizer, end);
        let (encoding, retry) = ((!is_text).then_some(detected.encoding), Retry::default());
        Ok((
            Self { bytes, encoding, decoder, buffer, retry, max_text_len: MAX_TEXT_LEN },
            tokenizer,
        ))
    }

    /// Gives a tokenizer that needs input more text, or its end. `kept` is as in `Tokenizer::refill`.
    pub(super) fn supply(&mut self, tokenizer: &mut Tokenizer<'_>, kept: usize) {
        let end = tokenizer.refill(kept, |text, unread_at| self.append(text, unread_at));
        conclude(tokenizer, end);
    }

    fn append(&mut self, text: &mut String, unread_at: usize) -> Option<End> {
        // Give back what a long token took.
        if text.capacity() / 4 > text.len() + 4 * CHUNK {
            text.shrink_to(text.len() + 2 * CHUNK);
        }
        self.retry.starved_with(text.len() - unread_at);
        loop {
            if text.len() > self.max_text_len - MAX_GROWTH * CHUNK {
                let message = "one text, tag, comment or other token passes the limit of 4 GiB";
                return Some(End::Failed(DOMError::limit(message)));
            }
            let end = match self.bytes.read(&mut self.buffer) {
                Ok(len) => decode(&mut self.decoder, &self.buffer[..len], len == 0, text),
                Err(error) => Some(End::Failed(error)),
            };
            if end.is_some() || self.retry.is_worth_trying(&text.as_bytes()[unread_at..]) {
                return end;
            }
        }
    }
}

fn in_memory<'a>(bytes: Cow<'a, [u8]>) -> (Box<dyn Read + 'a>, Option<u64>) {
    let len = bytes.len() as u64;
    (Box::new(Cursor::new(bytes)), Some(len))
}

/// The bytes that tell the encoding, and whether they are all that there are.
fn read_head(bytes: &mut Bytes<'_>, buffer: &mut [u8]) -> Result<(Vec<u8>, bool), DOMError> {
    const USUAL_HEAD: usize = 1024;
    let (mut head, mut examined) = (Vec::new(), 0);
    loop {
        let len = bytes.read(buffer)?;
        head.extend_from_slice(&buffer[..len]);
        if len == 0 {
            return Ok((head, true));
        } else if examined < USUAL_HEAD || head.len() / 2 >= examined {
            examined = head.len();
            if encoding::head_is_complete(&head) {
                return Ok((head, false));
            }
        }
    }
}

/// A string is UTF-8 whatever it declares, and a leading U+FEFF is not part of it.
fn as_decoded(head: &[u8]) -> Detected {
    let mark = Encoding::UTF_8.byte_order_mark();
    let bom_len = if head.starts_with(mark) { mark.len() } else { 0 };
    Detected { encoding: Encoding::UTF_8, bom_len, evidence: Evidence::Override }
}

fn decode(decoder: &mut Decoder, bytes: &[u8], is_last: bool, text: &mut String) -> Option<End> {
    match decoder.decode(bytes, is_last, text) {
        Ok(()) => is_last.then_some(End::Clean),
        Err(failure) => Some(End::Undecodable(failure)),
    }
}

fn conclude(tokenizer: &mut Tokenizer<'_>, end: Option<End>) {
    let obstacle = match end {
        None => return,
        Some(End::Clean) => None,
        Some(End::Undecodable(failure)) => Some(tokenizer.source().locate_at_end(failure)),
        Some(End::Failed(error)) if *error.location() != DOMLocator::default() => Some(error),
        Some(End::Failed(error)) => {
            let unread_at = tokenizer.cx.source.source_position();
            Some(error.at(tokenizer.source().locate(unread_at)))
        }
    };
    tokenizer.end_input(obstacle);
}
