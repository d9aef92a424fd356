//! The comparisons of section 3.4. A value that lacks an unread entity's text fails them all.

use std::borrow::Cow;

use super::evaluator::{Context, Evaluator, Value};
use super::place::Place;
use super::summary::Summary;
use crate::query::expression::{Comparison, Expr, Kind, Type};
use crate::query::numbers::string_to_number;

impl Comparison {
    #[inline]
    pub(super) fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }

    #[inline]
    fn holds_for_strings(self, left: &str, right: &str) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            _ => self.holds(string_to_number(left), string_to_number(right)),
        }
    }

    /// The same comparison with its sides exchanged.
    fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }
}

fn is_constant_set(expr: &Expr) -> bool {
    expr.result == Type::Nodes && matches!(expr.kind, Kind::Constant(..))
}

impl<'a, 'doc: 'a> Evaluator<'a, 'doc> {
    pub(super) fn compare(
        &self,
        how: Comparison,
        left: &'a Expr,
        right: &'a Expr,
        cx: Context,
    ) -> bool {
        let has = |wanted| left.result == wanted || right.result == wanted;
        if !has(Type::Nodes) || has(Type::Boolean) {
            return self.known(|| self.compare_once(how, left, right, cx)).unwrap_or(false);
        }
        // The right side is evaluated whole, and the left only up to the first node that fits.
        // Of two sets, the one that is written first is usually the smaller.
        let stays =
            is_constant_set(right) || (right.result != Type::Nodes && !is_constant_set(left));
        if stays {
            self.compare_each(how, left, right, cx)
        } else {
            self.compare_each(how.mirrored(), right, left, cx)
        }
    }

    fn compare_once(&self, how: Comparison, left: &'a Expr, right: &'a Expr, cx: Context) -> bool {
        let has = |wanted| left.result == wanted || right.result == wanted;
        let is_equality = matches!(how, Comparison::Equal | Comparison::NotEqual);
        if is_equality && !has(Type::Boolean) && !has(Type::Number) {
            return how.holds_for_strings(&self.string(left, cx), &self.string(right, cx));
        }
        let number = |side: &'a Expr| {
            if side.result == Type::Nodes || (is_equality && has(Type::Boolean)) {
                f64::from(self.boolean(side, cx))
            } else {
                self.number(side, cx)
            }
        };
        how.holds(number(left), number(right))
    }

    fn compare_each(&self, how: Comparison, left: &'a Expr, right: &'a Expr, cx: Context) -> bool {
        match right.result {
            Type::Number => self.known(|| self.number(right, cx)).is_some_and(|number| {
                self.any_value(left, cx, |value| how.holds(string_to_number(value), number))
            }),
            Type::Nodes if is_constant_set(right) => match &*self.indirect(right, cx) {
                Value::Nodes(summary) => self.compare_with_set(how, left, summary, cx),
                _ => false,
            },
            Type::Nodes => {
                let places = self.nodes(right, cx);
                match places[..] {
                    [] => false,
                    [only] => self.compare_with_string(how, left, self.known_value(only), cx),
                    _ => self.compare_with_set(how, left, &Summary::new(places), cx),
                }
            }
            _ => self.compare_with_string(how, left, self.known(|| self.string(right, cx)), cx),
        }
    }

    #[inline]
    fn compare_with_string(
        &self,
        how: Comparison,
        left: &'a Expr,
        right: Option<Cow<'_, str>>,
        cx: Context,
    ) -> bool {
        right.is_some_and(|right| self.any_value(left, cx, |it| how.holds_for_strings(it, &right)))
    }

    fn compare_with_set(
        &self,
        how: Comparison,
        left: &'a Expr,
        right: &Summary<'a>,
        cx: Context,
    ) -> bool {
        let values = right.values(|place| self.known_value(place));
        match left.result {
            Type::Nodes => self.any_value(left, cx, |value| values.admit_string(how, value)),
            Type::Number => {
                self.known(|| self.number(left, cx)).is_some_and(|it| values.admit_number(how, it))
            }
            _ => {
                self.known(|| self.string(left, cx)).is_some_and(|it| values.admit_string(how, &it))
            }
        }
    }

    #[inline]
    fn any_value(&self, nodes: &'a Expr, cx: Context, fits: impl Fn(&str) -> bool) -> bool {
        self.any_node(nodes, cx, &mut |place| self.known_value(place).is_some_and(|it| fits(&it)))
    }

    #[inline(always)]
    fn known_value(&self, place: Place) -> Option<Cow<'a, str>> {
        self.known(|| self.string_value(place))
    }

    #[inline(always)]
    fn known<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let (result, is_unknown) = self.noting_unknown(work);
        (!is_unknown).then_some(result)
    }
}
