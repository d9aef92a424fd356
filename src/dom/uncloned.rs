use std::sync::{Mutex, MutexGuard, PoisonError};

/// Notes that a document takes while it is only read. A clone starts without them.
#[derive(Default)]
pub(super) struct Uncloned<T>(Mutex<T>);

impl<T> Uncloned<T> {
    #[inline]
    pub(super) fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub(super) fn get_mut(&mut self) -> &mut T {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T: Default> Clone for Uncloned<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}
