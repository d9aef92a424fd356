//! What the variables of a test hold, and how a step can end.

use std::cell::RefCell;
use std::rc::Rc;

use domls::{
    DOMError, DOMException, DOMImplementation, DOMLocator, LSException, LSParser, LSSerializer,
    NamedNodeMap, NodeId, NodeList, ParameterValue,
};

use super::callbacks::{Notification, UserDataMonitor};
use super::script::Step;
use super::streams::{Input, Output};

pub(super) type Shared<T> = Rc<RefCell<T>>;

pub(super) fn shared<T>(value: T) -> Shared<T> {
    Rc::new(RefCell::new(value))
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Null,
    Bool(bool),
    Int(i64),
    Text(String),
    /// A `List`, in which order matters, or a `Collection`.
    List {
        items: Shared<Vec<Value>>,
        is_ordered: bool,
    },
    Node(NodeId),
    /// A live list and the node that it came from, which tells its document.
    NodeList(NodeList, NodeId),
    Map(NamedNodeMap, NodeId),
    /// The type of this element or attribute.
    TypeInfo(NodeId),
    Implementation(DOMImplementation),
    Registry,
    /// The configuration of a document, a parser or a serializer.
    Configuration(Box<Value>),
    Parser(Shared<LSParser<'static>>),
    Serializer(Shared<LSSerializer<'static>>),
    Input(Shared<Input>),
    Output(Shared<Output>),
    Bytes(Shared<Vec<u8>>),
    Characters(Shared<String>),
    Error(DOMError),
    Locator(DOMLocator),
    /// An error handler or a resolver.
    Parameter(ParameterValue<'static>),
    /// The suite's error handler that collects what it hears.
    ErrorMonitor(ParameterValue<'static>, Shared<Vec<Value>>),
    /// A filter, as the test declares it.
    Filter(Rc<Step>),
    UserDataMonitor(UserDataMonitor),
    Notification(Notification),
}

impl Value {
    pub(super) fn list(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::List { items: shared(items.into_iter().map(Into::into).collect()), is_ordered: true }
    }

    pub(super) fn mismatch<T>(&self, expected: &str) -> Flow<T> {
        Err(Stop::fail(format!("expected {expected}, found {self:?}")))
    }

    /// The literal that `expression` spells, in Java's syntax.
    pub(super) fn literal(expression: &str) -> Flow<Option<Self>> {
        let Some(quoted) = expression.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
        else {
            let boolean = expression.parse().ok().map(Self::Bool);
            return Ok(boolean.or_else(|| expression.parse().ok().map(Self::Int)));
        };
        let (mut text, mut chars) = (String::new(), quoted.chars());
        while let Some(c) = chars.next() {
            text.push(match (c == '\\').then(|| chars.next()) {
                None => c,
                Some(Some('n')) => '\n',
                Some(Some(escaped @ ('\\' | '"'))) => escaped,
                Some(_) => return Err(Stop::fail(format!("unknown escape in {expression}"))),
            });
        }
        Ok(Some(Self::Text(text)))
    }
}

macro_rules! conversions {
    ($($type:ty => |$value:ident| $result:expr;)*) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                $result
            }
        }
    )*};
}

conversions! {
    () => |_nothing| Self::Null;
    bool => |value| Self::Bool(value);
    i64 => |value| Self::Int(value);
    usize => |value| Self::Int(value as i64);
    &str => |value| Self::Text(value.to_owned());
    String => |value| Self::Text(value);
    std::borrow::Cow<'_, str> => |value| Self::Text(value.into());
    NodeId => |value| Self::Node(value);
    domls::Node<'_> => |value| Self::Node(value.id());
    domls::Element<'_> => |value| Self::Node(value.id());
    domls::Attr<'_> => |value| Self::Node(value.id());
    domls::DocumentType<'_> => |value| Self::Node(value.id());
    DOMImplementation => |value| Self::Implementation(value);
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// Why a step did not run to its end.
#[derive(Debug)]
pub(super) enum Stop {
    Return(Value),
    Dom(DOMException),
    LoadSave(LSException),

    Failed(String),
}

pub(super) type Flow<T> = Result<T, Stop>;

impl Stop {
    pub(super) fn fail(message: impl std::fmt::Display) -> Self {
        Self::Failed(message.to_string())
    }

    /// The W3C name of an exception's code.
    pub(super) fn code(&self) -> Option<String> {
        match self {
            Self::Dom(exception) => Some(exception.code().to_string()),
            Self::LoadSave(exception) => Some(match exception.code() {
                domls::LSExceptionCode::Parse => "PARSE_ERR".to_owned(),
                _ => "SERIALIZE_ERR".to_owned(),
            }),
            _ => None,
        }
    }
}

impl From<DOMException> for Stop {
    fn from(exception: DOMException) -> Self {
        Self::Dom(exception)
    }
}

impl From<LSException> for Stop {
    fn from(exception: LSException) -> Self {
        Self::LoadSave(exception)
    }
}
