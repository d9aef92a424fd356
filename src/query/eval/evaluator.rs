//! One evaluation: its state, and an expression's value as each of the four types.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use foldhash::HashMap;

use super::place::Place;
use super::summary::Summary;
use crate::dom::{Document, Outline, Slot, Store, TagTest};
use crate::query::expression::{Expr, Given, Kind, Operator, Parsed, Type};
use crate::query::numbers::{number_to_string, string_to_number};
use crate::query::value::{PathValue, namespace_nodes};

/// The context of section 1.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub(super) place: Place,
    pub(super) position: u32,
    pub(super) size: u32,
}

impl From<Place> for Context {
    #[inline]
    fn from(place: Place) -> Self {
        Self { place, position: 1, size: 1 }
    }
}

pub(super) enum Value<'a> {
    Nodes(Box<Summary<'a>>),
    Boolean(bool),
    Number(f64),
    String(Cow<'a, str>),
}

/// A value that is used more than once.
struct Kept<'a> {
    value: Rc<Value<'a>>,
    is_unknown: bool,
}

type Namespaces<'a> = Rc<[(&'a str, &'a str)]>;

pub(in crate::query) struct Evaluator<'a, 'doc> {
    pub(super) parsed: &'a Parsed,
    pub(super) document: &'doc Document,
    pub(super) store: &'a Store,
    pub(super) outline: &'a Outline,
    /// `parsed.tests`, for this document.
    pub(super) tests: Vec<TagTest>,
    constants: Vec<OnceCell<Kept<'a>>>,
    remembered: RefCell<HashMap<(usize, Place), Kept<'a>>>,
    /// The namespace nodes of the element that was asked about last.
    namespaces: RefCell<Option<(u32, Namespaces<'a>)>>,
    /// The value being worked out lacks the text of an unread entity.
    pub(super) is_unknown: Cell<bool>,
    /// The references to unread entities whose text was needed.
    pub(in crate::query) unread: RefCell<BTreeSet<Slot>>,
    /// Where a variable stands that holds a node which the tree lacks.
    pub(in crate::query) stray_variable: Cell<Option<usize>>,
}

impl<'a, 'doc: 'a> Evaluator<'a, 'doc> {
    pub(in crate::query) fn new(
        parsed: &'a Parsed,
        document: &'doc Document,
        outline: &'a Outline,
    ) -> Self {
        let store = &document.store;
        Self {
            parsed,
            document,
            store,
            outline,
            tests: parsed.tests.iter().map(|test| test.for_names(store.names())).collect(),
            constants: (0..parsed.kept_count).map(|_| OnceCell::new()).collect(),
            remembered: RefCell::default(),
            namespaces: RefCell::default(),
            is_unknown: Cell::new(false),
            unread: RefCell::default(),
            stray_variable: Cell::new(None),
        }
    }

    /// The value of the whole expression.
    pub(in crate::query) fn result(&self, from: Place) -> PathValue<'doc> {
        self.public_value(&self.parsed.root, from.into())
    }

    /// The nodes that the whole expression selects.
    pub(in crate::query) fn selection(&self, from: Place) -> Vec<Place> {
        self.nodes(&self.parsed.root, from.into())
    }

    pub(super) fn public_value(&self, expr: &'a Expr, cx: Context) -> PathValue<'doc> {
        match expr.result {
            Type::Nodes => {
                let places = self.nodes(expr, cx);
                let mut nodes = Vec::with_capacity(places.len());
                nodes.extend(places.iter().filter_map(|it| it.node(self.outline, self.document)));
                nodes.into()
            }
            Type::Boolean => self.boolean(expr, cx).into(),
            Type::Number => self.number(expr, cx).into(),
            Type::String => self.string(expr, cx).into_owned().into(),
        }
    }

    pub(super) fn boolean(&self, expr: &'a Expr, cx: Context) -> bool {
        match (expr.result, &expr.kind) {
            (Type::Nodes, _) => self.any_node(expr, cx, &mut |_| true),
            (Type::Number, _) => PathValue::Number(self.number(expr, cx)).boolean(),
            (Type::String, _) => self.has_characters(expr, cx),
            (_, Kind::Or(all)) => all.iter().any(|operand| self.boolean(operand, cx)),
            (_, Kind::And(all)) => all.iter().all(|operand| self.boolean(operand, cx)),
            (_, Kind::Compare(how, both)) => self.compare(*how, &both[0], &both[1], cx),
            (_, Kind::Call(function, arguments)) => self.boolean_call(*function, arguments, cx),
            (_, Kind::Given(Given::Boolean(boolean))) => *boolean,
            _ => matches!(*self.indirect(expr, cx), Value::Boolean(true)),
        }
    }

    pub(super) fn number(&self, expr: &'a Expr, cx: Context) -> f64 {
        match (expr.result, &expr.kind) {
            (_, Kind::Given(Given::Number(number))) => *number,
            (Type::Nodes | Type::String, _) => string_to_number(&self.string(expr, cx)),
            (Type::Boolean, _) => f64::from(self.boolean(expr, cx)),
            (_, Kind::Negate(operand)) => -self.number(operand, cx),
            (_, Kind::Arithmetic(operators, all)) => {
                let rest = operators.iter().zip(&all[1..]);
                rest.fold(self.number(&all[0], cx), |left, (&operator, right)| {
                    calculate(operator, left, self.number(right, cx))
                })
            }
            (_, Kind::Call(function, arguments)) => self.number_call(*function, arguments, cx),
            _ => match *self.indirect(expr, cx) {
                Value::Number(number) => number,
                _ => f64::NAN,
            },
        }
    }

    pub(super) fn string(&self, expr: &'a Expr, cx: Context) -> Cow<'a, str> {
        match (expr.result, &expr.kind) {
            (_, Kind::Given(Given::String(string))) => Cow::Borrowed(string),
            (Type::Nodes, _) => {
                self.first_node(expr, cx).map(|first| self.string_value(first)).unwrap_or_default()
            }
            (Type::Boolean, _) => if self.boolean(expr, cx) { "true" } else { "false" }.into(),
            (Type::Number, _) => number_to_string(self.number(expr, cx)).into(),
            (_, Kind::Call(function, arguments)) => self.string_call(*function, arguments, cx),
            _ => match &*self.indirect(expr, cx) {
                Value::String(string) => string.clone(),
                _ => Cow::default(),
            },
        }
    }

    /// The value of what may have any type: a part that is kept, or a call of the user's function.
    #[inline(never)]
    pub(super) fn indirect(&self, expr: &'a Expr, cx: Context) -> Rc<Value<'a>> {
        let reuse = |kept: &Kept<'a>| {
            self.is_unknown.set(self.is_unknown.get() || kept.is_unknown);
            Rc::clone(&kept.value)
        };
        match &expr.kind {
            Kind::Constant(id, inner) => {
                reuse(self.constants[*id].get_or_init(|| self.keep(inner, cx)))
            }
            Kind::Remembered(id, inner) => {
                if let Some(kept) = self.remembered.borrow().get(&(*id, cx.place)) {
                    return reuse(kept);
                }
                let kept = self.keep(inner, cx);
                reuse(self.remembered.borrow_mut().entry((*id, cx.place)).or_insert(kept))
            }
            Kind::UserCall(function, arguments) => Rc::new(self.user_call(function, arguments, cx)),
            _ => reuse(&self.keep(expr, cx)),
        }
    }

    fn keep(&self, expr: &'a Expr, cx: Context) -> Kept<'a> {
        let (value, is_unknown) = self.noting_unknown(|| match expr.result {
            Type::Nodes => Value::Nodes(Box::new(Summary::new(self.nodes(expr, cx)))),
            Type::Boolean => Value::Boolean(self.boolean(expr, cx)),
            Type::Number => Value::Number(self.number(expr, cx)),
            Type::String => Value::String(self.string(expr, cx)),
        });
        Kept { value: Rc::new(value), is_unknown }
    }

    /// Runs `work`, and tells whether its result lacks the text of an unread entity.
    #[inline(always)]
    pub(super) fn noting_unknown<T>(&self, work: impl FnOnce() -> T) -> (T, bool) {
        let outer = self.is_unknown.replace(false);
        let result = work();
        (result, self.is_unknown.replace(outer))
    }

    #[inline]
    pub(in crate::query) fn string_value(&self, place: Place) -> Cow<'a, str> {
        if let Some(index) = place.namespace_index() {
            return self.namespaces_of(place.number())[index].1.into();
        }
        if let Some(reference) = self.outline.missing_from(place.number()) {
            self.is_unknown.set(true);
            self.unread.borrow_mut().insert(reference);
        }
        self.outline.string_value(self.store, place.number())
    }

    #[inline(never)]
    pub(super) fn namespaces_of(&self, element: u32) -> Namespaces<'a> {
        let mut last = self.namespaces.borrow_mut();
        last.take_if(|(known, _)| *known != element);
        let find = || namespace_nodes(self.store, self.outline.slots[element as usize]).into();
        Rc::clone(&last.get_or_insert_with(|| (element, find())).1)
    }
}

fn calculate(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => left / right,
        Operator::Modulo => left % right,
    }
}
