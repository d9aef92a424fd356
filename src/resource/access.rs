//! The one policy for what a document may read besides itself.

use super::address::Address;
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
        let resolved = match (input.public_id(), &self.resolver) {
            (Some(id), Some(resolver)) if input.is_unspecified() => {
                resolver.resolve(&ResourceRequest::for_xml(Some(id), "", input.base_uri()))
            }
            _ => None,
        };
        resolved.unwrap_or(input).open(self.transport)
    }

    /// Reads what a document refers to; `None` if no resolver gives it and it may not be opened.
    pub(crate) fn load(&self, request: &ResourceRequest<'_>) -> Result<Option<Loaded>, DOMError> {
        let Some(input) = self.input_for(request)? else { return Ok(None) };
        input.open(self.transport)?.load(Some(self.max_resource_bytes)).map(Some)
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
            let uri = address.ok().map(|address| address.to_uri());
            return Ok(Some(input.standing_in_for(uri, request.base_uri)));
        }
        let address = address?;
        let uri = address.to_uri();
        // A path such as `//a/b` needs both: it names a host on Windows, and a local file elsewhere.
        let is_file = address.is_local() || uri.starts_with("file:");
        let is_allowed =
            (self.allows_local_files || !is_file) && (self.allows_network || address.is_local());
        // Without a base, a URI such as `urn:a` would be taken for a path.
        Ok(is_allowed.then(|| LSInput::from_uri(&uri).with_base_uri(&uri)))
    }
}
