//! End tags that may be left out, which depends on what follows (HTML 13.1.2.4).

use super::state::{HtmlFrame, OwedEndTag};
use super::writer::HtmlWriter;
use crate::dom::TreeContext;
use crate::html::Traits;
use crate::save::emitter::{Emitter, EmptyTag};

impl OwedEndTag {
    pub(super) fn write(&mut self, emitter: &mut Emitter<'_>) {
        emitter.speller().raw(&self.markup);
        self.markup.clear();
    }
}

/// Whether the end tag of `name` in `parent` can go before the element `next`, or with `None`
/// before the parent's end. Anywhere but in its proper parent, a parser might not infer it.
fn is_optional(name: &str, parent: &str, next: Option<&str>) -> bool {
    let (parents, followers, may_be_last): (&[&str], &[&str], bool) = match name {
        // `table` does not end it in quirks mode, nor does `form` in a form.
        "p" => {
            return match next {
                Some("form" | "table") => false,
                Some(next) => Traits::of(next).contains(Traits::CLOSES_PARAGRAPH),
                None => Traits::of(parent).contains(Traits::BLOCK) && parent != "legend",
            };
        }
        "li" => (&["menu", "ol", "ul"], &["li"], true),
        "dd" | "dt" => (&["div", "dl"], &["dd", "dt"], name == "dd"),
        "rp" | "rt" => (&["ruby"], &["rp", "rt"], true),
        "optgroup" => (&["select"], &["optgroup"], true),
        "option" => (&["datalist", "optgroup", "select"], &["optgroup", "option"], true),
        "caption" | "colgroup" => (&["table"], &["colgroup", "tbody", "tfoot", "thead"], true),
        "tbody" | "thead" => (&["table"], &["tbody", "tfoot"], name == "tbody"),
        "tfoot" => (&["table"], &[], true),
        "tr" => (&["table", "tbody", "tfoot", "thead"], &["tr"], true),
        "td" | "th" => (&["tr"], &["td", "th"], true),
        "head" => (&["html"], &["body"], false),
        "body" => (&["html"], &[], true),
        _ => return false,
    };
    parents.contains(&parent) && next.map_or(may_be_last, |next| followers.contains(&next))
}

impl HtmlWriter {
    /// Ends an HTML element that is not void, once its parent is the innermost again.
    pub(super) fn write_end_tag(
        &mut self,
        emitter: &mut Emitter<'_>,
        cx: &TreeContext<'_>,
        frame: &HtmlFrame,
    ) {
        // Nothing settles what is owed at the end of the output, which only `html` may rely on.
        let may_owe = self.omits_end_tags
            && frame.traits.contains(Traits::OPTIONAL_END_TAG)
            && !frame.flow.preserves_space
            && (!self.outer.is_empty() || frame.name.as_str() == "html");
        emitter.note_content();
        let start = emitter.speller().out().len();
        emitter.end_tag(cx, EmptyTag::Expanded);
        if may_owe {
            let out = emitter.speller().out();
            self.owed.markup += &out.retract(start..out.len());
            self.owed.name = frame.name;
        }
    }

    /// Before the element `next`, which is empty if it is foreign, or before an end tag.
    pub(super) fn settle_end_tag(&mut self, emitter: &mut Emitter<'_>, next: Option<&str>) {
        if !self.owed.markup.is_empty()
            && is_optional(self.owed.name.as_str(), self.current.name.as_str(), next)
        {
            self.owed.markup.clear();
        }
        self.owed.write(emitter);
    }
}
