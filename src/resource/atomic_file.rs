//! Replaces a file in one step, by renaming a finished temporary file over it.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// The next content of a file. Dropping it removes the temporary file.
#[derive(Debug)]
pub(super) struct AtomicFile {
    temporary: NamedTempFile,
    target: PathBuf,
    replaced: Option<Metadata>,
}

impl AtomicFile {
    /// `replaced` describes the file that is at `path` now.
    pub(super) fn create(path: &Path, replaced: Option<Metadata>) -> io::Result<Self> {
        let target = follow_links(std::path::absolute(path)?)?;
        let create = |path: &Path| {
            let mut options = File::options();
            // A new file gets what the umask allows. A replacement is private until it is whole.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(
                &mut options,
                if replaced.is_some() { 0o600 } else { 0o666 },
            );
            options.write(true).create_new(true).open(path)
        };
        let directory = directory_of(&target);
        let made =
            tempfile::Builder::new().prefix(".domls-").suffix(".tmp").make_in(directory, create);
        let temporary = made.map_err(|cause| {
            let message = format!("cannot create a file in {}: {cause}", directory.display());
            io::Error::new(cause.kind(), message)
        })?;
        Ok(Self { temporary, target, replaced })
    }

    pub(super) fn file(&mut self) -> &mut File {
        self.temporary.as_file_mut()
    }

    pub(super) fn commit(self) -> io::Result<()> {
        let file = self.temporary.as_file();
        if let Some(replaced) = &self.replaced {
            // The owner comes first, since changing it clears the set-id bits.
            #[cfg(unix)]
            keep_owner(file, replaced);
            if file.metadata()?.permissions() != replaced.permissions() {
                file.set_permissions(replaced.permissions())?;
            }
        }
        file.sync_all()?;
        self.temporary.persist(&self.target)?;
        // The file is replaced now. Not every system can sync a directory, and that is no failure.
        let _ = File::open(directory_of(&self.target)).and_then(|directory| directory.sync_all());
        Ok(())
    }
}

/// Only a privileged process may give a file away, but any member may choose its group.
#[cfg(unix)]
fn keep_owner(file: &File, replaced: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(replaced.uid()), Some(replaced.gid()))
        .or_else(|_| fchown(file, None, Some(replaced.gid())));
}

/// The end of a chain of symbolic links, which need not exist.
fn follow_links(mut path: PathBuf) -> io::Result<PathBuf> {
    for _ in 0..=MAX_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = directory_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn directory_of(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}
