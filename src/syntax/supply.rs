//! How the tokenizer is given its text: all at once, or piece by piece by a stream.

use super::tokenizer::Tokenizer;
use crate::error::DOMError;
use crate::resource::Resource;
use crate::text::NameTable;

impl Tokenizer<'_> {
    /// Says that this much of the source holds only characters of XML 1.0.
    pub(crate) fn vouch_for(&mut self, len: usize) {
        self.window.legal_in_1_0 = len;
    }

    /// Says that text will be dropped once it has been read.
    pub(crate) fn expect_stream(&mut self) {
        self.cx.source.resources.dropped = Some(0);
    }

    /// Says that no text will follow; `obstacle` is the located reason, if the input ended badly.
    pub(crate) fn end_input(&mut self, obstacle: Option<DOMError>) {
        let window = &mut self.window;
        window.has_ended = true;
        window.is_admitted = false;
        window.obstacle = window.obstacle.take().or(obstacle);
    }

    /// The part of the input that is in memory.
    #[inline]
    pub(crate) fn source(&self) -> &Resource {
        self.cx.source.resources.document()
    }

    /// After `NeedsInput`: drops the text that has been read, but for its last `kept` bytes. Then
    /// `append` gets the text, which must stay under `MAX_TEXT_LEN`, and the offset of the unread
    /// part. Offsets from earlier events lose their meaning, unless all is kept.
    pub(crate) fn refill<T>(
        &mut self,
        kept: usize,
        append: impl FnOnce(&mut String, usize) -> T,
    ) -> T {
        let (source, position) = (self.cx.source.resources.document(), self.cx.source.position);
        let undated = self.open.iter().skip(self.discarded_lines.len());
        self.discarded_lines
            .extend(undated.map(|open| source.position(open.offset as usize).0.line));
        let mut cuts = 0..=position.saturating_sub(kept);
        let cut = cuts.rfind(|&cut| source.text().is_char_boundary(cut)).unwrap_or(0);
        self.window.legal_len = self.window.legal_len.saturating_sub(cut);
        self.window.is_admitted = false;
        self.cx.source.position = cut;
        let outcome = append(self.cx.source.discard_read_text(), position - cut);
        self.cx.source.position = position - cut;
        outcome
    }

    /// Replaces the name table with one that holds only what is open, so that a stream of
    /// ever new names takes bounded memory. Names from earlier events lose their meaning.
    /// Gives the old table.
    pub(crate) fn renew_names(&mut self) -> NameTable {
        let names = &mut self.cx.pool.names;
        let old_names = std::mem::take(names);
        let old_symbols = std::mem::take(&mut self.symbols);
        self.cx.scope.translate(&old_names, names);
        self.cx.name_epoch += 1;
        for index in 0..self.open.len() {
            let open = self.open[index];
            let qualified = old_names.text(old_symbols[open.symbol].qualified);
            self.open[index].symbol =
                self.symbols.intern(qualified, names, self.cx.source.dtd.as_deref());
            self.open[index].name = names.import(&old_names, open.name);
        }
        old_names
    }
}
