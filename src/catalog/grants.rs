//! The files that a catalog has mapped to, which may refer to further files.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use foldhash::HashSet;

use crate::resource::{LSInput, Transport, file_url, local_path};

#[derive(Debug, Default)]
pub(super) struct Grants(Mutex<HashSet<PathBuf>>);

impl Grants {
    /// Only files that exist are kept, so that documents cannot make the set grow without end.
    pub(super) fn add(&self, uri: &str) {
        if let Some(path) = local_path(uri).filter(|path| path.is_file()) {
            self.files().insert(path);
        }
    }

    /// The URI of the local file that a granted one, at `base_uri`, refers to.
    ///
    /// The base URI alone does not show who refers: a document can set `xml:base`, or put a
    /// declaration into a DTD by way of a parameter entity. So the granted file must make the
    /// reference in its own text.
    pub(super) fn follow(&self, reference: &str, base_uri: &str) -> Option<String> {
        // Doubled or escaped slashes in the base would change where the reference leads.
        let referrer: PathBuf = local_path(base_uri)?.components().collect();
        if reference.is_empty() || !self.files().contains(&referrer) {
            return None;
        }
        let uri = String::from(file_url(&referrer)?.join(reference).ok()?);
        local_path(&uri)?;
        let loaded =
            LSInput::from_path(referrer).open(Transport::default()).ok()?.load(None).ok()?;
        refers_to(loaded.resource.text(), reference).then_some(uri)
    }

    fn files(&self) -> MutexGuard<'_, HashSet<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn refers_to(text: &str, reference: &str) -> bool {
    ['"', '\''].into_iter().any(|quote| {
        let literal = format!("{quote}{reference}{quote}");
        text.match_indices(&literal).any(|(at, _)| introduces_reference(&text[..at]))
    })
}

/// Whether a literal after this text names a file: as a system identifier, alone or after a public
/// one; as a parameter entity, in which modular DTDs keep those; or in an include or an import.
fn introduces_reference(before: &str) -> bool {
    let before = before.trim_ascii_end();
    if let Some(attribute) = before.strip_suffix('=').map(str::trim_ascii_end) {
        return attribute.ends_with("href") || attribute.ends_with("schemaLocation");
    }
    before.ends_with("SYSTEM")
        || before.ends_with(['"', '\''])
        || before.split_ascii_whitespace().nth_back(1) == Some("%")
}
