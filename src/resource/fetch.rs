//! Opens a resource for reading.

use std::fs::File;
use std::io::{self, Read};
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

/// Reads to the end; `None` if there are more than `limit` bytes.
pub(crate) fn read_limited(
    reader: impl Read,
    size_hint: Option<u64>,
    limit: u64,
) -> io::Result<Option<Vec<u8>>> {
    let expected = size_hint.unwrap_or(0);
    if expected > limit {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    // A server can announce any size, so failing to reserve it is not yet an error.
    let _ = bytes.try_reserve_exact(usize::try_from(expected).unwrap_or(0));
    reader.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_holds_whatever_size_is_announced() {
        for hint in [None, Some(1), Some(3)] {
            assert_eq!(read_limited(&b"abc"[..], hint, 3).unwrap().as_deref(), Some(&b"abc"[..]));
            assert_eq!(read_limited(io::repeat(0), hint, 3).unwrap(), None);
        }
        assert_eq!(read_limited(io::empty(), Some(u64::MAX), u64::MAX).unwrap(), Some(Vec::new()));
    }
}
