//! The text of `script`, `style` and their like, in which HTML has no escapes (HTML 13.1.2.6).

use super::content::literal;
use super::state::{Guard, RawText};
use super::tag::{HtmlAttributes, contains_in_any_case};
use super::writer::HtmlWriter;
use crate::save::emitter::Emitter;

fn ends_in_comment_opener(text: &str) -> bool {
    let text = text.trim_end_matches([' ', '\t']);
    text.ends_with("//") || text.ends_with("/*")
}

impl RawText {
    pub(super) fn new(element: &str, attributes: HtmlAttributes<'_>, is_listed: bool) -> Self {
        let has_comments = |media_type: &str| {
            media_type.is_empty()
                || ["script", "module", "css"].iter().any(|it| contains_in_any_case(media_type, it))
        };
        let is_guarded = is_listed
            && matches!(element, "script" | "style")
            && attributes.value("type").is_none_or(has_comments);
        Self { guard: if is_guarded { Guard::Wanted } else { Guard::None }, ..Self::default() }
    }

    /// Whether a CDATA section here has both its markers in comments, as in `//<![CDATA[ ... //]]>`.
    pub(super) fn is_commented_out(&self, data: &str) -> bool {
        self.ends_in_comment_opener && self.guard != Guard::Open && ends_in_comment_opener(data)
    }

    /// Before any end tag.
    pub(super) fn end(&mut self, emitter: &mut Emitter<'_>) {
        if std::mem::take(self).guard == Guard::Open {
            emitter.unescaped("/*]]>*/");
        }
    }

    fn push(&mut self, byte: u8) {
        self.recent.copy_within(1.., 0);
        self.recent[15] = byte.to_ascii_lowercase();
    }

    fn ends_with(&self, text: &str) -> bool {
        self.recent.ends_with(text.as_bytes())
    }

    fn ends_with_end_tag(&self, name: &str) -> bool {
        self.recent.strip_suffix(name.as_bytes()).is_some_and(|before| before.ends_with(b"</"))
    }
}

/// What a piece of raw text would do.
struct Reading {
    after: RawText,
    /// Why HTML would not read it as this element's text.
    hazard: Option<String>,
    has_cdata_end: bool,
}

impl HtmlWriter {
    fn read_raw_text(&self, text: &str) -> Reading {
        let (name, parser) = (self.current.name.as_str(), self.current.parser);
        let parent = self.outer.last().map_or("", |parent| parent.name.as_str());
        let is_expected = matches!((parent, name), ("select", "script") | ("frameset", "noframes"))
            && !parser.has_foreign_ancestor;
        let may_have_strayed = self.is_tangled || (parser.may_have_strayed && !is_expected);
        let mut reading = Reading { after: self.raw_text, hazard: None, has_cdata_end: false };
        let raw = &mut reading.after;
        for byte in text.bytes() {
            let opens_tag =
                raw.ends_with("<") && (byte.is_ascii_alphabetic() || b"/!?".contains(&byte));
            raw.push(byte);
            raw.is_escaped = (raw.is_escaped || raw.ends_with("<!--")) && !raw.ends_with("-->");
            reading.has_cdata_end |= raw.ends_with("]]>");
            reading.hazard = Some(if raw.ends_with_end_tag(name) {
                format!("`</{name}`, which would end the element")
            } else if parser.is_in_noscript && raw.ends_with_end_tag("noscript") {
                "`</noscript`, which would end the `noscript` around it".to_owned()
            } else if raw.is_escaped && name == "script" && raw.ends_with("<script") {
                "`<!--` and then `<script`, after which the end tag would not end it".to_owned()
            } else if opens_tag && may_have_strayed {
                "the start of a tag, which a parser might take for one at this place".to_owned()
            } else {
                continue;
            });
            break;
        }
        raw.ends_in_comment_opener = ends_in_comment_opener(text);
        reading
    }

    /// Takes `text` as written, unless it holds a hazard; tells whether it completes `]]>`.
    fn accept_raw_text(&mut self, emitter: &mut Emitter<'_>, text: &str) -> Option<bool> {
        let Reading { after, hazard, has_cdata_end } = self.read_raw_text(text);
        if let Some(hazard) = hazard {
            let message = format!("the text of `{}` holds {hazard}", self.current.name.as_str());
            emitter.faults().misread("html-ends-early", message);
            return None;
        }
        self.raw_text = after;
        Some(has_cdata_end)
    }

    pub(super) fn write_raw_text(&mut self, emitter: &mut Emitter<'_>, text: &str) {
        let Some(text) = literal(emitter.speller(), text, "raw text") else { return };
        // A lone comment opener is the author's own guard.
        if self.raw_text.guard == Guard::Wanted && matches!(text.trim(), "//" | "/*") {
            self.raw_text.guard = Guard::None;
        } else if self.raw_text.guard == Guard::Wanted && !text.trim().is_empty() {
            self.raw_text.guard = Guard::Open;
            emitter.unescaped("/*<![CDATA[*/");
        }
        let Some(has_cdata_end) = self.accept_raw_text(emitter, &text) else { return };
        let is_guarded = self.raw_text.guard == Guard::Open;
        if !self.is_xhtml || !(has_cdata_end || (!is_guarded && text.contains(['<', '&']))) {
            return emitter.unescaped(&text);
        }
        self.report_xml_markup(emitter);
        if is_guarded {
            emitter.unescaped(&text.replace('>', "]]><![CDATA[>"));
        } else {
            emitter.write_text(&text);
        }
    }

    pub(super) fn write_commented_cdata_section(&mut self, emitter: &mut Emitter<'_>, data: &str) {
        let Some(data) = literal(emitter.speller(), data, "raw text") else { return };
        if self.accept_raw_text(emitter, &format!("<![CDATA[{data}]]>")).is_some() {
            if data.contains("]]>") {
                self.report_xml_markup(emitter);
            }
            emitter.cdata_section(&data);
        }
    }

    /// XHTML 1.0, C.4.
    fn report_xml_markup(&self, emitter: &mut Emitter<'_>) {
        let message = format!(
            "the text of `{0}` holds `<`, `&` or `]]>`, which XML must escape and HTML would not \
             unescape; for the first two, add `{0}` to `cdata-section-elements`",
            self.current.name.as_str()
        );
        emitter.faults().misread("html-reads-otherwise", message);
    }
}
