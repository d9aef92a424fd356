//! What the HTML standard's syntax, parser and default style sheet say about each element.

use super::Folded;

bitflags::bitflags! {
    /// Empty for an element that HTML does not define.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Traits: u16 {
        const KNOWN = 1;
        const VOID = 1 << 1;
        const ELEMENT_ONLY = 1 << 2;
        const PRESERVES_SPACE = 1 << 3;
        const OPTIONAL_END_TAG = 1 << 4;
        /// White space next to its tags is not rendered.
        const BLOCK = 1 << 5;
        /// It is not rendered, so what stands on its two sides is adjacent.
        const INVISIBLE = 1 << 6;
        /// Its content is text, in which references do not work.
        const RAW_TEXT = 1 << 7;
        /// Its content is text, in which they do.
        const ESCAPABLE_TEXT = 1 << 8;
        const DROPS_FIRST_NEWLINE = 1 << 9;
        const CLOSES_PARAGRAPH = 1 << 10;
    }
}

impl Traits {
    /// `name` is in lower case.
    pub(crate) fn of(name: &str) -> Self {
        let section = Self::BLOCK | Self::CLOSES_PARAGRAPH;
        let raw = Self::RAW_TEXT | Self::PRESERVES_SPACE;
        let escapable = Self::ESCAPABLE_TEXT | Self::PRESERVES_SPACE;
        let traits = match name {
            "br" | "embed" | "img" | "input" | "keygen" | "wbr" => Self::VOID,
            "area" | "base" | "basefont" | "bgsound" | "link" | "meta" | "param" | "source"
            | "track" => Self::VOID | Self::INVISIBLE,
            "col" | "frame" => Self::VOID | Self::BLOCK,
            "hr" => Self::VOID | section,
            "address" | "article" | "aside" | "blockquote" | "center" | "details" | "div"
            | "fieldset" | "figcaption" | "figure" | "footer" | "form" | "h1" | "h2" | "h3"
            | "h4" | "h5" | "h6" | "header" | "main" | "nav" | "search" | "section" | "summary" => {
                section
            }
            "dir" | "dl" | "hgroup" | "menu" | "ol" | "table" | "ul" => {
                section | Self::ELEMENT_ONLY
            }
            "dd" | "dt" | "li" | "p" => section | Self::OPTIONAL_END_TAG,
            // It is out of the flow of text, whether it is open or not.
            "dialog" => Self::CLOSES_PARAGRAPH,
            "listing" | "pre" => section | Self::PRESERVES_SPACE | Self::DROPS_FIRST_NEWLINE,
            "plaintext" | "xmp" => section | raw,
            "noembed" | "noframes" | "script" | "style" => raw | Self::INVISIBLE,
            "iframe" => raw,
            "textarea" => escapable | Self::DROPS_FIRST_NEWLINE,
            "title" => escapable | Self::INVISIBLE,
            "colgroup" | "head" | "html" | "tbody" | "tfoot" | "thead" | "tr" => {
                Self::BLOCK | Self::ELEMENT_ONLY | Self::OPTIONAL_END_TAG
            }
            "body" | "caption" | "td" | "th" => Self::BLOCK | Self::OPTIONAL_END_TAG,
            "frameset" => Self::BLOCK | Self::ELEMENT_ONLY,
            "legend" => Self::BLOCK,
            "optgroup" => Self::ELEMENT_ONLY | Self::OPTIONAL_END_TAG,
            "option" | "rb" | "rp" | "rt" | "rtc" => Self::OPTIONAL_END_TAG,
            "picture" | "select" => Self::ELEMENT_ONLY,
            "template" => Self::INVISIBLE,
            "a" | "abbr" | "acronym" | "applet" | "audio" | "b" | "bdi" | "bdo" | "big"
            | "button" | "canvas" | "cite" | "code" | "data" | "datalist" | "del" | "dfn"
            | "em" | "font" | "i" | "ins" | "kbd" | "label" | "map" | "mark" | "marquee"
            | "meter" | "nobr" | "noscript" | "object" | "output" | "progress" | "q" | "ruby"
            | "s" | "samp" | "selectedcontent" | "slot" | "small" | "span" | "strike"
            | "strong" | "sub" | "sup" | "time" | "tt" | "u" | "var" | "video" => Self::empty(),
            _ => return Self::empty(),
        };
        traits | Self::KNOWN
    }
}

fn has(element: &str, traits: Traits) -> bool {
    Traits::of(Folded::new(element).as_str()).contains(traits)
}

/// Whether the element is always empty and has no end tag, like `br`.
#[doc(alias = "is_empty")]
pub fn is_void(element: &str) -> bool {
    has(element, Traits::VOID)
}

/// Whether the element holds other elements but no text, like `ul`.
pub fn is_element_only(element: &str) -> bool {
    has(element, Traits::ELEMENT_ONLY)
}

/// Whether white space in the element must be left as it is, as in `pre` and `script`.
pub fn preserves_space(element: &str) -> bool {
    has(element, Traits::PRESERVES_SPACE)
}

/// Whether the element has an end tag that may be left out, like `p`, given what follows it.
pub fn has_optional_end_tag(element: &str) -> bool {
    has(element, Traits::OPTIONAL_END_TAG)
}

/// Whether the element is normally written as a start tag alone: a void element, or one of the
/// list items `li`, `dt`, `dd` and `option`.
pub fn is_end_tag_usually_omitted(element: &str) -> bool {
    is_void(element) || matches!(Folded::new(element).as_str(), "li" | "dt" | "dd" | "option")
}

/// Whether the start tag of `opening` ends the element `open`, when that is the innermost one.
///
/// ```
/// assert!(domls::html::closes("tr", "td"));
/// assert!(!domls::html::closes("span", "p"));
/// ```
pub fn closes(opening: &str, open: &str) -> bool {
    let (opening, open) = (Folded::new(opening), Folded::new(open));
    let (opening, open) = (opening.as_str(), open.as_str());
    let is_heading = |name| matches!(name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6");
    let is_table_section =
        matches!(opening, "caption" | "col" | "colgroup" | "tbody" | "tfoot" | "thead");
    let is_table_part = is_table_section || matches!(opening, "td" | "th" | "tr");
    match open {
        "p" => is_table_part || has(opening, Traits::CLOSES_PARAGRAPH),
        "li" => is_table_part || opening == "li",
        "dd" | "dt" => is_table_part || matches!(opening, "dd" | "dt"),
        "rb" | "rp" | "rt" => matches!(opening, "rb" | "rp" | "rt" | "rtc"),
        "rtc" => matches!(opening, "rb" | "rtc"),
        "option" => matches!(opening, "hr" | "optgroup" | "option"),
        "optgroup" => matches!(opening, "hr" | "optgroup"),
        "caption" | "td" | "th" => is_table_part,
        "tr" => is_table_section || opening == "tr",
        "tbody" | "tfoot" | "thead" => is_table_section,
        "colgroup" => !matches!(opening, "col" | "html" | "template"),
        "head" => !belongs_in_head(opening) && !matches!(opening, "head" | "html"),
        "a" | "button" | "nobr" | "select" | "table" => opening == open,
        _ => is_heading(open) && is_heading(opening),
    }
}

fn belongs_in_head(name: &str) -> bool {
    matches!(name, "base" | "basefont" | "bgsound" | "link" | "meta" | "title")
        || matches!(name, "noframes" | "noscript" | "script" | "style" | "template")
}
