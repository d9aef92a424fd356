//! One request and its answer, on a connection of their own.

use std::io;
use std::time::Duration;

use ureq_proto::client::state::RecvResponse;
use ureq_proto::client::{Call, RecvResponseResult, SendRequestResult};
use ureq_proto::http::request::Builder;
use ureq_proto::http::{Method, Request, Response, header};
use url::{Position, Url};

use super::body::AnswerBody;
use super::connection::Connection;
use super::credentials::basic_credentials;
use super::proxy::proxy_for;

const ACCEPTED_TYPES: &str = "application/xml, text/xml, */*;q=0.5";

/// What a PUT sends.
#[derive(Clone, Copy)]
pub(super) struct Payload<'a> {
    pub(super) content_type: &'a str,
    pub(super) bytes: &'a [u8],
}

pub(super) struct Answer {
    pub(super) head: Response<()>,
    pub(super) body: AnswerBody,
}

impl Answer {
    pub(super) fn header(&self, name: header::HeaderName) -> Option<&str> {
        str::from_utf8(self.head.headers().get(name)?.as_bytes()).ok()
    }
}

/// A PUT of `payload`, or a GET without one. Each read and write may wait for `longest_wait`.
pub(super) fn exchange(
    url: &Url,
    payload: Option<Payload<'_>>,
    longest_wait: Duration,
) -> io::Result<Answer> {
    let target = format!("{}://{}", url.scheme(), &url[Position::BeforeHost..Position::AfterQuery]);
    let mut request = match payload {
        Some(payload) => new_request(Method::PUT, &target)
            .header(header::CONTENT_TYPE, payload.content_type)
            .header(header::CONTENT_LENGTH, payload.bytes.len()),
        None => new_request(Method::GET, &target)
            .header(header::ACCEPT, ACCEPTED_TYPES)
            .header(header::ACCEPT_ENCODING, "gzip"),
    };
    request = authorized(request, header::AUTHORIZATION, url);
    let mut is_for_proxy = false;
    let connection = match proxy_for(url)? {
        None => Connection::open(url, longest_wait)?,
        Some(proxy) if url.scheme() == "https" => {
            tunnel(&proxy, url, longest_wait)?.encrypt(url)?
        }
        Some(proxy) => {
            is_for_proxy = true;
            request = authorized(request, header::PROXY_AUTHORIZATION, &proxy);
            Connection::open(&proxy, longest_wait).map_err(|cause| proxy_failure(&proxy, cause))?
        }
    };
    let mut call = new_call(request)?;
    call.absolute_form(is_for_proxy);
    ask(connection, call, payload.map(|payload| payload.bytes))
}

type Prepared = Call<ureq_proto::client::state::Prepare>;

fn new_request(method: Method, target: &str) -> Builder {
    let agent = concat!("domls/", env!("CARGO_PKG_VERSION"));
    Request::builder().method(method).uri(target).header(header::USER_AGENT, agent)
}

fn authorized(request: Builder, name: header::HeaderName, url: &Url) -> Builder {
    match basic_credentials(url) {
        Some(credentials) => request.header(name, credentials),
        None => request,
    }
}

fn new_call(request: Builder) -> io::Result<Prepared> {
    Call::new(request.body(()).map_err(io::Error::other)?).map_err(io::Error::other)
}

/// A connection to the host of `url`, of which `proxy` only passes the bytes on.
fn tunnel(proxy: &Url, url: &Url, longest_wait: Duration) -> io::Result<Connection> {
    let host = url.host_str().unwrap_or_default();
    let target = format!("{host}:{}", url.port_or_known_default().unwrap_or_default());
    let request = new_request(Method::CONNECT, &target).header(header::HOST, &target);
    let call = new_call(authorized(request, header::PROXY_AUTHORIZATION, proxy))?;
    let answer =
        Connection::open(proxy, longest_wait).and_then(|connection| ask(connection, call, None));
    let tunnel = answer.and_then(|answer| match answer.head.status() {
        status if status.is_success() => Ok(answer.body.connection),
        status => Err(io::Error::other(format!("it answered HTTP {status}"))),
    });
    tunnel.map_err(|cause| proxy_failure(proxy, cause))
}

fn proxy_failure(proxy: &Url, cause: io::Error) -> io::Error {
    let place = &proxy[Position::BeforeHost..Position::AfterPort];
    io::Error::new(cause.kind(), format!("the proxy at {place} failed: {cause}"))
}

fn ask(mut connection: Connection, call: Prepared, body: Option<&[u8]>) -> io::Result<Answer> {
    let call = send_head(&mut connection, call, body.map_or(0, <[u8]>::len))?;
    let Some(body) = body else { return receive(connection, call) };
    match connection.send(body) {
        Ok(()) => receive(connection, call).map_err(|cause| {
            let message = format!(
                "{cause}; the whole document was sent, so it is unknown whether the server stored it"
            );
            io::Error::new(cause.kind(), message)
        }),
        Err(cause) if cause.kind() == io::ErrorKind::TimedOut => Err(cause),
        // A server that refuses the body may have said why before it closed.
        Err(cause) => match receive(connection, call) {
            Ok(answer) if !answer.head.status().is_success() => Ok(answer),
            _ => Err(cause),
        },
    }
}

/// The caller sends the `body_len` bytes that follow.
fn send_head(
    connection: &mut Connection,
    call: Prepared,
    body_len: usize,
) -> io::Result<Call<RecvResponse>> {
    let mut call = call.proceed();
    // The longest URI that `http` allows, and room for the rest of its line.
    let mut buffer = vec![0; 66 * 1024];
    while !call.can_proceed() {
        let len = call.write(&mut buffer).map_err(io::Error::other)?;
        connection.send(&buffer[..len])?;
    }
    let waiting = match call.proceed().map_err(io::Error::other)? {
        Some(SendRequestResult::RecvResponse(call)) => Some(call),
        Some(SendRequestResult::SendBody(mut call)) => {
            call.consume_direct_write(body_len).map_err(io::Error::other)?;
            call.proceed()
        }
        _ => None,
    };
    waiting.ok_or_else(|| io::Error::other("the request could not be completed"))
}

fn receive(mut connection: Connection, mut call: Call<RecvResponse>) -> io::Result<Answer> {
    let head = loop {
        let (used, head) =
            call.try_response(connection.input(), false).map_err(io::Error::other)?;
        connection.consume(used);
        if let Some(head) = head {
            break head;
        } else if used == 0 && !connection.receive()? {
            let message = "the server closed the connection without an answer";
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, message));
        }
    };
    let call = match call.proceed() {
        Some(RecvResponseResult::RecvBody(call)) => Some(call),
        _ => None,
    };
    Ok(Answer { head, body: AnswerBody { connection, call } })
}
