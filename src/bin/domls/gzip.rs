//! Input that is compressed with gzip, which its first bytes show whatever it is called.

use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;
use std::sync::OnceLock;

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

/// RFC 1952, 2.3.1. No XML document starts so.
const MAGIC: [u8; 2] = [0x1F, 0x8B];

static LIMIT: OnceLock<u64> = OnceLock::new();

/// Sets how many bytes each input may expand to, for the whole run.
pub fn set_limit(bytes: u64) {
    LIMIT.get_or_init(|| bytes);
}

#[derive(Debug, thiserror::Error)]
#[error("it expands to more than the limit of {0} bytes; raise `max-resource-bytes`")]
struct PastLimit(u64);

/// Whether reading stopped at the limit, and not because anything failed.
pub fn is_past_limit(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<PastLimit>())
}

pub fn is_compressed(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC)
}

/// Only for a regular file, which can be opened again.
pub fn is_compressed_file(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}

pub fn compress(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}

/// What a stream holds, or what that expands to.
pub struct Expanded<'a> {
    stream: Box<dyn Read + 'a>,
    has_started: bool,
    /// How much has come out so far, if the stream is compressed.
    expanded_len: Option<u64>,
}

impl<'a> Expanded<'a> {
    /// Reads nothing yet.
    pub fn new(stream: impl Read + 'a) -> Self {
        Self { stream: Box::new(stream), has_started: false, expanded_len: None }
    }

    fn start(&mut self) -> io::Result<()> {
        let mut start = Vec::new();
        self.stream.by_ref().take(MAGIC.len() as u64).read_to_end(&mut start)?;
        self.has_started = true;
        self.expanded_len = is_compressed(&start).then_some(0);
        let rest = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        let whole = Cursor::new(start).chain(rest);
        self.stream = match self.expanded_len {
            Some(_) => Box::new(MultiGzDecoder::new(whole)),
            None => Box::new(whole),
        };
        Ok(())
    }
}

impl Read for Expanded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_started {
            self.start()?;
        }
        let len = self.stream.read(buffer)?;
        if let Some(total) = &mut self.expanded_len {
            *total += len as u64;
            if let Some(&limit) = LIMIT.get().filter(|&&limit| *total > limit) {
                return Err(io::Error::other(PastLimit(limit)));
            }
        }
        Ok(len)
    }
}
