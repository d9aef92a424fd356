//! The public `Catalog`, and how it answers a parser.

use std::path::Path;
use std::sync::Arc;

use super::files::{CatalogFile, FurtherFiles};
use super::grants::Grants;
use super::lookup::Query;
use crate::error::LSException;
use crate::resource::{LSInput, LSResourceResolver, ResourceRequest, local_path, resolve_uri};

/// A list of OASIS XML Catalogs, which map identifiers and web addresses to local copies.
///
/// As a resource resolver, it lets a parser read the local files that it maps to, and those that
/// they refer to, without `allow-local-files`. A mapping to a web address needs `allow-network`.
/// Clones share what has been read, also between threads.
///
/// ```no_run
/// use domls::{Catalog, LSParser};
///
/// let mut parser = LSParser::new();
/// parser.dom_config_mut().set_resource_resolver(Catalog::load("/etc/xml/catalog")?);
/// let book = parser.parse_uri("book.xml")?;
/// # Ok::<(), domls::LSException>(())
/// ```
#[derive(Clone, Debug)]
pub struct Catalog(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    first: Vec<Arc<CatalogFile>>,
    further: FurtherFiles,
    grants: Grants,
}

impl Catalog {
    /// Reads a catalog file. The catalogs that it names are read when a look-up needs them, and
    /// passed over if they are missing, faulty or not local files.
    ///
    /// # Errors
    /// If the file cannot be read, is not well-formed or is not a catalog.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, LSException> {
        Self::load_all([path])
    }

    /// Like [`load`](Self::load), for files that are searched in this order.
    ///
    /// # Errors
    /// As [`load`](Self::load), for the first file that fails.
    pub fn load_all(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, LSException> {
        let first = paths.into_iter().map(|path| CatalogFile::load(path.as_ref()));
        Ok(Self(Arc::new(Shared {
            first: first.collect::<Result<_, _>>()?,
            further: FurtherFiles::default(),
            grants: Grants::default(),
        })))
    }

    /// The absolute URI for the identifiers of a DTD or an entity.
    pub fn resolve_external_id(
        &self,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Option<String> {
        Query::external(public_id, system_id).search(&self.0.first, &self.0.further)
    }

    /// The absolute URI for any other reference, such as a schema's location or namespace name.
    pub fn resolve_uri(&self, uri: &str) -> Option<String> {
        Query::uri(uri).search(&self.0.first, &self.0.further)
    }

    /// Catalogs in use list DTDs, schemas and includes under either kind of entry, so both are tried.
    fn mapping_for(&self, request: &ResourceRequest<'_>) -> Option<String> {
        let written = Some(request.system_id).filter(|id| !id.is_empty());
        let absolute = written.and_then(|id| resolve_uri(id, request.base_uri));
        let absolute = absolute.as_deref().filter(|&uri| Some(uri) != written);
        let as_external_id = || {
            let by_address = absolute.and_then(|uri| self.resolve_external_id(None, Some(uri)));
            by_address.or_else(|| self.resolve_external_id(request.public_id, written))
        };
        let as_uri = || absolute.into_iter().chain(written).find_map(|uri| self.resolve_uri(uri));
        let by_location = if request.is_for_xml() {
            as_external_id().or_else(as_uri)
        } else {
            as_uri().or_else(as_external_id)
        };
        by_location.or_else(|| {
            let namespace = request.namespace_uri?;
            let by_name = self.resolve_uri(namespace);
            // An entry that rewrites a site's addresses also fits the names of its namespaces.
            let exists = |uri: &String| local_path(uri).is_none_or(|path| path.is_file());
            by_name.or_else(|| self.resolve_external_id(None, Some(namespace))).filter(exists)
        })
    }
}

impl LSResourceResolver for Catalog {
    fn resolve_resource(&mut self, request: &ResourceRequest<'_>) -> Option<LSInput<'static>> {
        let grants = &self.0.grants;
        let referred_to = || grants.follow(request.system_id, request.base_uri?);
        let uri = self.mapping_for(request).or_else(referred_to)?;
        grants.add(&uri);
        let mut input = LSInput::from_uri(&uri).with_base_uri(uri);
        input.is_granted_only_if_local = true;
        Some(input)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_schema_is_found_by_uri_then_by_system_identifier_then_by_namespace() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("catalog.xml");
        let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
            <system systemId='urn:both' uri='urn:system'/><uri name='urn:both' uri='urn:uri'/>
            <system systemId='urn:one' uri='urn:system'/><uri name='urn:ns' uri='urn:name'/></catalog>";
        std::fs::write(&path, catalog).unwrap();
        let catalog = Catalog::load(path).unwrap();
        let cases = [
            ("urn:both", "urn:uri"),
            ("urn:one", "urn:system"),
            ("a", "urn:name"),
            ("", "urn:name"),
        ];
        for (location, expected) in cases {
            let request = ResourceRequest {
                resource_type: "http://www.w3.org/2001/XMLSchema",
                namespace_uri: Some("urn:ns"),
                ..ResourceRequest::for_xml(None, location, None)
            };
            assert_eq!(catalog.mapping_for(&request).as_deref(), Some(expected));
        }
    }
}
