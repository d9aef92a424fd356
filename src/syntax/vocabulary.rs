//! The names that a thread has met in small documents.
//!
//! Learning its names is a third of the work of loading a message, and the next message mostly
//! has the same. A known name is only found sooner: it means nothing until a document uses it.

use std::cell::Cell;

use super::symbols::Symbols;
use super::tokenizer::Tokenizer;
use crate::text::NameTable;

/// A longer document repays learning its names.
const LONGEST_SMALL_DOCUMENT: usize = 64 * 1024;
/// With more names, all is forgotten.
const MOST_SYMBOLS: usize = 256;

struct Vocabulary {
    names: NameTable,
    symbols: Symbols,
    /// The symbols remember the tags that they were last seen in.
    tag_serial: u64,
}

thread_local! {
    static KEPT: Cell<Option<Vocabulary>> = const { Cell::new(None) };
}

impl Tokenizer<'_> {
    /// Without namespaces, the same symbols would give other names.
    fn shares_vocabulary(&self) -> bool {
        self.cx.source.namespaces && self.source().text().len() <= LONGEST_SMALL_DOCUMENT
    }

    /// Starts a whole document from the names of the thread's earlier ones.
    pub(crate) fn recall_vocabulary(&mut self) {
        if self.shares_vocabulary()
            && let Ok(Some(kept)) = KEPT.try_with(Cell::take)
        {
            self.cx.pool.names = kept.names;
            self.symbols = kept.symbols;
            self.tag_serial = kept.tag_serial;
        }
    }

    /// Keeps the names of a document that has been read, unless they could slow or sway another.
    pub(crate) fn keep_vocabulary(&mut self) {
        let is_shared = self.shares_vocabulary() && self.cx.source.dtd.is_none();
        let names = &mut self.cx.pool.names;
        names.settle();
        let is_small = self.symbols.len() <= MOST_SYMBOLS;
        if is_shared && is_small && names.is_worth_keeping() && !names.has_unchecked_names() {
            let symbols = std::mem::take(&mut self.symbols);
            let vocabulary =
                Vocabulary { names: names.clone(), symbols, tag_serial: self.tag_serial };
            // A thread that is ending has no use for it.
            let _ = KEPT.try_with(|kept| kept.set(Some(vocabulary)));
        }
    }
}
