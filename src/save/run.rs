//! One save, from choosing the encoding to completing the output.

use std::rc::Rc;

use super::canonical::Canonicalize;
use super::chain::TreeStages;
use super::emitter::{
    DEFAULT_NEW_LINE, Emitter, Output, OutputKind, Settings, chosen_encoding, standalone_to_declare,
};
use super::file_format::{FileFormat, spell_as_source};
use super::filtering::FilterRef;
use super::method::{Method, method_for};
use super::output_dtd::OutputDtd;
use super::preserve::Preserve;
use crate::config::{DOMConfiguration, OutputMethod, parameter};
use crate::dom::{
    Copyable, FilterAction, Node, NodeType, Properties, Slot, TreeContext, TreeSource,
};
use crate::encoding::Encoding;
use crate::error::{DOMError, ErrorKind, LSException};
use crate::event::FixNamespaces;
use crate::resource::{LSOutput, Target};

pub(super) enum SaveTo<'o> {
    Output(LSOutput<'o>),
    /// A string, which declares this encoding.
    Memory(Encoding),
    /// A string that is only shown.
    Display,
}

pub(super) struct Saved {
    /// Empty unless the destination is a string.
    pub(super) text: String,
    pub(super) is_faithful: bool,
}

/// What a serializer brings to a save.
pub(super) struct Save<'s, 'h> {
    pub(super) config: &'s DOMConfiguration<'h>,
    pub(super) filter: Option<FilterRef<'s>>,
    pub(super) new_line: Option<&'s str>,
}

impl Save<'_, '_> {
    pub(super) fn run(
        mut self,
        node: Node<'_>,
        destination: SaveTo<'_>,
    ) -> Result<Saved, LSException> {
        let mut cx = TreeSource::context(node, Rc::new(self.config.reporter()));
        let saved = self.write(&mut cx, destination);
        saved.map_err(|error| LSException::serialize(cx.source.reporter.conclude(error)))
    }

    fn filter(&mut self) -> Option<FilterRef<'_>> {
        self.filter.as_deref_mut().map(|filter| filter as FilterRef<'_>)
    }

    fn write(
        &mut self,
        cx: &mut TreeContext<'_>,
        destination: SaveTo<'_>,
    ) -> Result<Saved, DOMError> {
        let (config, store) = (self.config, cx.source.store());
        let node = Node::new(cx.source.document, cx.source.root);
        let preserves = config.get(parameter::PRESERVE_SOURCE);
        if preserves && store.properties.has_inclusions {
            let message = "the source cannot be preserved, since its includes were replaced; \
                           load it without `xinclude`";
            return Err(DOMError::fatal(ErrorKind::Unsupported, "conflicting-parameters", message));
        }
        let follows_source = (preserves || config.get(parameter::KEEP_FILE_FORMAT))
            && !config.get(parameter::CANONICAL_FORM);
        let is_chosen = matches!(&destination, SaveTo::Output(to) if to.encoding().is_some_and(|it| !it.is_empty()));
        let format = follows_source.then(|| FileFormat::of(store, is_chosen)).flatten();
        let settings = self.settings(node, &destination, format.as_ref())?;
        let is_document = node.slot == Slot::DOCUMENT;
        let standalone = standalone_to_declare(
            config,
            if is_document { store.properties.standalone } else { None },
        );
        let is_declared = config.get(parameter::XML_DECLARATION);
        cx.source.version = settings.version;
        cx.source.is_standalone = is_declared && standalone == Some(true);
        cx.source.keeps_spelling = preserves;
        let output_dtd = OutputDtd::of(node, &settings, is_declared, cx.source.is_standalone);
        let stages = TreeStages::new(config, cx, settings, output_dtd);
        let rehearsal = stages.rehearse(config, cx, self.filter())?;

        let is_string = !matches!(destination, SaveTo::Output(_));
        let target = match destination {
            SaveTo::Output(output) => {
                output.open(settings.media_type(), settings.encoding, &cx.source.reporter)?
            }
            SaveTo::Memory(_) | SaveTo::Display => Target::Memory(String::new()),
        };
        let mut emitter = Emitter::new(
            config,
            Output::new(target, settings.encoding, expected_len(node)),
            settings,
        );
        spell_as_source(store, emitter.speller());
        match &format {
            Some(format) if is_document && settings.method != OutputMethod::Html => {
                format.start(&mut emitter, config, standalone)
            }
            _ => emitter.start(
                config,
                is_declared && (format.is_none() || emitter.needs_declaration()),
                standalone,
            ),
        }
        emitter.end_event(cx, node.slot)?;

        // Another version would change what the source's characters mean.
        let (text, is_whole) = match format
            .filter(|it| preserves && it.version() == store.properties.version)
        {
            _ if matches!(node.node_type(), NodeType::Attribute | NodeType::Notation) => {
                let is_whole = self.write_lone_node(cx, stages, &mut emitter)?;
                (complete(cx, &mut FixNamespaces::new(false, emitter), is_whole)?, is_whole)
            }
            Some(format) => {
                cx.source.copyable = Copyable::All;
                let mut preserve = Preserve::new(node, &format, config, &output_dtd, emitter);
                preserve.follows_line_ends = self.new_line.is_none();
                let mut method = FixNamespaces::new(settings.namespaces, preserve);
                let is_whole = stages.send_to(cx, self.filter(), rehearsal, &mut method)?;
                (complete(cx, &mut method, is_whole)?, is_whole)
            }
            None if settings.is_canonical && !settings.is_html_like() => {
                let canonical = Canonicalize::new(config, &mut cx.pool.names, emitter);
                let method = FixNamespaces::new(settings.namespaces, canonical);
                let (mut method, is_whole) = stages.send(cx, self.filter(), rehearsal, method)?;
                (complete(cx, &mut method, is_whole)?, is_whole)
            }
            None if settings.is_html_like() => {
                let mut method = method_for(config, cx, emitter);
                let is_whole = stages.send_to(cx, self.filter(), rehearsal, method.as_dyn())?;
                (complete(cx, method.as_dyn(), is_whole)?, is_whole)
            }
            None => {
                cx.source.copyable = emitter.copyable_in(node);
                let method = FixNamespaces::new(settings.namespaces, emitter);
                let (mut method, is_whole) = stages.send(cx, self.filter(), rehearsal, method)?;
                (complete(cx, &mut method, is_whole)?, is_whole)
            }
        };
        if is_string {
            cx.source.reporter.insist()?;
        }
        Ok(Saved { text, is_faithful: is_whole && !cx.source.reporter.went_on_after_error() })
    }

    fn settings(
        &self,
        node: Node<'_>,
        destination: &SaveTo<'_>,
        format: Option<&FileFormat<'_>>,
    ) -> Result<Settings, DOMError> {
        let properties = &node.document.store.properties;
        let kind = match (node.node_type(), destination) {
            (NodeType::Document | NodeType::Element, SaveTo::Display) => OutputKind::Excerpt,
            (NodeType::Document | NodeType::Element, _) => OutputKind::Document,
            (NodeType::Entity, _) => OutputKind::Entity,
            _ => OutputKind::Content,
        };
        let encoding = match destination {
            SaveTo::Output(output) => {
                encoding_for(properties, chosen_encoding(output, self.config)?)?
            }
            SaveTo::Memory(encoding) => *encoding,
            SaveTo::Display => Encoding::UTF_8,
        };
        let new_line = self.new_line.or_else(|| format?.new_line).unwrap_or(DEFAULT_NEW_LINE);
        Settings::new(self.config, kind, properties.version, encoding, new_line)
    }

    /// Writes an attribute or a notation, which has no event; `false` if the filter interrupted.
    fn write_lone_node(
        &mut self,
        cx: &mut TreeContext<'_>,
        stages: TreeStages<'_>,
        emitter: &mut Emitter<'_>,
    ) -> Result<bool, DOMError> {
        let node = Node::new(cx.source.document, cx.source.root);
        if let Some(notation) = node.as_notation() {
            emitter.speller().notation(
                notation.node_name(),
                notation.public_id(),
                notation.system_id(),
            );
            return Ok(true);
        }
        let filter =
            self.filter().filter(|filter| filter.what_to_show().shows(NodeType::Attribute));
        let action = filter.map_or(FilterAction::Accept, |filter| filter.accept_node(node));
        if action == FilterAction::Accept {
            stages.prepare_attribute(cx)?;
            cx.pool
                .attributes
                .iter()
                .for_each(|attribute| emitter.speller().attribute(cx, attribute));
        }
        Ok(action != FilterAction::Interrupt)
    }
}

/// Ends the output of the context's root.
fn complete(
    cx: &TreeContext<'_>,
    method: &mut dyn Method<'_>,
    is_whole: bool,
) -> Result<String, DOMError> {
    let (store, root, emitter) = (cx.source.store(), cx.source.root, method.emitter());
    if store.entity_data(root).is_some_and(|entity| !entity.is_expanded)
        && store.first_child(root).is_none()
    {
        let message = format!(
            "the text of the entity `{}` is not known, or not XML",
            store.qualified_name(root)
        );
        emitter.faults().push(DOMError::error(ErrorKind::Content, "unread-entity", message));
    }
    emitter.end();
    emitter.end_event(cx, root)?;
    method.finish(is_whole)
}

/// The order is the Recommendation's: the output's, the input's, the declared one, UTF-8.
fn encoding_for(properties: &Properties, chosen: Option<Encoding>) -> Result<Encoding, DOMError> {
    // Naming the encoding that the input is in keeps its byte order too.
    let input = properties
        .input_encoding
        .filter(|input| chosen.is_none_or(|chosen| chosen.name() == input.name()));
    match input.or(chosen) {
        Some(encoding) => Ok(encoding),
        None => properties.xml_encoding.as_deref().map_or(Ok(Encoding::UTF_8), Encoding::for_label),
    }
}

/// A guess at the size of the output, so that a string need not be moved as it grows.
fn expected_len(node: Node<'_>) -> usize {
    let store = &node.document.store;
    let len = match store.source_range(node.slot) {
        Some(range) => range.len(),
        None if node.node_type() != NodeType::Document => 0,
        None if store.source.text().is_empty() => {
            store.pool.text.len() + 16 * (store.nodes.len() + store.pool.attributes.len())
        }
        None => store.source.text().len(),
    };
    len + len / 8 + 64
}
