//! Between paths and `file:` URLs, on the targets that have files.

use std::path::{Path, PathBuf};

use url::Url;

pub(super) const HAS_FILES: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(crate) fn file_url(path: &Path) -> Option<Url> {
    let absolute = std::path::absolute(path).ok()?;
    // A final separator makes the directory itself the base of relative references.
    let url = match path.as_os_str().as_encoded_bytes().last() {
        Some(&last) if std::path::is_separator(last.into()) => Url::from_directory_path(absolute),
        _ => Url::from_file_path(absolute),
    };
    // Parsing removes `..` segments, which a later resolution would take for directory names.
    Url::parse(url.ok()?.as_str()).ok()
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(super) fn file_path(url: &Url) -> Option<PathBuf> {
    if url.scheme() == "file" { url.to_file_path().ok() } else { None }
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(crate) fn file_url(_: &Path) -> Option<Url> {
    None
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(super) fn file_path(_: &Url) -> Option<PathBuf> {
    None
}
