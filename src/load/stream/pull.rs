//! Runs the tokenizer as far as it takes to have the next event.

use super::feed::Feed;
use super::queue::{Item, Kind, MAX_WAITING_TEXT, Queue};
use super::view::View;
use crate::config::{DOMConfiguration, parameter};
use crate::error::{DOMError, ErrorKind};
use crate::event::{ApplyRules, ContentRules, Context, Defaults, Normalize, Scope, Stage};
use crate::resource::LSInput;
use crate::syntax::{Input, Progress, TextMark, TextPlace, Tokenizer};
use crate::text::{Atom, AttributeRecord, NameId, Normalization};
use crate::validate::{Validate, Validator};

/// The events read in one run: enough to pay for starting it, few enough to stay in the cache.
const BATCH: usize = 512;
/// Text that stays in memory after it has been read, for the excerpt in an error.
const EXCERPT_LEAD: usize = 128;
/// What the name table may grow by before it is started anew.
const NAME_ALLOWANCE: usize = 1 << 20;

#[derive(Debug)]
enum State {
    Reading,
    Starved,
    Done,
    /// It follows the events that are waiting.
    Failed(DOMError),
}

pub(super) struct Pull<'a> {
    pub(super) feed: Feed<'a>,
    tokenizer: Tokenizer<'a>,
    /// tokenizer -> validate -> content rules -> normalize -> queue
    stages: Validate<Validator<'a, TextMark>, ApplyRules<Normalize<TextPlace, Queue>>>,
    /// How many of the queue's items have been delivered.
    delivered: usize,
    batch: usize,
    state: State,
    /// An error that the handler went on after ends the document, as it fails a load.
    pub(super) insists: bool,
    /// The open elements and their bindings, at the event that was delivered last.
    open: Vec<NameId>,
    scope: Scope,
    max_name_footprint: usize,
    pub(super) uri: Option<String>,
}

impl<'a> Pull<'a> {
    pub(super) fn open(
        input: LSInput<'a>,
        config: &DOMConfiguration<'a>,
    ) -> Result<Self, DOMError> {
        if config.get(parameter::XINCLUDE) {
            let message = "`xinclude` needs a tree; load the document with a parser";
            return Err(DOMError::fatal(ErrorKind::Unsupported, "conflicting-parameters", message));
        }
        let normalization =
            if input.certified_text() { Normalization::default() } else { config.normalization() };
        let rules = ContentRules {
            keeps_entities: false,
            keeps_declarations: true,
            keeps_doctype: true,
            defaults: Defaults::Keep,
            ..ContentRules::of(config)
        };
        let input = config.access().open_document(input)?;
        let uri = input.uri.as_deref().map(crate::resource::without_password);
        let (feed, tokenizer) = Feed::start(input, config)?;
        let validator = Validator::new(config);
        // A handler hears of an error just before the event that has it, however the input is cut.
        let may_report = validator.is_some() || normalization.is_active();
        let batch =
            if may_report && tokenizer.cx.source.reporter.has_handler() { 1 } else { BATCH };
        Ok(Self {
            feed,
            tokenizer,
            stages: Validate {
                validator,
                next: rules.before(Normalize::for_loading(normalization, Queue::default())),
            },
            delivered: 0,
            batch,
            state: State::Reading,
            insists: true,
            open: Vec::new(),
            scope: Scope::default(),
            max_name_footprint: NAME_ALLOWANCE,
            uri,
        })
    }

    #[inline(always)]
    pub(super) fn cx(&self) -> &Context<Input<'a>> {
        &self.tokenizer.cx
    }

    pub(super) fn cx_mut(&mut self) -> &mut Context<Input<'a>> {
        &mut self.tokenizer.cx
    }

    #[inline(always)]
    fn queue(&self) -> &Queue {
        &self.stages.next.next.next
    }

    fn queue_mut(&mut self) -> &mut Queue {
        &mut self.stages.next.next.next
    }

    /// How many elements are open.
    #[inline(always)]
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    /// The next event, whose names and values hold until the next call.
    #[inline(always)]
    pub(super) fn next(&mut self) -> Result<Option<Item>, DOMError> {
        if self.delivered == self.queue().items.len() && !self.replenish()? {
            return Ok(None);
        }
        let mut item = self.queue().items[self.delivered];
        self.delivered += 1;
        if item.kind == Kind::Start {
            self.open.push(item.name);
            self.scope.enter();
            let names = self.cx().names();
            let declares =
                |it: &AttributeRecord| names.record(it.name).namespace == Atom::XMLNS_NAMESPACE;
            if self.view().records(&item).iter().any(declares) {
                self.bind_declarations(&item);
            }
        } else if item.kind == Kind::End {
            item.name = self.open.pop().unwrap_or(NameId::NONE);
            self.scope.leave();
        }
        Ok(Some(item))
    }

    #[inline(never)]
    fn bind_declarations(&mut self, start: &Item) {
        let cx = &mut self.tokenizer.cx;
        for index in start.value.span.range() {
            let attribute = cx.pool.attributes[index];
            if let Some(prefix) = cx.names().record(attribute.name).declared_prefix() {
                self.scope.bind(prefix, cx.atom_of(attribute.value()));
            }
        }
    }

    /// Fills the queue, all of which has been delivered; `false` at the end of the document.
    #[inline(never)]
    fn replenish(&mut self) -> Result<bool, DOMError> {
        loop {
            self.queue_mut().items.clear();
            self.delivered = 0;
            // Text that waits to be normalized with what follows still needs its values.
            let is_waiting = self.stages.next.next.is_waiting();
            if !is_waiting {
                self.forget_delivered();
            }
            if !self.read_on(if is_waiting { usize::MAX } else { EXCERPT_LEAD })? {
                return Ok(false);
            } else if !self.queue().items.is_empty() {
                return Ok(true);
            }
        }
    }

    fn forget_delivered(&mut self) {
        let cx = &mut self.tokenizer.cx;
        cx.references.clear();
        cx.pool.attributes.clear();
        cx.pool.text.clear();
        cx.pool.text.shrink_to(16 * MAX_WAITING_TEXT);
        if cx.names().footprint() > self.max_name_footprint {
            let old_names = self.tokenizer.renew_names();
            let names = &mut self.tokenizer.cx.pool.names;
            self.scope.translate(&old_names, names);
            self.open.iter_mut().for_each(|name| *name = names.import(&old_names, *name));
            self.max_name_footprint = 2 * names.footprint() + NAME_ALLOWANCE;
        }
    }

    /// Runs the tokenizer once; `false` at the end. The input is read only if nothing else is left.
    fn read_on(&mut self, kept: usize) -> Result<bool, DOMError> {
        match &self.state {
            State::Reading => {}
            State::Starved => self.feed.supply(&mut self.tokenizer, kept),
            State::Done if self.insists => {
                let verdict = self.cx().source.reporter.insist();
                return verdict.map(|()| false).map_err(|error| self.stop(error));
            }
            State::Done => return Ok(false),
            State::Failed(error) => return Err(self.stop(error.clone())),
        }
        self.queue_mut().wanted = self.queue().items.len() + self.batch;
        let progress = match self.stages.validator {
            None => self.tokenizer.run(&mut self.stages.next, usize::MAX),
            Some(_) => self.tokenizer.run::<dyn Stage<Input<'a>>>(&mut self.stages, usize::MAX),
        };
        self.state = match progress {
            Ok(Progress::Paused) => State::Reading,
            Ok(Progress::NeedsInput) => State::Starved,
            Ok(Progress::Done) => State::Done,
            Err(error) if self.cx().source.reporter.has_stopped() => State::Failed(error),
            // Whether text before the fault was waiting depends on how the input was cut.
            Err(error) => State::Failed(
                self.stages.next.next.flush(&mut self.tokenizer.cx).err().unwrap_or(error),
            ),
        };
        Ok(true)
    }

    /// Reads up to the next start tag, keeping every event for later.
    pub(super) fn peek_start(&mut self) -> Result<Option<Item>, DOMError> {
        let mut searched = self.delivered;
        loop {
            let news = &self.queue().items[searched..];
            let start = news.iter().find(|item| item.kind == Kind::Start).copied();
            searched += news.len();
            if start.is_some() || !self.read_on(usize::MAX)? {
                return Ok(start);
            }
        }
    }

    /// Ends the reading with an error, which the handler hears of once.
    #[cold]
    pub(super) fn stop(&mut self, error: DOMError) -> DOMError {
        let delivered = self.delivered;
        self.queue_mut().items.truncate(delivered);
        self.state = State::Failed(error.clone());
        self.cx().source.reporter.conclude(error)
    }

    /// Tells the handler, and ends the reading unless it chooses to go on.
    pub(super) fn report(&mut self, error: DOMError) -> Result<(), DOMError> {
        self.cx().source.reporter.report(error).map_err(|error| self.stop(error))
    }

    /// For a reference to an unread entity in text that is given as a string.
    pub(super) fn warn_of_missing_text(&mut self, reference: &Item) -> Result<(), DOMError> {
        let name = self.view().names().qualified(reference.name);
        self.report(DOMError::unread_entity(name).at(self.view().locate(reference)))
    }

    pub(super) fn went_on_after_error(&mut self) -> bool {
        self.cx().source.reporter.went_on_after_error()
    }

    #[inline(always)]
    pub(super) fn view(&self) -> View<'_> {
        View {
            queue: self.queue(),
            pool: &self.cx().pool,
            resources: &self.cx().source.resources,
            scope: &self.scope,
        }
    }

    /// The event that was delivered last.
    pub(super) fn last(&self) -> Option<&Item> {
        self.queue().items[..self.delivered].last()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_stays_bounded_when_names_never_repeat() {
        let items =
            (0..40_000).map(|n| format!("<n{n} xmlns:p{n}='urn:{n}' a='&amp;'><?t{n}?></n{n}>"));
        let xml = format!("<r>{}</r>", items.collect::<String>());
        let mut pull = Pull::open(xml.as_str().into(), &DOMConfiguration::for_parser()).unwrap();
        while pull.next().unwrap().is_some() {
            let pool = &pull.cx().pool;
            assert!(pool.names.footprint() < 2 * NAME_ALLOWANCE);
            assert!(pool.text.len() + pull.view().resources.document().text().len() < 100_000);
        }
        assert!(pull.cx().name_epoch > 5);
    }
}
