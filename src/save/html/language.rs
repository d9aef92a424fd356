//! Which namespace an HTML parser gives an element (HTML 13.2.6, "tree construction dispatcher").
//!
//! It goes by names and by nesting alone. Escaping must follow the parser, not the tree.

use super::tag::HtmlAttributes;
use crate::html::{MATHML_NAMESPACE, SVG_NAMESPACE, Traits, XHTML_NAMESPACE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    Html,
    Svg,
    MathMl,
}

impl Language {
    pub(super) fn of(namespace: &str) -> Option<Self> {
        [Self::Html, Self::Svg, Self::MathMl].into_iter().find(|it| it.namespace() == namespace)
    }

    pub(super) fn namespace(self) -> &'static str {
        match self {
            Self::Html => XHTML_NAMESPACE,
            Self::Svg => SVG_NAMESPACE,
            Self::MathMl => MATHML_NAMESPACE,
        }
    }
}

/// By which rules the children of an element are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Rules {
    /// There is no element yet, and the output may be meant for any place.
    #[default]
    Unknown,
    Html,
    MathText,
    Annotation,
    Foreign(Language),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ParserState {
    rules: Rules,
    pub(super) is_foreign: bool,
    pub(super) has_foreign_ancestor: bool,
    /// With scripting on, all of this is raw text up to `</noscript`.
    pub(super) is_in_noscript: bool,
    /// A parser might not be where the tree is, and then read raw text as markup: old ones ignore
    /// most tags in `select`, and a stray end tag can close a foreign element of the same name.
    pub(super) may_have_strayed: bool,
}

impl ParserState {
    /// What a child is read as. `name` is in lower case, and `own` is what its namespace says.
    pub(super) fn reads(
        self,
        name: &str,
        own: Option<Language>,
        attributes: HtmlAttributes<'_>,
    ) -> Language {
        match (self.rules, name) {
            (Rules::MathText, "mglyph" | "malignmark") => Language::MathMl,
            (Rules::Foreign(_) | Rules::Annotation, _) if breaks_out(name, attributes) => {
                Language::Html
            }
            (Rules::Foreign(language), _) => language,
            (_, "svg") => Language::Svg,
            (_, "math") | (Rules::Annotation, _) => Language::MathMl,
            (Rules::Unknown, _) => own.unwrap_or(Language::Html),
            (Rules::Html | Rules::MathText, _) => Language::Html,
        }
    }

    /// Whether an element can only be read as HTML by ending its parent.
    pub(super) fn is_left_by(self, language: Language) -> bool {
        language == Language::Html && matches!(self.rules, Rules::Foreign(_) | Rules::Annotation)
    }

    /// The context inside a child.
    pub(super) fn enter(
        self,
        name: &str,
        language: Language,
        attributes: HtmlAttributes<'_>,
    ) -> Self {
        let is_html = |encoding: &str| {
            ["text/html", "application/xhtml+xml"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(encoding))
        };
        let rules = match (language, name) {
            (Language::Html, _) | (Language::Svg, "foreignobject" | "desc" | "title") => {
                Rules::Html
            }
            (Language::MathMl, "mi" | "mo" | "mn" | "ms" | "mtext") => Rules::MathText,
            (Language::MathMl, "annotation-xml") => match attributes.value("encoding") {
                Some(encoding) if is_html(encoding) => Rules::Html,
                _ => Rules::Annotation,
            },
            _ => Rules::Foreign(language),
        };
        let is_foreign = language != Language::Html;
        let may_make_it_stray = if is_foreign {
            !Traits::of(name).is_empty()
        } else {
            matches!(name, "select" | "frameset" | "colgroup" | "mglyph" | "malignmark")
        };
        Self {
            rules,
            is_foreign,
            has_foreign_ancestor: self.has_foreign_ancestor || self.is_foreign,
            is_in_noscript: self.is_in_noscript || name == "noscript",
            may_have_strayed: self.may_have_strayed || may_make_it_stray,
        }
    }
}

/// HTML 13.2.6.5: the start tags that end foreign content.
fn breaks_out(name: &str, attributes: HtmlAttributes<'_>) -> bool {
    match name {
        "b" | "big" | "blockquote" | "body" | "br" | "center" | "code" | "dd" | "div" | "dl"
        | "dt" | "em" | "embed" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "head" | "hr" | "i"
        | "img" | "li" | "listing" | "menu" | "meta" | "nobr" | "ol" | "p" | "pre" | "ruby"
        | "s" | "small" | "span" | "strike" | "strong" | "sub" | "sup" | "table" | "tt" | "u"
        | "ul" | "var" => true,
        "font" => ["color", "face", "size"].iter().any(|it| attributes.value(it).is_some()),
        _ => false,
    }
}
