//! What the headers of an answer say about its body.

use std::io::{self, Read};

use flate2::read::{MultiGzDecoder, ZlibDecoder};
use mediatype::{MediaType, ReadParams, names};
use ureq_proto::http::header;

use super::exchange::Answer;

/// Each coding takes memory, and no server has a use for more.
const MAX_CODINGS: usize = 4;

pub(super) struct ContentType {
    /// Without its parameters.
    pub(super) media_type: String,
    pub(super) charset: Option<String>,
}

impl ContentType {
    pub(super) fn parse(text: &str) -> Self {
        let (media_type, parameters) = text.split_once(';').unwrap_or((text, ""));
        let charset = match MediaType::parse(text) {
            Ok(parsed) => charset_of(&parsed),
            // A fault elsewhere in the header does not void a parameter that is sound.
            Err(_) => parameters.split(';').find_map(|parameter| {
                charset_of(&MediaType::parse(&format!("a/b;{}", parameter.replace(' ', ""))).ok()?)
            }),
        };
        Self { media_type: media_type.trim().to_owned(), charset }
    }
}

fn charset_of(media_type: &MediaType<'_>) -> Option<String> {
    let value = media_type.get_param(names::CHARSET)?;
    Some(value.unquoted_str().trim_matches('\'').to_owned()).filter(|charset| !charset.is_empty())
}

/// The body with its `Content-Encoding` undone, and its length if that is known.
pub(super) fn decompressed(answer: Answer) -> io::Result<(Box<dyn Read + Send>, Option<u64>)> {
    let lines = answer.head.headers().get_all(header::CONTENT_ENCODING).iter();
    let listed: Vec<_> = lines.map(|line| String::from_utf8_lossy(line.as_bytes())).collect();
    let listed = listed.join(",").to_ascii_lowercase();
    let mut len = answer.body.announced_len();
    let mut reader: Box<dyn Read + Send> = Box::new(answer.body);
    for (index, coding) in listed.rsplit(',').map(str::trim).enumerate() {
        reader = match coding {
            _ if index == MAX_CODINGS => return Err(unsupported(&listed)),
            "gzip" | "x-gzip" => Box::new(MultiGzDecoder::new(reader)),
            "deflate" => Box::new(ZlibDecoder::new(reader)),
            "br" | "zstd" | "compress" | "x-compress" => return Err(unsupported(coding)),
            // `identity`, or the name of a charset, which some servers put here.
            _ => continue,
        };
        len = None;
    }
    Ok((reader, len))
}

fn unsupported(coding: &str) -> io::Error {
    let message =
        format!("the server used the Content-Encoding {coding:?}, which was not asked for");
    io::Error::new(io::ErrorKind::Unsupported, message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_charset_is_found_in_any_spelling() {
        for (text, charset) in [
            ("text/xml;a=b; Charset=\"KOI8-R\"", Some("KOI8-R")),
            ("text/xml; charset='utf-8'", Some("utf-8")),
            ("text/xml; odd; charset = utf-8;", Some("utf-8")),
            ("text/xml; a=\"b;charset=koi8-r\"", None),
            ("text/xml; charset=", None),
        ] {
            assert_eq!(ContentType::parse(text).charset.as_deref(), charset, "{text}");
        }
    }
}
