//! Proxies and TLS, which the environment controls. Every server is the test's own, on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, mpsc};
use std::thread;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::{Folder, Run, domls};

const SETTINGS: [&str; 6] =
    ["http_proxy", "https_proxy", "all_proxy", "no_proxy", "ssl_cert_file", "ssl_cert_dir"];

/// Prints the document at `url`, with no other network settings than these.
fn fetch(url: &str, settings: &[(&str, &str)]) -> Run {
    let mut command = domls(&["c14n", url]);
    for name in SETTINGS {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    Run(command.envs(settings.iter().copied()).output().unwrap())
}

struct Server {
    address: SocketAddr,
    /// The head of each request.
    heads: mpsc::Receiver<String>,
}

type Log = mpsc::Sender<String>;

fn serve(handle: impl Fn(TcpStream, &Log) -> io::Result<()> + Send + 'static) -> Server {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, (log, heads)) = (listener.local_addr().unwrap(), mpsc::channel());
    // A client that refuses the certificate hangs up.
    thread::spawn(move || listener.incoming().for_each(|it| _ = handle(it.unwrap(), &log)));
    Server { address, heads }
}

fn answer(mut stream: impl Read + Write, log: &Log, body: &str) -> io::Result<()> {
    let (mut reader, mut head) = (BufReader::new(&mut stream), String::new());
    while reader.read_line(&mut head)? > "\r\n".len() {}
    log.send(head).unwrap();
    write!(stream, "HTTP/1.1 200 OK\r\n\r\n{body}")?;
    stream.flush()
}

fn plain_server(body: &'static str) -> Server {
    serve(move |stream, log| answer(stream, log, body))
}

/// Its certificate is `cert.pem` in the folder.
fn tls_server() -> (Server, Folder) {
    let folder = Folder::with(&[("cert.pem", "")]);
    let arguments = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE \
        -keyout key.pem -out cert.pem";
    let made = Command::new("openssl").args(arguments.split(' ')).current_dir(&folder.0).output();
    assert!(made.unwrap().status.success());
    let chain = vec![CertificateDer::from_pem_file(folder.path("cert.pem")).unwrap()];
    let key = PrivateKeyDer::from_pem_file(folder.path("key.pem")).unwrap();
    let settings = rustls::ServerConfig::builder_with_provider(Arc::new(
        rustls::crypto::aws_lc_rs::default_provider(),
    ))
    .with_safe_default_protocol_versions()
    .unwrap()
    .with_no_client_auth()
    .with_single_cert(chain, key);
    let settings = Arc::new(settings.unwrap());
    let server = serve(move |stream, log| {
        let session = rustls::ServerConnection::new(settings.clone()).unwrap();
        answer(rustls::StreamOwned::new(session, stream), log, "<secure/>")
    });
    (server, folder)
}

#[test]
fn a_plain_request_goes_whole_to_the_proxy_of_its_scheme() {
    let (origin, proxy) = (plain_server("<direct/>"), plain_server("<proxied/>"));
    let (url, via) = (format!("http://{}/a", origin.address), format!("me:p%40@{}", proxy.address));
    fetch(&url, &[("https_proxy", &via)]).prints("<direct></direct>");
    fetch(&url, &[("http_proxy", &via), ("NO_PROXY", "127.0.0.0/8")]).prints("<direct></direct>");
    fetch(&url, &[("http_proxy", &via)]).prints("<proxied></proxied>");
    let head = proxy.heads.try_recv().unwrap();
    assert!(head.starts_with(&format!("GET {url} ")) && head.contains("Basic bWU6cEA="), "{head}");
}

#[test]
fn a_proxy_that_cannot_be_used_is_not_bypassed() {
    let (origin, proxy) = (plain_server("<direct/>"), plain_server(""));
    for via in [format!("socks5h://{}", proxy.address), format!("http://[{}", proxy.address)] {
        let run = fetch(&format!("http://{}/", origin.address), &[("ALL_PROXY", &via)]);
        assert!(!run.0.status.success() && run.stderr().contains("ALL_PROXY"), "{}", run.stderr());
    }
    assert!(origin.heads.try_recv().is_err());
}

#[test]
fn an_authority_of_ones_own_can_be_trusted() {
    let (server, folder) = tls_server();
    let url = format!("https://{}/", server.address);
    let trusting = |name| fetch(&url, &[("SSL_CERT_FILE", folder.path(name).to_str().unwrap())]);
    trusting("cert.pem").prints("<secure></secure>");
    for refused in [fetch(&url, &[]), trusting("missing.pem")] {
        assert!(!refused.0.status.success());
        assert!(refused.stderr().contains("SSL_CERT_FILE"), "{}", refused.stderr());
    }
}

#[test]
fn an_encrypted_request_is_tunnelled() {
    let (origin, folder) = tls_server();
    let address = origin.address;
    let proxy = serve(move |mut client, log| {
        answer(&client, log, "")?;
        let mut server = TcpStream::connect(address)?;
        let (mut from, mut to) = (client.try_clone()?, server.try_clone()?);
        thread::spawn(move || io::copy(&mut from, &mut to));
        io::copy(&mut server, &mut client)?;
        client.shutdown(std::net::Shutdown::Write)
    });
    let (via, authority) = (format!("proxy:word@{}", proxy.address), folder.path("cert.pem"));
    let settings = [("https_proxy", &*via), ("SSL_CERT_FILE", authority.to_str().unwrap())];
    fetch(&format!("https://{address}/"), &settings).prints("<secure></secure>");
    assert!(proxy.heads.try_recv().unwrap().starts_with(&format!("CONNECT {address} ")));
    assert!(!origin.heads.try_recv().unwrap().contains("Basic"));
}

#[test]
fn a_malformed_address_does_not_show_its_password() {
    let server = serve(|_, _| Ok(()));
    let run = fetch(&format!("http://me:top/secret@{}/a.xml", server.address), &[]);
    assert!(run.stderr().contains("/a.xml") && !run.stderr().contains("secret"));
}
