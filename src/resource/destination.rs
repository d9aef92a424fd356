//! Writes a resource so that it changes completely or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::address::{Address, Route};
use super::atomic_file::AtomicFile;
use crate::error::DOMError;

/// Output for an address. Dropped without `commit`, it changes nothing and sends nothing,
/// except on a device or pipe. It does not buffer writes to files.
#[derive(Debug)]
pub(crate) struct Destination {
    address: Address,
    channel: Channel,
}

#[derive(Debug)]
enum Channel {
    Replacement(Box<AtomicFile>),
    Direct(File),
    #[cfg(feature = "http")]
    Upload(super::http::Upload),
}

impl Destination {
    /// `media_type` and `charset` make the `Content-Type` of an HTTP request.
    pub(crate) fn create(
        address: &Address,
        #[cfg_attr(not(feature = "http"), expect(unused_variables))] media_type: &str,
        #[cfg_attr(not(feature = "http"), expect(unused_variables))] charset: &str,
    ) -> Result<Self, DOMError> {
        let channel = match address.route("write")? {
            Route::File(path) => {
                open_file(path).map_err(|cause| address.failure("write", cause))?
            }
            #[cfg(feature = "http")]
            Route::Http(url) => Channel::Upload(super::http::Upload::new(url, media_type, charset)),
        };
        Ok(Self { address: address.clone(), channel })
    }

    pub(crate) fn commit(self) -> Result<(), DOMError> {
        let outcome = match self.channel {
            Channel::Replacement(file) => file.commit(),
            Channel::Direct(_) => Ok(()),
            #[cfg(feature = "http")]
            Channel::Upload(upload) => upload.send(),
        };
        outcome.map_err(|cause| self.address.failure("write", cause))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.channel {
            Channel::Replacement(replacement) => replacement.file().write(bytes),
            Channel::Direct(file) => file.write(bytes),
            #[cfg(feature = "http")]
            Channel::Upload(upload) => upload.body().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn open_file(path: &Path) -> io::Result<Channel> {
    // Opening an existing target, without truncating it, lets the system judge our permission.
    let existing = match File::options().append(names_a_descriptor(path)).write(true).open(path) {
        Ok(file) => file,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return AtomicFile::create(path, None).map(Box::new).map(Channel::Replacement);
        }
        Err(error) => return Err(error),
    };
    let metadata = existing.metadata()?;
    if !metadata.is_file() || names_a_descriptor(path) {
        return Ok(Channel::Direct(existing));
    }
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    AtomicFile::create(path, Some(metadata)).map(Box::new).map(Channel::Replacement)
}

/// Whether `path` stands for a stream of this process. Replacing a file that the stream is
/// redirected to would lose what else was written there.
fn names_a_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|at| path.starts_with(at))
}
