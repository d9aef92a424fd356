//! A file that is being written, and gets its name only when it is whole.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::{NamedTempFile, TempPath};

use super::links::directory_of;

#[derive(Debug)]
pub(super) struct Draft {
    pub(super) file: File,
    /// `None` while it is in no folder, so that not even a kill can leave it behind.
    path: Option<TempPath>,
}

impl Draft {
    /// `mode` is that of Unix, before the umask.
    pub(super) fn create(
        directory: &Path,
        #[cfg_attr(not(unix), expect(unused_variables))] mode: u32,
    ) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(directory, mode) {
            return Ok(Self { file, path: None });
        }
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        options.write(true).create_new(true);
        let (file, path) = under_new_name(directory, |path| options.open(path))?.into_parts();
        Ok(Self { file, path: Some(path) })
    }

    pub(super) fn put_at(self, target: &Path) -> io::Result<()> {
        self.file.sync_all()?;
        let directory = directory_of(target);
        match self.path {
            Some(path) => path.persist(target)?,
            // No call links a file over another, so it has a name of its own for an instant.
            #[cfg(target_os = "linux")]
            None => under_new_name(directory, |path| nameless::link(&self.file, path))?
                .persist(target)?,
            #[cfg(not(target_os = "linux"))]
            None => return Err(io::ErrorKind::Unsupported.into()),
        }
        // The file is replaced now. Not every system can sync a directory, and that is no failure.
        let _ = File::open(directory).and_then(|directory| directory.sync_all());
        Ok(())
    }
}

fn under_new_name<T>(
    directory: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".domls-").suffix(".tmp").make_in(directory, make)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` if the file system has no such files, or there is no `/proc` to link one from.
    pub(super) fn create(directory: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::from_raw_mode(mode)).ok()?);
        path_of(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn path_of(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
