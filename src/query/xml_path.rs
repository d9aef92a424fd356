use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use super::bindings::Bindings;
use super::expression::{Parsed, Type};
use super::prefixes::Prefixes;
use super::steps::Program;
use super::streaming::program_for;
use super::syntax::parse;
use crate::dom::Node;
use crate::error::PathError;

/// A compiled expression of XPath 1.0. [`select`](Self::select) gives its nodes, and
/// [`evaluate`](Self::evaluate) a value of any kind.
///
/// | Syntax | Selects |
/// |---|---|
/// | `a`, `p:a`, `p:*`, `*:a`, `*` | child elements; a name without a prefix is in no namespace |
/// | `@a`, `@p:a`, `@*` | attributes, but not namespace declarations |
/// | `text()`, `comment()`, `processing-instruction()`, `node()` | other children |
/// | `.`, `..`, `/` | the node that the path starts from; its parent; the document |
/// | `a/b`, `a//b`, `/a`, `//a` | children; descendants; the same, from the document |
/// | `following-sibling::a` | the nodes on that axis, or on any of the other twelve |
/// | `a[@b='v']`, `a[not(b)]`, `a[2]` | those for which a condition holds; the second of a parent |
/// | `a \| b` | both, in document order |
///
/// Brackets may nest 64 deep. Clones share what was compiled.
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
pub struct XmlPath(Arc<Compiled>);

struct Compiled {
    parsed: Parsed,
    /// Made when a matcher first needs it.
    program: OnceLock<Arc<Program>>,
}

impl XmlPath {
    /// Compiles a path that has no prefix but `xml`.
    ///
    /// # Errors
    /// If it is not XPath 1.0, or has a variable or another prefix.
    pub fn new(path: &str) -> Result<Self, PathError> {
        Self::with_prefixes(path, &Prefixes::new())
    }

    /// Compiles a path with prefixes.
    ///
    /// # Errors
    /// If it is not XPath 1.0, or has a variable or a prefix that is not bound.
    pub fn with_prefixes(path: &str, prefixes: &Prefixes) -> Result<Self, PathError> {
        parse(path, prefixes, None).map(Self::of)
    }

    /// Compiles a path with prefixes, variables and functions.
    ///
    /// # Errors
    /// If it is not XPath 1.0, or has a prefix, a variable or a function that is not bound.
    pub fn with_bindings(path: &str, bindings: &Bindings) -> Result<Self, PathError> {
        parse(path, &bindings.prefixes, Some(bindings)).map(Self::of)
    }

    fn of(parsed: Parsed) -> Self {
        Self(Arc::new(Compiled { parsed, program: OnceLock::new() }))
    }

    /// The text that it was compiled from.
    pub fn as_str(&self) -> &str {
        &self.parsed().text
    }

    /// Whether its value is nodes, and not a number, a string or a boolean.
    pub fn selects_nodes(&self) -> bool {
        self.parsed().root.result == Type::Nodes
    }

    /// The part that keeps an [`XmlReader`](crate::XmlReader) or a parser's
    /// [`PathFilter`](crate::PathFilter) from matching it in one pass, if there is one.
    ///
    /// ```
    /// use domls::XmlPath;
    ///
    /// assert!(XmlPath::new("/dump/page[title='x']")?.streaming_obstacle().is_none());
    /// assert_eq!(XmlPath::new("//title/..")?.streaming_obstacle().unwrap().column(), 9);
    /// # Ok::<(), domls::Error>(())
    /// ```
    pub fn streaming_obstacle(&self) -> Option<&PathError> {
        self.program().obstacle.as_ref()
    }

    pub(super) fn parsed(&self) -> &Parsed {
        &self.0.parsed
    }

    pub(super) fn program(&self) -> &Arc<Program> {
        self.0.program.get_or_init(|| Arc::new(program_for(self.parsed())))
    }

    /// Refuses an expression whose value is not nodes.
    pub(crate) fn of_nodes(self) -> Result<Self, PathError> {
        if self.selects_nodes() {
            return Ok(self);
        }
        let message = format!("nodes are needed here, but this is {}", self.parsed().root.result);
        Err(PathError::new(self.as_str(), self.parsed().root.offset, message))
    }

    /// Where the first member of the union that starts with `/` stands.
    pub(crate) fn absolute_at(&self) -> Option<usize> {
        let absolute = self.program().branches.iter().find(|branch| branch.is_absolute);
        absolute.map(|branch| branch.offset)
    }

    pub(crate) fn has_relative_branch(&self) -> bool {
        self.program().branches.iter().any(|branch| !branch.is_absolute)
    }

    /// Where the first step that cannot select an element stands.
    pub(crate) fn non_element_at(&self) -> Option<usize> {
        let other = self.program().steps.iter().find(|step| !step.test.admits_elements());
        other.map(|step| step.offset)
    }

    /// Where the first part stands that a matcher alone cannot decide.
    pub(crate) fn beyond_matcher_at(&self) -> Option<usize> {
        let program = self.program();
        let inner = program.first_inner_predicate.and(program.steps.last()).map(|last| last.offset);
        program.obstacle.as_ref().map(PathError::offset).or(inner)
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

/// An [`XmlPath`], or the text of one. Text that is used on a tree sees the root's prefixes.
pub trait IntoXmlPath {
    /// The compiled path.
    ///
    /// # Errors
    /// For text, those of [`XmlPath::new`].
    fn into_xml_path(self) -> Result<XmlPath, PathError>;

    /// The compiled path, for use from a node. No other crate can name its argument.
    #[doc(hidden)]
    fn into_xml_path_at(self, origin: Origin<'_>) -> Result<XmlPath, PathError>
    where
        Self: Sized,
    {
        let _ = origin;
        self.into_xml_path()
    }
}

/// The node that a path starts from.
#[derive(Clone, Copy, Debug)]
pub struct Origin<'doc>(pub(super) Node<'doc>);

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

    fn into_xml_path_at(self, origin: Origin<'_>) -> Result<XmlPath, PathError> {
        // Few paths have a prefix, so the others do not pay for collecting them.
        self.into_xml_path()
            .or_else(|_| XmlPath::with_prefixes(self.as_ref(), &Prefixes::for_text_at(origin.0)))
    }
}

impl IntoXmlPath for String {
    fn into_xml_path(self) -> Result<XmlPath, PathError> {
        XmlPath::new(&self)
    }

    fn into_xml_path_at(self, origin: Origin<'_>) -> Result<XmlPath, PathError> {
        self.as_str().into_xml_path_at(origin)
    }
}
