//! The limit on what entities, defaults and includes add to an input.

use super::configuration::DOMConfiguration;
use super::table::parameter;
use crate::error::{DOMError, Outcome};

/// What may be added to any input, however small.
const FREE_BYTES: u64 = 8 << 20;
/// What each addition costs besides its text, so that empty ones count too.
pub(crate) const COST_OF_ADDING: usize = 20;

/// Keeps count for `max-amplification`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Amplification {
    added: u64,
    limit: u64,
}

impl Amplification {
    pub(crate) fn of(config: &DOMConfiguration<'_>) -> Self {
        Self { added: 0, limit: config.get(parameter::MAX_AMPLIFICATION) }
    }

    /// Counts `len` bytes that are added to `input` bytes. `cause` is a plural, for the error.
    pub(crate) fn charge(&mut self, len: usize, input: u64, cause: &str) -> Outcome {
        self.added += len as u64;
        if self.added.saturating_sub(FREE_BYTES) <= input.saturating_mul(self.limit) {
            return Ok(());
        }
        Err(DOMError::limit(format!(
            "{cause} add more than the limit of {} times the input; \
             if the document is trusted, raise `max-amplification`",
            self.limit
        )))
    }
}
