//! A stream of bytes to a server or a proxy, encrypted or not.

use std::io::{self, Read, Write};
use std::net::{IpAddr, TcpStream};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rustls::pki_types::ServerName;
use rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use url::{Host, Url};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
const READ_SIZE: usize = 64 * 1024;

trait Stream: Read + Write + Send {}

impl<S: Read + Write + Send> Stream for S {}

pub(super) struct Connection {
    stream: Box<dyn Stream>,
    /// How long one read or write may wait.
    longest_wait: Duration,
    received: Vec<u8>,
    consumed: usize,
}

impl Connection {
    pub(super) fn open(url: &Url, longest_wait: Duration) -> io::Result<Self> {
        let socket = connect(url)?;
        socket.set_nodelay(true)?;
        // A handshake is part of connecting, however patient the transfer is.
        set_timeout(&socket, CONNECT_TIMEOUT)?;
        let stream = Box::new(socket.try_clone()?);
        let plain =
            Self { stream, longest_wait: CONNECT_TIMEOUT, received: Vec::new(), consumed: 0 };
        let connection = if url.scheme() == "https" { plain.encrypt(url)? } else { plain };
        set_timeout(&socket, longest_wait)?;
        Ok(Self { longest_wait, ..connection })
    }

    /// Starts TLS with the host of `url`, which is at the other end.
    pub(super) fn encrypt(mut self, url: &Url) -> io::Result<Self> {
        let name = match url.host() {
            Some(Host::Ipv6(address)) => IpAddr::from(address).into(),
            _ => ServerName::try_from(url.host_str().unwrap_or_default().to_owned())
                .map_err(io::Error::other)?,
        };
        let mut session = ClientConnection::new(tls_settings()?, name).map_err(io::Error::other)?;
        while session.is_handshaking() {
            session.complete_io(&mut self.stream).map_err(|cause| self.explain(cause))?;
        }
        Ok(Self { stream: Box::new(StreamOwned::new(session, self.stream)), ..self })
    }

    pub(super) fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let sent = self.stream.write_all(bytes).and_then(|()| self.stream.flush());
        sent.map_err(|cause| self.explain(cause))
    }

    /// What has been received and not consumed.
    pub(super) fn input(&self) -> &[u8] {
        &self.received[self.consumed..]
    }

    pub(super) fn consume(&mut self, len: usize) {
        self.consumed += len;
    }

    /// Waits for more input; `false` if the other end has closed.
    pub(super) fn receive(&mut self) -> io::Result<bool> {
        self.received.drain(..std::mem::take(&mut self.consumed));
        let kept = self.received.len();
        if kept > READ_SIZE {
            return Err(io::Error::other("the server sent a header of more than 64 KiB"));
        }
        self.received.resize(kept + READ_SIZE, 0);
        let read = loop {
            match self.stream.read(&mut self.received[kept..]) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        self.received.truncate(kept + read.as_ref().unwrap_or(&0));
        match read {
            // Many servers close without ending TLS. HTTP's own framing tells if a part is missing.
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
            read => read.map(|len| len > 0).map_err(|cause| self.explain(cause)),
        }
    }

    fn explain(&self, cause: io::Error) -> io::Error {
        if matches!(cause.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) {
            let message = format!("timeout: no progress for {} s", self.longest_wait.as_secs());
            return io::Error::new(io::ErrorKind::TimedOut, message);
        }
        match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
            Some(rustls::Error::InvalidCertificate(rustls::CertificateError::UnknownIssuer)) => {
                let message = format!(
                    "{cause}; add its authority to the system's store, or name it in SSL_CERT_FILE"
                );
                io::Error::new(cause.kind(), message)
            }
            _ => cause,
        }
    }
}

fn set_timeout(socket: &TcpStream, timeout: Duration) -> io::Result<()> {
    socket.set_read_timeout(Some(timeout))?;
    socket.set_write_timeout(Some(timeout))
}

/// Tries each address of the host, for its share of the time.
fn connect(url: &Url) -> io::Result<TcpStream> {
    let addresses = url.socket_addrs(|| None)?;
    let mut outcome = Err(io::Error::other("the host has no address"));
    for address in &addresses {
        outcome = TcpStream::connect_timeout(address, CONNECT_TIMEOUT / addresses.len() as u32);
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}

fn tls_settings() -> io::Result<Arc<ClientConfig>> {
    static SETTINGS: OnceLock<Arc<ClientConfig>> = OnceLock::new();
    if let Some(settings) = SETTINGS.get() {
        return Ok(Arc::clone(settings));
    }
    // The provider is named, since there is no default if another crate turns a second one on.
    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let settings = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(io::Error::other)?
        .with_root_certificates(authorities()?)
        .with_no_client_auth();
    Ok(Arc::clone(SETTINGS.get_or_init(|| Arc::new(settings))))
}

/// Those that the environment names, or else the system's, or else Mozilla's.
fn authorities() -> io::Result<RootCertStore> {
    let found = rustls_native_certs::load_native_certs();
    let mut store = RootCertStore::empty();
    store.add_parsable_certificates(found.certs);
    if store.is_empty() {
        let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        if let Some(name) = ["SSL_CERT_FILE", "SSL_CERT_DIR"].into_iter().find(is_set) {
            let cause = found.errors.first().map(|it| format!(": {it}")).unwrap_or_default();
            return Err(io::Error::other(format!("{name} gives no certificate{cause}")));
        }
        store.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned());
    }
    Ok(store)
}
