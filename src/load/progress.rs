//! Watching a load, and stopping it.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{DOMError, ErrorKind};

/// How far a load has come, in bytes of the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "LSProgressEvent")]
pub struct LSProgress {
    /// What has been parsed.
    pub position: u64,
    /// All of it.
    pub total_size: u64,
}

/// Stops an [`LSParser`](crate::LSParser) from another thread, a filter or a callback.
#[derive(Clone, Debug)]
pub struct AbortHandle(Arc<State>);

#[derive(Debug, Default)]
struct State {
    is_busy: AtomicBool,
    is_aborted: AtomicBool,
}

impl AbortHandle {
    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    /// Makes the load that is under way fail with `ErrorKind::Aborted`. Later loads are not affected.
    pub fn abort(&self) {
        self.0.is_aborted.store(true, Ordering::Relaxed);
    }

    /// Whether the parser is loading.
    #[doc(alias = "busy")]
    pub fn is_busy(&self) -> bool {
        self.0.is_busy.load(Ordering::Acquire)
    }

    /// Makes the parser busy, unless it is.
    pub(super) fn begin(&self) -> Option<Busy> {
        if self.is_busy() {
            return None;
        }
        self.0.is_aborted.store(false, Ordering::Relaxed);
        self.0.is_busy.store(true, Ordering::Release);
        Some(Busy(self.clone()))
    }

    pub(super) fn check(&self) -> Result<(), DOMError> {
        if self.0.is_aborted.load(Ordering::Relaxed) {
            return Err(DOMError::fatal(ErrorKind::Aborted, "aborted", "the load was aborted"));
        }
        Ok(())
    }
}

pub(super) const BUSY: &str = "the parser is busy with another load";

/// Marks a parser as busy while it lives, also if a callback panics.
#[derive(Debug)]
pub(crate) struct Busy(pub(super) AbortHandle);

impl Busy {
    /// For a load that has no parser to wait for.
    pub(crate) fn alone() -> Self {
        Self(AbortHandle(Arc::new(State { is_busy: true.into(), ..State::default() })))
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        self.0.0.is_busy.store(false, Ordering::Release);
    }
}

/// A stream that stops being read when the load is aborted.
pub(super) struct Abortable<R>(pub(super) R, pub(super) AbortHandle);

impl<R: Read> Read for Abortable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.read(buffer)
    }
}
