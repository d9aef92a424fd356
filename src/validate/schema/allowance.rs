//! Bounds the memory of the automata that a schema builds while it is in use.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) const MAX_AUTOMATA_MIB: usize = 512;

/// The bytes that one schema's automata have taken. Clones share the count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowance(Arc<AtomicUsize>);

impl Allowance {
    /// Tells whether there is room for so many more.
    pub(crate) fn take(&self, bytes: usize) -> bool {
        if self.is_used_up() {
            return false;
        }
        self.0.fetch_add(bytes, Ordering::Relaxed);
        !self.is_used_up()
    }

    fn is_used_up(&self) -> bool {
        self.0.load(Ordering::Relaxed) > MAX_AUTOMATA_MIB << 20
    }
}
