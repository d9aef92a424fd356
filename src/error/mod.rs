//! What goes wrong, where, and who is told.

mod dom_error;
mod exception;
mod handler;
mod list;
mod locator;
mod node_id;
mod path_error;
mod reporting;

pub use dom_error::{DOMError, ErrorKind, Severity};
pub use exception::{DOMException, Error, ExceptionCode, LSException, LSExceptionCode, Result};
pub use handler::{DOMErrorHandler, SharedErrorHandler};
pub(crate) use handler::{Outcome, Reporter};
pub use list::ErrorList;
pub use locator::DOMLocator;
pub(crate) use locator::TextPosition;
pub use node_id::NodeId;
pub use path_error::PathError;
