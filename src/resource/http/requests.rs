//! The two requests, with their redirects.

use std::io;
use std::time::Duration;

use ureq_proto::http::{StatusCode, header};
use url::Url;

use super::content::{ContentType, decompressed};
use super::exchange::{Answer, Payload, exchange};
use crate::resource::address::without_password;
use crate::resource::opened::Opened;

const MAX_REDIRECTS: usize = 10;

/// How long a server may stay silent. A transfer that makes progress may take any time.
const STALL_TIMEOUT: Duration = Duration::from_secs(30);

/// How much of an upload can wait in the buffers of the network, where no progress shows.
const MAX_BYTES_IN_FLIGHT: usize = 8 << 20;

/// The slowest server that we wait for while it empties those buffers.
const MIN_BYTES_PER_SECOND: usize = 2 << 10;

pub(crate) fn get(url: &Url) -> io::Result<Opened> {
    let follows = |status: StatusCode| matches!(status.as_u16(), 301..=303 | 307 | 308);
    let (answer, url) = follow_redirects(url, follows, |url| exchange(url, None, STALL_TIMEOUT))?;
    if answer.head.status() == StatusCode::PARTIAL_CONTENT {
        let message = "the server answered HTTP 206 Partial Content, though all was asked for";
        return Err(io::Error::other(message));
    }
    let content_type = answer.header(header::CONTENT_TYPE).map(ContentType::parse);
    let (reader, size_hint) = decompressed(answer)?;
    Ok(Opened {
        reader,
        media_type: content_type.as_ref().map(|it| it.media_type.clone()),
        charset: content_type.and_then(|it| it.charset),
        uri: url.into(),
        size_hint,
    })
}

/// The body of a PUT, which is not sent until it is complete.
pub(crate) struct Upload {
    url: Url,
    content_type: String,
    body: Vec<u8>,
}

impl Upload {
    pub(crate) fn new(url: &Url, media_type: &str, charset: &str) -> Self {
        let content_type = format!("{media_type}; charset={charset}");
        Self { url: url.clone(), content_type, body: Vec::new() }
    }

    pub(crate) fn body(&mut self) -> &mut Vec<u8> {
        &mut self.body
    }

    pub(crate) fn send(self) -> io::Result<()> {
        self.send_with(STALL_TIMEOUT)
    }

    fn send_with(self, stall_timeout: Duration) -> io::Result<()> {
        // Only these two ask for the same request elsewhere (RFC 9110 section 15.4).
        let follows = |status: StatusCode| matches!(status.as_u16(), 307 | 308);
        let payload = Payload { content_type: &self.content_type, bytes: &self.body };
        let seconds_to_drain = self.body.len().min(MAX_BYTES_IN_FLIGHT) / MIN_BYTES_PER_SECOND;
        let longest_wait = stall_timeout + Duration::from_secs(seconds_to_drain as u64);
        follow_redirects(&self.url, follows, |url| exchange(url, Some(payload), longest_wait))
            .map(drop)
    }
}

impl std::fmt::Debug for Upload {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Upload").field("len", &self.body.len()).finish_non_exhaustive()
    }
}

/// Repeats `request` along redirects, up to a 2xx answer and the URL that gave it.
fn follow_redirects(
    url: &Url,
    follows: impl Fn(StatusCode) -> bool,
    request: impl Fn(&Url) -> io::Result<Answer>,
) -> io::Result<(Answer, Url)> {
    let mut url = url.clone();
    for _ in 0..=MAX_REDIRECTS {
        url.set_fragment(None);
        let answer = request(&url)?;
        let status = answer.head.status();
        if status.is_success() {
            return Ok((answer, url));
        }
        match answer.header(header::LOCATION).and_then(|location| url.join(location).ok()) {
            Some(next) if follows(status) && may_redirect(&url, &next) => url = next,
            next => return Err(status_error(status, next)),
        }
    }
    Err(io::Error::other(format!("the server redirected more than {MAX_REDIRECTS} times")))
}

/// A server may not send us to a file, nor from an encrypted connection to a plain one.
fn may_redirect(from: &Url, to: &Url) -> bool {
    to.scheme() == "https" || to.scheme() == from.scheme()
}

fn status_error(status: StatusCode, location: Option<Url>) -> io::Error {
    let kind = match status.as_u16() {
        404 | 410 => io::ErrorKind::NotFound,
        401 | 403 | 407 => io::ErrorKind::PermissionDenied,
        _ => io::ErrorKind::Other,
    };
    let detail = match location {
        Some(to) if status.is_redirection() => {
            format!(", a redirect to {} that is not safe to follow", without_password(to.as_str()))
        }
        _ if matches!(status.as_u16(), 502 | 504) => {
            ", so it is unknown what the server behind it did".to_owned()
        }
        _ => String::new(),
    };
    io::Error::new(kind, format!("the server answered HTTP {status}{detail}"))
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::TcpListener;
    use std::thread;

    use super::*;

    const SHORT: Duration = Duration::from_millis(50);

    fn listen() -> (TcpListener, Url) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = Url::parse(&format!("http://{}/", listener.local_addr().unwrap())).unwrap();
        (listener, url)
    }

    #[test]
    fn a_silent_server_is_a_timeout() {
        let (_listener, url) = listen();
        assert_eq!(exchange(&url, None, SHORT).err().unwrap().kind(), io::ErrorKind::TimedOut);
    }

    #[test]
    fn a_server_may_take_its_time_over_what_waits_in_buffers() {
        let (listener, url) = listen();
        let mut upload = Upload::new(&url, "text/xml", "UTF-8");
        upload.body().extend([b' '; 100_000].iter().chain(b"$"));
        thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            let mut piece = [0; 10_000];
            while !piece.contains(&b'$') && stream.read(&mut piece).unwrap() > 0 {
                thread::sleep(SHORT);
            }
            stream.write_all(b"HTTP/1.1 204 No Content\r\n\r\n").unwrap();
        });
        upload.send_with(SHORT).unwrap();
    }

    #[test]
    fn a_redirect_may_not_leave_http_or_drop_encryption() {
        let allowed =
            |from: &str, to: &str| may_redirect(&from.parse().unwrap(), &to.parse().unwrap());
        assert!(allowed("http://a/", "https://b/") && allowed("http://a/", "http://b/"));
        assert!(!allowed("https://a/", "http://a/") && !allowed("http://a/", "file:///a"));
    }
}
