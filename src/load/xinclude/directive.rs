//! What an `xi:include` element asks for (section 3).

use crate::dom::Node;
use crate::error::{DOMError, ErrorKind};

pub(super) const NAMESPACE: &str = "http://www.w3.org/2001/XInclude";

/// The local name of an element of XInclude.
pub(super) fn xinclude_name(node: Node<'_>) -> Option<&str> {
    if node.namespace_uri() == Some(NAMESPACE) { node.local_name() } else { None }
}

/// What the Recommendation calls a fatal error.
pub(super) fn invalid_include(message: impl Into<String>) -> DOMError {
    DOMError::fatal(ErrorKind::NotWellFormed, "invalid-include", message)
}

#[derive(Clone, Copy)]
pub(super) enum Parse<'doc> {
    Xml { pointer: Option<&'doc str> },
    Text { encoding: Option<&'doc str> },
}

pub(super) struct Directive<'doc> {
    /// Empty for the document that holds the element.
    pub(super) href: &'doc str,
    pub(super) parse: Parse<'doc>,
    pub(super) fallback: Option<Node<'doc>>,
}

impl<'doc> Directive<'doc> {
    pub(super) fn read(element: Node<'doc>) -> Result<Self, DOMError> {
        if xinclude_name(element) != Some("include") {
            return Err(invalid_include("a fallback must be a child of an include"));
        }
        let href = element.attribute("href").unwrap_or_default();
        check_href(href)?;
        for name in ["accept", "accept-language"] {
            if element.attribute(name).is_some_and(|it| it.contains(|c| !matches!(c, ' '..='~'))) {
                return Err(invalid_include(format!("`{name}` may hold only printable ASCII")));
            }
        }
        Ok(Self { href, parse: parse_of(element, href)?, fallback: fallback_of(element)? })
    }
}

fn check_href(href: &str) -> Result<(), DOMError> {
    if href.contains('#') {
        let message = "`href` may not have a fragment identifier; put it in `xpointer`";
        return Err(invalid_include(message));
    }
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    if !href.split('%').skip(1).all(is_escape) {
        return Err(invalid_include("`href` is not a URI; write `%25` for a percent sign"));
    }
    Ok(())
}

fn parse_of<'doc>(element: Node<'doc>, href: &str) -> Result<Parse<'doc>, DOMError> {
    match (element.attribute("parse").unwrap_or("xml"), element.attribute("xpointer")) {
        ("xml", None) if href.is_empty() => {
            Err(invalid_include("an include needs `href` or `xpointer`"))
        }
        ("xml", pointer) => Ok(Parse::Xml { pointer }),
        ("text", None) => Ok(Parse::Text { encoding: element.attribute("encoding") }),
        ("text", Some(_)) => Err(invalid_include("an include of text may not have `xpointer`")),
        (other, _) => Err(invalid_include(format!("`parse` is `xml` or `text`, not {other:?}"))),
    }
}

fn fallback_of(include: Node<'_>) -> Result<Option<Node<'_>>, DOMError> {
    let mut fallback = None;
    for child in include.children() {
        match xinclude_name(child) {
            None => {}
            Some("fallback") if fallback.is_none() => fallback = Some(child),
            Some("fallback") => return Err(invalid_include("an include has at most one fallback")),
            Some(_) => {
                let message = format!("`{}` may not be a child of an include", child.node_name());
                return Err(invalid_include(message));
            }
        }
    }
    Ok(fallback)
}
