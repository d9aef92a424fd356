//! Tells when two addresses name one resource.

use std::path::{Path, PathBuf};

use super::access::local_path;

/// A file has endless names, such as `a.xml` and `.//a.xml`, but only one of these.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    File(PathBuf),
    Uri(String),
}

impl Identity {
    pub(crate) fn of(uri: &str) -> Self {
        local_path(uri).map_or_else(|| Self::Uri(uri.to_owned()), |path| Self::of_path(&path))
    }

    pub(crate) fn of_path(path: &Path) -> Self {
        Self::File(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
    }
}
