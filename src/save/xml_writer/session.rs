//! One open output: its chain of stages, and what the calls so far have left open.

use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use super::subset::Subset;
use super::validated::Validated;
use crate::config::{DOMConfiguration, parameter};
use crate::dom::{Document, Slot, TreeContext, TreeSource};
use crate::encoding::Encoding;
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{ApplyRules, ContentRules, Defaults, Dtd, Event, Layout, Normalize, Stage};
use crate::resource::LSOutput;
use crate::save::emitter::{
    Emitter, Output, OutputKind, Settings, chosen_encoding, standalone_to_declare,
};
use crate::save::method::{AnyMethod, Method, method_for};
use crate::text::{NameCount, NameId, NameTable, XmlVersion};
use crate::validate::Validator;

/// What the table of names may hold before it forgets those of ended elements.
const NAME_ALLOWANCE: usize = 1 << 20;

pub(super) struct Setup<'a> {
    pub(super) output: LSOutput<'a>,
    pub(super) config: DOMConfiguration<'a>,
    pub(super) new_line: String,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WaitingTag {
    pub(super) name: NameId,
    pub(super) layout: Layout,
}

/// calls -> content rules -> normalize -> fixup -> emitter
type CallStages<'a> = ApplyRules<Normalize<Slot, AnyMethod<'a>>>;

pub(super) struct Session<'a> {
    pub(super) cx: TreeContext<'a>,
    pub(super) stages: CallStages<'a>,
    pub(super) config: DOMConfiguration<'a>,
    pub(super) settings: Settings,
    /// The output is indented, or is HTML, so it matters where white space is data.
    pub(super) minds_layout: bool,
    /// A schema judges the content, so all of it must come as events.
    pub(super) is_validated: bool,
    /// The bytes of text since the output was last asked to pass a full buffer on.
    pub(super) unflushed_text: usize,
    /// The start tag that is waiting for attributes, which are the pool's.
    pub(super) tag: Option<WaitingTag>,
    /// The doctype, until it is ended.
    pub(super) subset: Option<Box<Subset>>,
    /// What the ended doctype declares, whether or not the output has it.
    pub(super) dtd: Option<Arc<Dtd>>,
    /// How many names there were at the start, and after the start tag of each open element.
    pub(super) names_in_use: Vec<NameCount>,
}

pub(super) fn out_of_order(message: impl Into<String>) -> DOMError {
    DOMError::fatal(ErrorKind::NotWellFormed, "invalid-structure", message)
}

pub(super) fn conflict(message: &str) -> DOMError {
    DOMError::fatal(ErrorKind::Unsupported, "conflicting-parameters", message)
}

impl<'a> Session<'a> {
    pub(super) fn open(
        Setup { output, mut config, new_line }: Setup<'a>,
        kind: OutputKind,
        version: XmlVersion,
        standalone: Option<bool>,
    ) -> Result<Self, DOMError> {
        // Calls are the events of a tree that has no nodes to show for them.
        static NO_NODES: LazyLock<Document> = LazyLock::new(Document::new);
        let validator = Validator::for_calls(&config);
        let is_validated = validator.is_some();
        if is_validated {
            // The nodes among the calls are not validated on their own as well.
            config.switch(parameter::VALIDATE, false);
            config.switch(parameter::VALIDATE_IF_SCHEMA, false);
            // The validator must see the text of an entity.
            config.switch(parameter::ENTITIES, false);
        } else if config.get(parameter::VALIDATE) || config.get(parameter::VALIDATE_IF_SCHEMA) {
            return Err(conflict(
                "events cannot be validated against a DTD; set a schema, or validate the output, or a tree",
            ));
        }
        let encoding = chosen_encoding(&output, &config)?.unwrap_or(Encoding::UTF_8);
        let settings = Settings::new(&config, kind, version, encoding, &new_line)?;
        let target = output.open(settings.media_type(), settings.encoding, &config.reporter())?;
        let mut emitter = Emitter::new(&config, Output::new(target, encoding, 1024), settings);
        let (standalone, is_declared) =
            (standalone_to_declare(&config, standalone), config.get(parameter::XML_DECLARATION));
        emitter.start(&config, is_declared, standalone);

        let mut cx = TreeSource::context(NO_NODES.as_node(), Rc::new(config.reporter()));
        cx.pool.names = NameTable::recycled();
        cx.source.import_names();
        cx.pool.text.reserve(512);
        cx.source.version = settings.version;
        cx.source.is_standalone = is_declared && standalone == Some(true);
        let mut method = method_for(&config, &mut cx, emitter);
        if let Some(validator) = validator {
            method = AnyMethod::Other(Box::new(Validated { validator, method }));
        }
        let next = Normalize::for_saving(config.normalization(), method);
        let mut names_in_use = Vec::with_capacity(16);
        names_in_use.push(cx.names().count());
        cx.source.path.reserve(16);
        Ok(Self {
            stages: ContentRules { defaults: Defaults::Keep, ..ContentRules::of(&config) }
                .before(next),
            names_in_use,
            cx,
            minds_layout: config.get(parameter::FORMAT_PRETTY_PRINT) || settings.is_html_like(),
            config,
            settings,
            is_validated,
            unflushed_text: 0,
            tag: None,
            subset: None,
            dtd: None,
        })
    }

    pub(super) fn method(&mut self) -> &mut (dyn Method<'a> + 'a) {
        self.stages.next.next.as_dyn()
    }

    pub(super) fn emitter(&mut self) -> &mut Emitter<'a> {
        self.method().emitter()
    }

    /// Reports what went wrong in markup that did not go through the stages.
    pub(super) fn end_event(&mut self) -> Outcome {
        self.stages.next.next.as_dyn().emitter().end_event(&self.cx, Slot::NOWHERE)
    }

    /// Sends an event other than a tag or text.
    pub(super) fn send(&mut self, event: Event<'_>) -> Outcome {
        self.stages.other(&mut self.cx, event, Slot::NOWHERE)?;
        // Each call is normalized alone, so that its faults are its own.
        self.stages.next.flush(&mut self.cx)?;
        self.forget_content();
        Ok(())
    }

    /// Once an event has been sent, frees the room of its text and of names that are done with.
    #[inline]
    pub(super) fn forget_content(&mut self) {
        self.cx.pool.text.clear();
        if self.cx.names().footprint() > NAME_ALLOWANCE
            && let Some(&count) = self.names_in_use.last()
        {
            self.cx.pool.names.truncate(count);
            self.cx.name_epoch += 1;
        }
    }

    /// Passes on the error that ends the output, telling the handler unless it knows.
    pub(super) fn conclude(&mut self, error: DOMError) -> DOMError {
        let reporter = &self.cx.source.reporter;
        if reporter.has_stopped() {
            error
        } else {
            reporter.conclude(TreeSource::with_path(&self.cx, error))
        }
    }

    /// Tells whether the output is faithful.
    pub(super) fn complete(&mut self) -> Result<bool, DOMError> {
        self.method().finish(true).map_err(|error| self.conclude(error))?;
        Ok(!self.cx.source.reporter.went_on_after_error())
    }
}
