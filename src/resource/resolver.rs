use std::cell::RefCell;
use std::fmt;
use std::path::PathBuf;
use std::rc::Rc;

use super::address::Address;
use super::ls_input::LSInput;

const XML_TYPE: &str = "http://www.w3.org/TR/REC-xml";

/// An external subset, an entity or another resource that a document refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResourceRequest<'a> {
    /// The type of the resource: `http://www.w3.org/TR/REC-xml` for a subset or an entity, and
    /// `http://www.w3.org/2001/XInclude` for what an include names.
    pub resource_type: &'a str,
    /// The namespace of the resource, such as the target namespace of a schema.
    pub namespace_uri: Option<&'a str>,
    /// The public identifier.
    pub public_id: Option<&'a str>,
    /// The system identifier, as the document spells it.
    pub system_id: &'a str,
    /// What the system identifier is relative to.
    pub base_uri: Option<&'a str>,
}

impl<'a> ResourceRequest<'a> {
    /// The file that the system identifier names, unless that is on another host. It need not exist.
    pub fn local_path(&self) -> Option<PathBuf> {
        if self.system_id.is_empty() {
            return None;
        }
        Address::parse(self.system_id, self.base_uri).ok()?.into_local_path()
    }

    pub(crate) fn for_xml(
        public_id: Option<&'a str>,
        system_id: &'a str,
        base_uri: Option<&'a str>,
    ) -> Self {
        Self { resource_type: XML_TYPE, namespace_uri: None, public_id, system_id, base_uri }
    }

    pub(crate) fn for_include(href: &'a str, base_uri: Option<&'a str>) -> Self {
        let resource_type = "http://www.w3.org/2001/XInclude";
        Self { resource_type, ..Self::for_xml(None, href, base_uri) }
    }

    pub(crate) fn is_for_xml(&self) -> bool {
        self.resource_type == XML_TYPE
    }

    #[cfg(feature = "schema")]
    pub(crate) fn for_schema(
        namespace: Option<&'a str>,
        location: &'a str,
        base_uri: Option<&'a str>,
    ) -> Self {
        let resource_type = "http://www.w3.org/2001/XMLSchema";
        let namespace_uri = namespace.filter(|namespace| !namespace.is_empty());
        Self { resource_type, namespace_uri, ..Self::for_xml(None, location, base_uri) }
    }
}

/// Supplies external subsets and entities. Any `FnMut(&ResourceRequest) -> Option<LSInput>` is one.
///
/// ```
/// use domls::{LSInput, LSParser, ResourceRequest};
///
/// let mut parser = LSParser::new();
/// parser.dom_config_mut().set_resource_resolver(|request: &ResourceRequest| {
///     (request.system_id == "money.dtd").then(|| LSInput::from_string("<!ENTITY euro '€'>"))
/// });
/// let doc = parser.parse(LSInput::from_string("<!DOCTYPE p SYSTEM 'money.dtd'><p>5&euro;</p>"))?;
/// assert_eq!(doc.document_element().unwrap().to_string(), "<p>5€</p>");
/// # Ok::<(), domls::LSException>(())
/// ```
pub trait LSResourceResolver {
    /// The input to read, whatever `allow-local-files` and `allow-network` say; or `None` to
    /// leave it to those two.
    #[doc(alias = "resolveResource")]
    fn resolve_resource(&mut self, request: &ResourceRequest<'_>) -> Option<LSInput<'static>>;
}

impl<F: FnMut(&ResourceRequest<'_>) -> Option<LSInput<'static>>> LSResourceResolver for F {
    fn resolve_resource(&mut self, request: &ResourceRequest<'_>) -> Option<LSInput<'static>> {
        self(request)
    }
}

type Resolve<'h> = dyn Fn(&ResourceRequest<'_>) -> Option<LSInput<'static>> + 'h;

/// An [`LSResourceResolver`] as the value of the `resource-resolver` parameter.
///
/// Clones call the same resolver, and compare equal.
#[derive(Clone)]
pub struct SharedResourceResolver<'h>(Rc<Resolve<'h>>);

impl<'h> SharedResourceResolver<'h> {
    /// Wraps a resolver, which may borrow local state.
    pub fn new(resolver: impl LSResourceResolver + 'h) -> Self {
        let resolver = RefCell::new(resolver);
        Self(Rc::new(move |request| resolver.try_borrow_mut().ok()?.resolve_resource(request)))
    }

    pub(crate) fn resolve(&self, request: &ResourceRequest<'_>) -> Option<LSInput<'static>> {
        self.0(request)
    }
}

impl PartialEq for SharedResourceResolver<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(Rc::as_ptr(&self.0), Rc::as_ptr(&other.0))
    }
}

impl Eq for SharedResourceResolver<'_> {}

impl fmt::Debug for SharedResourceResolver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedResourceResolver").finish_non_exhaustive()
    }
}
