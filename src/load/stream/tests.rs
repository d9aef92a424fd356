//! Limits of a stream that the public API cannot lower.

use std::io::{self, Read};

use super::feed::CHUNK;
use crate::{ErrorKind, LSInput, XmlReader};

#[test]
fn a_token_that_would_outgrow_the_window_is_a_limit_error_at_its_start() {
    let endless = b"<a>\n<!--".chain(io::repeat(b'x'));
    let mut reader = XmlReader::new(LSInput::from_reader(endless)).unwrap();
    reader.pull.feed.max_text_len = 16 * CHUNK;
    let error = loop {
        if let Err(error) = reader.next_event() {
            break error;
        }
    };
    assert_eq!((error.kind(), error.location().line()), (ErrorKind::Limit, Some(2)));
    assert!(reader.bytes_read() <= 16 * CHUNK as u64);
}

#[test]
fn the_size_limit_allows_exactly_its_number_of_bytes() {
    for (max_len, expected) in [(14, None), (13, Some(ErrorKind::Limit))] {
        let input = b"<root>".chain(&b"</root>\n"[..]);
        let mut reader = XmlReader::new(LSInput::from_reader(input)).unwrap();
        reader.pull.feed.bytes.max_len = max_len;
        assert_eq!(reader.check(&[]).err().map(|error| error.kind()), expected);
    }
}
