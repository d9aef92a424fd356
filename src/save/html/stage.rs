use super::writer::HtmlWriter;
use crate::config::{DOMConfiguration, OutputMethod};
use crate::dom::{Slot, TreeContext, TreeSource};
use crate::error::Outcome;
use crate::event::{Answer, Event, Flow, Stage, StartTag, TextEvent};
use crate::html;
use crate::save::emitter::Emitter;

/// The end of a chain for the methods html and xhtml.
pub(crate) struct HtmlMethod<'o> {
    pub(crate) writer: HtmlWriter,
    pub(crate) emitter: Emitter<'o>,
}

impl<'o> HtmlMethod<'o> {
    pub(crate) fn new(
        config: &DOMConfiguration<'_>,
        cx: &mut TreeContext<'_>,
        emitter: Emitter<'o>,
    ) -> Self {
        if emitter.settings().method == OutputMethod::Html {
            // HTML knows this prefix without a declaration.
            cx.scope.bind(cx.pool.names.atom("xlink"), cx.pool.names.atom(html::XLINK_NAMESPACE));
        }
        Self { writer: HtmlWriter::new(config, emitter.settings()), emitter }
    }
}

impl<'t> Stage<TreeSource<'t>> for HtmlMethod<'_> {
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        self.writer.start_element(&mut self.emitter, cx, tag)?;
        self.emitter.end_event(cx, tag.place).map(|()| Flow::Enter)
    }

    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        self.writer.end_element(&mut self.emitter, cx);
        self.emitter.end_event(cx, place)
    }

    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        self.writer.text(&mut self.emitter, cx.text(text.value));
        self.emitter.end_event(cx, text.place)
    }

    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        let Self { writer, emitter } = self;
        match event {
            Event::Doctype(dtd) => writer.doctype(emitter, dtd),
            Event::CdataSection(value) => writer.cdata_section(emitter, cx.text(value)),
            Event::Comment(value) => writer.comment(emitter, cx.text(value)),
            Event::Instruction { target, data } => {
                writer.processing_instruction(emitter, cx.names().qualified(target), cx.text(data))
            }
            Event::Reference { name, .. } => {
                writer.entity_reference(emitter, cx.names().qualified(name))
            }
            Event::EndReference | Event::LeftOut | Event::Unwrapped | Event::End => {
                return Ok(Flow::Enter);
            }
        }
        emitter.after_node(cx, place);
        emitter.end_event(cx, place).map(|()| Flow::PassOver)
    }
}
