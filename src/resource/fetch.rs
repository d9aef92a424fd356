//! Opens a resource for reading.

use std::fs::File;
use std::io;
use std::path::Path;

use super::address::{Address, Route};
use super::opened::Opened;
use crate::error::DOMError;

pub(crate) fn open_address(address: &Address) -> Result<Opened, DOMError> {
    let opened = match address.route("read")? {
        Route::File(path) => open_file(path, address.to_uri()),
        #[cfg(feature = "http")]
        Route::Http(url) => super::http::get(url),
    };
    opened.map_err(|cause| address.failure("read", cause))
}

fn open_file(path: &Path, uri: String) -> io::Result<Opened> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let size_hint = metadata.is_file().then_some(metadata.len());
    Ok(Opened { reader: Box::new(file), media_type: None, charset: None, uri, size_hint })
}
