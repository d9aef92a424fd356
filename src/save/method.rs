//! The ends that a save's chain can have.

use std::sync::Arc;

use super::canonical::Canonicalize;
use super::emitter::Emitter;
use super::html::HtmlMethod;
use super::preserve::Preserve;
use crate::config::DOMConfiguration;
use crate::dom::{Slot, TreeContext, TreeSource};
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Dtd, Event, FixNamespaces, Stage, StartTag, TextEvent};

/// The stages from the namespace fixup to the emitter, for one way of writing.
pub(super) trait Method<'o>: for<'t> Stage<TreeSource<'t>> {
    fn emitter(&mut self) -> &mut Emitter<'o>;

    /// Writes content that the caller has spelled.
    fn unescaped(&mut self, markup: &str) {
        self.emitter().unescaped(markup);
    }

    /// Says that the output has this DTD.
    fn expect_defaults_of(&mut self, _: &Arc<Dtd>) {}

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

/// A method that is chosen at run time. The usual one is called directly, so that it is inlined.
pub(super) enum AnyMethod<'o> {
    Xml(Box<FixNamespaces<Emitter<'o>>>),
    Other(Box<dyn Method<'o> + 'o>),
}

impl<'o> AnyMethod<'o> {
    pub(super) fn as_dyn(&mut self) -> &mut (dyn Method<'o> + 'o) {
        match self {
            Self::Xml(method) => &mut **method,
            Self::Other(method) => &mut **method,
        }
    }
}

impl<'t> Stage<TreeSource<'t>> for AnyMethod<'_> {
    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        match self {
            Self::Xml(method) => method.start_element(cx, tag),
            Self::Other(method) => tag.rarely(|tag| method.start_element(cx, tag)),
        }
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        match self {
            Self::Xml(method) => method.end_element(cx, place),
            Self::Other(method) => method.end_element(cx, place),
        }
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        match self {
            Self::Xml(method) => method.text(cx, text),
            Self::Other(method) => method.text(cx, text),
        }
    }

    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        self.as_dyn().other(cx, event, place)
    }
}

/// The method that the parameters ask for, but for `preserve-source`, which needs a tree.
pub(super) fn method_for<'o>(
    config: &DOMConfiguration<'_>,
    cx: &mut TreeContext<'_>,
    emitter: Emitter<'o>,
) -> AnyMethod<'o> {
    let settings = *emitter.settings();
    if settings.is_html_like() {
        AnyMethod::Other(Box::new(HtmlMethod::new(config, cx, emitter)))
    } else if settings.is_canonical {
        let canonical = Canonicalize::new(config, &mut cx.pool.names, emitter);
        AnyMethod::Other(Box::new(FixNamespaces::new(settings.namespaces, canonical)))
    } else {
        AnyMethod::Xml(Box::new(FixNamespaces::new(settings.namespaces, emitter)))
    }
}
