//! The stages that the events of a tree go through before the namespace fixup.

use super::emitter::Settings;
use super::file_format::needs_composing;
use super::filter::LSSerializerFilter;
use super::filtering::{AskFilter, FilterRef};
use super::fit_to_dtd::FitToDtd;
use super::inherit::{Inherit, Inheritance};
use super::layout::{AssignLayout, Survey};
use super::output_dtd::OutputDtd;
use crate::config::{DOMConfiguration, parameter};
use crate::dom::{
    FilterAction, Node, Slot, TreeContext, TreeSource, WhatToShow, add_attribute_of_tree, send_tree,
};
use crate::error::{DOMError, Outcome};
use crate::event::{
    ContentRules, Defaults, Discard, FixNamespaces, Layout, Normalize, Source, Stage, StartTag, Via,
};
use crate::text::{NameId, Normalization};
use crate::validate::{Validate, Validator};

/// What one output asks of them.
#[derive(Clone)]
pub(super) struct TreeStages<'a> {
    pub(super) rules: ContentRules,
    output_dtd: OutputDtd<'a>,
    inheritance: Inheritance,
    settings: Settings,
    normalization: Normalization,
}

/// What was found out before anything was written.
#[derive(Debug, Default)]
pub(super) struct Rehearsal {
    /// The filter's answers in their order, so that it is asked about each node only once.
    answers: Option<RecordedAnswers>,
    layouts: Option<Vec<Layout>>,
}

impl<'a> TreeStages<'a> {
    pub(super) fn new(
        config: &DOMConfiguration<'_>,
        cx: &mut TreeContext<'_>,
        settings: Settings,
        output_dtd: OutputDtd<'a>,
    ) -> Self {
        let mut rules = ContentRules::of(config);
        // A document's defaults are content, unless its DTD will supply them again.
        let loses_defaults = cx.source.root == Slot::DOCUMENT
            && output_dtd.loses_defaults(&settings)
            && !settings.is_html_like();
        rules.defaults = match cx.source.dtd() {
            dtd if cx.source.store().types.is_none() && dtd.is_none_or(|it| !it.has_defaults()) => {
                Defaults::Keep
            }
            _ if loses_defaults || !config.get(parameter::DISCARD_DEFAULT_CONTENT) => {
                Defaults::Specify
            }
            _ => Defaults::Discard,
        };
        rules.keeps_empty_references = !settings.is_canonical;
        rules.output_dtd = output_dtd.applied().cloned();
        cx.source.finds_whitespace = !rules.keeps_element_content_whitespace
            || !config.get(parameter::CDATA_SECTION_ELEMENTS).is_empty();
        let inheritance = Inheritance::of(config);
        let mut normalization = config.normalization();
        normalization.apply |= settings.is_canonical && needs_composing(cx.source.store());
        let normalization = cx.source.scan_for(normalization);
        Self { rules, output_dtd, inheritance, settings, normalization }
    }

    /// Runs the stages without an output, if the parameters need all of the content judged first:
    /// an invalid document then writes nothing, and the printer knows which elements hold text.
    pub(super) fn rehearse(
        &self,
        config: &DOMConfiguration<'_>,
        cx: &mut TreeContext<'_>,
        filter: Option<FilterRef<'_>>,
    ) -> Result<Rehearsal, DOMError> {
        let mut validator = Validator::for_tree(config, cx)?;
        if let (Some(validator), Some(dtd)) = (&mut validator, self.output_dtd.applied()) {
            validator.expect_defaults_of(dtd);
        }
        let is_indented = config.get(parameter::FORMAT_PRETTY_PRINT);
        // HTML's layout goes by what a browser shows, and needs no look ahead.
        if validator.is_none() && (!is_indented || self.settings.is_html_like()) {
            return Ok(Rehearsal {
                answers: None,
                layouts: self.settings.is_html_like().then(Vec::new),
            });
        }
        let mut recorder = filter.map(RecordingFilter::new);
        let filter = recorder.as_mut().map(|recorder| recorder as FilterRef<'_>);
        cx.source.reports_only_validity = true;
        // Whether a reference is expanded depends on the bindings of the output.
        let survey = if validator.is_some()
            || cx.source.dtd().is_some_and(|dtd| !dtd.entities.is_empty())
        {
            let is_of_schema = validator.as_ref().is_some_and(Validator::is_of_schema);
            let next = if is_of_schema { Survey::for_schema() } else { Survey::default() };
            let mut end =
                FixNamespaces::new(self.settings.namespaces, Validate { validator, next });
            self.clone().send_to(cx, filter, Rehearsal::default(), &mut end)?;
            end.next.next
        } else if filter.is_some() {
            let mut stages =
                self.rules.clone().before(AskFilter::new(filter, &self.rules, Survey::default()));
            send_tree(cx, &mut stages)?;
            stages.next.next
        } else {
            let mut stages = self.rules.clone().before(Survey::alone());
            send_tree(cx, &mut stages)?;
            stages.next
        };
        cx.source.reports_only_validity = false;
        let answers = recorder.map(RecordingFilter::into_answers);
        Ok(Rehearsal {
            answers,
            layouts: (is_indented || self.settings.is_html_like()).then_some(survey.layouts),
        })
    }

    /// Sends the tree to `end`. Gives that back, and `false` if the filter interrupted.
    pub(super) fn send<'t, N: Stage<TreeSource<'t>>>(
        self,
        cx: &mut TreeContext<'t>,
        filter: Option<FilterRef<'_>>,
        rehearsal: Rehearsal,
        end: N,
    ) -> Result<(N, bool), DOMError> {
        if filter.is_some() || rehearsal.layouts.is_some() || self.normalization.is_active() {
            return self.send_through_all(cx, filter, rehearsal, end);
        }
        // Even a stage that is off costs each event a test, so these three are left out.
        let next = FitToDtd::new(self.output_dtd, &self.rules, &self.settings, end);
        let mut stages = self.rules.before(Inherit { inheritance: self.inheritance, next });
        let is_whole = send_tree(cx, &mut stages)?;
        Ok((stages.next.next.next, is_whole))
    }

    /// tree -> content rules -> filter -> inherit -> output's DTD -> layout -> normalize -> `end`
    fn send_through_all<'t, N: Stage<TreeSource<'t>>>(
        self,
        cx: &mut TreeContext<'t>,
        filter: Option<FilterRef<'_>>,
        Rehearsal { mut answers, layouts }: Rehearsal,
        end: N,
    ) -> Result<(N, bool), DOMError> {
        let filter = match &mut answers {
            Some(answers) => Some(answers as FilterRef<'_>),
            None => filter.map(|filter| filter as FilterRef<'_>),
        };
        let next = Normalize::for_saving(self.normalization, end);
        let next = AssignLayout::new(cx.source.store(), layouts, next);
        let next = FitToDtd::new(self.output_dtd, &self.rules, &self.settings, next);
        let next = Inherit { inheritance: self.inheritance, next };
        let next = AskFilter::new(filter, &self.rules, next);
        let mut stages = self.rules.before(next);
        let is_whole = send_tree(cx, &mut stages)?;
        Ok((stages.next.next.next.next.next.next, is_whole))
    }

    /// The same, through the one compiled chain that all the less usual ends share.
    pub(super) fn send_to<'t>(
        self,
        cx: &mut TreeContext<'t>,
        filter: Option<FilterRef<'_>>,
        rehearsal: Rehearsal,
        end: &mut dyn Stage<TreeSource<'t>>,
    ) -> Result<bool, DOMError> {
        self.send_through_all(cx, filter, rehearsal, Via(end)).map(|(_, is_whole)| is_whole)
    }

    /// Sends an attribute that is written alone, as if it stood in a tag without a name.
    pub(super) fn prepare_attribute(self, cx: &mut TreeContext<'_>) -> Outcome {
        let mut tag = StartTag::new(NameId::NONE, 0, cx.source.root);
        add_attribute_of_tree(cx, cx.source.root);
        tag.has_references = !cx.references.is_empty();
        let next = Normalize::for_saving(self.normalization, Discard);
        FitToDtd::new(self.output_dtd, &self.rules, &self.settings, next)
            .start_element(cx, &mut tag)
            .map(drop)
    }
}

struct RecordingFilter<'f> {
    filter: FilterRef<'f>,
    shown: WhatToShow,
    answers: Vec<FilterAction>,
}

impl<'f> RecordingFilter<'f> {
    fn new(filter: FilterRef<'f>) -> Self {
        Self { shown: filter.what_to_show(), filter, answers: Vec::new() }
    }

    fn into_answers(self) -> RecordedAnswers {
        RecordedAnswers { shown: self.shown, answers: self.answers.into_iter() }
    }
}

impl LSSerializerFilter for RecordingFilter<'_> {
    fn accept_node(&mut self, node: Node<'_>) -> FilterAction {
        let action = self.filter.accept_node(node);
        self.answers.push(action);
        action
    }

    fn what_to_show(&self) -> WhatToShow {
        self.shown
    }
}

#[derive(Debug)]
struct RecordedAnswers {
    shown: WhatToShow,
    answers: std::vec::IntoIter<FilterAction>,
}

impl LSSerializerFilter for RecordedAnswers {
    fn accept_node(&mut self, _: Node<'_>) -> FilterAction {
        self.answers.next().unwrap_or(FilterAction::Interrupt)
    }

    fn what_to_show(&self) -> WhatToShow {
        self.shown
    }
}
