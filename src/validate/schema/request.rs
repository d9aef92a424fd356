//! Finds the schema that the parameters or a document ask for, and validates against it in a chain.

use std::any::Any;
use std::sync::Arc;

use super::components::Components;
use super::content::ElementId;
use super::defaults::{add_defaults, is_earlier_default};
use super::hints::{HINT_NAMES, HintedSchema, hints};
use super::instance::{Finding, SchemaValidator, Wanted};
use super::names::{XSD_NAMESPACE, XSI_NAMESPACE};
use super::type_system::SchemaTypes;
use crate::config::{DOMConfiguration, parameter};
use crate::dom::{Document, Node, Slot, TreeContext, TypeTable};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Answer, Context, Dtd, Event, Flow, Source, Stage, StartTag, TextEvent};
use crate::text::Flags;

/// The schema that a tree was last validated against.
fn schema_of(document: &Document) -> Option<Arc<Components>> {
    let system: &dyn Any = &*document.store.types.as_ref()?.system;
    Some(Arc::clone(&system.downcast_ref::<SchemaTypes>()?.schema))
}

/// Validation against a schema that may be known only once the root has come.
pub(crate) struct SchemaStage<'h, M> {
    config: DOMConfiguration<'h>,
    schema: Option<Arc<Components>>,
    /// The parameters ask for a schema. Otherwise only a document without a DTD can.
    is_asked_for: bool,
    expects_root: bool,
    /// The validator's findings go into the events.
    amends: bool,
    /// For a subtree, the names of its root's ancestors lead to this declaration.
    subtree: Option<Option<ElementId>>,
    /// The DTD whose defaults a parser of the output will add to the events.
    output_dtd: Option<Arc<Dtd>>,
    /// Set unless the schema came compiled.
    hinted: Option<Box<HintedSchema<'h>>>,
    validator: Option<SchemaValidator<M>>,
}

impl<'h, M: Clone> SchemaStage<'h, M> {
    /// `None` if `schema-type` rules a schema out.
    pub(crate) fn new(config: &DOMConfiguration<'h>, amends: bool) -> Option<Self> {
        let schema = config.compiled_schema.clone().and_then(|schema| schema.downcast().ok());
        let is_asked_for = match config.get(parameter::SCHEMA_TYPE) {
            "" => schema.is_some() || !config.get(parameter::SCHEMA_LOCATION).is_empty(),
            XSD_NAMESPACE => true,
            _ => return None,
        };
        Some(Self {
            config: config.clone(),
            schema,
            is_asked_for,
            expects_root: true,
            amends,
            subtree: None,
            output_dtd: None,
            hinted: None,
            validator: None,
        })
    }

    /// The same for a tree; also `None` if its DTD applies.
    pub(crate) fn for_tree(config: &DOMConfiguration<'h>, cx: &TreeContext<'_>) -> Option<Self> {
        let (mut stage, document) = (Self::new(config, false)?, cx.source.document);
        if stage.schema.is_none() && config.get(parameter::SCHEMA_LOCATION).is_empty() {
            stage.schema = schema_of(document);
        }
        let has_hints = document.document_element().is_some_and(|root| {
            HINT_NAMES.iter().any(|it| root.has_attribute_ns(Some(XSI_NAMESPACE), it))
        });
        stage.is_asked_for |= cx.source.dtd().is_none() && (has_hints || stage.schema.is_some());
        if cx.source.root != Slot::DOCUMENT {
            let root = Node::new(document, cx.source.root);
            stage.subtree = Some(
                root.as_element()
                    .and(stage.schema.as_ref())
                    .and_then(|it| it.declaration_in_place(root)),
            );
        }
        stage.is_asked_for.then_some(stage)
    }

    pub(crate) fn is_asked_for(&self) -> bool {
        self.is_asked_for
    }

    /// Whether it applies to the document that has this root.
    pub(crate) fn applies<S: Source>(&self, cx: &Context<S>, root: &StartTag<S::Place>) -> bool {
        self.is_asked_for || (cx.source.dtd().is_none() && !hints(cx, root).is_empty())
    }

    fn wanted(&self) -> Wanted {
        Wanted {
            defaults_and_ids: true,
            values: self.config.get(parameter::DATATYPE_NORMALIZATION),
            types: false,
        }
    }

    #[cold]
    fn start<S: Source>(&mut self, cx: &Context<S>, root: &StartTag<S::Place>) -> Outcome {
        self.expects_root = false;
        let schema = match self.schema.take() {
            Some(schema) => schema,
            None => {
                let (hinted, schema) = HintedSchema::start(&self.config, cx, root)?;
                self.hinted = Some(Box::new(hinted));
                schema
            }
        };
        let name =
            schema.symbols.find(cx.names().namespace(root.name), cx.names().local(root.name));
        if self.config.get(parameter::VALIDATE)
            || schema.global_elements.contains_key(&name)
            || self.subtree.flatten().is_some()
        {
            let wanted = if self.amends { self.wanted() } else { Wanted::default() };
            let validator = self.validator.insert(SchemaValidator::new(schema, wanted));
            self.subtree.iter().for_each(|&root| validator.expect_subtree(root));
        }
        Ok(())
    }

    pub(crate) fn expect_defaults_of(&mut self, dtd: &Arc<Dtd>) {
        self.output_dtd = dtd.has_defaults().then(|| Arc::clone(dtd));
    }

    /// Whether white space in the innermost element could make it invalid.
    pub(crate) fn minds_space(&self) -> bool {
        self.validator.as_ref().is_some_and(SchemaValidator::minds_space)
    }

    /// Validates a text, and gives the flags that it gains.
    #[inline(always)]
    pub(crate) fn check_text<S: Source<Mark = M>>(
        &mut self,
        cx: &Context<S>,
        text: TextEvent<S::Place>,
    ) -> Result<Flags, DOMError> {
        let Some(validator) = &mut self.validator else { return Ok(Flags::empty()) };
        let is_layout = validator.check_text(cx, text)?;
        Ok(if is_layout && self.amends {
            Flags::ELEMENT_CONTENT_WHITESPACE
        } else {
            Flags::empty()
        })
    }

    /// Gives the tree whose events it has seen its types, and what the events could not bring.
    pub(crate) fn complete(self, document: &mut Document) -> Outcome {
        let wanted = Wanted { defaults_and_ids: !self.amends, ..self.wanted() };
        let Some(SchemaValidator { schema, .. }) = self.validator else { return Ok(()) };
        let types = TypeTable::new(Arc::new(SchemaTypes::new(Arc::clone(&schema))));
        document.complete_from_schema(&schema, types, wanted, &self.config)
    }
}

/// Validates a tag with the defaults that a parser would find, and leaves it as it was.
#[inline(never)]
fn check_as_loaded<S: Source>(
    validator: &mut SchemaValidator<S::Mark>,
    cx: &mut Context<S>,
    mut tag: StartTag<S::Place>,
    dtd: Option<&Dtd>,
) -> Answer {
    let has_defaults = cx.attributes(&tag).iter().any(|it| it.flags.contains(Flags::DEFAULTED));
    if !has_defaults && dtd.is_none() {
        return validator.start_element(cx, &mut tag);
    }
    let (given, original) = (cx.pool.attributes.clone(), tag);
    cx.retain_attributes(&mut tag, |cx, it| {
        (!is_earlier_default(cx, &original, &it)).then_some(it)
    });
    dtd.map_or(Ok(()), |dtd| add_defaults(cx, &tag, dtd))?;
    let answer = validator.start_element(cx, &mut tag);
    cx.pool.attributes = given;
    answer
}

#[inline(never)]
fn amend<S: Source>(
    validator: &mut SchemaValidator<S::Mark>,
    cx: &mut Context<S>,
    tag: &mut StartTag<S::Place>,
) -> Outcome {
    let (findings, schema) = validator.take_findings();
    for finding in findings {
        match finding {
            Finding::Id(ordinal) => {
                cx.pool.attributes[tag.first_attribute + ordinal].flags |= Flags::ID
            }
            Finding::AttributeValue(ordinal, value) => {
                cx.set_value(tag.first_attribute + ordinal, &value)?;
                tag.is_changed = true;
            }
            Finding::Default { name, value } => {
                charge(cx, value.len(), tag.place)?;
                let name = schema.attribute_name(cx, name);
                cx.add_attribute(name, &value, Flags::DEFAULTED)?;
            }
            Finding::DefaultText(len) => charge(cx, len, tag.place)?,
            Finding::Text(_) | Finding::Type(_) | Finding::AttributeType(..) => {}
        }
    }
    Ok(())
}

fn charge<S: Source>(cx: &mut Context<S>, default_len: usize, tag: S::Place) -> Outcome {
    cx.source.charge_for_default(default_len, tag).or_else(|limit| cx.report(limit, tag))
}

impl<S: Source> Stage<S> for SchemaStage<'_, S::Mark> {
    #[inline(always)]
    fn start_element(&mut self, cx: &mut Context<S>, tag: &mut StartTag<S::Place>) -> Answer {
        if self.expects_root {
            self.start(cx, tag)?;
        }
        if let Some(validator) = &mut self.validator {
            if let Some(hinted) = &mut self.hinted {
                hinted.extend(cx, tag, validator)?;
            }
            if !self.amends {
                return tag.rarely(|tag| {
                    check_as_loaded(validator, cx, *tag, self.output_dtd.as_deref())
                });
            }
            validator.start_element(cx, tag)?;
            if validator.has_findings() {
                amend(validator, cx, tag)?;
            }
        }
        Ok(Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut Context<S>, place: S::Place) -> Outcome {
        let Some(validator) = &mut self.validator else { return Ok(()) };
        validator.end_element(cx, place)
    }

    fn text(&mut self, cx: &mut Context<S>, text: TextEvent<S::Place>) -> Outcome {
        self.check_text(cx, text).map(drop)
    }

    fn other(&mut self, cx: &mut Context<S>, event: Event<'_>, place: S::Place) -> Answer {
        let lacks_root = matches!(event, Event::End) && self.expects_root && self.subtree.is_none();
        if lacks_root && self.config.get(parameter::VALIDATE) {
            cx.report(
                DOMError::error(
                    ErrorKind::Invalid,
                    "cvc-elt.1",
                    "the document has no root element",
                ),
                place,
            )?;
        }
        self.validator
            .as_mut()
            .map_or(Ok(Flow::Enter), |validator| validator.other(cx, event, place))
    }
}
