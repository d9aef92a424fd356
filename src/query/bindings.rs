//! What the names in an expression stand for.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::expression::{Given, Type, UserFunction};
use super::prefixes::Prefixes;
use super::value::{PathNode, PathValue};

/// The prefixes, variables and functions that a path is compiled with.
///
/// A variable is the way to put a user's text into a path, since no quote in it can end a literal.
/// The path keeps the values that it was compiled with.
///
/// ```
/// use domls::{Bindings, Document, XmlPath};
///
/// let bindings = Bindings::new()
///     .with_variable("name", "O'BRIEN")
///     .with_string_function("upper", 1, |arguments| arguments[0].string().to_uppercase());
/// let path = XmlPath::with_bindings("//user[upper(@name) = $name]", &bindings)?;
/// assert_eq!(path.select(&Document::parse("<user name=\"O'Brien\"/>")?).count(), 1);
/// # Ok::<(), domls::Error>(())
/// ```
///
/// A name is given without its `$`. One in a namespace is given as `{namespace}local`. XPath's own
/// functions cannot be replaced. A function must give the same result for the same arguments,
/// since it may be called less often than it is met.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    pub(super) prefixes: Prefixes,
    pub(super) variables: BTreeMap<String, Given>,
    pub(super) functions: BTreeMap<String, UserFunction>,
}

impl Bindings {
    /// No variable, no function of one's own, and no prefix but `xml`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Binds a variable to text, a number, a boolean or nodes.
    #[must_use]
    pub fn with_variable<'doc>(
        mut self,
        name: impl Into<String>,
        value: impl Into<PathValue<'doc>>,
    ) -> Self {
        let value = match value.into() {
            PathValue::Nodes(nodes) => {
                Given::Nodes(nodes.iter().map(|it| (it.node.id(), it.namespace)).collect())
            }
            PathValue::Boolean(boolean) => Given::Boolean(boolean),
            PathValue::Number(number) => Given::Number(number),
            PathValue::String(string) => Given::String(string.into()),
        };
        self.variables.insert(name.into(), value);
        self
    }

    /// Adds a function that takes `arity` arguments and gives text.
    #[must_use]
    pub fn with_string_function(
        self,
        name: impl Into<String>,
        arity: usize,
        function: impl Fn(&[PathValue<'_>]) -> String + Send + Sync + 'static,
    ) -> Self {
        self.with_function(name.into(), arity, Type::String, move |it| function(it).into())
    }

    /// Adds a function that takes `arity` arguments and gives a number.
    #[must_use]
    pub fn with_number_function(
        self,
        name: impl Into<String>,
        arity: usize,
        function: impl Fn(&[PathValue<'_>]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.with_function(name.into(), arity, Type::Number, move |it| function(it).into())
    }

    /// Adds a function that takes `arity` arguments and gives a boolean.
    #[must_use]
    pub fn with_boolean_function(
        self,
        name: impl Into<String>,
        arity: usize,
        function: impl Fn(&[PathValue<'_>]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.with_function(name.into(), arity, Type::Boolean, move |it| function(it).into())
    }

    /// Adds a function that takes `arity` arguments and gives nodes of their tree, in any order.
    #[must_use]
    pub fn with_nodes_function(
        self,
        name: impl Into<String>,
        arity: usize,
        function: impl for<'doc> Fn(&[PathValue<'doc>]) -> Vec<PathNode<'doc>> + Send + Sync + 'static,
    ) -> Self {
        self.with_function(name.into(), arity, Type::Nodes, move |it| function(it).into())
    }

    fn with_function(
        mut self,
        name: String,
        arity: usize,
        result: Type,
        body: impl for<'doc> Fn(&[PathValue<'doc>]) -> PathValue<'doc> + Send + Sync + 'static,
    ) -> Self {
        self.functions.insert(name, UserFunction { arity, result, body: Arc::new(body) });
        self
    }
}

impl From<Prefixes> for Bindings {
    fn from(prefixes: Prefixes) -> Self {
        Self { prefixes, ..Self::default() }
    }
}
