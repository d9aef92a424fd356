//! Where validity errors go.

use std::fmt;

use crate::error::{DOMError, DOMLocator, ErrorKind, Outcome};

/// The place that is being validated, in a text or in a tree.
pub(super) trait Site {
    /// Where the present item is, or its attribute of this ordinal.
    fn locate(&self, attribute: Option<usize>) -> DOMLocator;

    /// Tells the handler, and gives the error back if validation must stop.
    fn report(&self, error: DOMError) -> Outcome;

    fn report_invalid_at(
        &self,
        at: DOMLocator,
        error_type: &'static str,
        message: String,
    ) -> Outcome {
        self.report(DOMError::error(ErrorKind::Invalid, error_type, message).at(at))
    }

    /// Reports an error in the present item.
    fn report_invalid(&self, error_type: &'static str, message: String) -> Outcome {
        let at = self.locate(None);
        self.report_invalid_at(at, error_type, message)
    }
}

/// The message for the "Standalone Document Declaration" constraint.
pub(super) fn not_standalone(dependence: impl fmt::Display) -> String {
    format!("the document says standalone=\"yes\", but {dependence}")
}
