//! Inputs and outputs: files, the network, and what a document is allowed to reach.

mod access;
mod address;
mod atomic_file;
mod atomic_output;
mod conversions;
mod decoded;
mod decoding;
#[cfg(unix)]
mod descriptor;
mod destination;
mod draft;
mod fetch;
mod file_url;
#[cfg(feature = "http")]
mod http;
mod identity;
#[cfg(unix)]
mod inheritance;
mod links;
mod ls_input;
mod ls_output;
mod open;
mod opened;
mod resolver;

pub(crate) use access::{Access, local_path};
pub(crate) use address::{resolve_uri, without_password};
pub use atomic_output::AtomicOutput;
pub(crate) use decoded::{Resource, ResourceOffset};
pub(crate) use file_url::file_url;
pub(crate) use identity::Identity;
pub(crate) use ls_input::Body;
pub use ls_input::LSInput;
pub use ls_output::LSOutput;
pub(crate) use ls_output::Target;
pub(crate) use open::{Loaded, OpenInput, Transport};
pub use resolver::{LSResourceResolver, ResourceRequest, SharedResourceResolver};
