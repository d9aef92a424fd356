//! The tree of an expression. Variables are bound by then, so every part has a known type.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::value::PathValue;
use crate::dom::{NodeType, TagTest};
use crate::error::NodeId;
use crate::text::NameTable;

/// An expression with the tables that its parts refer to.
#[derive(Debug)]
pub(super) struct Parsed {
    pub(super) text: Box<str>,
    pub(super) root: Expr,
    pub(super) tests: Vec<Test>,
    /// How many of its parts are `Constant` or `Remembered`.
    pub(super) kept_count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Nodes,
    Boolean,
    Number,
    String,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Nodes => "nodes",
            Self::Boolean => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
        })
    }
}

bitflags::bitflags! {
    /// What the value of an expression depends on.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Uses: u8 {
        const NODE = 1;
        const POSITION = 1 << 1;
        const SIZE = 1 << 2;
        /// Nodes that may lie outside the subtree of the context node.
        const OUTSIDE = 1 << 3;
        const PREDICATES = 1 << 4;

        const RANK = Self::POSITION.bits() | Self::SIZE.bits();
        const CONTEXT = Self::NODE.bits() | Self::RANK.bits();
    }
}

#[derive(Debug)]
pub(super) struct Expr {
    pub(super) kind: Kind,
    pub(super) result: Type,
    pub(super) uses: Uses,
    /// Where it starts in the text.
    pub(super) offset: usize,
    /// How deep evaluating it recurses.
    pub(super) height: usize,
}

impl Expr {
    /// Whether, as a predicate, it depends on which other nodes there are.
    pub(super) fn is_positional(&self) -> bool {
        self.result == Type::Number || self.uses.intersects(Uses::RANK)
    }
}

#[derive(Debug)]
pub(super) enum Kind {
    Given(Given),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Compare(Comparison, Box<[Expr; 2]>),
    /// One operator fewer than operands, applied from the left.
    Arithmetic(Vec<Operator>, Vec<Expr>),
    Negate(Box<Expr>),
    Union(Vec<Expr>),
    Path(Start, Vec<Step>),
    Call(Function, Vec<Expr>),
    UserCall(UserFunction, Vec<Expr>),
    /// A part of a predicate that is the same for every node, and so is evaluated once.
    Constant(usize, Box<Expr>),
    /// A part of a nested predicate, which is evaluated once for each node.
    Remembered(usize, Box<Expr>),
}

impl Kind {
    /// The parts that are evaluated in the same context as the whole.
    pub(super) fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Given(_) | Self::Path(Start::Context | Start::Root, _) => &mut [],
            Self::Or(all) | Self::And(all) | Self::Union(all) => all,
            Self::Arithmetic(_, all) | Self::Call(_, all) | Self::UserCall(_, all) => all,
            Self::Compare(_, both) => &mut both[..],
            Self::Negate(one)
            | Self::Constant(_, one)
            | Self::Remembered(_, one)
            | Self::Path(Start::Filter(one, _), _) => std::slice::from_mut(one),
        }
    }
}

/// A literal, or the value of a variable.
#[derive(Clone, Debug)]
pub(super) enum Given {
    /// Each node with the number of a namespace node, as in `PathNode`.
    Nodes(Arc<[(NodeId, u32)]>),
    Boolean(bool),
    Number(f64),
    String(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

#[derive(Debug)]
pub(super) enum Start {
    Context,
    Root,
    /// An expression and its predicates.
    Filter(Box<Expr>, Vec<Expr>),
}

#[derive(Debug)]
pub(super) struct Step {
    /// It follows `//`.
    pub(super) is_deep: bool,
    pub(super) axis: Axis,
    /// An index into `Parsed::tests`.
    pub(super) test: usize,
    pub(super) predicates: Vec<Expr>,
    /// How many predicates stand before the first positional one.
    pub(super) plain_count: usize,
    pub(super) offset: usize,
}

impl Step {
    pub(super) fn is_positional(&self) -> bool {
        self.plain_count < self.predicates.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
}

impl Axis {
    pub(super) fn stays_inside(self) -> bool {
        use Axis::{Attribute, Child, Descendant, DescendantOrSelf, Itself, Namespace};
        matches!(self, Attribute | Child | Descendant | DescendantOrSelf | Namespace | Itself)
    }
}

/// A node test, in which `None` stands for any. The namespace axis has those for attributes.
#[derive(Debug, Default)]
pub(super) struct Test {
    pub(super) node_type: Option<NodeType>,
    pub(super) namespace: Option<Box<str>>,
    /// For a processing instruction, its target.
    pub(super) local: Option<Box<str>>,
}

impl Test {
    pub(super) fn for_names(&self, names: &NameTable) -> TagTest {
        self.node_type.map_or(TagTest::ANY, |node_type| {
            TagTest::new(names, node_type, self.namespace.as_deref(), self.local.as_deref())
        })
    }
}

/// The core functions of section 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Last,
    Position,
    Count,
    Id,
    LocalName,
    NamespaceUri,
    Name,
    String,
    Concat,
    StartsWith,
    Contains,
    SubstringBefore,
    SubstringAfter,
    Substring,
    StringLength,
    NormalizeSpace,
    Translate,
    Boolean,
    Not,
    True,
    False,
    Lang,
    Number,
    Sum,
    Floor,
    Ceiling,
    Round,
}

type Body = dyn for<'doc> Fn(&[PathValue<'doc>]) -> PathValue<'doc> + Send + Sync;

#[derive(Clone)]
pub(super) struct UserFunction {
    pub(super) arity: usize,
    pub(super) result: Type,
    pub(super) body: Arc<Body>,
}

// A path may cross `catch_unwind`, and a function keeps no state that affects its results.
impl UnwindSafe for UserFunction {}
impl RefUnwindSafe for UserFunction {}

impl fmt::Debug for UserFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a function of {} arguments that gives {}", self.arity, self.result)
    }
}
