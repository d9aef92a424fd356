use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::dom_error::DOMError;
use super::handler::DOMErrorHandler;

/// An error handler that goes on wherever it can, and keeps every error and warning.
///
/// Clones share one list: give one away, and read the other at any time.
///
/// ```
/// use domls::{ErrorList, LSParser, parameter};
///
/// let errors = ErrorList::new();
/// let mut parser = LSParser::lossless();
/// parser.dom_config_mut().set(parameter::VALIDATE, true)?;
/// parser.dom_config_mut().set_error_handler(errors.clone());
/// assert!(parser.parse("<!DOCTYPE a [<!ELEMENT a EMPTY>]><a b='1' c='2'/>").is_err());
/// assert_eq!(errors.take().len(), 2);
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ErrorList(Arc<Mutex<Vec<DOMError>>>);

impl ErrorList {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives what has been reported so far, in its order, and empties the list.
    #[must_use]
    pub fn take(&self) -> Vec<DOMError> {
        std::mem::take(&mut self.lock())
    }

    fn lock(&self) -> MutexGuard<'_, Vec<DOMError>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl DOMErrorHandler for ErrorList {
    fn handle_error(&mut self, error: &DOMError) -> bool {
        self.lock().push(error.clone());
        true
    }
}
