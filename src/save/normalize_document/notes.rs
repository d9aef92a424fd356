//! Notes what the stages of a save change, while the tree is being read.

use super::changes::TreeChange;
use crate::dom::{NodeType, Slot, Store, TreeContext, TreeSource, instruction_loses_base};
use crate::error::{DOMError, ErrorKind, Outcome};
use crate::event::{Answer, Binding, ContentRules, Event, Flow, Stage, StartTag, TextEvent};
use crate::save::emitter::{Output, Settings, Speller};
use crate::text::{AttributeRecord, Flags, NONE, NameId, Value};

/// The end of a chain that compares each event with its node. It spells the event too, for no
/// output, so that it finds just the faults that a save finds.
pub(super) struct NoteChanges {
    pub(super) changes: Vec<TreeChange>,
    /// The texts that errors were about, which stay when they are joined with others.
    pub(super) faulty: Vec<Slot>,
    speller: Speller<'static>,
    keeps_declarations: bool,
    is_canonical: bool,
}

impl NoteChanges {
    pub(super) fn new(rules: &ContentRules, settings: Settings) -> Self {
        Self {
            changes: Vec::new(),
            faulty: Vec::new(),
            speller: Speller::new(Output::in_memory(), settings),
            keeps_declarations: rules.keeps_declarations,
            is_canonical: !rules.keeps_doctype,
        }
    }

    fn compare_value(&mut self, cx: &TreeContext<'_>, slot: Slot, value: Value) {
        if value.flags.contains(Flags::TEMPORARY) {
            self.changes.push(TreeChange::SetValue(slot, cx.text(value).to_owned()));
        }
    }

    fn compare_name(&mut self, cx: &TreeContext<'_>, slot: Slot, name: NameId) {
        if name != cx.source.store().name(slot) {
            self.changes.push(TreeChange::SetName(slot, name));
        }
    }

    fn report_faults(&mut self, cx: &TreeContext<'_>, slot: Slot) -> Outcome {
        self.speller.out().clear();
        if self.speller.faults().has_error() {
            self.faulty.push(slot);
        }
        self.speller.faults().report(cx, slot)
    }

    /// A declaration goes if the parameters ask for that. Any other attribute that a stage has
    /// dropped was reported as faulty, and stays for the user to mend.
    fn note_dropped_declarations(&mut self, cx: &TreeContext<'_>, tag: &StartTag<Slot>) {
        let store = cx.source.store();
        let mut kept = cx
            .attributes(tag)
            .iter()
            .map(AttributeRecord::key)
            .filter(|&key| key != NONE)
            .peekable();
        for attribute in store.attributes(tag.place) {
            let key = attribute.attribute_index() as u32;
            let Some(prefix) = store.names().record(store.name(attribute)).declared_prefix() else {
                kept.next_if_eq(&key);
                continue;
            };
            let is_kept = kept.next_if_eq(&key).is_some();
            let is_superfluous =
                || cx.scope.binding_of(prefix).is_none_or(Binding::is_superfluous) || !is_kept;
            if (!is_kept && !self.keeps_declarations) || (self.is_canonical && is_superfluous()) {
                self.changes.push(TreeChange::Discard(attribute));
            }
        }
    }
}

/// Appendix B.1 makes each an error. Saving copes with them, so only a handler is troubled.
fn report_level_1(cx: &TreeContext<'_>, slot: Slot) -> Outcome {
    let store = cx.source.store();
    if !store.names().record(store.name(slot)).level_1 || !cx.source.reporter.has_handler() {
        return Ok(());
    }
    let message = format!(
        "`{}` was made without namespaces, so it gets no fixup",
        store.qualified_name(slot)
    );
    cx.report(DOMError::error(ErrorKind::Content, "level-1-node", message), slot)
}

impl<'t> Stage<TreeSource<'t>> for NoteChanges {
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        let (store, namespaces) = (cx.source.store(), self.speller.settings().namespaces);
        self.compare_name(cx, tag.place, tag.name);
        if namespaces {
            report_level_1(cx, tag.place)?;
        }
        let mut added = Vec::new();
        for attribute in cx.attributes(tag) {
            let Some(slot) = Slot::attribute_link(attribute.key()) else {
                added.push((attribute.name, cx.text(attribute.value()).to_owned()));
                continue;
            };
            self.compare_name(cx, slot, attribute.name);
            self.compare_value(cx, slot, attribute.value());
            if (store.flags(slot) - attribute.flags).contains(Flags::DEFAULTED) {
                self.changes.push(TreeChange::Specify(slot));
            }
            self.speller.attribute_value(cx.text(attribute.value()), &[], '"');
            self.report_faults(cx, slot)?;
            if namespaces {
                report_level_1(cx, slot)?;
            }
        }
        if namespaces {
            self.note_dropped_declarations(cx, tag);
        }
        if !added.is_empty() && self.keeps_declarations {
            self.changes.push(TreeChange::Declare(tag.place, added));
        }
        Ok(Flow::Enter)
    }

    fn text(
        &mut self,
        cx: &mut TreeContext<'t>,
        TextEvent { value, place, .. }: TextEvent<Slot>,
    ) -> Outcome {
        let store = cx.source.store();
        if store.node_type(place) == NodeType::CDATASection {
            self.changes.push(TreeChange::MakeText(place));
        } else if (value.flags - store.flags(place)).contains(Flags::ELEMENT_CONTENT_WHITESPACE) {
            self.changes.push(TreeChange::MarkWhitespace(place));
        }
        self.compare_value(cx, place, value);
        if !value.flags.contains(Flags::PLAIN) {
            self.speller.text(cx.text(value));
        }
        self.report_faults(cx, place)
    }

    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        let store = cx.source.store();
        match event {
            Event::CdataSection(value) => {
                self.compare_value(cx, place, value);
                self.speller.cdata_section(cx.text(value));
                if self.speller.settings().splits_cdata_sections && cx.text(value).contains("]]>") {
                    self.changes.push(TreeChange::Split(place));
                }
            }
            Event::Comment(value) => {
                self.compare_value(cx, place, value);
                self.speller.comment(cx.text(value));
            }
            Event::Instruction { target, data } => {
                self.compare_name(cx, place, target);
                self.compare_value(cx, place, data);
                self.speller.processing_instruction(cx.names().qualified(target), cx.text(data));
                if entity_around(store, place).is_some() {
                    cx.report(instruction_loses_base(), place)?;
                }
            }
            // What a reference holds is left alone.
            Event::Reference { .. } => return Ok(Flow::PassOver),
            Event::Unwrapped if store.node_type(place) == NodeType::EntityReference => {
                self.changes.push(TreeChange::Unwrap(place))
            }
            Event::LeftOut | Event::Unwrapped => self.changes.push(TreeChange::Discard(place)),
            Event::Doctype(_) | Event::EndReference | Event::End => {}
        }
        self.report_faults(cx, place).map(|()| Flow::Enter)
    }
}

/// The URI of the external entity at whose top level a node stands.
fn entity_around(store: &Store, slot: Slot) -> Option<&str> {
    let references = store.lineage(slot).skip(1);
    let mut references =
        references.take_while(|&it| store.node_type(it) == NodeType::EntityReference);
    references.find_map(|reference| store.external_entity_uri(reference))
}
