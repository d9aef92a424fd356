//! The limits that hold for a document together with all that it includes.

use crate::config::{Amplification, DOMConfiguration, parameter};
use crate::error::{DOMError, Outcome};

pub(super) struct Budget {
    /// The bytes of all distinct resources.
    input: u64,
    amplification: Amplification,
    max_depth: u64,
    max_nodes: u64,
}

impl Budget {
    pub(super) fn new(config: &DOMConfiguration<'_>) -> Self {
        Self {
            input: 0,
            amplification: Amplification::of(config),
            max_depth: config.get(parameter::MAX_DEPTH),
            max_nodes: config.get(parameter::MAX_NODES),
        }
    }

    pub(super) fn count_input(&mut self, len: usize) {
        self.input += len as u64;
    }

    /// Counts bytes that are read or copied for an include.
    pub(super) fn charge(&mut self, len: usize) -> Outcome {
        self.amplification.charge(len, self.input, "includes")
    }

    pub(super) fn check_depth(&self, what: &str, depth: usize) -> Outcome {
        let limit = self.max_depth;
        if depth as u64 <= limit {
            return Ok(());
        }
        Err(DOMError::limit(format!(
            "{what} are nested deeper than the limit of {limit}; raise `max-depth`"
        )))
    }

    pub(super) fn check_node_count(&self, count: usize) -> Outcome {
        let limit = self.max_nodes;
        if count as u64 <= limit {
            return Ok(());
        }
        Err(DOMError::limit(format!(
            "with its includes, the tree passes the limit of {limit} nodes; raise `max-nodes`"
        )))
    }
}
