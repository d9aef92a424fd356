//! A load with `xinclude` on: read the document, replace its includes, and validate the result.

use std::rc::Rc;

use super::processor::Processor;
use crate::config::parameter;
use crate::dom::{Document, Slot, TreeSource, send_tree};
use crate::error::{DOMError, ErrorKind, Outcome, Reporter, Severity};
use crate::event::{Discard, Stage};
use crate::load::in_context::FRAGMENT;
use crate::load::ls_parser::{LSParser, Purpose};
use crate::resource::{Loaded, resolve_uri};
use crate::validate::{Validate, Validator};

impl<'h> LSParser<'h> {
    pub(in crate::load) fn build_with_includes(
        &mut self,
        loaded: Loaded,
        purpose: Purpose<'_>,
        is_certified: bool,
    ) -> Result<Document, DOMError> {
        let reporter = Rc::new(self.config.reporter());
        let document = self.build_and_expand(loaded, purpose, is_certified, &reporter);
        document.map_err(|error| {
            // The handler has heard of every error that is not fatal.
            if error.severity() == Severity::FatalError { reporter.conclude(error) } else { error }
        })
    }

    fn build_and_expand(
        &mut self,
        loaded: Loaded,
        purpose: Purpose<'_>,
        is_certified: bool,
        reporter: &Rc<Reporter<'h>>,
    ) -> Result<Document, DOMError> {
        self.refuse_conflicts()?;
        let mut parser = self.parser_for_parts(reporter);
        // Progress is that of the document itself.
        parser.progress = self.progress.take();
        let document = parser.build(loaded, purpose, is_certified);
        self.progress = parser.progress.take();

        let mut document = document?;
        // Without a URI, references start from the working directory, as those of entities do.
        let own_uri = document.store.properties.document_uri.clone();
        document.store.properties.document_uri =
            own_uri.clone().or_else(|| resolve_uri("", Some("./")));
        let root = if matches!(purpose, Purpose::ContentOf(_)) { FRAGMENT } else { Slot::DOCUMENT };
        let mut document = Processor::new(&mut parser, reporter).expand(document, root)?;
        document.store.properties.document_uri = own_uri;

        if matches!(purpose, Purpose::Document) {
            self.validate_result(&mut document, reporter)?;
        }
        reporter.insist()?;
        Ok(document)
    }

    fn refuse_conflicts(&self) -> Outcome {
        let message = if !self.config.get(parameter::NAMESPACES) {
            "`xinclude` needs `namespaces`"
        } else if self.filter.is_some() {
            "`xinclude` cannot be used with a parser's filter, which would miss what is included"
        } else {
            return Ok(());
        };
        Err(DOMError::fatal(ErrorKind::Unsupported, "conflicting-parameters", message))
    }

    /// A parser for one document alone, whose entities would mean nothing in another.
    fn parser_for_parts(&self, reporter: &Rc<Reporter<'h>>) -> Self {
        let mut config = self.config.clone();
        for key in [parameter::ENTITIES, parameter::VALIDATE, parameter::VALIDATE_IF_SCHEMA] {
            config.switch(key, false);
        }
        let reporter = Rc::clone(reporter);
        // A fatal error is told later, when it says what included the document.
        config.set_error_handler(move |error: &DOMError| {
            error.severity() != Severity::FatalError && reporter.report(error.clone()).is_ok()
        });
        Self { abort: self.abort.clone(), ..Self::with_config(config) }
    }

    fn validate_result(&self, document: &mut Document, reporter: &Rc<Reporter<'h>>) -> Outcome {
        let mut cx = TreeSource::context(document.as_node(), Rc::clone(reporter));
        let mut stages =
            Validate { validator: Validator::for_tree(&self.config, &cx)?, next: Discard };
        if stages.validator.is_some() {
            send_tree::<dyn Stage<TreeSource<'_>>>(&mut cx, &mut stages)?;
        }
        drop(cx);
        stages.validator.map_or(Ok(()), |validator| validator.complete(document))
    }
}
