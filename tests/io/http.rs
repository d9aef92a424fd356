//! GET and PUT against servers on loopback.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::sync::{Arc, mpsc};
use std::thread;

use domls::{Document, ErrorKind, LSOutput, LSParser, LSSerializer, parameter};
use tiny_http::{Header, Response};

use crate::{document, unwritable};

type Reply = Response<Cursor<Vec<u8>>>;

struct Received {
    /// The method and the path.
    line: String,
    content_type: Option<String>,
    authorization: Option<String>,
    body: Vec<u8>,
}

struct Server {
    server: Arc<tiny_http::Server>,
    received: mpsc::Receiver<Received>,
}

impl Server {
    /// Answers each request with what `reply` gives for its path.
    fn start(reply: impl Fn(&str) -> Reply + Send + 'static) -> Self {
        let server = Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap());
        let (listener, (log, received)) = (server.clone(), mpsc::channel());
        thread::spawn(move || {
            for mut request in listener.incoming_requests() {
                let mut body = Vec::new();
                request.as_reader().read_to_end(&mut body).unwrap();
                let header = |name| {
                    let found = request.headers().iter().find(|header| header.field.equiv(name));
                    found.map(|header| header.value.to_string())
                };
                let (content_type, authorization) =
                    (header("Content-Type"), header("Authorization"));
                let line = format!("{} {}", request.method(), request.url());
                log.send(Received { line, content_type, authorization, body }).unwrap();
                let response = reply(request.url());
                // The client may hang up early, as it does past a limit.
                let _ = request.respond(response);
            }
        });
        Self { server, received }
    }

    fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.server.server_addr())
    }

    fn request_lines(&self) -> Vec<String> {
        self.received.try_iter().map(|request| request.line).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

fn status(code: u16) -> Reply {
    Response::from_data([]).with_status_code(code)
}

fn content(content_type: &str, body: &[u8]) -> Reply {
    Response::from_data(body).with_header(Header::from_bytes("Content-Type", content_type).unwrap())
}

fn redirect(code: u16, location: &str) -> Reply {
    status(code).with_header(Header::from_bytes("Location", location).unwrap())
}

#[test]
fn a_put_carries_the_media_type_and_the_charset() {
    let server = Server::start(|_| status(201));
    let output = LSOutput::from_uri(server.url("/é 1.xml#part")).with_encoding("latin1");
    LSSerializer::new().write(&document(), output).unwrap();
    let request = server.received.try_recv().unwrap();
    assert_eq!(request.line, "PUT /%C3%A9%201.xml");
    assert_eq!(request.content_type.unwrap(), "application/xml; charset=ISO-8859-1");
    assert!(Document::from_bytes(&request.body).unwrap().is_equal_node(&document()));
}

#[test]
fn nothing_is_sent_for_a_document_that_fails() {
    let server = Server::start(|_| status(200));
    assert!(LSSerializer::new().write_to_uri(&unwritable(), &server.url("/")).is_err());
    assert!(server.request_lines().is_empty());
}

#[test]
fn a_status_other_than_2xx_is_an_error() {
    for code in [304, 403, 404, 500] {
        let server = Server::start(move |_| status(code));
        let load = LSParser::new().parse_uri(&server.url("/")).unwrap_err();
        let save = LSSerializer::new().write_to_uri(&document(), &server.url("/")).unwrap_err();
        for error in [load, save] {
            assert_eq!(error.kind(), ErrorKind::Io);
            assert!(error.to_string().contains(&format!("HTTP {code}")), "{error}");
        }
    }
}

#[test]
fn a_redirected_put_is_repeated_or_fails_but_is_never_a_get() {
    for code in [301, 302, 303, 307, 308] {
        let server =
            Server::start(
                move |path| if path == "/old" { redirect(code, "new") } else { status(200) },
            );
        let saved = LSSerializer::new().write_to_uri(&document(), &server.url("/old"));
        let expected: &[_] = if code >= 307 { &["PUT /old", "PUT /new"] } else { &["PUT /old"] };
        assert_eq!(saved.is_ok(), code >= 307);
        assert_eq!(server.request_lines(), expected);
    }
}

#[test]
fn a_document_has_the_uri_that_it_was_redirected_to() {
    let server = Server::start(|path| match path {
        "/old" => redirect(302, "/moved/a.xml"),
        _ => content("application/xml", b"<a/>"),
    });
    let loaded = LSParser::new().parse_uri(&server.url("/old")).unwrap();
    assert_eq!(loaded.document_uri().unwrap(), server.url("/moved/a.xml"));
}

#[test]
fn a_loop_of_redirects_ends() {
    let server = Server::start(|_| redirect(302, "/"));
    let error = LSParser::new().parse_uri(&server.url("/")).unwrap_err();
    assert!(error.to_string().contains("redirected more than"), "{error}");
}

#[test]
fn the_charset_of_a_response_beats_the_declaration() {
    let body = b"<?xml version='1.0' encoding='UTF-8'?><new>\xE9</new>";
    let server = Server::start(|_| content("text/xml; charset=\"ISO-8859-1\"", body));
    let mut parser = LSParser::new();
    assert!(parser.parse_uri(&server.url("/")).unwrap().is_equal_node(&document()));
    parser.dom_config_mut().set(parameter::CHARSET_OVERRIDES_XML_ENCODING, false).unwrap();
    assert_eq!(parser.parse_uri(&server.url("/")).unwrap_err().kind(), ErrorKind::Encoding);
}

#[test]
fn a_foreign_media_type_can_be_refused() {
    let server = Server::start(|path| content(&path[1..], b"<a/>"));
    let mut parser = LSParser::new();
    parser.dom_config_mut().set(parameter::SUPPORTED_MEDIA_TYPES_ONLY, true).unwrap();
    assert!(parser.parse_uri(&server.url("/image/svg+xml;charset=utf-8")).is_ok());
    let error = parser.parse_uri(&server.url("/text/plain")).unwrap_err();
    assert_eq!(error.error_type(), "unsupported-media-type");
}

#[test]
fn only_our_own_limit_bounds_a_response() {
    let body = format!("<a>{}</a>", "x".repeat(11 << 20));
    let server = Server::start(move |_| content("application/xml", body.as_bytes()));
    let mut parser = LSParser::new();
    assert!(parser.parse_uri(&server.url("/")).is_ok());
    parser.dom_config_mut().set(parameter::MAX_RESOURCE_BYTES, 1000).unwrap();
    assert_eq!(parser.parse_uri(&server.url("/")).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_response_that_is_cut_short_is_an_error() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        stream.write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 20\r\n\r\n<a/>").unwrap();
    });
    assert_eq!(LSParser::new().parse_uri(&url).unwrap_err().kind(), ErrorKind::Io);
}

fn coded(coding: &str, body: &[u8]) -> Reply {
    content("text/xml", body).with_header(Header::from_bytes("Content-Encoding", coding).unwrap())
}

#[test]
fn gzip_is_decoded_under_each_of_its_names() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all("<new>é</new>".as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    let server = Server::start(move |path| coded(&path[1..], &packed));
    for path in ["/gzip", "/GZIP", "/x-gzip", "/identity,gzip"] {
        assert!(LSParser::new().parse_uri(&server.url(path)).unwrap().is_equal_node(&document()));
    }
    let error = LSParser::new().parse_uri(&server.url("/br")).unwrap_err();
    assert!(error.to_string().contains("Content-Encoding"), "{error}");
}

#[test]
fn a_part_is_not_taken_for_the_whole() {
    let server = Server::start(|_| content("text/xml", b"<a/>").with_status_code(206));
    let error = LSParser::new().parse_uri(&server.url("/")).unwrap_err();
    assert!(error.to_string().contains("206"), "{error}");
}

#[test]
fn a_byte_order_mark_beats_an_unknown_charset() {
    let server =
        Server::start(|_| content("text/xml; charset=none", "\u{feff}<new>é</new>".as_bytes()));
    assert!(LSParser::new().parse_uri(&server.url("/")).unwrap().is_equal_node(&document()));
}

#[test]
fn a_password_is_sent_decoded_and_never_shown() {
    let server = Server::start(|path| match path {
        "/moved" => redirect(301, "/a"),
        "/a" => content("text/xml", b"<!DOCTYPE a SYSTEM 'a.dtd'><a/>"),
        "/a.dtd" => content("text/xml", b"<!ATTLIST a b CDATA 'c'>"),
        "/b" => content("text/xml", b"<!DOCTYPE a SYSTEM 'broken'><a/>"),
        _ => content("text/xml", b"<a"),
    });
    let url = |path| server.url(path).replace("//", "//me:secret%40%2F=@");
    let mut parser = LSParser::new();
    parser.dom_config_mut().set(parameter::ALLOW_NETWORK, true).unwrap();
    let loaded = parser.parse_uri(&url("/moved")).unwrap();
    assert_eq!(loaded.document_uri().unwrap(), server.url("/a").replace("//", "//me@"));
    let logins: Vec<_> = server.received.try_iter().map(|it| it.authorization.unwrap()).collect();
    assert_eq!(logins, ["Basic bWU6c2VjcmV0QC89"; 3]);
    for error in [
        parser.parse_uri(&url("/broken")).unwrap_err(),
        parser.parse_uri(&url("/b")).unwrap_err(),
        parser.parse_uri(&url("/a").replace("%40%2F", "/")).unwrap_err(),
        LSSerializer::new().write_to_uri(&document(), &url("/moved")).unwrap_err(),
    ] {
        assert!(!format!("{error} {error:?}").contains("secret"), "{error:?}");
    }
}

#[test]
fn a_put_without_an_answer_has_an_unknown_outcome() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    thread::spawn(move || {
        let mut reader = BufReader::new(listener.accept().unwrap().0);
        reader.read_until(0xA9, &mut Vec::new()).unwrap();
    });
    let error = LSSerializer::new().write_to_uri(&document(), &url).unwrap_err();
    assert!(error.to_string().contains("unknown whether"), "{error}");
}

#[test]
fn an_empty_body_can_be_put() {
    let server = Server::start(|_| status(204));
    domls::AtomicOutput::from_uri(&server.url("/"), "text/plain", "UTF-8")
        .unwrap()
        .commit()
        .unwrap();
    assert_eq!(server.received.try_recv().unwrap().body, b"");
}
