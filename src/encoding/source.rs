//! What saves need to know about a source in a legacy encoding.

use std::sync::{Arc, OnceLock};

use super::Encoding;
use super::spellings::Spellings;

/// Each answer takes a pass over the source, so it is found when first asked for, and kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceStudy {
    spellings: OnceLock<Arc<Spellings>>,
    is_composed: OnceLock<bool>,
}

impl SourceStudy {
    pub(crate) fn spellings(
        &self,
        encoding: Encoding,
        text: &str,
        raw: Option<&[u8]>,
    ) -> &Arc<Spellings> {
        self.spellings.get_or_init(|| Arc::new(Spellings::of(encoding, text, raw)))
    }

    /// Whether `text` is in Normalization Form C.
    pub(crate) fn is_composed(&self, text: &str) -> bool {
        *self.is_composed.get_or_init(|| unicode_normalization::is_nfc(text))
    }
}
