//! Rewriting a prefix, where a document chooses the rest.

use std::path::Component;

use crate::resource::{local_path, resolve_uri};

/// `rest` appended to `prefix`; `None` if that leads out of what the prefix names.
pub(super) fn rewrite(prefix: &str, rest: &str) -> Option<String> {
    // This removes the segments `.` and `..`, however their dots are spelled.
    let uri = resolve_uri(&format!("{prefix}{rest}"), None)?;
    if !uri.starts_with(prefix) {
        return None;
    }
    let Some(start) = local_path(prefix) else { return Some(uri) };
    let path = local_path(&uri)?;
    // An escaped slash becomes a separator only in the path.
    let climbs = path.components().any(|component| component == Component::ParentDir);
    // The folder `dtd` does not stand for its neighbour `dtd-private`.
    let is_beside = start.is_dir() && !path.starts_with(&start);
    (!climbs && !is_beside).then_some(uri)
}
