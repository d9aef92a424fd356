//! A file as it was before a command changed it, to compare the result with.

use std::io::{self, Read};

use domls::{Document, LSInput};

use crate::diff;
use crate::failure::Failure;
use crate::gzip::{self, Expanded};
use crate::place::Place;
use crate::reading::Reading;

pub struct Original<'a> {
    place: &'a Place,
    /// Expanded, if the file is compressed.
    bytes: Vec<u8>,
    is_compressed: bool,
}

impl<'a> Original<'a> {
    pub fn check_comparable(place: &Place) -> Result<(), Failure> {
        if matches!(place, Place::Url(_)) { Err(not_comparable()) } else { Ok(()) }
    }

    pub fn read(place: &'a Place) -> Result<Self, Failure> {
        let cannot_read = |cause| Failure::io(format_args!("cannot read {place}"), &cause);
        let mut bytes = match place {
            Place::File(path) => std::fs::read(path).map_err(cannot_read)?,
            Place::Standard => read_all(io::stdin()).map_err(cannot_read)?,
            Place::Url(_) => return Err(not_comparable()),
        };
        let is_compressed = gzip::is_compressed(&bytes);
        if is_compressed {
            bytes = read_all(Expanded::new(bytes.as_slice())).map_err(cannot_read)?;
        }
        Ok(Self { place, bytes, is_compressed })
    }

    pub fn load(&self, reading: &Reading) -> Result<Document, Failure> {
        let input = self.place.name(LSInput::from_bytes(&self.bytes));
        Ok(reading.parser()?.parse(reading.with_encoding(input))?)
    }

    pub fn differs_from(&self, new: &[u8]) -> bool {
        self.bytes != new
    }

    /// Empty if there is no difference.
    pub fn diff(&self, new: &[u8]) -> Vec<u8> {
        diff::unified(&self.place.to_string(), &self.bytes, new)
    }

    /// Replaces the file unless it would be the same. A compressed one stays compressed.
    pub fn replace_with(&self, new: &[u8]) -> Result<(), Failure> {
        if !self.differs_from(new) {
            Ok(())
        } else if self.is_compressed {
            let compressed =
                gzip::compress(new).map_err(|cause| self.place.write_failure(&cause))?;
            self.place.write(&compressed, "")
        } else {
            self.place.write(new, "")
        }
    }
}

fn not_comparable() -> Failure {
    Failure::usage("--check and --diff need files or standard input, not a URL")
}

fn read_all(mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).map(|_| bytes)
}
