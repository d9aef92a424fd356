use super::state::{Charset, HtmlFrame, OwedEndTag, RawText};
use crate::config::{DOMConfiguration, OutputMethod, parameter};
use crate::event::{Dtd, Fixup, Scope};
use crate::html::Traits;
use crate::save::emitter::{Emitter, Settings};

pub(crate) struct HtmlWriter {
    pub(super) is_xhtml: bool,
    pub(super) escapes_uris: bool,
    pub(super) omits_end_tags: bool,
    pub(super) keeps_leading_newline: bool,
    /// The raw-text elements that XHTML wraps in a CDATA section.
    pub(super) guarded: Vec<String>,
    /// The doctype is one from before `<meta charset>`.
    pub(super) is_legacy: bool,
    pub(super) current: HtmlFrame,
    pub(super) outer: Vec<HtmlFrame>,
    /// How many elements deep the events are in one that is left out.
    pub(super) skipped: usize,
    /// The present SVG or MathML holds an HTML element that HTML does not define.
    pub(super) is_tangled: bool,
    /// What prefixes mean in the events, which is not what the output declares.
    pub(super) scope: Scope,
    pub(super) charset: Charset,
    pub(super) raw_text: RawText,
    pub(super) owed: OwedEndTag,
    pub(super) fixup: Fixup,
}

impl HtmlWriter {
    pub(super) fn new(config: &DOMConfiguration<'_>, settings: &Settings) -> Self {
        let is_xhtml = settings.method == OutputMethod::Xhtml;
        let listed = if is_xhtml { config.get(parameter::CDATA_SECTION_ELEMENTS) } else { "" };
        let local_names =
            listed.split_ascii_whitespace().filter_map(|name| name.rsplit(['}', ':']).next());
        Self {
            is_xhtml,
            escapes_uris: config.get(parameter::ESCAPE_URI_ATTRIBUTES),
            omits_end_tags: !is_xhtml && config.get(parameter::OMIT_OPTIONAL_END_TAGS),
            keeps_leading_newline: config.get(parameter::KEEP_LEADING_NEWLINE),
            guarded: local_names.map(str::to_ascii_lowercase).collect(),
            is_legacy: !config.get(parameter::DOCTYPE_PUBLIC).is_empty(),
            current: HtmlFrame::default(),
            outer: Vec::new(),
            skipped: 0,
            is_tangled: false,
            scope: Scope::default(),
            charset: if config.get(parameter::CHARSET_META) {
                Charset::Wanted
            } else {
                Charset::Off
            },
            raw_text: RawText::default(),
            owed: OwedEndTag::default(),
            fixup: Fixup::new(settings.namespaces),
        }
    }

    /// An HTML parser would show an internal subset as text.
    pub(super) fn doctype(&mut self, emitter: &mut Emitter<'_>, dtd: &Dtd) {
        self.is_legacy |=
            dtd.external_id.public_id.is_some() && !emitter.settings().overrides_doctype;
        emitter.doctype(&dtd.name, &dtd.external_id, None);
    }

    /// Whether the innermost element can hold `what`, which it cannot if it has one of `barring`.
    fn admits(&self, emitter: &mut Emitter<'_>, what: &str, barring: Traits) -> bool {
        let HtmlFrame { name, traits, .. } = self.current;
        if self.skipped > 0 {
            return false;
        } else if traits.intersects(barring) {
            let content =
                if traits.contains(Traits::VOID) { "is always empty" } else { "holds only text" };
            let message =
                format!("in HTML, `{}` {content}, so it cannot hold {what}", name.as_str());
            emitter.faults().misread("html-invalid-content", message);
        }
        !traits.intersects(barring)
    }

    pub(super) fn admits_text(&self, emitter: &mut Emitter<'_>) -> bool {
        self.admits(emitter, "text", Traits::VOID)
    }

    pub(super) fn admits_markup(&self, emitter: &mut Emitter<'_>, what: &str) -> bool {
        self.admits(emitter, what, Traits::VOID | Traits::RAW_TEXT | Traits::ESCAPABLE_TEXT)
    }
}
