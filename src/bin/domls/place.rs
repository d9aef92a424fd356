//! What `FILE` and `-o` name: a standard stream, a file or a URL.

use std::ffi::OsString;
use std::fmt;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use domls::{AtomicOutput, Document, LSInput, LSOutput, LSSerializer};
use url::Url;

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;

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
            _ => Self::File(argument.into()),
        }
    }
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
    pub fn input(&self) -> LSInput<'static> {
        match self {
            Self::Standard => LSInput::from_reader(io::stdin()).with_system_id(STANDARD_INPUT),
            Self::File(path) => LSInput::from_path(path),
            Self::Url(url) => LSInput::from_uri(url.as_str()),
        }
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
        let mut buffer = Vec::new();
        let mut output = match self {
            Self::Standard => LSOutput::from_writer(&mut buffer),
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
        if *self == Self::Standard { self.write(&buffer, "") } else { Ok(()) }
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

    fn write_failure(&self, cause: &io::Error) -> Failure {
        match self {
            Self::Standard => Failure::io("cannot write to standard output", cause),
            _ => Failure::io(format_args!("cannot write {self}"), cause),
        }
    }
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
    in_place: bool,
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
