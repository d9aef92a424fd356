//! Why a command stopped, and the exit status for it.

use std::fmt::Display;
use std::io;

use domls::{DOMError, DOMException, ErrorKind, LSException, LSExceptionCode, PathError};

use crate::diagnostic::Diagnostic;
use crate::{gzip, hints};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// Not well-formed, cannot be written, or not formatted.
    Refused = 1,
    Usage = 2,
    Invalid = 3,
    Io = 4,
    WrongSchema = 5,
}

impl Status {
    pub fn of(error: &DOMError) -> Self {
        match error.kind() {
            ErrorKind::Io if error.io_error().is_some_and(gzip::is_past_limit) => Self::Refused,
            ErrorKind::Io => Self::Io,
            ErrorKind::Schema => Self::WrongSchema,
            ErrorKind::Invalid => Self::Invalid,
            _ if error.error_type() == "conflicting-parameters" => Self::Usage,
            _ => Self::Refused,
        }
    }
}

pub enum Failure {
    Error(Status, Box<Diagnostic>),
    /// Whoever reads our output has seen enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self::Error(status, Box::new(Diagnostic::error(message)))
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(Status::Usage, message)
    }

    /// `action` reads like "cannot read in.xml".
    pub fn io(action: impl Display, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ if gzip::is_past_limit(cause) => {
                Self::new(Status::Refused, format_args!("{action}: {cause}"))
                    .with_help(hints::for_parameter("max-resource-bytes", false))
            }
            _ => Self::new(Status::Io, format_args!("{action}: {cause}")),
        }
    }

    pub fn no_match(path: &str, hint: Option<String>) -> Self {
        Self::new(Status::Refused, format_args!("the path `{path}` matches nothing"))
            .with_help(hint)
    }

    pub fn with_help(self, help: Option<String>) -> Self {
        self.amend(|diagnostic| diagnostic.with_help(help))
    }

    /// Names the file, unless the error names one.
    pub fn in_file(self, name: impl Display) -> Self {
        self.amend(|diagnostic| diagnostic.in_file(name))
    }

    fn amend(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Error(status, diagnostic) => Self::Error(status, Box::new(change(*diagnostic))),
            Self::ClosedPipe => self,
        }
    }

    pub fn report(self) -> Status {
        let Self::Error(status, diagnostic) = self else { return Status::Done };
        diagnostic.print();
        status
    }
}

impl From<LSException> for Failure {
    fn from(exception: LSException) -> Self {
        let error = exception.error();
        let is_saving = exception.code() == LSExceptionCode::Serialize;
        Self::Error(Status::of(error), Box::new(Diagnostic::of(error, is_saving)))
    }
}

impl From<DOMException> for Failure {
    fn from(exception: DOMException) -> Self {
        Self::new(Status::Refused, exception.message())
    }
}

impl From<domls::Error> for Failure {
    fn from(error: domls::Error) -> Self {
        match error {
            domls::Error::Dom(exception) => exception.into(),
            domls::Error::LoadSave(exception) => exception.into(),
            other => Self::new(Status::Refused, other),
        }
    }
}

impl From<PathError> for Failure {
    fn from(error: PathError) -> Self {
        Self::Error(Status::Usage, Box::new(Diagnostic::of_path(&error)))
    }
}
