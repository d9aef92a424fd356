//! One load, from the input to the finished tree.

use std::sync::Arc;

use super::attribute_references::keep_attribute_references;
use super::builder::TreeBuilder;
use super::entity_nodes::{expand_entities, properties_of};
use super::filtering::FilteredBuilder;
use super::ls_parser::{LSParser, Purpose};
use super::progress::{AbortHandle, Abortable, BUSY, LSProgress};
use crate::config::parameter;
use crate::dom::{Document, NodeType, Properties, Slot, SourceBytes, Store, store_is_full};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{ContentRules, Normalize, Stage, Via};
use crate::resource::{Body, LSInput, Loaded, without_password};
use crate::syntax::{Input, Progress, TextMark, Tokenizer};
use crate::text::{NameId, Normalization};
use crate::validate::{Validate, Validator};

const PROGRESS_INTERVAL: usize = 64 * 1024;

/// Who watches a load.
struct Watchers<'a, 'h> {
    progress: Option<&'a mut (dyn FnMut(LSProgress) + 'h)>,
    abort: Option<&'a AbortHandle>,
}

impl<'h> LSParser<'h> {
    pub(super) fn load(
        &mut self,
        input: LSInput<'_>,
        purpose: Purpose<'_>,
    ) -> Result<Document, DOMError> {
        let refusal = || DOMError::fatal(ErrorKind::Unsupported, "parser-busy", BUSY);
        let _busy =
            self.abort.as_ref().map(|handle| handle.begin().ok_or_else(refusal)).transpose()?;
        self.load_while_busy(input, purpose)
    }

    pub(super) fn load_while_busy(
        &mut self,
        input: LSInput<'_>,
        purpose: Purpose<'_>,
    ) -> Result<Document, DOMError> {
        let is_certified = input.certified_text();
        match self.read_input(input) {
            Ok(loaded) if self.config.get(parameter::XINCLUDE) => {
                self.build_with_includes(loaded, purpose, is_certified)
            }
            Ok(loaded) => self.build(loaded, purpose, is_certified),
            Err(error) => Err(self.config.reporter().conclude(error)),
        }
    }

    fn read_input(&self, input: LSInput<'_>) -> Result<Loaded, DOMError> {
        let mut open = self.config.access().open_document(input)?;
        let max_bytes = open.is_remote.then(|| self.config.get(parameter::MAX_RESOURCE_BYTES));
        let Some(handle) = &self.abort else { return open.load(max_bytes) };
        if let Body::Stream(stream) = open.body {
            open.body = Body::Stream(Box::new(Abortable(stream, handle.clone())));
        }
        let loaded = open.load(max_bytes);
        handle.check().and(loaded)
    }

    pub(super) fn build(
        &mut self,
        loaded: Loaded,
        purpose: Purpose<'_>,
        is_certified: bool,
    ) -> Result<Document, DOMError> {
        let source = Arc::new(loaded.resource);
        let mut tokenizer =
            Tokenizer::new(&self.config, Arc::clone(&source), loaded.uri.as_deref());
        tokenizer.vouch_for(loaded.legal_len);
        tokenizer.end_input(loaded.decoding_error);
        // Room that is never touched costs nothing, and growing costs a copy.
        let expected = (source.text().len() / 12).min(1 << 20);
        tokenizer.cx.pool.attributes.reserve(expected);
        let mut store = Store::with_source(source, expected);
        store.source_bytes = SourceBytes {
            has_byte_order_mark: loaded.has_byte_order_mark,
            raw: loaded.raw,
            ..SourceBytes::default()
        };
        store.properties.input_encoding = loaded.encoding;
        store.properties.document_uri = loaded.uri.as_deref().map(without_password);
        let built = self.build_tree(&mut tokenizer, store, purpose, is_certified);
        built.map_err(|error| tokenizer.cx.source.reporter.conclude(error))
    }

    fn build_tree(
        &mut self,
        tokenizer: &mut Tokenizer<'h>,
        mut store: Store,
        purpose: Purpose<'_>,
        is_certified: bool,
    ) -> Result<Document, DOMError> {
        let mut root = Slot::DOCUMENT;
        if let Purpose::ContentOf(parent) = purpose {
            let destination = &parent.document.store;
            let bindings = destination.namespaces_in_scope(parent.slot).into_iter();
            tokenizer.expect_fragment(
                destination.properties.version,
                destination.dtd().cloned(),
                bindings,
            );
            root = store
                .create_container(NodeType::DocumentFragment, NameId::NONE)
                .map_err(store_is_full)?;
        }
        if let Some(declaration) = tokenizer.read_xml_declaration()? {
            let Properties { input_encoding, document_uri, .. } = store.properties;
            store.properties =
                Properties { input_encoding, document_uri, ..properties_of(declaration) };
        }
        let is_in_context = !matches!(purpose, Purpose::Document);
        if !is_in_context {
            tokenizer.recall_vocabulary();
        }
        let mut builder = TreeBuilder::new(store, self.config.get(parameter::MAX_NODES));
        builder.resume_in(root);
        let mut validator = if is_in_context { None } else { Validator::new(&self.config) };
        self.run_stages(tokenizer, &mut builder, &mut validator, is_in_context, is_certified)?;
        tokenizer.cx.source.reporter.insist()?;

        expand_entities(&mut builder, tokenizer);
        tokenizer.keep_vocabulary();
        let mut document = builder.finish(&mut tokenizer.cx.pool);
        if self.config.get(parameter::ENTITIES) {
            keep_attribute_references(&mut document).map_err(store_is_full)?;
        }
        validator.map_or(Ok(()), |validator| validator.complete(&mut document))?;
        document.store.shrink_to_fit();
        Ok(document)
    }

    /// tokenizer -> validate -> content rules -> normalize -> filter -> tree builder
    fn run_stages(
        &mut self,
        tokenizer: &mut Tokenizer<'h>,
        builder: &mut TreeBuilder,
        validator: &mut Option<Validator<'h, TextMark>>,
        is_in_context: bool,
        is_certified: bool,
    ) -> Outcome {
        let mut rules = ContentRules::of(&self.config);
        rules.keeps_element_content_whitespace |= is_in_context;
        let normalization =
            if is_certified { Normalization::default() } else { self.config.normalization() };
        let is_canonical = self.config.get(parameter::CANONICAL_FORM);
        let mut watchers =
            Watchers { progress: self.progress.as_deref_mut(), abort: self.abort.as_ref() };
        let is_usual = validator.is_none() && !normalization.is_active();

        let mut filtered;
        let end: &mut dyn Stage<Input<'h>> = if self.filter.is_some() || is_canonical {
            filtered = FilteredBuilder::new(builder, self.filter.as_deref_mut(), is_canonical)?;
            if is_usual {
                return watchers.drive(tokenizer, &mut rules.before(filtered));
            }
            &mut filtered
        } else if is_usual {
            return watchers.drive(tokenizer, &mut rules.before(Via(builder)));
        } else {
            builder
        };
        // The less usual chains share one compiled copy of the tokenizer.
        let next = rules.before(Normalize::for_loading(normalization, Via(end)));
        let mut stages = Validate { validator: validator.take(), next };
        let outcome = watchers.drive::<dyn Stage<Input<'h>>>(tokenizer, &mut stages);
        *validator = stages.validator;
        outcome
    }
}

impl Watchers<'_, '_> {
    /// Runs the tokenizer to the end, or until the filter interrupts.
    fn drive<'h, N: Stage<Input<'h>> + ?Sized>(
        &mut self,
        tokenizer: &mut Tokenizer<'h>,
        next: &mut N,
    ) -> Result<(), DOMError> {
        let total_size = tokenizer.source().text().len() as u64;
        loop {
            let pause_at = tokenizer.cx.source.source_position() + PROGRESS_INTERVAL;
            let progress = tokenizer.run(next, pause_at)?;
            if let Some(callback) = &mut self.progress {
                callback(LSProgress {
                    position: tokenizer.cx.source.source_position() as u64,
                    total_size,
                });
            }
            self.abort.map_or(Ok(()), AbortHandle::check)?;
            if progress != Progress::Paused || next.wants_pause() {
                return Ok(());
            }
        }
    }
}
