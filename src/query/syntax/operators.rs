//! Operators, from the loosest to the tightest (section 3).

use super::parser::Parser;
use crate::error::PathError;
use crate::query::bindings::Bindings;
use crate::query::expression::{Comparison, Expr, Kind, Operator, Parsed, Type, Uses};
use crate::query::prefixes::Prefixes;

pub(in crate::query) fn parse(
    text: &str,
    prefixes: &Prefixes,
    bindings: Option<&Bindings>,
) -> Result<Parsed, PathError> {
    let mut parser = Parser {
        text,
        position: 0,
        prefixes,
        bindings,
        tests: Vec::new(),
        kept_count: 0,
        nesting: 0,
        open_predicates: 0,
    };
    parser.skip_space();
    let root = parser.expression()?;
    if !parser.rest().is_empty() {
        return Err(parser.expected_after_operand("the end of the path"));
    }
    Ok(Parsed { text: text.into(), root, tests: parser.tests, kept_count: parser.kept_count })
}

#[derive(Clone, Copy)]
enum Binary {
    Or,
    And,
    Compare(Comparison),
    Arithmetic(Operator),
}

/// Each operator with its precedence. A token stands before those that it starts with.
const BINARY: [(&str, u8, Binary); 13] = [
    ("or", 0, Binary::Or),
    ("and", 1, Binary::And),
    ("=", 2, Binary::Compare(Comparison::Equal)),
    ("!=", 2, Binary::Compare(Comparison::NotEqual)),
    ("<=", 3, Binary::Compare(Comparison::LessOrEqual)),
    ("<", 3, Binary::Compare(Comparison::Less)),
    (">=", 3, Binary::Compare(Comparison::GreaterOrEqual)),
    (">", 3, Binary::Compare(Comparison::Greater)),
    ("+", 4, Binary::Arithmetic(Operator::Add)),
    ("-", 4, Binary::Arithmetic(Operator::Subtract)),
    ("*", 5, Binary::Arithmetic(Operator::Multiply)),
    ("div", 5, Binary::Arithmetic(Operator::Divide)),
    ("mod", 5, Binary::Arithmetic(Operator::Modulo)),
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr, PathError> {
        self.binary(0)
    }

    /// Operands joined by operators of at least the precedence `lowest`.
    fn binary(&mut self, lowest: u8) -> Result<Expr, PathError> {
        let mut left = self.unary()?;
        while let Some((precedence, operator)) = self.binary_operator(lowest) {
            let right = self.binary(precedence + 1)?;
            left = self.join(operator, left, right)?;
        }
        Ok(left)
    }

    fn binary_operator(&mut self, lowest: u8) -> Option<(u8, Binary)> {
        let next = *self.rest().as_bytes().first()?;
        let (_, precedence, operator) = *BINARY.iter().find(|&&(token, precedence, _)| {
            let eat = if next.is_ascii_alphabetic() { Self::eat_word } else { Self::eat };
            token.as_bytes()[0] == next && precedence >= lowest && eat(self, token)
        })?;
        Some((precedence, operator))
    }

    /// A row of operators that apply from the left stays flat, however long it is.
    fn join(&self, operator: Binary, mut left: Expr, right: Expr) -> Result<Expr, PathError> {
        let (uses, height, offset) = (right.uses, right.height + 1, left.offset);
        match (operator, &mut left.kind) {
            (Binary::Or, Kind::Or(all)) | (Binary::And, Kind::And(all)) => all.push(right),
            (Binary::Arithmetic(operator), Kind::Arithmetic(operators, all)) => {
                operators.push(operator);
                all.push(right);
            }
            _ => {
                let (kind, result) = match operator {
                    Binary::Or => (Kind::Or(vec![left, right]), Type::Boolean),
                    Binary::And => (Kind::And(vec![left, right]), Type::Boolean),
                    Binary::Compare(how) => {
                        (Kind::Compare(how, Box::new([left, right])), Type::Boolean)
                    }
                    Binary::Arithmetic(operator) => {
                        (Kind::Arithmetic(vec![operator], vec![left, right]), Type::Number)
                    }
                };
                return self.expr(kind, result, Uses::empty(), offset);
            }
        }
        left.uses |= uses;
        left.height = left.height.max(height);
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr, PathError> {
        let offset = self.position;
        if !self.eat("-") {
            return self.union();
        }
        let operand = self.nested(Self::unary)?;
        self.expr(Kind::Negate(Box::new(operand)), Type::Number, Uses::empty(), offset)
    }

    fn union(&mut self) -> Result<Expr, PathError> {
        let (offset, first) = (self.position, self.path()?);
        if !self.rest().starts_with('|') {
            return Ok(first);
        }
        let mut members = vec![first];
        while self.eat("|") {
            members.push(self.path()?);
        }
        members.iter().try_for_each(|member| self.require_nodes(member, "`|`"))?;
        self.expr(Kind::Union(members), Type::Nodes, Uses::empty(), offset)
    }

    /// Passes the bracket that ends an expression.
    pub(super) fn close(&mut self, bracket: &str) -> Result<(), PathError> {
        if self.eat(bracket) {
            return Ok(());
        }
        Err(self.expected_after_operand(&format!("`{bracket}`")))
    }

    fn expected_after_operand(&self, end: &str) -> PathError {
        let error = self.unexpected(&format!("an operator or {end}"));
        let advice = match self.peek_name() {
            Some("eq" | "ne" | "lt" | "le" | "gt" | "ge") => {
                "that is XPath 2.0, so write `=`, `!=`, `<`, `<=`, `>` or `>=`"
            }
            Some("to" | "idiv" | "is" | "union" | "intersect" | "except" | "instance" | "cast") => {
                "that is XPath 2.0, and this is XPath 1.0"
            }
            Some("AND" | "OR") => "operators are in lower case",
            None if self.rest().starts_with('&') => "write `and`",
            None if self.rest().starts_with('%') => "write `mod`",
            None if self.rest().starts_with('$') => "`for`, `some` and `every` are XPath 2.0",
            _ => return error,
        };
        self.error(self.position, format!("{}; {advice}", error.message()))
    }
}
