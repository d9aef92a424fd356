//! The ends that a save's chain can have.

use super::canonical::Canonicalize;
use super::emitter::Emitter;
use super::html::HtmlMethod;
use super::preserve::Preserve;
use crate::config::DOMConfiguration;
use crate::dom::{TreeContext, TreeSource};
use crate::error::DOMError;
use crate::event::{FixNamespaces, Stage};

/// The stages from the namespace fixup to the emitter, for one way of writing.
pub(super) trait Method<'o>: for<'t> Stage<TreeSource<'t>> {
    fn emitter(&mut self) -> &mut Emitter<'o>;

    /// Writes content that the caller has spelled.
    fn unescaped(&mut self, markup: &str) {
        self.emitter().unescaped(markup);
    }

    /// Completes the output, and gives the text if it went to memory. A file or a web resource is
    /// only replaced if the output `is_whole`.
    fn finish(&mut self, is_whole: bool) -> Result<String, DOMError> {
        self.emitter().speller().out().finish(is_whole)
    }
}

impl<'o> Method<'o> for FixNamespaces<Emitter<'o>> {
    fn emitter(&mut self) -> &mut Emitter<'o> {
        &mut self.next
    }
}

impl<'o> Method<'o> for FixNamespaces<Canonicalize<Emitter<'o>>> {
    fn emitter(&mut self) -> &mut Emitter<'o> {
        &mut self.next.next
    }
}

impl<'o> Method<'o> for HtmlMethod<'o> {
    fn emitter(&mut self) -> &mut Emitter<'o> {
        &mut self.emitter
    }

    fn unescaped(&mut self, markup: &str) {
        self.writer.unescaped(&mut self.emitter, markup);
    }
}

impl<'o> Method<'o> for FixNamespaces<Preserve<'_, 'o>> {
    fn emitter(&mut self) -> &mut Emitter<'o> {
        &mut self.next.emitter
    }

    fn finish(&mut self, is_whole: bool) -> Result<String, DOMError> {
        self.next.send_spliced()?;
        self.emitter().speller().out().finish(is_whole)
    }
}

/// The method that the parameters ask for, but for `preserve-source`, which needs a tree.
pub(super) fn method_for<'o>(
    config: &DOMConfiguration<'_>,
    cx: &mut TreeContext<'_>,
    emitter: Emitter<'o>,
) -> Box<dyn Method<'o> + 'o> {
    let settings = *emitter.settings();
    if settings.is_html_like() {
        Box::new(HtmlMethod::new(config, cx, emitter))
    } else if settings.is_canonical {
        let canonical = Canonicalize::new(config, &mut cx.pool.names, emitter);
        Box::new(FixNamespaces::new(settings.namespaces, canonical))
    } else {
        Box::new(FixNamespaces::new(settings.namespaces, emitter))
    }
}
