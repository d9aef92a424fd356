use crate::error::{DOMError, ErrorKind};

/// An error on its way out of the tokenizer, which locates it in one place.
#[derive(Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Debug)]
struct Details {
    error: DOMError,
    /// In the text being read; `None` if the error has its location already.
    offset: Option<usize>,
    is_cut_short: bool,
}

impl Fault {
    #[cold]
    pub(super) fn at(offset: usize, error: DOMError) -> Self {
        Self(Box::new(Details { error, offset: Some(offset), is_cut_short: false }))
    }

    #[cold]
    pub(super) fn ill_formed(
        offset: usize,
        error_type: &'static str,
        message: impl Into<String>,
    ) -> Self {
        Self::at(offset, DOMError::fatal(ErrorKind::NotWellFormed, error_type, message))
    }

    /// DOM Core's `well-formed` makes these errors, not fatal errors. They end the load all the same.
    #[cold]
    pub(super) fn misplaced_character(
        offset: usize,
        error_type: &'static str,
        message: impl Into<String>,
    ) -> Self {
        Self::at(offset, DOMError::error(ErrorKind::NotWellFormed, error_type, message))
    }

    #[cold]
    pub(super) fn syntax(offset: usize, message: impl Into<String>) -> Self {
        Self::ill_formed(offset, "syntax-error", message)
    }

    /// A construct that starts at `offset` and might yet be closed by more input.
    #[cold]
    pub(super) fn unclosed(offset: usize, construct: &str, closer: &str) -> Self {
        let mut fault =
            Self::syntax(offset, format!("this {construct} is not closed: `{closer}` is missing"));
        fault.0.is_cut_short = true;
        fault
    }

    pub(super) fn is_cut_short(&self) -> bool {
        self.0.is_cut_short
    }

    pub(super) fn into_parts(self) -> (DOMError, Option<usize>) {
        (self.0.error, self.0.offset)
    }
}

impl From<DOMError> for Fault {
    #[cold]
    fn from(error: DOMError) -> Self {
        Self(Box::new(Details { error, offset: None, is_cut_short: false }))
    }
}
