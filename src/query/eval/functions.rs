//! The core functions (section 4), by the type of their result, and those of the user.

use std::borrow::Cow;

use super::evaluator::{Context, Evaluator, Value};
use super::place::{Place, put_in_order};
use super::strings;
use super::summary::Summary;
use crate::dom::Slot;
use crate::query::expression::{Expr, Function, Kind, Type, UserFunction};
use crate::query::numbers::{round, string_to_number};
use crate::query::value::PathValue;
use crate::text::{Atom, XML_NAMESPACE, chars};

impl<'a, 'doc: 'a> Evaluator<'a, 'doc> {
    pub(super) fn boolean_call(
        &self,
        function: Function,
        arguments: &'a [Expr],
        cx: Context,
    ) -> bool {
        let string = |index: usize| self.string(&arguments[index], cx);
        match function {
            Function::Boolean => self.boolean(&arguments[0], cx),
            Function::Not => !self.boolean(&arguments[0], cx),
            Function::StartsWith => string(0).starts_with(&*string(1)),
            Function::Contains => string(0).contains(&*string(1)),
            Function::Lang => self.is_in_language(cx.place, &string(0)),
            _ => function == Function::True,
        }
    }

    pub(super) fn number_call(
        &self,
        function: Function,
        arguments: &'a [Expr],
        cx: Context,
    ) -> f64 {
        let number = || self.number(&arguments[0], cx);
        match function {
            Function::Last => f64::from(cx.size),
            Function::Position => f64::from(cx.position),
            Function::Count => self.nodes(&arguments[0], cx).len() as f64,
            Function::StringLength => self.string(&arguments[0], cx).chars().count() as f64,
            Function::Sum => {
                let places = self.nodes(&arguments[0], cx).into_iter();
                places.fold(0.0, |sum, place| sum + string_to_number(&self.string_value(place)))
            }
            Function::Floor => number().floor(),
            Function::Ceiling => number().ceil(),
            Function::Round => round(number()),
            _ => number(),
        }
    }

    pub(super) fn string_call(
        &self,
        function: Function,
        arguments: &'a [Expr],
        cx: Context,
    ) -> Cow<'a, str> {
        let string = |index: usize| self.string(&arguments[index], cx);
        match function {
            Function::LocalName | Function::NamespaceUri | Function::Name => {
                let first = self.first_node(&arguments[0], cx);
                first.map_or("", |place| self.name_part(function, place)).into()
            }
            Function::Concat => (0..arguments.len()).map(string).collect::<String>().into(),
            Function::SubstringBefore => strings::before(string(0), &string(1)),
            Function::SubstringAfter => strings::after(string(0), &string(1)),
            Function::Substring => {
                let length = arguments.get(2).map(|length| self.number(length, cx));
                strings::substring(string(0), self.number(&arguments[1], cx), length)
            }
            Function::NormalizeSpace => strings::normalize_space(string(0)),
            Function::Translate => strings::translate(&string(0), &string(1), &string(2)).into(),
            _ => string(0),
        }
    }

    /// A string as a boolean. `[normalize-space()]` is the idiom for text that is not blank.
    pub(super) fn has_characters(&self, expr: &'a Expr, cx: Context) -> bool {
        match &expr.kind {
            Kind::Call(Function::NormalizeSpace, arguments) => {
                !chars::is_all_space(&self.string(&arguments[0], cx))
            }
            _ => !self.string(expr, cx).is_empty(),
        }
    }

    fn name_part(&self, function: Function, place: Place) -> &'a str {
        let wants_namespace = function == Function::NamespaceUri;
        if let Some(index) = place.namespace_index() {
            return if wants_namespace { "" } else { self.namespaces_of(place.number())[index].0 };
        }
        let slot = self.outline.slots[place.index()];
        if slot == Slot::NOWHERE {
            return "";
        }
        let (names, name) = (self.store.names(), self.store.name(slot));
        let record = names.record(name);
        let has_xml_prefix = record.prefix == Atom::XML;
        let has_prefix = has_xml_prefix || (record.prefix != Atom::EMPTY && !record.level_1);
        match function {
            Function::NamespaceUri if has_xml_prefix => XML_NAMESPACE,
            Function::NamespaceUri => names.namespace(name),
            Function::LocalName if has_prefix => names.local(name),
            _ => names.qualified(name),
        }
    }

    fn is_in_language(&self, place: Place, wanted: &str) -> bool {
        let (store, slot) = (self.store, self.outline.slots[place.index()]);
        let declared = |holder| store.find_attribute(holder, "xml:lang");
        slot != Slot::NOWHERE
            && store.holders(slot).find_map(declared).is_some_and(|attribute| {
                store.value(attribute).split_at_checked(wanted.len()).is_some_and(|(head, rest)| {
                    head.eq_ignore_ascii_case(wanted) && (rest.is_empty() || rest.starts_with('-'))
                })
            })
    }

    pub(super) fn elements_by_id(&self, ids: &'a Expr, cx: Context) -> Vec<Place> {
        let lists = match ids.result {
            Type::Nodes => self.nodes(ids, cx).iter().map(|&it| self.string_value(it)).collect(),
            _ => vec![self.string(ids, cx)],
        };
        let ids = lists.iter().flat_map(|list| strings::words(list));
        let elements = ids.filter_map(|id| self.document.get_element_by_id(id));
        let mut places = elements.filter_map(|it| Place::of(self.outline, it.into())).collect();
        put_in_order(&mut places);
        places
    }

    pub(super) fn user_call(
        &self,
        function: &UserFunction,
        arguments: &'a [Expr],
        cx: Context,
    ) -> Value<'a> {
        let arguments: Vec<_> = arguments.iter().map(|it| self.public_value(it, cx)).collect();
        match (function.body)(&arguments) {
            PathValue::Nodes(mut nodes) => {
                nodes.retain(|it| std::ptr::eq(it.node.document, self.document));
                let mut places =
                    nodes.iter().filter_map(|&it| Place::of(self.outline, it)).collect();
                put_in_order(&mut places);
                Value::Nodes(Box::new(Summary::new(places)))
            }
            PathValue::Boolean(boolean) => Value::Boolean(boolean),
            PathValue::Number(number) => Value::Number(number),
            PathValue::String(string) => Value::String(string.into()),
        }
    }
}
