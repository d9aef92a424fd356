//! HTTP GET and PUT.
//!
//! `ureq-proto` speaks the protocol and `rustls` encrypts it. `ureq` itself is not used: it reaches
//! every proxy by CONNECT, and converts text if any crate of the build turns its `charset` on.

mod body;
mod connection;
mod content;
mod credentials;
mod exchange;
mod proxy;
mod requests;

pub(super) use requests::{Upload, get};
