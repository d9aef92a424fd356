//! One `meta` that names the encoding (HTML 4.2.5.4).
//!
//! `head` gets one as soon as it starts. If the page's own follows early enough, ours is taken back.

use super::state::Charset;
use super::tag::HtmlAttributes;
use super::writer::HtmlWriter;
use crate::dom::{Slot, TreeContext};
use crate::encoding::Encoding;
use crate::error::{DOMError, Outcome};
use crate::event::StartTag;
use crate::save::emitter::{Emitter, is_web_label};
use crate::text::Flags;

/// A parser looks for the whole element in the first 1024 bytes.
const LATEST_START: usize = 900;

/// The attribute by which a `meta` names an encoding, and the name, which may be empty.
fn declaration(attributes: HtmlAttributes<'_>) -> Option<(&'static str, &str)> {
    if let Some(label) = attributes.value("charset") {
        return Some(("charset", label.trim()));
    }
    attributes.value("http-equiv").filter(|it| it.eq_ignore_ascii_case("content-type"))?;
    let label = attributes.value("content")?.split(';').find_map(|parameter| {
        let (name, label) = parameter.split_once('=')?;
        name.trim().eq_ignore_ascii_case("charset").then(|| label.trim_matches([' ', '"', '\'']))
    });
    Some(("content", label.unwrap_or_default()))
}

fn content_type(encoding: &str) -> String {
    format!("text/html; charset={encoding}")
}

impl HtmlWriter {
    /// Before a child of `html`: a page without a `head` gets the one that a parser would imply.
    pub(super) fn supply_head(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &mut TreeContext<'_>,
        place: Slot,
        child: &str,
    ) -> Outcome {
        let lacks_head = self.charset == Charset::Wanted
            && self.current.name.as_str() == "html"
            && child != "head";
        if lacks_head { self.add_element(emitter, cx, place, "head", &[]) } else { Ok(()) }
    }

    /// After a start tag.
    pub(super) fn offer_charset(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &mut TreeContext<'_>,
        place: Slot,
    ) -> Outcome {
        if self.charset != Charset::Wanted || self.current.name.as_str() != "head" {
            return Ok(());
        }
        let encoding = emitter.settings().encoding.name();
        let start = emitter.speller().out().len();
        if self.is_legacy {
            let attributes = [("http-equiv", "Content-Type"), ("content", &content_type(encoding))];
            self.add_element(emitter, cx, place, "meta", &attributes)?;
        } else {
            self.add_element(emitter, cx, place, "meta", &[("charset", encoding)])?;
        }
        self.charset = Charset::Offered(start..emitter.speller().out().len());
        Ok(())
    }

    /// Writes an element that the events lack, while the attributes of one of theirs are waiting.
    fn add_element(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &mut TreeContext<'_>,
        place: Slot,
        name: &str,
        attributes: &[(&str, &str)],
    ) -> Outcome {
        let name = cx.pool.names.namespaced(self.current.namespace, name);
        let mut tag = StartTag::new(name, cx.pool.attributes.len(), place);
        for (name, value) in attributes {
            let name = cx.pool.names.level_1(name);
            cx.add_attribute(name, value, Flags::empty())?;
        }
        self.start_element(emitter, cx, &mut tag)?;
        self.end_element(emitter, cx);
        cx.pool.attributes.truncate(tag.first_attribute);
        Ok(())
    }

    /// For a `meta`: corrects the encoding that it names, and tells whether to write it.
    pub(super) fn settle_charset(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &mut TreeContext<'_>,
        tag: &StartTag<Slot>,
    ) -> Result<bool, DOMError> {
        let attributes = HtmlAttributes::of(cx, tag);
        let Some((name, label)) = declaration(attributes) else { return Ok(true) };
        let encoding = emitter.settings().encoding.name();
        let agrees = is_web_label(label)
            && Encoding::for_label(label).is_ok_and(|named| named.name() == encoding);
        let (out, is_in_head) = (emitter.speller().out(), self.current.name.as_str() == "head");
        match &self.charset {
            Charset::Off => {
                if !agrees && !label.is_empty() {
                    let message =
                        format!("a `meta` names {label}, but the output is in {encoding}");
                    emitter.faults().push(DOMError::warning("html-wrong-charset", message));
                }
                return Ok(true);
            }
            Charset::Wanted => {}
            Charset::Offered(ours)
                if is_in_head && out.is_unflushed() && out.len() - ours.len() <= LATEST_START =>
            {
                out.retract(ours.clone());
            }
            Charset::Offered(_) | Charset::Declared => return Ok(false),
        }
        self.charset = Charset::Declared;
        if !agrees && let Some(position) = attributes.position(name) {
            let index = tag.first_attribute + position;
            cx.set_value(
                index,
                &if name == "charset" { encoding.to_owned() } else { content_type(encoding) },
            )?;
            cx.pool.attributes[index].flags -= Flags::HAS_CHILDREN;
        }
        Ok(true)
    }
}
