//! The tokenizer's state, and the loop that drives it.
//!
//! It serves trees, streams and fragments alike. When more input may follow, it starts a token
//! only if a later `<` is already in the text, since no tag, text or reference reaches past one.
//! So neither events nor errors depend on how the input was cut, and no token is read twice but
//! the few that may contain `<`.

use std::ops::Range;
use std::sync::Arc;

use super::declaration::XmlDeclaration;
use super::fault::Fault;
use super::input::Input;
use super::symbols::Symbols;
use super::window::Window;
use crate::config::DOMConfiguration;
use crate::error::DOMError;
use crate::event::{Context, Dtd, EntityDeclaration, Event, Scope, Stage};
use crate::resource::Resource;
use crate::text::{NameId, Pool, XmlVersion};

/// Why [`Tokenizer::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// A stage asked for a pause, or the given offset was reached.
    Paused,
    /// Add text through `refill`, or call `end_input`.
    NeedsInput,
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Declaration,
    Prolog,
    Content,
    Epilog,
    Done,
}

/// What the input is expected to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expected {
    Document,
    /// Any balanced content.
    Fragment,
    /// An entity's text out of context, where a prefix may be unbound.
    Entity,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OpenElement {
    pub(super) symbol: u32,
    pub(super) name: NameId,
    /// Where its start tag stands in the text that holds it.
    pub(super) offset: u32,

    /// Whether its parent has element content.
    pub(super) is_in_element_content: bool,
}

pub(crate) struct Tokenizer<'h> {
    pub(crate) cx: Context<Input<'h>>,
    pub(super) window: Window,
    pub(super) expected: Expected,
    pub(super) phase: Phase,
    pub(super) symbols: Symbols,

    pub(super) open: Vec<OpenElement>,
    /// The lines of the outermost open elements, whose tags a stream has moved past.
    pub(super) discarded_lines: Vec<u64>,
    /// Counts start tags, so that a symbol can tell that it has been seen in this one.
    pub(super) tag_serial: u64,

    /// The innermost open element is declared to hold only elements.
    pub(super) in_element_content: bool,
    /// A run without special bytes is its own value. It is not in an entity, which is not the
    /// source, nor in XML 1.1, which has line ends outside ASCII.
    pub(super) takes_spans: bool,
}

impl<'h> Tokenizer<'h> {
    /// A reader for a document, of which `source` holds the start or all.
    pub(crate) fn new(
        config: &DOMConfiguration<'h>,
        source: Arc<Resource>,
        base_uri: Option<&str>,
    ) -> Self {
        Self {
            cx: Context::new(Input::new(config, source, base_uri), Pool::default()),
            window: Window::default(),
            expected: Expected::Document,
            phase: Phase::Declaration,
            symbols: Symbols::default(),

            open: Vec::with_capacity(16),
            discarded_lines: Vec::new(),
            tag_serial: 0,

            in_element_content: false,
            takes_spans: false,
        }
    }

    /// Reads content instead of a document, with the given DTD and `(prefix, namespace)` bindings.
    pub(crate) fn expect_fragment<'b>(
        &mut self,
        version: XmlVersion,
        dtd: Option<Arc<Dtd>>,
        bindings: impl Iterator<Item = (&'b str, &'b str)>,
    ) {
        self.expected = Expected::Fragment;
        self.cx.source.version = version;
        self.cx.source.dtd = dtd;
        for (prefix, namespace) in bindings {
            let names = &mut self.cx.pool.names;
            self.cx.scope.bind(names.atom(prefix), names.atom(namespace));
        }
    }

    /// Reads the XML declaration of an input that is all there, ahead of `run`.
    pub(crate) fn read_xml_declaration(&mut self) -> Result<Option<XmlDeclaration>, DOMError> {
        let source = Arc::clone(&self.cx.source.resources.document);
        let read = self.read_declaration(source.text());
        read.map(Option::flatten).map_err(|fault| self.cx.source.explain(fault))
    }

    /// Sends an event for the markup at `range` of the text being read.
    pub(super) fn send<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        next: &mut N,
        event: Event<'_>,
        range: Range<usize>,
    ) -> Result<(), Fault> {
        let place = self.cx.source.place(range);
        next.other(&mut self.cx, event, place)?;
        Ok(())
    }

    /// Sends events to `next` until it pauses, the source offset `pause_at` is reached, or the text
    /// runs out. After an error the tokenizer must not be run again.
    pub(crate) fn run<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        next: &mut N,
        pause_at: usize,
    ) -> Result<Progress, DOMError> {
        self.advance(next, pause_at).map_err(|fault| self.cx.source.explain(fault))
    }

    fn advance<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        next: &mut N,
        pause_at: usize,
    ) -> Result<Progress, Fault> {
        loop {
            let in_source = !self.cx.source.is_in_entity();
            if self.phase == Phase::Done {
                return Ok(Progress::Done);
            } else if next.wants_pause() || (in_source && self.cx.source.position >= pause_at) {
                return Ok(Progress::Paused);
            } else if !in_source {
                self.read_entity_text(next)?;
            } else if !self.read_source(next, pause_at)? {
                self.window.check_obstacle()?;
                return Ok(Progress::NeedsInput);
            }
        }
    }

    /// Reads on in the source; `false` if nothing can be read without more of it.
    fn read_source<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        next: &mut N,
        pause_at: usize,
    ) -> Result<bool, Fault> {
        let source = Arc::clone(&self.cx.source.resources.document);
        if self.phase == Phase::Declaration {
            return Ok(self.read_declaration(source.text())?.is_some());
        }
        self.window.admit(&source, self.cx.source.version);
        let text = &source.text()[..self.window.legal_len];
        let outcome = match self.phase {
            Phase::Content if self.cx.source.position < self.window.token_limit => {
                self.read_content(text, self.window.token_limit.min(pause_at), next).map(|()| true)
            }
            Phase::Content if self.window.is_final() => self.finish(next).map(|()| true),
            Phase::Content => Ok(false),
            _ => self.read_outside_root(text, next),
        };
        match outcome {
            Err(fault)
                if fault.is_cut_short()
                    && !self.window.is_final()
                    && !self.cx.source.is_in_entity() =>
            {
                Ok(false)
            }
            outcome => outcome,
        }
    }

    pub(super) fn finish<N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        next: &mut N,
    ) -> Result<(), Fault> {
        if !self.open.is_empty() {
            return Err(self.unclosed_element("the input"));
        }
        self.phase = Phase::Done;
        let end = self.cx.source.position;
        self.send(next, Event::End, end..end)
    }

    /// Once the document is done: sends an entity's expansion, out of any context, with the same
    /// pool. `false` if its text is not at hand, is not well-formed or is past the limits.
    pub(crate) fn expand_entity(
        &mut self,
        entity: &Arc<EntityDeclaration>,
        next: &mut dyn Stage<Input<'h>>,
    ) -> bool {
        self.expected = Expected::Entity;
        self.open.clear();
        self.in_element_content = false;
        self.cx.scope = Scope::default();
        let mut expand = || -> Result<bool, Fault> {
            if !self.cx.source.enter_out_of_context(entity) {
                return Ok(false);
            }
            while self.cx.source.is_in_entity() {
                self.read_entity_text(next)?;
            }
            self.send(next, Event::End, 0..0).map(|()| true)
        };
        expand().unwrap_or(false)
    }
}
