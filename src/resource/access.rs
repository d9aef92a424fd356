//! The one policy for what a document may read besides itself.

use std::path::PathBuf;

use url::Url;

use super::address::Address;
use super::file_url::file_path;
use super::ls_input::LSInput;
use super::open::{Loaded, OpenInput, Transport};
use super::resolver::{ResourceRequest, SharedResourceResolver};
use crate::error::DOMError;

/// What the parameters allow. The default allows nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Access<'h> {
    pub(crate) resolver: Option<SharedResourceResolver<'h>>,
    pub(crate) allows_local_files: bool,
    pub(crate) allows_network: bool,
    pub(crate) max_resource_bytes: u64,
    pub(crate) transport: Transport,
}

impl Access<'_> {
    /// Opens an input that the user names. One that has only a public identifier goes to the resolver.
    pub(crate) fn open_document<'a>(&self, input: LSInput<'a>) -> Result<OpenInput<'a>, DOMError> {
        let resolved = match input.public_id() {
            Some(id) if input.is_unspecified() => {
                self.resolve(&ResourceRequest::for_xml(Some(id), "", input.base_uri()))
            }
            _ => None,
        };
        resolved.unwrap_or(input).open(self.transport)
    }

    /// What the resolver gives, if that may be read.
    pub(crate) fn resolve(&self, request: &ResourceRequest<'_>) -> Option<LSInput<'static>> {
        self.resolver.as_ref()?.resolve(request).filter(|input| self.accepts(input))
    }

    /// Reads what a document refers to; `None` if no resolver gives it and it may not be opened.
    pub(crate) fn load(&self, request: &ResourceRequest<'_>) -> Result<Option<Loaded>, DOMError> {
        self.open(request)?.map(|input| input.load(Some(self.max_resource_bytes))).transpose()
    }

    /// Like `load`, for a caller that has a say in the encoding.
    pub(crate) fn open(
        &self,
        request: &ResourceRequest<'_>,
    ) -> Result<Option<OpenInput<'static>>, DOMError> {
        self.input_for(request)?.map(|input| input.open(self.transport)).transpose()
    }

    fn input_for(
        &self,
        request: &ResourceRequest<'_>,
    ) -> Result<Option<LSInput<'static>>, DOMError> {
        let resolved = self.resolver.as_ref().and_then(|resolver| resolver.resolve(request));
        if resolved.is_none() && !self.allows_local_files && !self.allows_network {
            return Ok(None);
        }
        let address = Address::parse(request.system_id, request.base_uri);
        if let Some(input) = resolved {
            if !self.accepts(&input) {
                return Ok(None);
            }
            let uri = address.ok().map(|address| address.to_uri());
            return Ok(Some(input.standing_in_for(uri, request.base_uri)));
        }
        let address = address?;
        let uri = address.to_uri();
        // Without a base, a URI such as `urn:a` would be taken for a path.
        Ok(self.allows(&address).then(|| LSInput::from_uri(&uri).with_base_uri(&uri)))
    }

    fn allows(&self, address: &Address) -> bool {
        // A path such as `//a/b` needs both: it names a host on Windows, and a local file elsewhere.
        let is_file = address.is_local() || address.to_uri().starts_with("file:");
        (self.allows_local_files || !is_file) && (self.allows_network || address.is_local())
    }

    /// Whether what a resolver gave may be read.
    fn accepts(&self, input: &LSInput<'_>) -> bool {
        if !input.is_granted_only_if_local {
            return true;
        }
        let address = Address::parse(input.system_id().unwrap_or_default(), input.base_uri());
        address.is_ok_and(|address| address.is_local() || self.allows(&address))
    }
}

/// The file that an absolute URI names, unless it is on another host.
pub(crate) fn local_path(uri: &str) -> Option<PathBuf> {
    Address::from_path(&file_path(&Url::parse(uri).ok()?)?).into_local_path()
}
