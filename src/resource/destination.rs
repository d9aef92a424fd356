//! Writes a resource so that it changes completely or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::address::{Address, Route};
use super::atomic_file::AtomicFile;
use super::links::{LinkEnd, follow_links};
use crate::error::{DOMError, DOMLocator};

/// Output for an address. Dropped without `commit`, it changes nothing and sends nothing,
/// except on a device, pipe or descriptor. It does not buffer writes to files.
#[derive(Debug)]
pub(crate) struct Destination {
    address: Address,
    channel: Channel,
    /// What the file loses by being replaced.
    pub(super) warnings: Vec<DOMError>,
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
        let mut warnings = Vec::new();
        let warn = |error_type, predicate| {
            let place = DOMLocator::default().in_resource(Some(&address.to_string()));
            warnings.push(DOMError::warning(error_type, format!("the file {predicate}")).at(place));
        };
        let channel = match address.route("write")? {
            Route::File(path) => {
                open_file(path, warn).map_err(|cause| address.failure("write", cause))?
            }
            #[cfg(feature = "http")]
            Route::Http(url) => Channel::Upload(super::http::Upload::new(url, media_type, charset)),
        };
        Ok(Self { address: address.clone(), channel, warnings })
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

/// Whether writing to `path` replaces a file, or creates one.
pub(super) fn is_replaceable(path: &Path) -> bool {
    !matches!(follow_links(path), Ok(LinkEnd::Descriptor(_)))
        && !path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn open_file(path: &Path, warn: impl FnMut(&'static str, String)) -> io::Result<Channel> {
    let target = match follow_links(path)? {
        LinkEnd::Entry(target) => target,
        #[cfg(unix)]
        LinkEnd::Descriptor(number) => {
            return super::descriptor::open_descriptor(number).map(Channel::Direct);
        }
        #[cfg(not(unix))]
        LinkEnd::Descriptor(number) => {
            return Err(io::Error::other(format!("descriptor {number} cannot be written here")));
        }
    };
    // Opening an existing target, without truncating it, lets the system judge our permission.
    let existing = match File::options().write(true).open(path) {
        Ok(file) if !file.metadata()?.is_file() => return Ok(Channel::Direct(file)),
        Ok(file) if file.metadata()?.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        Ok(file) => Some(file),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    AtomicFile::create(target, existing.as_ref(), warn).map(Box::new).map(Channel::Replacement)
}
