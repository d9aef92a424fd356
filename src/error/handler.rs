use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::rc::Rc;

use super::dom_error::{DOMError, Severity};

/// Receives errors and warnings. Any `FnMut(&DOMError) -> bool` is one.
pub trait DOMErrorHandler {
    /// Returns whether to go on. A fatal error stops the work whatever the answer.
    #[doc(alias = "handleError")]
    fn handle_error(&mut self, error: &DOMError) -> bool;
}

impl<F: FnMut(&DOMError) -> bool> DOMErrorHandler for F {
    fn handle_error(&mut self, error: &DOMError) -> bool {
        self(error)
    }
}

/// A [`DOMErrorHandler`] as the value of the `error-handler` parameter.
///
/// Clones call the same handler, and compare equal.
#[derive(Clone)]
pub struct SharedErrorHandler<'h>(Rc<dyn Fn(&DOMError) -> bool + 'h>);

impl<'h> SharedErrorHandler<'h> {
    /// Wraps a handler, which may borrow local state.
    pub fn new(handler: impl DOMErrorHandler + 'h) -> Self {
        let handler = RefCell::new(handler);
        // A handler that causes an error for itself while it runs cannot be asked: stop.
        Self(Rc::new(move |error| {
            handler.try_borrow_mut().is_ok_and(|mut h| h.handle_error(error))
        }))
    }
}

impl PartialEq for SharedErrorHandler<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(Rc::as_ptr(&self.0), Rc::as_ptr(&other.0))
    }
}

impl Eq for SharedErrorHandler<'_> {}

impl fmt::Debug for SharedErrorHandler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedErrorHandler").finish_non_exhaustive()
    }
}

/// How a step that may report errors has ended.
pub(crate) type Outcome = Result<(), DOMError>;

/// Applies the one policy for errors during a load, a save or a normalization.
#[derive(Debug, Default)]
pub(crate) struct Reporter<'h> {
    handler: Option<SharedErrorHandler<'h>>,
    /// The first error after which the handler chose to go on.
    passed_over: OnceCell<DOMError>,
    stopped: Cell<bool>,
}

impl<'h> Reporter<'h> {
    pub(crate) fn new(handler: Option<SharedErrorHandler<'h>>) -> Self {
        Self { handler, ..Self::default() }
    }

    /// Whether anyone would see a warning, so that finding one can be skipped.
    pub(crate) fn has_handler(&self) -> bool {
        self.handler.is_some()
    }

    /// Tells the handler, and gives the error back if the work must stop.
    /// Without a handler only warnings pass.
    pub(crate) fn report(&self, error: DOMError) -> Outcome {
        let go_on = match &self.handler {
            Some(handler) => handler.0(&error),
            None => error.severity() == Severity::Warning,
        };
        if !go_on || !error.is_recoverable() {
            self.stopped.set(true);
            return Err(error);
        }
        if error.severity() == Severity::Error {
            self.passed_over.get_or_init(|| error);
        }
        Ok(())
    }

    /// Passes on the error that ends the work, telling the handler unless `report` has.
    pub(crate) fn conclude(&self, error: DOMError) -> DOMError {
        if !self.stopped.get()
            && let Some(handler) = &self.handler
        {
            handler.0(&error);
        }
        self.stopped.set(true);
        error
    }

    /// Whether the handler has heard of the error that ends the work.
    pub(crate) fn has_stopped(&self) -> bool {
        self.stopped.get()
    }

    /// Whether the handler chose to go on after an error, so that the result is not faithful.
    pub(crate) fn went_on_after_error(&self) -> bool {
        self.passed_over.get().is_some()
    }

    /// For a result that cannot say so: fails with the first error that the handler went on after.
    pub(crate) fn insist(&self) -> Outcome {
        let Some(error) = self.passed_over.get() else { return Ok(()) };
        self.stopped.set(true);
        Err(error.clone())
    }
}
