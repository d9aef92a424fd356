//! Catalog files, each read when it is first needed.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;

use super::entries::Entries;
use crate::dom::Document;
use crate::error::LSException;
use crate::resource::{Identity, local_path};

#[derive(Debug)]
pub(super) struct CatalogFile {
    /// The same for every name of the file, so that a cycle is seen even if its names never repeat.
    pub(super) identity: Identity,
    pub(super) entries: Entries,
}

impl CatalogFile {
    pub(super) fn load(path: &Path) -> Result<Arc<Self>, LSException> {
        let entries = Entries::of(&Document::load(path)?).map_err(LSException::parse)?;
        let identity = Identity::of_path(path);
        Ok(Arc::new(Self { identity, entries }))
    }
}

/// The catalogs that other catalogs name, by URI.
#[derive(Debug, Default)]
pub(super) struct FurtherFiles(Mutex<HashMap<String, Option<Arc<CatalogFile>>>>);

impl FurtherFiles {
    /// `None` for one that is not a local file, or cannot be read: section 8 passes over it.
    pub(super) fn get(&self, uri: &str) -> Option<Arc<CatalogFile>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let load = || CatalogFile::load(&local_path(uri)?).ok();
        known.entry(uri.to_owned()).or_insert_with(load).clone()
    }
}
