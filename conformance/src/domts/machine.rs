//! The state of a running test: its variables and its documents.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use domls::{DOMConfiguration, Document, ExceptionCode, Node, NodeId, UnownedDocumentType};

use super::resources::Resources;
use super::script::Step;
use super::settings::Settings;
use super::value::{Flow, Shared, Stop, Value, shared};

/// `None` for a variable that has not been given a value.
type Variables = RefCell<HashMap<String, Option<Value>>>;

/// What holds nodes.
pub(super) enum Tree {
    Document(Box<Document>),
    Doctype(Box<UnownedDocumentType>),
}

pub(super) struct Machine {
    pub(super) resources: Resources,
    pub(super) settings: Cell<Settings>,
    pub(super) assertions: Cell<usize>,
    /// What stopped a callback, which the library cannot pass on.
    pub(super) stopped_callback: RefCell<Option<Stop>>,
    /// The values that stand behind user data, which must be able to cross threads.
    pub(super) user_data: RefCell<Vec<Value>>,
    /// The `domConfig` of each document. The library takes it as an argument.
    pub(super) configurations: RefCell<HashMap<NodeId, DOMConfiguration<'static>>>,
    /// The new id of each node that has moved to another document.
    pub(super) moved: RefCell<HashMap<NodeId, NodeId>>,
    globals: Variables,
    trees: RefCell<Vec<Shared<Tree>>>,
}

impl Machine {
    pub(super) fn new(resources: Resources) -> Rc<Self> {
        Rc::new(Self {
            resources,
            settings: Cell::default(),
            assertions: Cell::default(),
            stopped_callback: RefCell::default(),
            user_data: RefCell::default(),
            configurations: RefCell::default(),
            moved: RefCell::default(),
            globals: RefCell::default(),
            trees: RefCell::default(),
        })
    }

    /// Keeps a tree, and gives its top node.
    pub(super) fn keep(&self, tree: Tree) -> NodeId {
        let id = match &tree {
            Tree::Document(document) => document.id(),
            Tree::Doctype(doctype) => doctype.as_document_type().id(),
        };
        self.trees.borrow_mut().push(shared(tree));
        id
    }

    pub(super) fn keep_document(&self, document: Document) -> Value {
        self.keep(Tree::Document(Box::new(document))).into()
    }

    pub(super) fn tree_of(&self, id: NodeId) -> Flow<Shared<Tree>> {
        let holds = |tree: &&Shared<Tree>| match tree.try_borrow().as_deref() {
            Ok(Tree::Document(document)) => is_of(document, id),
            Ok(Tree::Doctype(doctype)) => doctype.as_document_type().id() == id,
            Err(_) => false,
        };
        let tree = self.trees.borrow().iter().find(holds).cloned();
        tree.ok_or_else(|| Stop::fail("the node's document is not at hand"))
    }

    /// Calls `change` on the document of `id`.
    pub(super) fn change<R>(
        &self,
        id: NodeId,
        change: impl FnOnce(&mut Document) -> Flow<R>,
    ) -> Flow<R> {
        match &mut *self.tree_of(id)?.borrow_mut() {
            Tree::Document(document) => change(document),
            Tree::Doctype(_) => Err(Stop::fail("a doctype without a document cannot be changed")),
        }
    }
}

fn is_of(document: &Document, id: NodeId) -> bool {
    !document.node(id).is_err_and(|error| error.code() == ExceptionCode::WrongDocument)
}

/// The body of a test, or one call of a callback.
pub(super) struct Frame<'a> {
    pub(super) machine: Rc<Machine>,
    /// `None` for the body of the test, whose variables callbacks see too.
    locals: Option<Variables>,
    /// The node that a filter was given. Its document is only lent.
    lent: Option<Node<'a>>,
}

impl<'a> Frame<'a> {
    pub(super) fn of_test(machine: Rc<Machine>) -> Self {
        Self { machine, locals: None, lent: None }
    }

    pub(super) fn of_callback(machine: Rc<Machine>, lent: Option<Node<'a>>) -> Self {
        Self { machine, locals: Some(RefCell::default()), lent }
    }

    pub(super) fn declare(&self, name: &str, value: Option<Value>) {
        self.locals
            .as_ref()
            .unwrap_or(&self.machine.globals)
            .borrow_mut()
            .insert(name.to_owned(), value);
    }

    fn scope_of(&self, name: &str) -> Flow<&Variables> {
        let mut scopes = self.locals.iter().chain([&self.machine.globals]);
        let scope = scopes.find(|scope| scope.borrow().contains_key(name));
        scope.ok_or_else(|| Stop::fail(format!("`{name}` is not declared")))
    }

    pub(super) fn assign(&self, name: &str, value: Value) -> Flow<()> {
        self.scope_of(name)?.borrow_mut().insert(name.to_owned(), Some(value));
        Ok(())
    }

    pub(super) fn evaluate(&self, expression: &str) -> Flow<Value> {
        if let Some(literal) = Value::literal(expression)? {
            return Ok(literal);
        }
        match self.scope_of(expression)?.borrow()[expression].clone() {
            Some(Value::Node(id)) => {
                let moved = self.machine.moved.borrow();
                Ok(std::iter::successors(Some(id), |id| moved.get(id).copied()).last().into())
            }
            Some(value) => Ok(value),
            None => Err(Stop::fail(format!("`{expression}` has no value yet"))),
        }
    }

    /// Calls `read` on the node that `id` names.
    pub(super) fn read<R>(&self, id: NodeId, read: impl FnOnce(Node<'_>) -> Flow<R>) -> Flow<R> {
        let freed = |error| Stop::fail(format!("the test still uses a node: {error}"));
        if let Some(document) =
            self.lent.and_then(Node::owner_document).filter(|lent| is_of(lent, id))
        {
            return read(document.node(id).map_err(freed)?);
        }
        match &*self.machine.tree_of(id)?.borrow() {
            Tree::Document(document) => read(document.node(id).map_err(freed)?),
            Tree::Doctype(doctype) => read(doctype.as_document_type().into()),
        }
    }

    /// Calls `read` on the document that `id` belongs to, or is.
    pub(super) fn read_document<R>(
        &self,
        id: NodeId,
        read: impl FnOnce(&Document) -> Flow<R>,
    ) -> Flow<R> {
        if let Some(document) =
            self.lent.and_then(Node::owner_document).filter(|lent| is_of(lent, id))
        {
            return read(document);
        }
        match &*self.machine.tree_of(id)?.borrow() {
            Tree::Document(document) => read(document),
            // What such a doctype lists is empty with any document.
            Tree::Doctype(_) => read(&Document::new()),
        }
    }
}

/// A step with the means to evaluate its attributes.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) frame: &'a Frame<'a>,
    pub(super) step: &'a Step,
}

impl Call<'_> {
    pub(super) fn name(&self) -> &str {
        &self.step.name
    }

    /// Whether the step sets a property, rather than reads it.
    pub(super) fn is_setter(self) -> bool {
        self.step.get("value").is_some()
    }

    pub(super) fn value(self, attribute: &str) -> Flow<Value> {
        self.frame.evaluate(self.step.require(attribute)?)
    }

    pub(super) fn nullable_text(self, attribute: &str) -> Flow<Option<String>> {
        match self.value(attribute)? {
            Value::Null => Ok(None),
            Value::Text(text) => Ok(Some(text)),
            other => other.mismatch("a string"),
        }
    }

    pub(super) fn text(self, attribute: &str) -> Flow<String> {
        self.nullable_text(attribute)?.map_or_else(|| Value::Null.mismatch("a string"), Ok)
    }

    pub(super) fn bool(self, attribute: &str) -> Flow<bool> {
        match self.value(attribute)? {
            Value::Bool(value) => Ok(value),
            other => other.mismatch("a boolean"),
        }
    }

    pub(super) fn int(self, attribute: &str) -> Flow<i64> {
        match self.value(attribute)? {
            Value::Int(value) => Ok(value),
            other => other.mismatch("a number"),
        }
    }

    pub(super) fn unsigned(self, attribute: &str) -> Flow<usize> {
        let value = self.int(attribute)?;
        usize::try_from(value).map_err(|_| Stop::fail(format!("`{attribute}` cannot be {value}")))
    }

    pub(super) fn nullable_node(self, attribute: &str) -> Flow<Option<NodeId>> {
        match self.value(attribute)? {
            Value::Null => Ok(None),
            Value::Node(id) => Ok(Some(id)),
            other => other.mismatch("a node"),
        }
    }

    pub(super) fn node(self, attribute: &str) -> Flow<NodeId> {
        self.nullable_node(attribute)?.map_or_else(|| Value::Null.mismatch("a node"), Ok)
    }
}
