//! Text, references, comments and processing instructions.

use std::borrow::Cow;

use super::layout::Display;
use super::tag::contains_in_any_case;
use super::writer::HtmlWriter;
use crate::error::{DOMError, ErrorKind};
use crate::event::Faults;
use crate::html;
use crate::html::Traits;
use crate::save::emitter::{Emitter, Speller};
use crate::text::chars;

/// What an HTML parser reads for `&name;`. It is an error if that is not an entity's text.
pub(super) fn entity_text(faults: &mut Faults, name: &str) -> Option<&'static str> {
    let text = html::entity_text(name);
    if text.is_none() {
        let message =
            format!("HTML does not know the entity `&{name};`, and its text was not read");
        faults.misread("undeclared-entity", message);
    }
    text
}

/// `data` as it will be written in a `construct` where references do not work, if it can be.
pub(super) fn literal<'t>(
    speller: &mut Speller<'_>,
    data: &'t str,
    construct: &str,
) -> Option<Cow<'t, str>> {
    let data = speller.admitted(data);
    speller.warn_of_disputed(&data, construct);
    let Some((_, character)) = speller.find_impossible(&data) else { return Some(data) };
    let (encoding, code) = (speller.settings().encoding, u32::from(character));
    let message = format!(
        "{construct} holds U+{code:04X}, which in {} only a reference could give, and none works there",
        encoding.name()
    );
    let kind =
        if encoding.can_encode(character) { ErrorKind::NotWellFormed } else { ErrorKind::Encoding };
    speller.faults().push(DOMError::error(kind, "wf-invalid-character", message));
    None
}

impl HtmlWriter {
    pub(crate) fn text(&mut self, emitter: &mut Emitter<'_>, text: &str) {
        if text.is_empty() || !self.admits_text(emitter) {
            return;
        } else if self.current.traits.contains(Traits::RAW_TEXT) {
            return self.write_raw_text(emitter, text);
        } else if chars::is_all_space(text)
            && (emitter.is_outside_root() || self.current.flow.holds_space())
        {
            if !emitter.is_outside_root() && !self.current.flow.is_after_block() {
                self.owed.write(emitter);
            }
            return emitter.write_text(text);
        }
        let (given, mut text) = (text, Cow::Borrowed(text));
        if self.is_at_dropped_newline() {
            text = emitter.speller().admitted(given);
            if text.is_empty() {
                return;
            } else if text.starts_with('\n') {
                self.protect_newline(emitter);
            }
        }
        self.before_text(emitter);
        emitter.write_text(&text);
    }

    fn is_at_dropped_newline(&self) -> bool {
        let is_first = !self.current.has_content;
        self.keeps_leading_newline
            && is_first
            && self.current.traits.contains(Traits::DROPS_FIRST_NEWLINE)
    }

    fn protect_newline(&self, emitter: &mut Emitter<'_>) {
        if !self.is_xhtml {
            emitter.unescaped("\n");
        } else if !self.current.traits.contains(Traits::ESCAPABLE_TEXT) {
            // To XML this is nothing, and to HTML a comment.
            emitter.unescaped("<![CDATA[]]>");
        } else {
            let message = "an HTML parser would drop the line feed that starts this `textarea`, and an \
                           XML parser would keep a second; remove it, or turn `keep-leading-newline` off";
            emitter.faults().misread("html-reads-otherwise", message);
        }
    }

    /// HTML has no CDATA sections.
    pub(crate) fn cdata_section(&mut self, emitter: &mut Emitter<'_>, data: &str) {
        if self.skipped == 0 && self.is_xhtml && self.raw_text.is_commented_out(data) {
            self.write_commented_cdata_section(emitter, data);
        } else {
            self.text(emitter, data);
        }
    }

    pub(crate) fn entity_reference(&mut self, emitter: &mut Emitter<'_>, name: &str) {
        if self.admits_text(emitter)
            && let Some(text) = entity_text(emitter.faults(), name)
        {
            let is_unknown = !emitter.settings().knows_html_entity(name);
            if is_unknown || text == "\n" || self.current.traits.contains(Traits::RAW_TEXT) {
                return self.text(emitter, text);
            }
            self.before_text(emitter);
            emitter.entity_reference(name);
        }
    }

    pub(crate) fn unescaped(&mut self, emitter: &mut Emitter<'_>, markup: &str) {
        if markup.is_empty() || self.current.traits.contains(Traits::RAW_TEXT) {
            self.text(emitter, markup);
        } else if self.admits_text(emitter) {
            self.before_text(emitter);
            emitter.unescaped(markup);
        }
    }

    /// HTML 13.1.6.
    pub(crate) fn comment(&mut self, emitter: &mut Emitter<'_>, data: &str) {
        let ends_early = |data: &str| {
            let opener = [">", "->"].into_iter().find(|start| data.starts_with(start));
            opener.or(["-->", "--!>"].into_iter().find(|end| data.contains(end)))
        };
        self.write_aside(emitter, data, "a comment", ends_early, |emitter, data| {
            emitter.comment(data)
        });
    }

    /// An HTML parser reads it up to the first `>`, as a comment.
    pub(crate) fn processing_instruction(
        &mut self,
        emitter: &mut Emitter<'_>,
        target: &str,
        data: &str,
    ) {
        let ends_early = |data: &str| data.contains('>').then_some(">");
        self.write_aside(emitter, data, "a processing instruction", ends_early, |emitter, data| {
            emitter.processing_instruction(target, data)
        });
    }

    fn write_aside(
        &mut self,
        emitter: &mut Emitter<'_>,
        data: &str,
        construct: &str,
        ends_early: impl Fn(&str) -> Option<&'static str>,
        write: impl FnOnce(&mut Emitter<'_>, &str),
    ) {
        if !self.admits_markup(emitter, construct) {
            return;
        }
        let Some(data) = literal(emitter.speller(), data, construct) else { return };
        let is_in_noscript = self.current.parser.is_in_noscript;
        let ends_noscript =
            || Some("</noscript").filter(|end| is_in_noscript && contains_in_any_case(&data, end));
        if let Some(end) = ends_early(&data).or_else(ends_noscript) {
            let message = format!("{construct} holds `{end}` where it would end it in HTML");
            return emitter.faults().misread("html-ends-early", message);
        }
        self.owed.write(emitter);
        self.before_markup(emitter, Display::None);
        write(emitter, &data);
        self.after_markup(emitter);
    }
}
