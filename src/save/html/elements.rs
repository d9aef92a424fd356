//! The start and the end of an element.

use super::language::Language;
use super::layout::Display;
use super::state::{HtmlFrame, LineFlow, RawText};
use super::tag::HtmlAttributes;
use super::writer::HtmlWriter;
use crate::dom::{Slot, TreeContext};
use crate::error::{DOMError, Outcome};
use crate::event::{ExternalId, Faults, StartTag};
use crate::html::{Folded, Traits, XHTML_NAMESPACE};
use crate::save::emitter::{Emitter, EmptyTag};
use crate::text::{Atom, NameRecord};

impl HtmlWriter {
    pub(super) fn start_element(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &mut TreeContext<'_>,
        tag: &mut StartTag<Slot>,
    ) -> Outcome {
        if !self.admits_markup(emitter, "an element") {
            self.skipped += 1;
            return Ok(());
        }
        let element = *cx.names().record(tag.name);
        self.enter_scope(cx, tag, &element);
        let namespace = if emitter.settings().namespaces {
            self.scope.namespace(element.prefix)
        } else {
            Atom::EMPTY
        };
        let (own, names) = (Language::of(cx.names().text(namespace)), &mut cx.pool.names);
        tag.is_unbound = false;
        tag.name = match own {
            _ if namespace == Atom::EMPTY && names.qualified(tag.name).contains(':') => tag.name,
            Some(_) if !self.is_xhtml => names.intern(element.local, Atom::EMPTY, false),
            Some(_) => names.intern(element.local, namespace, false),
            None => names.with_namespace(tag.name, namespace),
        };
        let folded = Folded::new(cx.names().qualified(tag.name));
        let attributes = HtmlAttributes::of(cx, tag);
        let language = self.current.parser.reads(folded.as_str(), own, attributes);
        let written = cx.names().qualified(tag.name);
        if !self.check_element(
            emitter.faults(),
            written,
            folded,
            cx.names().text(namespace),
            language,
        ) {
            self.skipped += 1;
            self.scope.leave();
            return Ok(());
        }
        let html_name = if language == Language::Html { folded } else { Folded::default() };
        let frame = HtmlFrame {
            name: html_name,
            traits: Traits::of(html_name.as_str()),
            parser: self.current.parser.enter(folded.as_str(), language, attributes),
            namespace: if own == Some(Language::Html) { XHTML_NAMESPACE } else { "" },
            ..HtmlFrame::default()
        };
        self.open(emitter, cx, tag, frame)?;
        self.offer_charset(emitter, cx, tag.place)
    }

    /// Notes what the tag's prefixes mean in the events.
    fn enter_scope(
        &mut self,
        cx: &mut TreeContext<'_>,
        tag: &StartTag<Slot>,
        element: &NameRecord,
    ) {
        self.scope.enter();
        for index in tag.first_attribute..cx.pool.attributes.len() {
            let attribute = cx.pool.attributes[index];
            if let Some(prefix) = cx.names().record(attribute.name).declared_prefix() {
                self.scope.bind(prefix, cx.atom_of(attribute.value()));
            }
        }
        if !element.level_1 && self.scope.namespace(element.prefix) != element.namespace {
            self.scope.bind(element.prefix, element.namespace);
        }
    }

    /// Whether the element can be written so that it is read as `language`.
    fn check_element(
        &self,
        faults: &mut Faults,
        written: &str,
        folded: Folded,
        namespace: &str,
        language: Language,
    ) -> bool {
        let read = language.namespace();
        let is_misread = !namespace.is_empty() && namespace != read;
        let moved =
            || format!("an HTML parser would read this `{written}` in {read}, not in {namespace}");
        let (error_type, message) = match (language, folded.as_str()) {
            _ if !written.starts_with(|c: char| c.is_ascii_alphabetic()) => (
                "html-invalid-name",
                format!("`<{written}` is text in HTML, where a tag starts with an ASCII letter"),
            ),
            (Language::Html, "plaintext") => {
                ("html-invalid-name", "no end tag ends `plaintext`; use `pre`".to_owned())
            }
            (Language::Html, "image") => {
                ("html-invalid-name", "an HTML parser would read `image` as `img`".to_owned())
            }
            _ if self.current.parser.is_left_by(language) => (
                "html-wrong-namespace",
                format!(
                    "`{written}` would end the SVG or MathML around it; put it in `foreignObject` or `mtext`"
                ),
            ),
            _ if is_misread && !written.contains(':') => ("html-wrong-namespace", moved()),
            _ => {
                // With its prefix, it is taken for nothing that HTML knows.
                if is_misread {
                    faults.push(DOMError::warning("html-namespace-lost", moved()));
                }
                return true;
            }
        };
        faults.misread(error_type, message);
        false
    }

    fn open(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &mut TreeContext<'_>,
        tag: &mut StartTag<Slot>,
        mut frame: HtmlFrame,
    ) -> Outcome {
        let html_name = frame.name;
        let html_name = html_name.as_str();
        // Without a doctype, a page is rendered in quirks mode.
        if html_name == "html" && emitter.takes_doctype() {
            emitter.doctype("html", &ExternalId::default(), None);
        }
        self.supply_head(emitter, cx, tag.place, html_name)?;
        self.escape_uris(cx, tag, html_name)?;
        frame.is_written = html_name != "meta" || self.settle_charset(emitter, cx, tag)?;
        if frame.is_written {
            self.settle_end_tag(emitter, Some(html_name));
            let attributes = HtmlAttributes::of(cx, tag);
            let has_line = self.before_markup(emitter, Display::of(&frame, attributes));
            frame.flow =
                LineFlow::inside(&frame, self.current.flow, attributes, tag.layout, has_line);
            tag.layout = frame.flow.layout();
            self.adapt_attributes(cx, tag, html_name, emitter)?;
            self.fixup.enter(cx, tag)?;
            emitter.start_tag(cx, tag);
        }
        if frame.traits.contains(Traits::RAW_TEXT) {
            let is_listed = self.guarded.iter().any(|listed| listed == html_name);
            self.raw_text = RawText::new(html_name, HtmlAttributes::of(cx, tag), is_listed);
        } else if frame.traits.is_empty() && !frame.parser.is_foreign {
            // Its end tag could go astray, and close a foreign ancestor of the same name.
            self.is_tangled |= frame.parser.has_foreign_ancestor;
        }
        self.outer.push(std::mem::replace(&mut self.current, frame));
        Ok(())
    }

    pub(super) fn end_element(&mut self, emitter: &mut Emitter<'_>, cx: &mut TreeContext<'_>) {
        if self.skipped > 0 {
            self.skipped -= 1;
            return;
        }
        let frame = self.current;
        if frame.is_written {
            self.raw_text.end(emitter);
            self.settle_end_tag(emitter, None);
            self.before_end_tag(emitter);
        }
        self.current = self.outer.pop().unwrap_or_default();
        self.is_tangled &= frame.parser.has_foreign_ancestor;
        self.scope.leave();
        if !frame.is_written {
            return;
        } else if frame.parser.is_foreign {
            emitter.end_tag(cx, emitter.settings().empty_tag);
        } else if frame.traits.contains(Traits::VOID) {
            // XHTML 1.0, C.2.
            emitter.end_tag(cx, if self.is_xhtml { EmptyTag::Spaced } else { EmptyTag::Void });
        } else {
            self.write_end_tag(emitter, cx, &frame);
        }
        cx.scope.leave();
        self.after_markup(emitter);
    }
}
