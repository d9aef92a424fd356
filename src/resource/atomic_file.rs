//! Replaces a file in one step, by renaming a finished one over it.

use std::fs::{File, Permissions};
use std::io;
use std::path::PathBuf;

use super::draft::Draft;
use super::links::directory_of;

const WAY_OUT: &str = "save elsewhere, and copy that over the file, as `cp` does";

/// The next content of a file. Dropping it leaves nothing behind.
#[derive(Debug)]
pub(super) struct AtomicFile {
    draft: Draft,
    target: PathBuf,
    /// `None` if no file is replaced.
    permissions: Option<Permissions>,
}

impl AtomicFile {
    /// `target` is absolute and no link, and `replaced` is the file that is there now.
    /// `warn` takes a type and a predicate for each thing that the file loses.
    pub(super) fn create(
        target: PathBuf,
        replaced: Option<&File>,
        #[cfg_attr(not(unix), expect(unused_variables))] warn: impl FnMut(&'static str, String),
    ) -> io::Result<Self> {
        let directory = directory_of(&target);
        // A new file gets what the umask allows. A replacement starts out private.
        let mode = if replaced.is_some() { 0o600 } else { 0o666 };
        let draft = Draft::create(directory, mode).map_err(|cause| {
            let message = format!("cannot create a file in {}: {cause}", directory.display());
            let advice = if replaced.is_some() { format!("; {WAY_OUT}") } else { String::new() };
            io::Error::new(cause.kind(), message + &advice)
        })?;
        let permissions = match replaced {
            #[cfg(unix)]
            Some(old) => Some(
                super::inheritance::inherit(&draft.file, old, warn)
                    .map_err(|cause| io::Error::new(cause.kind(), format!("{cause}; {WAY_OUT}")))?,
            ),
            #[cfg(not(unix))]
            Some(old) => Some(old.metadata()?.permissions()),
            None => None,
        };
        Ok(Self { draft, target, permissions })
    }

    pub(super) fn file(&mut self) -> &mut File {
        &mut self.draft.file
    }

    pub(super) fn commit(self) -> io::Result<()> {
        let Some(permissions) = self.permissions else { return self.draft.put_at(&self.target) };
        if self.draft.file.metadata()?.permissions() != permissions {
            self.draft.file.set_permissions(permissions)?;
        }
        self.draft.put_at(&self.target).map_err(|cause| {
            let reason = match cause.kind() {
                io::ErrorKind::ResourceBusy | io::ErrorKind::CrossesDevices => {
                    "a file that is mounted on its own cannot be replaced"
                }
                io::ErrorKind::PermissionDenied if cfg!(unix) => {
                    "in a sticky folder such as /tmp, only its owner may replace a file"
                }
                _ => return cause,
            };
            io::Error::new(cause.kind(), format!("{cause}: {reason}; {WAY_OUT}"))
        })
    }
}
