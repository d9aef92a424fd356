//! The end of a save's chain: it keeps the structure of the output, and has each event spelled.

use super::output::Output;
use super::printer::Printer;
use super::settings::{EmptyTag, OutputKind, Settings};
use super::speller::Speller;
use crate::config::{DOMConfiguration, OutputMethod, parameter};
use crate::dom::{Copyable, Node, Slot, TreeContext, TreeSource};
use crate::error::{DOMError, Outcome};
use crate::event::{Answer, Copied, Event, ExternalId, Faults, Flow, Stage, StartTag, TextEvent};
use crate::text::{Flags, NameId, NameTable, Span, Value, XmlVersion, chars, rarely};

/// What is done with the text of an open element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum TextMode {
    /// It is written as it is, and there is no printer to tell.
    Plain,
    AsItIs,
    /// No element is open.
    TopLevel,
    /// It is all white space, which the printer replaces.
    Dropped,
    /// The printer decides for each piece.
    Printed,
    Cdata,
}

#[derive(Clone, Copy, Debug)]
struct OpenTag {
    name: NameId,
    /// The mode of what holds the element.
    outer_mode: TextMode,
}

pub(crate) struct Emitter<'o> {
    speller: Speller<'o>,
    printer: Option<Printer>,
    cdata_elements: Vec<String>,
    /// The identifiers that `doctype-public` and `doctype-system` give.
    doctype_override: Option<ExternalId>,
    open: Vec<OpenTag>,
    mode: TextMode,
    /// The last thing written is a start tag, which may yet become an empty-element tag.
    is_empty: bool,
    /// The next item outside the root starts a line.
    needs_line: bool,
    ends_with_new_line: bool,
    has_doctype: bool,
    has_root: bool,
}

impl<'o> Emitter<'o> {
    pub(crate) fn new(
        config: &DOMConfiguration<'_>,
        mut out: Output<'o>,
        settings: Settings,
    ) -> Self {
        // The canonical form has one spelling, and HTML has its own use for the list.
        let has_cdata_elements = !settings.is_canonical && !settings.is_html_like();
        let listed =
            if has_cdata_elements { config.get(parameter::CDATA_SECTION_ELEMENTS) } else { "" };
        let cdata_elements: Vec<_> = listed.split_ascii_whitespace().map(str::to_owned).collect();
        let given =
            |key| Some(config.get::<str>(key)).filter(|it| !it.is_empty()).map(str::to_owned);
        let printer = config
            .get(parameter::FORMAT_PRETTY_PRINT)
            .then(|| Printer::new(config, &settings, &mut out));
        Self {
            speller: Speller::new(out, settings),
            printer,
            cdata_elements,
            doctype_override: settings.overrides_doctype.then(|| ExternalId {
                public_id: given(parameter::DOCTYPE_PUBLIC),
                system_id: given(parameter::DOCTYPE_SYSTEM),
            }),
            open: Vec::with_capacity(16),
            mode: TextMode::TopLevel,
            is_empty: false,
            needs_line: false,
            ends_with_new_line: !settings.is_canonical && config.get(parameter::FINAL_NEWLINE),
            has_doctype: false,
            has_root: false,
        }
    }

    /// For an output method that spells some markup itself.
    #[inline(always)]
    pub(crate) fn speller(&mut self) -> &mut Speller<'o> {
        &mut self.speller
    }

    pub(crate) fn faults(&mut self) -> &mut Faults {
        self.speller.faults()
    }

    #[inline(always)]
    pub(crate) fn settings(&self) -> &Settings {
        self.speller.settings()
    }

    /// Whether a parser could not do without the declaration.
    pub(crate) fn needs_declaration(&self) -> bool {
        let Settings { version, encoding, .. } = *self.settings();
        version != XmlVersion::V1_0
            || (encoding.needs_declaration() && self.speller.out.takes_bytes())
    }

    /// Starts the output: the byte order mark, and the declaration if it `is_declared`.
    pub(crate) fn start(
        &mut self,
        config: &DOMConfiguration<'_>,
        is_declared: bool,
        standalone: Option<bool>,
    ) {
        let Settings { encoding, is_canonical, method, version, kind, .. } = *self.settings();
        // An HTML parser knows UTF-16 only by its mark.
        if encoding.requires_byte_order_mark()
            || (method == OutputMethod::Html && encoding.is_utf16())
            || (config.get(parameter::BYTE_ORDER_MARK) && encoding.is_utf8() && !is_canonical)
        {
            self.speller.out.start_with_byte_order_mark();
        }
        let says_nothing =
            version == XmlVersion::V1_0 && !encoding.needs_declaration() && standalone.is_none();
        // XHTML 1.0, C.1: an HTML parser takes the declaration for a comment.
        let is_unwanted =
            method == OutputMethod::Html || (method == OutputMethod::Xhtml && says_nothing);
        if kind == OutputKind::Content || is_unwanted {
            return;
        }
        if is_declared {
            self.speller.declaration(if kind == OutputKind::Entity { None } else { standalone });
            self.after_declaration(config);
        } else {
            self.omit_declaration();
        }
    }

    pub(crate) fn after_declaration(&mut self, config: &DOMConfiguration<'_>) {
        self.needs_line = config.get(parameter::NEWLINE_AFTER_DECLARATION);
    }

    pub(crate) fn omit_declaration(&mut self) {
        if self.needs_declaration() {
            let message =
                "without an XML declaration, a parser cannot tell the version or the encoding";
            self.faults().push(DOMError::warning("xml-declaration-needed", message));
        }
    }

    /// Which elements of an output that is all of `root` can be copied from its source.
    pub(crate) fn copyable_in(&self, root: Node<'_>) -> Copyable {
        let (store, settings) = (&root.document.store, self.settings());
        let has_source_context = root.slot == Slot::DOCUMENT && !store.changes.has_new_contexts();
        let was_checked_alike = !settings.namespaces || !store.names().has_unchecked_names();
        if has_source_context
            && !store.source.text().is_empty()
            && was_checked_alike
            && self.cdata_elements.is_empty()
            && self.printer.as_ref().is_none_or(|printer| !printer.wraps_lines())
            && settings.spells_plainly()
        {
            Copyable::PlainlySpelled
        } else {
            Copyable::None
        }
    }

    /// Whether a doctype may come next.
    pub(crate) fn takes_doctype(&self) -> bool {
        self.settings().is_document() && !self.has_doctype && !self.has_root
    }

    pub(crate) fn doctype(&mut self, name: &str, id: &ExternalId, internal_subset: Option<&str>) {
        self.has_doctype = true;
        if !self.settings().omits_doctype {
            self.before_markup();
            let id = self.doctype_override.as_ref().unwrap_or(id);
            self.speller.doctype(name, id, internal_subset.filter(|subset| !subset.is_empty()));
        }
    }

    #[inline(always)]
    pub(crate) fn is_outside_root(&self) -> bool {
        self.mode == TextMode::TopLevel && self.settings().is_document()
    }

    /// Whether the output is a document whose root element has started.
    pub(crate) fn has_root(&self) -> bool {
        self.has_root
    }

    pub(crate) fn is_pretty_printing(&self) -> bool {
        self.printer.is_some()
    }

    /// Takes white space in the innermost element for layout again, after `before_text`.
    pub(crate) fn resume_layout(&mut self) {
        self.printer.iter_mut().for_each(Printer::resume);
    }

    /// Says that the innermost element has content, so that its start tag stays one.
    #[inline(always)]
    pub(crate) fn note_content(&mut self) {
        self.is_empty = false;
    }

    /// Says that the caller has written, or will write, what stands between items outside the root.
    pub(crate) fn separate_by_hand(&mut self) {
        self.needs_line = false;
        self.ends_with_new_line = false;
    }

    #[inline(always)]
    fn before_markup(&mut self) {
        self.note_content();
        if self.is_outside_root() {
            rarely();
            self.before_top_level_item();
        } else if let Some(printer) = &mut self.printer {
            printer.before_markup(&mut self.speller);
        }
    }

    #[inline(never)]
    fn before_top_level_item(&mut self) {
        // An HTML parser adds what follows the root to the text of `body`.
        if self.has_root && self.settings().is_html_like() {
            return;
        } else if std::mem::replace(&mut self.needs_line, true) {
            self.speller.new_line();
        }
        if let Some(printer) = &mut self.printer {
            printer.keep_blank_lines(&mut self.speller);
        }
    }

    /// Counts an element that is about to be written.
    #[inline(always)]
    pub(crate) fn before_element(&mut self, names: &NameTable, name: NameId) {
        if self.is_outside_root() {
            rarely();
            self.before_root(names, name)
        } else {
            self.before_markup()
        }
    }

    #[inline(never)]
    fn before_root(&mut self, names: &NameTable, name: NameId) {
        if self.has_root {
            let message = "a document has one root element, and this would be a second";
            self.faults().ill_formed("invalid-structure", message);
        } else if !self.has_doctype && self.doctype_override.is_some() {
            self.doctype(names.qualified(name), &ExternalId::default(), None);
        }
        self.before_markup();
        self.has_root = true;
    }

    /// Enters an element whose start tag has been written. `leave` ends it.
    #[inline(always)]
    pub(crate) fn enter(&mut self, names: &NameTable, name: NameId) {
        self.open.push(OpenTag { name, outer_mode: self.mode });
        self.mode = match &self.printer {
            _ if !self.cdata_elements.is_empty() && self.is_cdata_element(names, name) => {
                TextMode::Cdata
            }
            Some(printer) if printer.drops_text() => TextMode::Dropped,
            Some(printer) if printer.may_change_text() => TextMode::Printed,
            None if self.cdata_elements.is_empty() => TextMode::Plain,
            _ => TextMode::AsItIs,
        };
    }

    #[inline(never)]
    fn is_cdata_element(&self, names: &NameTable, name: NameId) -> bool {
        self.cdata_elements.iter().any(|listed| {
            match listed.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
                Some(expanded) => expanded == (names.namespace(name), names.local(name)),
                None => listed == names.qualified(name),
            }
        })
    }

    /// Leaves the innermost element, and gives its name.
    #[inline(always)]
    pub(crate) fn leave(&mut self) -> Option<NameId> {
        let OpenTag { name, outer_mode } = self.open.pop()?;
        self.mode = outer_mode;
        Some(name)
    }

    #[inline(always)]
    pub(crate) fn start_tag(&mut self, cx: &TreeContext<'_>, tag: &StartTag<Slot>) {
        // What is plain holds only what is plain, and has nothing between its tags.
        if self.mode == TextMode::Plain {
            self.speller.start_tag(cx, tag);
            self.open.push(OpenTag { name: tag.name, outer_mode: TextMode::Plain });
            self.is_empty = true;
            return;
        }
        self.before_element(cx.names(), tag.name);
        let start = self.speller.out.len();
        self.speller.start_tag(cx, tag);
        if let Some(printer) = &mut self.printer {
            printer.enter(&mut self.speller, start, tag.layout);
        }
        self.enter(cx.names(), tag.name);
        self.is_empty = true;
    }

    /// Ends the innermost element. Without content, its start tag ends as `empty` says.
    #[inline(always)]
    pub(crate) fn end_tag(&mut self, cx: &TreeContext<'_>, empty: EmptyTag) {
        let Some(name) = self.leave() else { return };
        let mut is_empty = std::mem::take(&mut self.is_empty);
        if self.mode != TextMode::Plain
            && let Some(printer) = &mut self.printer
        {
            is_empty &= !printer.leave(&mut self.speller);
        }
        let out = &mut self.speller.out;
        if !is_empty || empty == EmptyTag::Expanded {
            out.push_tag("</", cx, name);
        } else if empty == EmptyTag::Compact {
            out.end_empty_tag();
        } else if empty == EmptyTag::Spaced {
            rarely();
            out.reopen_tag();
            out.push(" />");
        }
    }

    /// `false` if text may not stand here, and is to be left out.
    pub(crate) fn before_text(&mut self) -> bool {
        self.note_content();
        if let Some(printer) = &mut self.printer {
            printer.before_text(&mut self.speller);
        }
        let message = "text may not stand outside the root element";
        !(self.is_outside_root() && self.faults().ill_formed("invalid-structure", message))
    }

    pub(crate) fn write_text(&mut self, text: &str) {
        self.write_text_as(text, self.mode == TextMode::Cdata);
    }

    fn write_text_as(&mut self, text: &str, is_cdata: bool) {
        let is_layout = self.is_outside_root() && chars::is_all_space(text);
        let is_deferred = (is_layout || !self.open.is_empty())
            && self.printer.as_mut().is_some_and(|printer| printer.hold(text));
        if text.is_empty() || is_deferred || is_layout || !self.before_text() {
            return;
        }
        match &mut self.printer {
            _ if is_cdata => self.speller.text_as_cdata(text),
            Some(printer) => printer.text(&mut self.speller, text),
            None => self.speller.text(text),
        }
    }

    #[inline(never)]
    fn write_text_event(
        &mut self,
        cx: &TreeContext<'_>,
        span: Span,
        flags: Flags,
        place: Slot,
    ) -> Outcome {
        let value = Value { span, flags };
        // A CDATA section is not valid in element content.
        if value.flags.contains(Flags::ELEMENT_CONTENT_WHITESPACE) {
            self.write_text_as(cx.text(value), false);
        } else {
            self.write_text(cx.text(value));
        }
        self.end_event(cx, place)
    }

    pub(crate) fn cdata_section(&mut self, data: &str) {
        if self.before_text() {
            self.speller.cdata_section(data);
        }
    }

    pub(crate) fn entity_reference(&mut self, name: &str) {
        if self.before_text() {
            self.speller.entity_reference(name);
        }
    }

    /// Writes content that the caller has spelled.
    pub(crate) fn unescaped(&mut self, markup: &str) {
        if self.before_text() {
            self.speller.literal(markup, "the unescaped markup");
        }
    }

    pub(crate) fn comment(&mut self, data: &str) {
        self.before_markup();
        self.speller.comment(data);
    }

    pub(crate) fn processing_instruction(&mut self, target: &str, data: &str) {
        self.before_markup();
        self.speller.processing_instruction(target, data);
    }

    /// Passes a full buffer on, and reports what went wrong in the event at `place`.
    #[inline(always)]
    pub(crate) fn end_event(&mut self, cx: &TreeContext<'_>, place: Slot) -> Outcome {
        if !self.is_empty {
            self.speller.flush_if_due();
        }
        self.faults().report(cx, place)
    }

    /// The tree has no white space outside the root, but the source has blank lines to keep.
    #[inline(always)]
    pub(crate) fn after_node(&mut self, cx: &TreeContext<'_>, node: Slot) {
        if self.mode == TextMode::TopLevel {
            rarely();
            self.after_top_level_node(cx, node);
        }
    }

    #[inline(never)]
    fn after_top_level_node(&mut self, cx: &TreeContext<'_>, node: Slot) {
        if let Some(printer) = &mut self.printer
            && node != cx.source.root
            && let Some(space) = cx.source.store().space_after(node)
        {
            printer.hold(
                &cx.source.store().source.text()[space].replace(['\u{85}', '\u{2028}'], "\n"),
            );
        }
    }

    /// Ends the output, whose elements have all been ended.
    pub(crate) fn end(&mut self) {
        if self.settings().kind == OutputKind::Document && !self.has_root {
            let message = "a document needs a root element, and this would have none";
            self.faults().ill_formed("invalid-structure", message);
        }
        if self.ends_with_new_line && self.settings().is_document() {
            self.speller.new_line();
        }
    }
}

impl<'t> Stage<TreeSource<'t>> for Emitter<'_> {
    #[inline(always)]
    fn start_element(&mut self, cx: &mut TreeContext<'t>, tag: &mut StartTag<Slot>) -> Answer {
        self.start_tag(cx, tag);
        self.faults().report(cx, tag.place).map(|()| Flow::Enter)
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &mut TreeContext<'t>, place: Slot) -> Outcome {
        self.end_tag(cx, self.settings().empty_tag);
        self.after_node(cx, place);
        self.speller.flush_if_due();
        self.faults().report(cx, place)
    }

    #[inline(always)]
    fn text(&mut self, cx: &mut TreeContext<'t>, text: TextEvent<Slot>) -> Outcome {
        let TextEvent { value, place, .. } = text;
        if matches!(self.mode, TextMode::Plain | TextMode::AsItIs) {
            if self.speller.plain_text(cx, value) {
                self.note_content();
                return Ok(());
            }
        } else if self.mode == TextMode::Dropped {
            return Ok(());
        }
        rarely();
        self.write_text_event(cx, value.span, value.flags, place)
    }

    #[inline(never)]
    fn other(&mut self, cx: &mut TreeContext<'t>, event: Event<'_>, place: Slot) -> Answer {
        match event {
            Event::Doctype(dtd) => {
                self.doctype(&dtd.name, &dtd.external_id, dtd.internal_subset.as_deref())
            }
            Event::CdataSection(value) => self.cdata_section(cx.text(value)),
            Event::Comment(value) => self.comment(cx.text(value)),
            Event::Instruction { target, data } => {
                self.processing_instruction(cx.names().qualified(target), cx.text(data))
            }
            Event::Reference { name, .. } => self.entity_reference(cx.names().qualified(name)),
            Event::EndReference | Event::LeftOut | Event::Unwrapped | Event::End => {
                return Ok(Flow::Enter);
            }
        }
        self.after_node(cx, place);
        self.end_event(cx, place).map(|()| Flow::PassOver)
    }

    #[inline(always)]
    fn copy(&mut self, cx: &mut TreeContext<'t>, markup: &str, place: Slot) -> Copied<Slot> {
        if !self.speller.can_encode_copy(markup) {
            return Ok(None);
        }
        let store = cx.source.store();
        self.before_element(store.names(), store.name(place));
        self.speller.raw_run(markup);
        self.after_node(cx, place);
        self.end_event(cx, place).map(|()| Some(place))
    }
}
