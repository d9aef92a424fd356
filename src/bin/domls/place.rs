//! What `FILE` and `-o` name: a standard stream, a file or a URL.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use domls::{AtomicOutput, Document, LSInput, LSOutput, LSSerializer};
use url::Url;

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::gzip::{self, Expanded};
use crate::settings;

const STANDARD_INPUT: &str = "<stdin>";
const BUFFER_LEN: usize = 64 * 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// `-`
    Standard,
    File(PathBuf),
    Url(Url),
}

impl From<OsString> for Place {
    fn from(argument: OsString) -> Self {
        let Some(text) = argument.to_str() else { return Self::File(argument.into()) };
        match Url::parse(text) {
            Ok(url) if url.scheme() == "file" => {
                url.to_file_path().map_or_else(|()| Self::Url(url), Self::File)
            }
            // One letter before the colon is a drive.
            Ok(url) if url.scheme().len() > 1 && url.has_authority() => Self::Url(url),
            _ if text == "-" => Self::Standard,
            Err(_) if text.starts_with("http") => Self::File(without_login(text).into()),
            _ => Self::File(argument.into()),
        }
    }
}

/// A web address that is malformed is taken for a path, which an error will show.
fn without_login(text: &str) -> String {
    let parts =
        text.split_once("://").and_then(|(scheme, rest)| Some((scheme, rest.rsplit_once('@')?.1)));
    parts.map_or_else(|| text.to_owned(), |(scheme, place)| format!("{scheme}://{place}"))
}

impl fmt::Display for Place {
    /// The name of the place as an input.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standard => f.write_str(STANDARD_INPUT),
            Self::File(path) => path.display().fmt(f),
            Self::Url(url) => {
                let mut without_password = url.clone();
                let _ = without_password.set_password(None);
                without_password.fmt(f)
            }
        }
    }
}

impl Place {
    /// The input, expanded if it is compressed with gzip.
    pub fn input(&self) -> LSInput<'static> {
        match self {
            Self::Standard => self.name(LSInput::from_reader(Expanded::new(io::stdin()))),
            Self::File(path) => match open_if_not_plain(path) {
                Some(file) => self.name(LSInput::from_reader(Expanded::new(file))),
                None => LSInput::from_path(path),
            },
            Self::Url(url) => LSInput::from_uri(url.as_str()),
        }
    }

    /// Says that `input` came from here, for errors and for its relative references.
    pub fn name<'a>(&self, input: LSInput<'a>) -> LSInput<'a> {
        // Only a URL can spell a path that is not UTF-8.
        if let Self::File(path) = self
            && path.to_str().is_none()
            && let Ok(Ok(url)) = std::path::absolute(path).map(Url::from_file_path)
        {
            return input.with_system_id(url);
        }
        input.with_system_id(self.to_string())
    }

    /// This place as the target of `-i`.
    pub fn in_place(&self) -> Result<&Self, Failure> {
        match self {
            Self::File(path) if AtomicOutput::replaces(path) => Ok(self),
            _ => {
                Err(Failure::usage(format_args!("-i needs a file, and {self} is not one; use -o")))
            }
        }
    }

    /// Saves all of a document or nothing, on standard output too.
    pub fn save(
        &self,
        document: &Document,
        serializer: &mut LSSerializer<'_>,
        encoding: Option<&str>,
    ) -> Result<(), Failure> {
        let mut output = match self {
            Self::Standard => {
                return self.write(&settings::to_bytes(document, serializer, encoding)?, "");
            }
            Self::File(path) => LSOutput::from_path(path),
            Self::Url(url) => LSOutput::from_uri(url.as_str()),
        };
        if let Some(encoding) = encoding {
            output = output.with_encoding(encoding);
        }
        if let Err(exception) = serializer.write(document, output) {
            // A file may be a pipe. A connection that breaks is a failure.
            let cause = exception.error().io_error().map(io::Error::kind);
            return Err(match (self, cause) {
                (Self::File(_), Some(io::ErrorKind::BrokenPipe)) => Failure::ClosedPipe,
                _ => exception.into(),
            });
        }
        Ok(())
    }

    /// Writes a document that is in this encoding already.
    pub fn write_document(&self, bytes: &[u8], encoding: &str) -> Result<(), Failure> {
        let Self::Url(url) = self else { return self.write(bytes, "") };
        let mut output = AtomicOutput::from_uri(url.as_str(), "application/xml", encoding)?;
        output.write_all(bytes).map_err(|cause| self.write_failure(&cause))?;
        Ok(output.commit()?)
    }

    /// `media_type` is for a PUT, which takes the bytes for UTF-8.
    pub fn write(&self, bytes: &[u8], media_type: &str) -> Result<(), Failure> {
        let mut output = self.create(media_type)?;
        output.write(bytes)?;
        output.commit()
    }

    pub fn create(&self, media_type: &str) -> Result<Output<'_>, Failure> {
        let stream = match self {
            Self::Standard => Stream::Standard(io::stdout()),
            Self::File(path) => Stream::Atomic(Box::new(AtomicOutput::from_path(path)?)),
            Self::Url(url) => {
                Stream::Atomic(Box::new(AtomicOutput::from_uri(url.as_str(), media_type, "UTF-8")?))
            }
        };
        Ok(Output { place: self, buffer: BufWriter::with_capacity(BUFFER_LEN, stream) })
    }

    pub fn write_failure(&self, cause: &io::Error) -> Failure {
        match self {
            Self::Standard => Failure::io("cannot write to standard output", cause),
            _ => Failure::io(format_args!("cannot write {self}"), cause),
        }
    }
}

/// Opens a file that is compressed, or that may be and can be read only once, such as a pipe. Any
/// failure is left for the library to report.
fn open_if_not_plain(path: &Path) -> Option<File> {
    let metadata = path.metadata().ok()?;
    let is_plain = metadata.is_dir() || (metadata.is_file() && !gzip::is_compressed_file(path));
    if is_plain { None } else { File::open(path).ok() }
}

/// The input and the output of a command that rewrites one document.
#[derive(Args)]
pub struct Rewrite {
    /// A path, a URL, or - for standard input
    pub file: Place,
    /// Write to a path or URL
    #[arg(short, long, value_name = "URI", default_value = "-", hide_default_value = true)]
    output: Place,
    /// Replace FILE
    #[arg(short, long, conflicts_with = "output")]
    pub in_place: bool,
}

impl Rewrite {
    pub fn target(&self) -> Result<&Place, Failure> {
        if self.in_place { self.file.in_place() } else { Ok(&self.output) }
    }
}

/// Output in pieces. A file or URL gets none of it before `commit`.
pub struct Output<'a> {
    place: &'a Place,
    buffer: BufWriter<Stream>,
}

impl Output<'_> {
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.buffer.write_all(bytes).map_err(|cause| self.place.write_failure(&cause))
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.buffer.flush().map_err(|cause| self.place.write_failure(&cause))
    }

    pub fn commit(mut self) -> Result<(), Failure> {
        self.flush()?;
        match self.buffer.into_parts().0 {
            Stream::Standard(_) => Ok(()),
            Stream::Atomic(output) => {
                output.warnings().iter().for_each(|it| Diagnostic::of(it, true).print());
                Ok(output.commit()?)
            }
        }
    }
}

enum Stream {
    Standard(io::Stdout),
    Atomic(Box<AtomicOutput>),
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard(stdout) => stdout.write(bytes),
            Self::Atomic(output) => output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Standard(stdout) => stdout.flush(),
            Self::Atomic(output) => output.flush(),
        }
    }
}
