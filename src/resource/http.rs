//! HTTP GET and PUT.
//!
//! Redirects are followed here, not by `ureq`, which answers some redirects of a PUT with a GET
//! and would report its success as ours.

use std::io;
use std::time::Duration;

use ureq::http::{Response, StatusCode, header};
use ureq::{Agent, Body, Proxy};
use url::{Host, Url};

use super::opened::Opened;

const ACCEPTED_TYPES: &str = "application/xml, text/xml, */*;q=0.5";
const MAX_REDIRECTS: usize = 10;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// How long a server may stay silent. A transfer that makes progress may take any time.
const STALL_TIMEOUT: Duration = Duration::from_secs(30);

pub(super) fn get(url: &Url) -> io::Result<Opened> {
    let follows = |status: StatusCode| matches!(status.as_u16(), 301..=303 | 307 | 308);
    let (response, url) = exchange(url, follows, |url| {
        agent(url, STALL_TIMEOUT).get(url.as_str()).header(header::ACCEPT, ACCEPTED_TYPES).call()
    })?;
    let content_type = header_text(&response, header::CONTENT_TYPE);
    let media_type = content_type.and_then(|text| Some(text.split(';').next()?.trim().to_owned()));
    let charset = content_type.and_then(charset_parameter);
    let body = response.into_body();
    let size_hint = body.content_length();
    Ok(Opened {
        reader: Box::new(body.into_reader()),
        media_type,
        charset,
        uri: url.into(),
        size_hint,
    })
}

/// The body of a PUT, which is not sent until it is complete.
#[derive(Debug)]
pub(super) struct Upload {
    url: Url,
    content_type: String,
    body: Vec<u8>,
}

impl Upload {
    pub(super) fn new(url: &Url, media_type: &str, charset: &str) -> Self {
        let content_type = format!("{media_type}; charset={charset}");
        Self { url: url.clone(), content_type, body: Vec::new() }
    }

    pub(super) fn body(&mut self) -> &mut Vec<u8> {
        &mut self.body
    }

    pub(super) fn send(self) -> io::Result<()> {
        // Only these two ask for the same request elsewhere (RFC 9110 section 15.4).
        let follows = |status: StatusCode| matches!(status.as_u16(), 307 | 308);
        exchange(&self.url, follows, |url| {
            agent(url, STALL_TIMEOUT)
                .put(url.as_str())
                .content_type(&self.content_type)
                .send(&self.body[..])
        })?;
        Ok(())
    }
}

fn agent(url: &Url, stall_timeout: Duration) -> Agent {
    // To a proxy, a loopback address would mean the proxy's own machine.
    let is_loopback = match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        name => name == Some(Host::Domain("localhost")),
    };
    Agent::config_builder()
        .proxy(if is_loopback { None } else { Proxy::try_from_env() })
        .user_agent(concat!("domls/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        .timeout_resolve(Some(CONNECT_TIMEOUT))
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_recv_response(Some(stall_timeout))
        .timeout_per_read(Some(stall_timeout))
        .timeout_per_write(Some(stall_timeout))
        .build()
        .new_agent()
}

/// Repeats `request` along redirects, up to a 2xx response and the URL that gave it.
fn exchange(
    url: &Url,
    follows: impl Fn(StatusCode) -> bool,
    request: impl Fn(&Url) -> Result<Response<Body>, ureq::Error>,
) -> io::Result<(Response<Body>, Url)> {
    let mut url = url.clone();
    for _ in 0..=MAX_REDIRECTS {
        url.set_fragment(None);
        let response = request(&url).map_err(transport_error)?;
        let status = response.status();
        if status.is_success() {
            return Ok((response, url));
        }
        let location = header_text(&response, header::LOCATION);
        match location.and_then(|location| url.join(location).ok()) {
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

fn header_text(response: &Response<Body>, name: header::HeaderName) -> Option<&str> {
    str::from_utf8(response.headers().get(name)?.as_bytes()).ok()
}

fn charset_parameter(content_type: &str) -> Option<String> {
    let mut parameters = content_type.split(';').filter_map(|part| part.split_once('='));
    let (_, value) = parameters.find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))?;
    Some(value.trim().trim_matches('"').to_owned()).filter(|charset| !charset.is_empty())
}

fn status_error(status: StatusCode, location: Option<Url>) -> io::Error {
    let kind = match status.as_u16() {
        404 | 410 => io::ErrorKind::NotFound,
        401 | 403 => io::ErrorKind::PermissionDenied,
        _ => io::ErrorKind::Other,
    };
    let redirect = match location {
        Some(to) if status.is_redirection() => {
            format!(", a redirect to {to} that is not safe to follow")
        }
        _ => String::new(),
    };
    io::Error::new(kind, format!("the server answered HTTP {status}{redirect}"))
}

fn transport_error(error: ureq::Error) -> io::Error {
    match error {
        ureq::Error::Timeout(_) => io::Error::new(io::ErrorKind::TimedOut, error),
        _ => error.into_io(),
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_silent_server_is_a_timeout() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = Url::parse(&format!("http://{}/", listener.local_addr().unwrap())).unwrap();
        let agent = agent(&url, Duration::from_millis(50));
        let error = exchange(&url, |_| false, |url| agent.get(url.as_str()).call()).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::TimedOut);
    }

    #[test]
    fn a_redirect_may_not_leave_http_or_drop_encryption() {
        let allowed =
            |from: &str, to: &str| may_redirect(&from.parse().unwrap(), &to.parse().unwrap());
        assert!(allowed("http://a/", "https://b/") && allowed("http://a/", "http://b/"));
        assert!(!allowed("https://a/", "http://a/") && !allowed("http://a/", "file:///a"));
    }

    #[test]
    fn the_charset_is_found_in_any_spelling() {
        assert_eq!(charset_parameter("text/xml;a=b; Charset=\"KOI8-R\"").unwrap(), "KOI8-R");
        assert_eq!(charset_parameter("text/xml; charset="), None);
    }
}
