use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::prefixes::Prefixes;
use super::steps::{NodeTest, Program};
use super::syntax::compile_path;
use crate::dom::WhatToShow;
use crate::error::PathError;

/// A compiled path: the part of XPath that can be matched without looking back.
///
/// | Syntax | Selects |
/// |---|---|
/// | `a`, `p:a`, `p:*`, `*:a`, `*` | child elements; a name without a prefix is in no namespace |
/// | `@a`, `@p:a`, `@*` | attributes, but not namespace declarations |
/// | `text()`, `comment()`, `processing-instruction()`, `node()` | other children |
/// | `.`, `/` | the node that the path starts from; the document |
/// | `a/b`, `a//b`, `/a`, `//a` | children; descendants; the same, from the document |
/// | `a[@b]`, `a[@b='v']`, `a[2]` | those with an attribute; with its value; the second of a parent |
/// | `a \| b` | both, in document order |
///
/// Clones share their steps.
///
/// ```
/// use domls::{Document, XmlPath};
///
/// let path = XmlPath::new("//book[@lang='fi']/title")?;
/// let doc = Document::parse(r#"<shelf><book lang="fi"><title>Kalevala</title></book></shelf>"#)?;
/// let titles: Vec<_> = path.select(&doc).filter_map(|title| title.text_content()).collect();
/// assert_eq!(titles, ["Kalevala"]);
/// # Ok::<(), domls::Error>(())
/// ```
#[derive(Clone)]
#[doc(alias = "XPath")]
pub struct XmlPath(pub(super) Arc<Program>);

impl XmlPath {
    /// Compiles a path that has no prefix but `xml`.
    ///
    /// # Errors
    /// If it is malformed, is not of the supported subset, or has another prefix.
    pub fn new(path: &str) -> Result<Self, PathError> {
        Self::with_prefixes(path, &Prefixes::new())
    }

    /// Compiles a path with prefixes.
    ///
    /// # Errors
    /// If it is malformed, is not of the supported subset, or has a prefix that is not bound.
    pub fn with_prefixes(path: &str, prefixes: &Prefixes) -> Result<Self, PathError> {
        compile_path(path, prefixes).map(|program| Self(Arc::new(program)))
    }

    /// The text that it was compiled from.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// Where the first member of the union that starts with `/` stands.
    pub(crate) fn absolute_at(&self) -> Option<usize> {
        self.0.branches.iter().find(|branch| branch.is_absolute).map(|branch| branch.offset)
    }

    pub(crate) fn has_relative_branch(&self) -> bool {
        self.0.branches.iter().any(|branch| !branch.is_absolute)
    }

    /// The types of node that it may match.
    pub(crate) fn matchable_nodes(&self) -> WhatToShow {
        let last_steps = self.0.steps.iter().filter(|step| step.is_last);
        let types = last_steps.map(|step| match step.test {
            NodeTest::Element(_) => WhatToShow::ELEMENT,
            NodeTest::Attribute(_) => WhatToShow::ATTRIBUTE,
            _ => WhatToShow::ALL,
        });
        types.fold(WhatToShow::ELEMENT, WhatToShow::union)
    }

    /// Where the first step that cannot select an element stands.
    pub(crate) fn non_element_at(&self) -> Option<usize> {
        self.0.steps.iter().find(|step| !step.test.admits_elements()).map(|step| step.offset)
    }
}

impl FromStr for XmlPath {
    type Err = PathError;

    fn from_str(path: &str) -> Result<Self, PathError> {
        Self::new(path)
    }
}

impl fmt::Display for XmlPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for XmlPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("XmlPath").field(&self.as_str()).finish()
    }
}

/// An [`XmlPath`], or the text of one that needs no prefixes.
pub trait IntoXmlPath {
    /// The compiled path.
    ///
    /// # Errors
    /// For text, those of [`XmlPath::new`].
    fn into_xml_path(self) -> Result<XmlPath, PathError>;
}

impl IntoXmlPath for XmlPath {
    fn into_xml_path(self) -> Result<XmlPath, PathError> {
        Ok(self)
    }
}

impl IntoXmlPath for &XmlPath {
    fn into_xml_path(self) -> Result<XmlPath, PathError> {
        Ok(self.clone())
    }
}

impl<T: AsRef<str> + ?Sized> IntoXmlPath for &T {
    fn into_xml_path(self) -> Result<XmlPath, PathError> {
        XmlPath::new(self.as_ref())
    }
}

impl IntoXmlPath for String {
    fn into_xml_path(self) -> Result<XmlPath, PathError> {
        XmlPath::new(&self)
    }
}
