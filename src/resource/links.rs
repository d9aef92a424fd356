//! Where a path that is to be written leads.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

pub(super) enum LinkEnd {
    /// An absolute path that is not a link, and need not exist.
    Entry(PathBuf),
    /// An open descriptor of this process, as `/dev/stdout` is.
    Descriptor(i32),
}

pub(super) fn follow_links(path: &Path) -> io::Result<LinkEnd> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        if names_a_folder(&path) {
            let message = "the path names a folder; add the name of a file";
            return Err(io::Error::new(io::ErrorKind::IsADirectory, message));
        }
        path = std::path::absolute(path)?;
        if let Some(number) = descriptor_number(&path) {
            return Ok(LinkEnd::Descriptor(number));
        } else if !path.is_symlink() {
            return Ok(LinkEnd::Entry(path));
        }
        path = directory_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

pub(super) fn directory_of(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}

/// The methods of `Path` would drop a final `/` or `/.`.
fn names_a_folder(path: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    let last = bytes.rsplit(|&byte| std::path::is_separator(byte.into())).next();
    !bytes.is_empty() && matches!(last, Some(b"" | b"." | b".."))
}

fn descriptor_number(absolute: &Path) -> Option<i32> {
    let number: u16 = absolute.file_name()?.to_str()?.parse().ok()?;
    let directory = directory_of(absolute).canonicalize().ok()?;
    let is_it = |known| Path::new(known).canonicalize().is_ok_and(|known| known == directory);
    ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .into_iter()
        .any(is_it)
        .then_some(number.into())
}
